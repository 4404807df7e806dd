"""Random words in each kind of writing."""

import random
import unicodedata
from functools import cache
from itertools import accumulate

import regex

from datasets import texts
from datasets.auto import prose
from datasets.language.corpus import VARIETIES, Variety, word_frequencies

# Scripts that docsort does not name, with their shares. Those most like a named script get the most.
UNNAMED_SCRIPTS = {
    "Copt": 7, "Syrc": 11, "Mong": 2, "Java": 2, "Thaa": 1, "Cher": 1, "Cans": 1, "Tfng": 1, "Nkoo": 0.7,
    "Bali": 0.7, "Lana": 0.5, "Olck": 0.5, "Mtei": 0.5, "Yiii": 0.5, "Vaii": 0.3, "Glag": 0.5, "Runr": 0.3,
    "Samr": 0.3, "Mand": 0.3, "Adlm": 0.3, "Limb": 0.3, "Bugi": 0.3, "Avst": 0.3, "Goth": 0.3, "Cham": 0.3,
}  # fmt: skip
# Where no text is to hand, letters are drawn at random: these as often as they stand here.
_LETTERS = {
    "Copt": "ⲁⲁⲁⲁⲁⲃⲅⲇⲉⲉⲉⲉⲉⲉⲍⲏⲏⲑⲓⲓⲓⲕⲕⲗⲙⲙⲙⲛⲛⲛⲛⲛⲝⲟⲟⲟⲟⲡⲡⲡⲣⲣⲥⲥⲧⲧⲧⲧⲩⲩⲩⲫⲭⲯⲱⲱϣϣϥϥϧϩϩϫϭϯ",
    "Mong": "ᠠᠠᠠᠡᠡᠢᠢᠣᠤᠤᠥᠦᠨᠨᠩᠪᠬᠭᠭᠮᠯᠰᠲᠳᠴᠵᠶᠷ",
}
_VOWEL_POINTS = {
    "Hebr": "\u05b0\u05b4\u05b5\u05b6\u05b7\u05b8\u05bc",
    "Arab": "\u064e\u064f\u0650\u0651\u0652",
    "Syrc": "\u0730\u0732\u0733\u0735\u0736\u073a\u073d\u0308",
}
_MORE_OFTEN = {"vi": 4, "en": 2, "de": 2, "ru": 2, "ur": 1.5}
_UNNAMED_WEIGHT = 0.2
_FLATTENING = 0.75  # Words are drawn by frequency to this power.
_BENGALI_TO_ODIA = 0x180  # The two blocks of Unicode are laid out alike.
_PUNCTUATION = [
    "{},",
    "{},",
    "{},",
    "{}.",
    "{}.",
    "{}:",
    "{};",
    "({})",
    "“{}”",
    "«{}»",
    "{}-",
    "{} –",
    "{}?",
    "{}/",
]
_CAPITALS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"


@cache
def _urn(variety: Variety) -> tuple[list[str], list[float]]:
    words = word_frequencies(variety)
    return list(words), list(accumulate(share**_FLATTENING for share in words.values()))


@cache
def _varieties(script: str) -> tuple[list[Variety], list[float]]:
    found = [variety for variety in VARIETIES if variety.script == script]
    return found, [_MORE_OFTEN.get(v.name, 1 if v.tag else _UNNAMED_WEIGHT) for v in found]


@cache
def _running_words(script: str) -> list[str]:
    """The words of the Declaration in every language of a script; none if it has no translation in it."""
    if script == "Orya":
        shifted = (
            "".join(chr(ord(letter) + _BENGALI_TO_ODIA) for letter in w) for w in _running_words("Beng")
        )
        return [word for word in shifted if regex.fullmatch(r"\p{Oriya}+", word)]
    word = regex.compile(rf"\p{{Script={script}}}+")
    own = (" ".join(text) for text in texts.declarations().values() if word.search("".join(text[-3:])))
    # Scripts without spaces are cut into stretches of a few syllables.
    return [part for text in own for run in word.findall(text) for part in regex.findall(r"\X{1,6}", run)]


@cache
def letters_of(script: str) -> str:
    if script in _LETTERS:
        return _LETTERS[script]
    plane = "".join(map(chr, [*range(0xD800), *range(0x10000, 0x1F000)]))
    return "".join(regex.findall(rf"(?=\p{{Script={script}}})[\p{{Lo}}\p{{Ll}}]", plane)[:45])


def words(rng: random.Random, script: str, count: int, languages: tuple[str, ...] = ()) -> list[str]:
    """Words of one language in lower case. `languages` narrows the choice to those varieties."""
    varieties, weights = _varieties(script)
    if languages:
        name = rng.choice(languages)
        varieties, weights = [variety for variety in varieties if variety.name == name], [1]
    if varieties:
        population, cumulative = _urn(rng.choices(varieties, weights)[0])
        drawn = rng.choices(population, cum_weights=cumulative, k=count)
    elif script not in _LETTERS and _running_words(script):
        drawn = rng.choices(_running_words(script), k=count)
    else:
        drawn = ["".join(rng.choices(letters_of(script), k=rng.randint(2, 9))) for _ in range(count)]
    if script in _VOWEL_POINTS and rng.random() < (0.5 if script == "Syrc" else 0.12):
        points = [*_VOWEL_POINTS[script], *[""] * 6]
        drawn = ["".join(letter + rng.choice(points) for letter in word) for word in drawn]
    return drawn


def punctuated(rng: random.Random, drawn: list[str], capitals: float) -> list[str]:
    """Words as they stand in a document, all in capitals with the probability `capitals`."""
    shouting, titled = rng.random() < capitals, rng.choice([0.08, 0.15, 0.6])
    figures = rng.choice([0.02, 0.02, 0.25])
    tokens = []
    for word in drawn:
        if capitals:
            word = word.upper() if shouting else word.capitalize() if rng.random() < titled else word
            word = unicodedata.normalize("NFC", word)
        if capitals and rng.random() < 0.015:
            tokens.append(rule_of_signs(rng))
        if rng.random() < figures:
            tokens.append(prose.number(rng))
        tokens.append(rng.choice(_PUNCTUATION).format(word) if rng.random() < 0.16 else word)
    return tokens


def rule_of_signs(rng: random.Random) -> str:
    """Signs in a row, as receipts and typewritten pages have for rules, leaders and hidden digits."""
    return rng.choice("******==-_.#+~/") * rng.randint(4, 16)


def machine_readable_zone(rng: random.Random) -> str:
    """A stretch of the lines at the foot of a passport or an identity card (ICAO 9303)."""
    fields = [
        rng.choice(
            [
                "".join(rng.choices(_CAPITALS, k=rng.randint(1, 8))),
                "".join(rng.choices("0123456789", k=rng.randint(1, 9))),
                "<" * rng.choice([1, 2, rng.randint(3, 18)]),
            ]
        )
        for _ in range(9)
    ]
    return "".join(fields)
