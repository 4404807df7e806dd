"""Settles the classifier's close calls by the words of the page's languages.

The words only weigh the readings that the classifier finds possible, so a name, a figure or a misprint that is
clear on the page stays as it is.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recognizer.line.european import lexicon

Choices = dict[str, float]
"""What may stand in one place, such as a character, a space or nothing, with the probability of each."""

_WORD = re.compile(r"(?:[^\W_]|\ufffd)+")
_BEAM = 12
_MAX_ODDS = 400  # Against a reading, beside the likeliest.
_UNSEEN = 0.001  # The probability of what is not among the choices.
_SAMPLE = 150  # Words that the language is told from.
_MIN_SAMPLE = 12
_SECOND_LANGUAGE = 0.08  # The share of the words that it must add.
# The log odds that a word gains by being known: by its tier of frequency, and for each of its first letters.
_TIER_FITS, _LETTER_FIT, _MAX_LETTERS = np.array([-0.5, 0.8, 2, 3]), 0.45, 8
_FIGURE_FIT = 2.5
_SPLIT = -3.0  # For each word more than the likeliest reading has: short pieces are known by chance.
_REPEATED_TIER = 2
_FOREIGN_LETTER = 0.1  # The odds of a letter that the page's languages lack...
_MIXED_CASE = 0.02  # ...and of a word such as McLean or kWh.


class _Reading(NamedTuple):
    """One choice for each place between two sure spaces."""

    probability: float
    texts: tuple[str, ...]


class _Vocabulary:
    """What the clear `words` of a page show: its languages, its letters and its own names and terms."""

    def __init__(self, words: Sequence[str], languages: Collection[str]) -> None:
        self.repeated = {lexicon.folded(word) for word in words if len(word) > 3}
        sample = [word for word in dict.fromkeys(words) if len(word) > 1 and word.isalpha()][:_SAMPLE]
        named = [language for language in languages if language in lexicon.letters()]
        found = _languages_of(sample) if len(sample) >= _MIN_SAMPLE or not named else []
        self.languages = list(dict.fromkeys([*found, *named]))
        self.letters: set[str] = set()
        if named or len(sample) >= _MIN_SAMPLE:
            small = "".join(lexicon.letters()[language] for language in [*self.languages, "en"])
            small += "".join(letter for letter, count in Counter("".join(words).lower()).items() if count > 2)
            self.letters = set(small + small.upper() + "İ" * ("ı" in small))

    def weighed(self, choices: Choices) -> Choices:
        """The choices with less weight on foreign letters, and without those that are then out of the running."""
        if len(choices) == 1 or not self.letters:
            return choices
        odds = {
            c: p * _FOREIGN_LETTER if c.isalpha() and c not in self.letters else p for c, p in choices.items()
        }
        scale, least = sum(choices.values()) / sum(odds.values()), max(odds.values()) / _MAX_ODDS
        return {text: scale * p for text, p in odds.items() if p > least}

    def fits(self, words: Sequence[str]) -> dict[str, float]:
        """The log odds of each word. English words turn up in every language."""
        folded = list(map(lexicon.folded, words))
        hashed = lexicon.hashes(folded)
        *own, english = lexicon.tiers(hashed, [*self.languages, "en"])
        repeated = np.array([_REPEATED_TIER * (word in self.repeated) for word in folded], np.int64)
        fits = _fits(np.max([*own, np.minimum(english, 1), repeated], axis=0), words).tolist()
        return {word: _FIGURE_FIT if word.isdigit() else fit for word, fit in zip(words, fits, strict=True)}


def _fits(tiers: NDArray[np.int64], words: Sequence[str]) -> NDArray[np.float64]:
    lengths = np.minimum(list(map(len, words)), _MAX_LETTERS)
    return np.where(tiers > 0, np.maximum(_TIER_FITS[tiers - 1] + _LETTER_FIT * lengths, 0), 0)


def _languages_of(words: Sequence[str]) -> list[str]:
    """The language that fits the words best, and up to two that each know a good share of the rest."""
    hashed, names = lexicon.hashes(list(map(lexicon.folded, words))), list(lexicon.letters())
    tiers = lexicon.tiers(hashed, names)
    chosen = [int(_fits(tiers, words).sum(axis=1).argmax())]
    for _ in range(2):
        gains = (tiers[:, ~tiers[chosen].any(axis=0)] > 1).sum(axis=1)
        if gains.max() > max(_SECOND_LANGUAGE * len(words), 2):
            chosen.append(int(gains.argmax()))
    return [names[place] for place in chosen]


def settle(
    runs: Sequence[Sequence[Choices]], clear: str, languages: Collection[str]
) -> list[list[tuple[str, float]]]:
    """What stands in each place of some doubtful `runs`, and its probability. `clear` is the rest of the page."""
    vocabulary = _Vocabulary(_WORD.findall(clear), languages)
    runs = [_in_one_case(list(map(vocabulary.weighed, run))) for run in runs]
    beams = list(map(_readings, runs))
    spelt = list(map(_words, beams))
    fits = vocabulary.fits(list({word for readings in spelt for words in readings for word in words}))
    settled = []
    for run, beam, readings in zip(runs, beams, spelt, strict=True):
        usual = len(readings[0])
        gains = (
            sum(map(fits.__getitem__, words)) + _SPLIT * max(len(words) - usual, 0) for words in readings
        )
        odds = [reading.probability * math.exp(gain) for reading, gain in zip(beam, gains, strict=True)]
        settled.append(_best(run, beam, odds))
    return settled


def _likeliest(choices: Choices) -> tuple[str, float]:
    return max(choices.items(), key=itemgetter(1))


def _best(
    places: Sequence[Choices], beam: Sequence[_Reading], odds: Sequence[float]
) -> list[tuple[str, float]]:
    """The reading with the highest odds. What the beam leaves out is judged as the classifier saw it."""
    best, covered, total = beam[odds.index(max(odds))], sum(r.probability for r in beam), sum(odds)
    settled = []
    for at, (text, choices) in enumerate(zip(best.texts, places, strict=True)):
        probability = choices[text]
        if len(choices) > 1:
            share = sum(o for o, reading in zip(odds, beam, strict=True) if reading.texts[at] == text) / total
            probability = covered * share + (1 - covered) * probability
        settled.append((text, min(probability, 1)))
    return settled


def _in_one_case(places: list[Choices]) -> list[Choices]:
    """Letters such as s and д differ from their capitals only in size, so their word decides between the two."""
    if not any(
        c.isupper() and c.lower() in choices for choices in places if len(choices) > 1 for c in choices
    ):
        return places
    likeliest = "".join(_likeliest(choices)[0] or "_" for choices in places)
    for word in re.finditer(r"\w+", likeliest):
        letters = [at for at in range(*word.span()) if likeliest[at].isalpha()]
        pairs = [(places[at], likeliest[at]) for at in letters]
        small = [choices.get(c.lower(), _UNSEEN) for choices, c in pairs]
        capital = [choices.get(c.upper(), _UNSEEN) for choices, c in pairs]
        odds = {
            0: math.prod(small),
            1: math.prod(capital[:1] + small[1:]),
            len(letters): math.prod(capital),
        }
        capitals = max(odds, key=odds.__getitem__)
        if odds[capitals] > _MIXED_CASE * math.prod(map(max, small, capital)):
            for rank, at in enumerate(letters):
                places[at] = _merged(places[at], str.upper if rank < capitals else str.lower)
    return places


def _merged(choices: Choices, recase: Callable[[str], str]) -> Choices:
    merged: Choices = {}
    for text, probability in choices.items():
        recased = recase(text) if recase(text) in choices else text
        merged[recased] = merged.get(recased, 0) + probability
    return merged


def _words(beam: Sequence[_Reading]) -> list[list[str]]:
    """The words of each reading, but for one that is broken off by a hyphen, which is in no list."""
    texts = ["".join(reading.texts) for reading in beam]
    return [_WORD.findall(text)[: -1 if texts[0].endswith("-") else None] for text in texts]


def _readings(places: Sequence[Choices]) -> list[_Reading]:
    """The likeliest ways to fill some places."""
    beam = [_Reading(1.0, ())]
    done = 0
    for at, choices in enumerate(places):
        if len(choices) > 1 or at == len(places) - 1:
            sure = tuple(next(iter(only)) for only in places[done:at])
            grown = (
                _Reading(p * q, (*texts, *sure, text)) for p, texts in beam for text, q in choices.items()
            )
            beam = sorted(grown, reverse=True)[:_BEAM]
            beam = [reading for reading in beam if reading.probability * _MAX_ODDS > beam[0].probability]
            done = at + 1
    return beam
