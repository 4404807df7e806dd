"""From the letters that were read to the language, or the two languages, of the text in one script."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from docsort.language import ngrams
from docsort.language.alphabet import ALPHABETS
from docsort.language.network import Reading
from docsort.types import Floats, Script
from recognizer.runtime import softmax

UNNAMED = ""
"""Stands for every language that docsort does not name, or that the user has not allowed."""

_LATIN_TWINS, _CYRILLIC_TWINS = "abcehijkmoptxy", "авсеніјкмортху"
_TWINS = {
    Script.LATIN: str.maketrans(_CYRILLIC_TWINS, _LATIN_TWINS),
    Script.CYRILLIC: str.maketrans(_LATIN_TWINS, _CYRILLIC_TWINS),
}
_MIXTURE = 0.3  # The share of the pieces that a second language is expected to have.
_TOKEN = re.compile("[^ ]+")


class Calibration(NamedTuple):
    """The few numbers that are set on real pages; model/CARD.md says what each means."""

    version: int
    priors: dict[str, float]
    excluded_prior: float
    foreign_words: float
    english_words: float
    temperature: float
    legibility_power: float
    min_confidence: float
    min_letters: float
    second_share: float
    second_evidence: float


@cache
def calibration() -> Calibration:
    return Calibration(1, {"en": 3, "unnamed": 0.03}, 0.001, 0.1, 0.02, 1.5, 2, 0.9, 20, 0.2, 8)


class Identification(NamedTuple):
    """`probabilities` is for the main language, likeliest first. `letters` counts each by how legible it is.

    `second_evidence` is the log-odds that a part of the text is in the language `second`.
    """

    probabilities: dict[str, float]
    letters: float
    second: str = UNNAMED
    second_share: float = 0.0
    second_evidence: float = -np.inf

    @property
    def best(self) -> str:
        return next(iter(self.probabilities))

    @property
    def confidence(self) -> float:
        return self.probabilities[self.best]

    @property
    def languages(self) -> tuple[str, ...]:
        """The main language and a second one, as far as they are sure."""
        settings = calibration()
        if not self.best or self.confidence < settings.min_confidence or self.letters < settings.min_letters:
            return ()
        mixed = (
            self.second_evidence >= settings.second_evidence and self.second_share >= settings.second_share
        )
        return (self.best, self.second) if mixed and self.second else (self.best,)


def identify(readings: Sequence[Reading], script: Script, allowed: Collection[str]) -> Identification:
    settings, table = calibration(), ngrams.table(script)
    # A word that comes again, as in a table, is no new evidence.
    found = {word: (at, weight) for at, one in enumerate(readings) for word, weight in _words(one, script)}
    if not found:
        return Identification({UNNAMED: 1.0}, 0)
    owners, weights = map(np.array, zip(*found.values(), strict=True))
    letters = weights * [len(word.strip()) for word in found]
    scores = _with_foreign_words(table.log_likelihoods(list(found)), table.tags)
    scores *= weights[:, None] / settings.temperature
    # Not np.unique, which imports numpy.ma and so adds a tenth to the time for one page.
    membership = np.flatnonzero(np.bincount(owners))[:, None] == owners
    by_piece, letters = membership @ scores, membership @ letters

    tags = np.array([tag if tag in allowed else UNNAMED for tag in table.tags])
    priors = np.log([_prior(tag, allowed) for tag in table.tags])
    first = int((priors + by_piece.sum(axis=0)).argmax())
    second, evidence, belongs = _second_variety(by_piece, priors, first, tags)
    share = float(belongs @ letters / letters.sum())
    if evidence >= settings.second_evidence:
        if share > 0.5:
            second, belongs, share = first, 1 - belongs, 1 - share
        by_piece = by_piece[belongs < 0.9]
    odds = softmax(priors + by_piece.sum(axis=0))
    probabilities = {tag: float(odds[tags == tag].sum()) for tag in dict.fromkeys(tags[odds > 1e-4].tolist())}
    ranked = dict(sorted(probabilities.items(), key=lambda item: -item[1]))
    other = str(tags[second])
    return Identification(
        ranked, float(letters.sum()), other * (other != next(iter(ranked))), share, evidence
    )


def _words(reading: Reading, script: Script) -> Iterator[tuple[str, float]]:
    """The words in a script, with the spaces around them, and how legible each is."""
    own, text = _letters(script), reading.text
    for token in _TOKEN.finditer(text):
        word = token[0]
        if own.isdisjoint(word.replace("'", "")):
            continue
        word = word.translate(_TWINS.get(script, {}))
        if own.issuperset(word):
            word = " " * (token.start() > 0) + word + " " * (token.end() < len(text))
            legibility = sum(reading.confidences[token.start() : token.end()].tolist()) / len(token[0])
            yield (
                word[::-1] if script is Script.ARABIC else word,
                legibility ** calibration().legibility_power,
            )


@cache
def _letters(script: Script) -> frozenset[str]:
    return frozenset(ALPHABETS[script] + "'")


def _prior(tag: str, allowed: Collection[str]) -> float:
    settings = calibration()
    prior = settings.priors.get(tag or "unnamed", 1.0)
    return prior if not tag or tag in allowed else prior * settings.excluded_prior


def _with_foreign_words(scores: Floats, tags: Sequence[str]) -> Floats:
    """Any word may be a name, a term or a misreading, which limits what one word can say against a language."""
    settings = calibration()
    likelihoods = np.exp(np.maximum(scores - scores.max(axis=1, keepdims=True), -40))
    foreign = settings.foreign_words * likelihoods.mean(axis=1, keepdims=True)
    if "en" in tags:
        foreign += settings.english_words * likelihoods[:, [tags.index("en")]]
    return np.asarray(np.log(likelihoods + foreign))


def _second_variety(
    by_piece: Floats, priors: Floats, first: int, tags: NDArray[np.str_]
) -> tuple[int, float, Floats]:
    """The variety that best explains some pieces, its log-odds, and the probability that each piece is in it."""
    leads = by_piece - by_piece[:, [first]]
    gains = np.logaddexp(np.log(1 - _MIXTURE), np.log(_MIXTURE) + leads).sum(axis=0) + priors
    gains[tags == tags[first]] = -np.inf
    second = int(gains.argmax())
    belongs = 1 / (1 + (1 / _MIXTURE - 1) * np.exp(-leads[:, second].clip(-30, 30)))
    return second, float(gains[second]), belongs
