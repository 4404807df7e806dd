"""Settles the networks' close calls with a little knowledge of the language."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from recognizer.hangeul.jamo import FINALS, MEDIALS
from recognizer.line import bigrams
from recognizer.line.bigrams import EDGE, Numbers
from recognizer.line.normalisation import Floats

Flags = NDArray[np.bool_]

_CLEAR = 0.98  # A syllable this probable is not put to the prior.
_RIVALS = np.indices((3, 3, 3)).reshape(3, -1)  # Every combination of the best three of each jamo.
_SYLLABLE_WEIGHT = 0.5
_SPACE_WEIGHT = 0.5
_MAX_SWAY = 4.0  # The most that the prior can add to the log odds of one reading against another.
_SCRIPT_CHANGE_SWAY = 2.0  # Between Hangeul and other letters, real print has more spaces than training had.
_RARE = -12.0  # Log frequency. Nearly all running text is above it, and most of the 11,172 syllables below.
_NO_SPACE_BEFORE = frozenset(",.)]’”」』》〉】〕?!%")
_NO_SPACE_AFTER = frozenset("([‘“「『《〈【〔")
_CLOSING = frozenset(")]’”」』》〉】〕")
_PARTICLES = frozenset("은는을를의에와과라으로")

# How likely each of capital, small letter, digit and anything else is to follow each, within a word.
_FOLLOWS = np.array([[5, 3, 0.5, 1], [0.2, 6, 0.2, 1], [0.4, 0.3, 7, 1], [1, 1, 1, 1]], np.float32)


def settle_syllables(jamo: Sequence[Floats], is_syllable: Flags, spaced: Flags) -> tuple[Numbers, Floats]:
    """Each character's syllable and its probability; EDGE and 1 for the other characters."""
    initial, medial, final = jamo
    best = np.where(is_syllable, _number(*(odds.argmax(axis=1) for odds in jamo)), EDGE)
    certainty = np.where(is_syllable, initial.max(axis=1) * medial.max(axis=1) * final.max(axis=1), 1)
    close = np.flatnonzero(certainty < _CLEAR)
    if not len(close):
        return best, certainty

    prior = bigrams.load()
    # A line that is full of clear, rare syllables is not ordinary language, and the prior has no say in it.
    rare = (prior.frequency[best] < _RARE) & (certainty > 0.9)
    weight = _SYLLABLE_WEIGHT * max(1 - 5 * rare.sum() / (is_syllable.sum() + 3), 0)
    picks = [np.argsort(-odds[close], axis=1)[:, ranks] for odds, ranks in zip(jamo, _RIVALS, strict=True)]
    rows, rivals = close[:, None], _number(*picks)
    seen = initial[rows, picks[0]] * medial[rows, picks[1]] * final[rows, picks[2]]
    previous = np.where(spaced, EDGE, np.append(EDGE, best[:-1]))[rows]
    following = np.append(np.where(spaced, EDGE, best)[1:], EDGE)[rows]
    fit = prior.frequency[rivals] + prior.between(previous, rivals) + prior.between(rivals, following)
    odds = seen * np.exp(np.maximum(weight * (fit - fit.max(axis=1, keepdims=True)), -_MAX_SWAY))
    best[close] = rivals[np.arange(len(close)), odds.argmax(axis=1)]
    certainty[close] = odds.max(axis=1) / odds.sum(axis=1) * seen.sum(axis=1)
    return best, certainty


def _number(initial: Numbers, medial: Numbers, final: Numbers) -> Numbers:
    return (initial * len(MEDIALS) + medial) * len(FINALS) + final


def settle_spaces(seen: Floats, syllables: Numbers, texts: Sequence[str]) -> Floats:
    """The probability of a space before each character."""
    prior, before, after = bigrams.load(), syllables[:-1], syllables[1:]
    apart = prior.between(before, EDGE) + prior.frequency[EDGE] + prior.between(EDGE, after)
    sway = np.clip(_SPACE_WEIGHT * (apart - prior.between(before, after)), -_MAX_SWAY, _MAX_SWAY)
    sway[(before == EDGE) | (after == EDGE)] = 0
    for i, (first, second) in enumerate(pairwise(texts)):
        if (
            first in _NO_SPACE_AFTER
            or second in _NO_SPACE_BEFORE
            or (first in _CLOSING and second in _PARTICLES)
        ):
            sway[i] = -_MAX_SWAY
        elif (before[i] == EDGE) != (after[i] == EDGE) and first.isalnum() and second.isalnum():
            sway[i] = _SCRIPT_CHANGE_SWAY
    odds = seen[1:] * np.exp(sway)
    return np.concatenate([[0], odds / (odds + 1 - seen[1:])], dtype=np.float32)


def settle_look_alikes(kinds: Floats, spaced: Flags, alphabet: str) -> Floats:
    """Tells I from l from 1, and O from o from 0, by the case of the neighbours."""
    groups = _groups(alphabet)
    shares = kinds @ groups
    fit = np.ones_like(shares)
    joined = np.flatnonzero(~spaced[1:])
    fit[joined + 1] *= shares[joined] @ _FOLLOWS
    fit[joined] *= shares[joined + 1] @ _FOLLOWS.T
    # Only the choice among letters and digits is swayed, not that between them and the rest.
    mass = shares[:, :3].sum(axis=1, keepdims=True)
    fit[:, :3] *= mass / np.maximum((shares * fit)[:, :3].sum(axis=1, keepdims=True), 1e-12)
    fit[:, 3] = 1
    return np.asarray(kinds * (fit @ groups.T))


@cache
def _groups(alphabet: str) -> Floats:
    tests = [[c.isascii() and test(c) for test in (str.isupper, str.islower, str.isdigit)] for c in alphabet]
    return np.array([[*row, not any(row)] for row in tests], np.float32)
