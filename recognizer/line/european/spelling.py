"""Settles the classifier's close calls by the words of the page's languages.

The words only weigh the readings that the classifier finds possible, so a name, a figure or a misprint that is
clear on the page stays as it is.
"""

import math
import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from recognizer.line.european import lexicon

Choices = dict[str, float]
"""What may stand in one place, such as a character, a space or nothing, with the probability of each."""

_WORD = re.compile(r"[^\W_]+")
_BEAM = 24
_MAX_ODDS = 3000  # Against a reading, beside the likeliest.
_TRUSTED = 0.9  # A word that is this probable is evidence of the page's language and vocabulary.
_SAMPLE = 250  # Words that the language is told from.
_MIN_SAMPLE = 12
_SECOND_LANGUAGE = 0.08  # The share of the words that it must add.
# Log odds of a word: unknown, and then by its tier of frequency.
_FIT = np.array([-5.4, -2.6, -1.4, -0.3, 0.4])
_FIGURE_FIT, _ODD_CASE, _FOREIGN_LETTER = -0.7, -2.0, -2.0
_REPEATED_TIER = 2


class _Reading(NamedTuple):
    """One choice for each place between two sure spaces."""

    probability: float
    texts: tuple[str, ...]


class _Vocabulary:
    """What the trusted `words` of a page show: its languages, its letters and its own names and terms."""

    def __init__(self, words: Sequence[str], languages: Collection[str]) -> None:
        self.repeated = Counter(lexicon.folded(word) for word in words if len(word) > 3)
        sample = [word for word in dict.fromkeys(words) if len(word) > 1 and word.isalpha()][:_SAMPLE]
        named = [language for language in languages if language in lexicon.letters()]
        found = _languages_of(sample) if len(sample) >= _MIN_SAMPLE or not named else []
        self.languages = list(dict.fromkeys([*found, *named]))
        self.letters: set[str] | None = None
        if named or len(sample) >= _MIN_SAMPLE:
            seen = Counter("".join(words).lower())
            self.letters = set("".join(lexicon.letters()[language] for language in [*self.languages, "en"]))
            self.letters |= {letter for letter, count in seen.items() if count > 2}

    def fits(self, words: Sequence[str]) -> dict[str, float]:
        """The log odds of each word. English words turn up in every language."""
        hashed = lexicon.hashes(words)
        tiers = [lexicon.tiers(hashed, language) for language in self.languages]
        reached = np.max([*tiers, np.minimum(lexicon.tiers(hashed, "en"), 1)], axis=0).tolist()
        return {word: self._fit(word, tier) for word, tier in zip(words, reached, strict=True)}

    def _fit(self, word: str, tier: int) -> float:
        if word.isdigit():
            return _FIGURE_FIT
        if self.repeated[lexicon.folded(word)]:
            tier = max(tier, _REPEATED_TIER)
        fit = float(_FIT[tier]) + _ODD_CASE * (not word.isupper() and word[1:] != word[1:].lower())
        if self.letters:
            fit += _FOREIGN_LETTER * sum(c.isalpha() and c not in self.letters for c in word.lower())
        return fit


def _languages_of(words: Sequence[str]) -> list[str]:
    """The language that fits the words best, and up to two that each know a good share of the rest."""
    hashed, names = lexicon.hashes(words), list(lexicon.letters())
    tiers = np.array([lexicon.tiers(hashed, language) for language in names])
    chosen = [int(_FIT[tiers].sum(axis=1).argmax())]
    for _ in range(2):
        gains = (tiers[:, ~tiers[chosen].any(axis=0)] > 1).sum(axis=1)
        if gains.max() > max(_SECOND_LANGUAGE * len(words), 2):
            chosen.append(int(gains.argmax()))
    return [names[place] for place in chosen]


def settle(places: Sequence[Choices], languages: Collection[str]) -> list[tuple[str, float]]:
    """What stands in each place, and its probability. The first place must be a sure space."""
    settled = [max(choices.items(), key=lambda choice: choice[1]) for choices in places]
    spaces = [at for at, choices in enumerate(places) if len(choices) == 1 and " " in choices]
    trusted, doubtful = [], {}
    for space, end in pairwise([*spaces, len(places)]):
        start = space + 1
        if math.prod(probability for _, probability in settled[start:end]) > _TRUSTED:
            trusted += _WORD.findall("".join(text for text, _ in settled[start:end]))
        if any(len(choices) > 1 for choices in places[start:end]):
            doubtful[start] = _readings(places[start:end])

    spelt = {reading: _words(reading) for readings in doubtful.values() for reading in readings}
    fits = _Vocabulary(trusted, languages).fits(list({word for words in spelt.values() for word in words}))
    for start, readings in doubtful.items():
        odds = [r.probability * math.exp(sum(fits[word] for word in spelt[r])) for r in readings]
        best = readings[odds.index(max(odds))]
        covered, total = sum(reading.probability for reading in readings), sum(odds)
        for at, text in enumerate(best.texts):
            if len(choices := places[start + at]) > 1:
                share = sum(o for o, r in zip(odds, readings, strict=True) if r.texts[at] == text) / total
                # What the readings leave out is judged as the classifier saw it.
                settled[start + at] = text, min(covered * share + (1 - covered) * choices[text], 1)
    return settled


def _words(reading: _Reading) -> list[str]:
    """A word that is broken off by a hyphen is in no list."""
    text = "".join(reading.texts)
    words = _WORD.findall(text)
    return [*words[:-1], "0"] if text.endswith("-") and words else words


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
