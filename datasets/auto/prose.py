"""Random stretches of text in each script, and how the Han characters are shared between languages."""

import random
import re
import unicodedata
from collections import Counter
from functools import cache, reduce
from itertools import accumulate
from operator import or_

import numpy as np
import opencc
import regex
import wordfreq

from datasets import texts
from docsort.types import Floats

_WORD_LISTS = {
    "Latn": "en en en en de de fr fr es it nl pl cs vi tr sv", "Cyrl": "ru ru ru ru uk bg mk", "Grek": "el",
    "Hans": "zh", "Hant": "zh", "Jpan": "ja", "Kore": "ko", "Arab": "ar ar ar fa ur", "Hebr": "he",
    "Deva": "hi", "Beng": "bn", "Taml": "ta",
}  # fmt: skip
_MANUALS = {"Latn": "en", "Cyrl": "ru", "Hans": "zh-Hans", "Hant": "zh-Hant", "Jpan": "ja", "Kore": "ko"}
_VOWEL_POINTS = {
    "Hebr": "\u05b0\u05b4\u05b5\u05b6\u05b7\u05b8\u05b9\u05bc",
    "Arab": "\u064e\u064f\u0650\u0651\u0652",
    "Syrc": "\u0730\u0732\u0733\u0735\u0736\u073a\u073d\u0308",
}
# The Declaration has no translation in these scripts, so letters are drawn as often as they stand here.
_LETTERS = {
    "Copt": "ⲁⲁⲁⲁⲁⲃⲅⲇⲉⲉⲉⲉⲉⲉⲍⲏⲏⲑⲓⲓⲓⲕⲕⲗⲙⲙⲙⲛⲛⲛⲛⲛⲝⲟⲟⲟⲟⲡⲡⲡⲣⲣⲥⲥⲧⲧⲧⲧⲩⲩⲩⲫⲭⲯⲱⲱϣϣϥϥϧϩϩϫϭϯ",
    "Mong": "ᠠᠠᠠᠡᠡᠢᠢᠣᠤᠤᠥᠦᠨᠨᠩᠪᠬᠭᠭᠮᠯᠰᠲᠳᠴᠵᠶᠷ",
}
_BENGALI_TO_ODIA = {code: code + 0x180 for code in range(0x980, 0xA00)}  # The two blocks are laid out alike.
_UNSPACED = {
    "Hans": "，，，。。、：；（）“”《》",
    "Hant": "，，，。。、：；（）「」",
    "Jpan": "、、。。，．・（）「」",
}
_HAN = re.compile("[\u3400-\u9fff\uf900-\ufaff]")
_DENSE = {*_UNSPACED, "Kore"}
NUMBERED_HAN = 1200
_VOCABULARY = 30_000
_FLATTENING = 0.7  # Words are drawn by frequency to this power, so that rare characters are seen.
_TELLING = 2  # Words that tell the kinds of Han apart are drawn this many times as often.
_RARE = 1e-5  # Below this frequency a character says little about any language.
_to_traditional = opencc.OpenCC("s2tw").convert


def is_han(character: str) -> bool:
    return bool(_HAN.match(character))


@cache
def _frequencies(language: str, traditional: bool = False) -> dict[str, float]:
    common = list(wordfreq.get_frequency_dict(language, "small").items())[:_VOCABULARY]
    native = [
        (word, share)
        for word, share in common
        if language == "en" or not word.isascii() or _is_latin(language)
    ]
    words = [word for word, _ in native if word.isalpha() or not word.isascii()]
    shares = dict(native)
    spellings = _to_traditional("\n".join(words)).split("\n") if traditional else words
    return {spelling: shares[word] for word, spelling in zip(words, spellings, strict=True)}


def _is_latin(language: str) -> bool:
    return language in _WORD_LISTS["Latn"].split()


@cache
def _urn(language: str, traditional: bool, han_only: bool) -> tuple[list[str], list[float]]:
    words = {w: f for w, f in _frequencies(language, traditional).items() if not han_only or is_han(w[-1])}
    weights = (share**_FLATTENING * (_TELLING if _tells_kind(word) else 1) for word, share in words.items())
    return list(words), list(accumulate(weights))


def _tells_kind(word: str) -> bool:
    """Whether one of the three languages hardly ever writes the word's characters."""
    return all(is_han(character) and han_shares(character).min() < 0.05 for character in word)


def words(rng: random.Random, script: str, count: int, han_only: bool = False) -> list[str]:
    population, weights = _urn(rng.choice(_WORD_LISTS[script].split()), script == "Hant", han_only)
    return rng.choices(population, cum_weights=weights, k=count)


@cache
def _declaration(script: str) -> list[str]:
    """Its paragraphs in every language of a script; words of random letters where it has none."""
    if script == "Orya":
        shifted = (text.translate(_BENGALI_TO_ODIA) for text in _declaration("Beng"))
        return [regex.sub(r"\p{Unassigned}", "", text) for text in shifted]
    word = regex.compile(rf"\p{{Script={script}}}{{2}}")
    languages = (text for text in texts.declarations().values() if len(word.findall("".join(text[-3:]))) > 20)
    if found := [text for language in languages for text in language if len(text) > 30]:
        return found
    rng, letters = random.Random(0), letters_of(script)
    return [" ".join("".join(rng.choices(letters, k=rng.randint(2, 9))) for _ in range(500))]


@cache
def letters_of(script: str) -> str:
    if script in _LETTERS:
        return _LETTERS[script]
    planes = "".join(map(chr, [*range(0xD800), *range(0x10000, 0x1F000)]))
    return "".join(regex.findall(rf"(?=\p{{Script={script}}})[\p{{Lo}}\p{{Ll}}]", planes)[:45])


@cache
def han_shares(character: str) -> Floats:
    """The chance that a Han character comes from Simplified, Traditional or Japanese text."""
    odds = np.array([counts[character] + _RARE for counts in _han_frequencies()], np.float32)
    return np.asarray(odds / odds.sum())


@cache
def han_numbers() -> dict[str, int]:
    """The commonest Han characters of the three languages, numbered from 1."""
    peaks = reduce(or_, _han_frequencies())
    return {character: i for i, (character, _) in enumerate(peaks.most_common(NUMBERED_HAN), 1)}


@cache
def _han_frequencies() -> list[Counter[str]]:
    tables = []
    for language, traditional in (("zh", False), ("zh", True), ("ja", False)):
        counts: dict[str, float] = {}
        for word, share in _frequencies(language, traditional).items():
            for character in _HAN.findall(word):
                counts[character] = counts.get(character, 0) + share
        total = sum(counts.values())
        tables.append(Counter({character: share / total for character, share in counts.items()}))
    return tables


def number(rng: random.Random) -> str:
    value = int(10 ** rng.uniform(0, 9))
    day = f"{rng.randint(1900, 2030)}{rng.choice('-./')}{rng.randint(1, 12):02}.{rng.randint(1, 31):02}"
    forms = [f"{value}", f"{value:,}", f"({value:,})", f"{value / 100:,.2f}", f"{value % 1000 / 10}%", day]
    return rng.choice([*forms, f"$ {value:,}", f"{value % 20}.{value % 7}", f"[{value % 100}]", "-"])


def formula(rng: random.Random) -> str:
    def term() -> str:
        letter = rng.choice("xxxyyzabcnktfgABCFPαβθπλ")
        return rng.choice([letter, f"{rng.randint(2, 20)}{letter}", f"{letter}²", f"f({letter})", "1", "0"])

    signs = [" + ", " − ", " = ", "+", "-", "=", " < ", " ≤ ", "/", ") (", ", ", " × ", "|"]
    return "".join(term() + rng.choice(signs) for _ in range(rng.randint(2, 7))) + term()


def rule(rng: random.Random) -> str:
    """Signs in a row, as receipts and typewritten pages have for rules, leaders and hidden digits."""
    return rng.choice("*******==-_.#+~/") * rng.randint(5, 30) + rng.choice(["", number(rng)])


def machine_readable_zone(rng: random.Random) -> str:
    """A stretch of the lines at the foot of a passport (ICAO 9303)."""
    fields = (
        [words(rng, "Latn", 1)[0].upper(), str(rng.randrange(10**8)), "<" * rng.choice([1, 2, 6, 14])]
        for _ in range(8)
    )
    return "".join(map(rng.choice, fields))


def stretch(rng: random.Random, script: str, length: int, capitals: float = 0.2) -> str:
    """About `length` characters that could stand in a document; `capitals` is the chance of nothing else."""
    source = rng.random()
    if script in _MANUALS and source < 0.25:
        text = " ".join(rng.choices(texts.sentences(_MANUALS[script]), k=3))
    elif script not in _WORD_LISTS or (source > 0.8 and script not in _UNSPACED and script != "Kore"):
        text = rng.choice(_declaration(script))
    else:
        text = _word_salad(rng, script, length)
    start = rng.randrange(max(1, len(text) - length))
    text = unicodedata.normalize("NFC", text[start : start + length].strip())
    if script in _VOWEL_POINTS and rng.random() < 0.2:
        points = _VOWEL_POINTS[script]
        return "".join(c + rng.choice(points) if c.isalpha() and rng.random() < 0.8 else c for c in text)
    if script in {"Latn", "Cyrl", "Grek", "Armn", "Copt"}:
        text = rng.choices([text, text.upper(), text.title()], [1 - 1.5 * capitals, capitals, capitals / 2])[
            0
        ]
    return text


def _word_salad(rng: random.Random, script: str, length: int) -> str:
    pieces = []
    marks = _UNSPACED.get(script, ",,..:;)")
    for word in words(
        rng,
        script,
        length // (2 if script in _DENSE else 4),
        han_only=script == "Jpan" and rng.random() < 0.3,
    ):
        chance = rng.random()
        if chance < 0.03:
            word = number(rng)
        elif chance < 0.05 and script in {"Hans", "Hant", "Jpan", "Kore"}:
            word = rng.choice([str.lower, str.upper, str.title])(words(rng, "Latn", 1)[0])
        elif chance < 0.08 and script == "Kore":
            word = words(rng, "Hant", 1)[0]
        # The Korean word list holds morphemes, two or so to a written word.
        joined = script in _UNSPACED or (script == "Kore" and rng.random() < 0.45)
        pieces.append(word + (rng.choice(marks) if rng.random() < 0.1 else "") + ("" if joined else " "))
    return "".join(pieces)
