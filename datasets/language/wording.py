"""Random words in each script."""

import unicodedata
from functools import cache
from random import Random

import regex

from datasets import texts
from datasets.language.corpus import VARIETIES, Variety, word_frequencies
from datasets.render.faces import Urn

UNREAD = {
    "Kore": "kor", "Jpan": "jpn", "Hans": "cmn_hans", "Thai": "tha", "Taml": "tam", "Telu": "tel", "Knda": "kan",
    "Mlym": "mal", "Gujr": "guj", "Guru": "pan", "Sinh": "sin", "Khmr": "khm", "Laoo": "lao", "Mymr": "mya",
    "Tibt": "bod", "Geor": "kat", "Armn": "hye", "Syrc": "aii", "Cher": "chr_uppercase",
}  # fmt: skip
"""Scripts that the network learns to pass over, each with a translation of the Declaration of Human Rights."""

_VOWEL_POINTS = {
    "Hebr": "\u05b0\u05b4\u05b5\u05b6\u05b7\u05b8\u05bc",
    "Arab": "\u064e\u064f\u0650\u0651\u0652",
}
_STOPS = {"Deva": "।।॥", "Beng": "।", "Ethi": "፡፡፡፡።፣፤"}
_ZEROS = {"Deva": "०", "Beng": "০", "Arab": "٠"}
_MORE_OFTEN = {"vi": 4, "en": 2, "de": 2, "ru": 2, "ur": 1.5, "ar": 1.5, "sa": 1.3}
_UNNAMED_WEIGHT = 0.2
_FLATTENING = 0.75  # Words are drawn by frequency to this power.
_PUNCTUATION = "{}, {}, {}, {}. {}. {}: {}; ({}) “{}” «{}» {}- {}– {}? {}/"
_FIGURES = "0 00 00 000 0000 0000 0. 0.0 0,00 00.00 00% 00.00.0000 0000-00-00 00:00 (00) [0] 0,000 000000"


@cache
def _words_of(variety: Variety) -> Urn[str]:
    shares = word_frequencies(variety)
    return Urn(shares, (share**_FLATTENING for share in shares.values()))


@cache
def _varieties(script: str) -> Urn[Variety]:
    found = [variety for variety in VARIETIES if variety.script == script]
    return Urn(found, (_MORE_OFTEN.get(one.name, 1 if one.tag else _UNNAMED_WEIGHT) for one in found))


@cache
def _running_words(script: str) -> list[str]:
    """Scripts without spaces are cut into stretches of a few syllables."""
    runs = regex.findall(
        r"[\p{L}\p{M}--\p{Latin}]+", " ".join(texts.declarations()[UNREAD[script]]), regex.V1
    )
    return [part for run in runs for part in regex.findall(r"\X{1,6}", run)]


def words(rng: Random, script: str, count: int, languages: tuple[str, ...] = ()) -> list[str]:
    """Words of one language in lower case. `languages` narrows the choice to those varieties."""
    if script in UNREAD:
        return rng.choices(_running_words(script), k=count)
    name = rng.choice(languages) if languages else _varieties(script).draw(rng).name
    urn = _words_of(next(variety for variety in VARIETIES if variety.name == name))
    drawn = [urn.draw(rng) for _ in range(count)]
    if script in _VOWEL_POINTS and rng.random() < 0.2:
        points = [*_VOWEL_POINTS[script], *[""] * 6]
        drawn = ["".join(letter + rng.choice(points) for letter in word) for word in drawn]
    if script in _STOPS:
        often = rng.choice([0.08, 0.08, 0.08, 0.7 if script == "Ethi" else 0.08])
        drawn = [word + rng.choice(_STOPS[script]) * (rng.random() < often) for word in drawn]
    return [
        _figure(rng, _ZEROS[script]) if script in _ZEROS and rng.random() < 0.03 else word for word in drawn
    ]


def punctuated(rng: Random, drawn: list[str], capitals: float) -> list[str]:
    """Words as they stand in a document, all in capitals with the probability `capitals`."""
    shouting, titled = rng.random() < capitals, rng.choice([0.08, 0.15, 0.6])
    figures = rng.choice([0.02, 0.02, 0.25])
    tokens = []
    for word in drawn:
        if capitals:
            word = word.upper() if shouting else word.capitalize() if rng.random() < titled else word
            word = unicodedata.normalize("NFC", word)
        if (
            capitals and rng.random() < 0.02
        ):  # Rules, leaders and hidden digits, as on receipts and passports.
            tokens.append(rng.choice("******==-_.#+~/<<") * rng.randint(4, 16))
        if rng.random() < figures:
            tokens.append(_figure(rng, "0"))
        tokens.append(rng.choice(_PUNCTUATION.split()).format(word) if rng.random() < 0.16 else word)
    return tokens


def _figure(rng: Random, zero: str) -> str:
    form = rng.choice(_FIGURES.split())
    return "".join(chr(ord(zero) + rng.randrange(10)) if sign == "0" else sign for sign in form)
