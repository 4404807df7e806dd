"""Settles the networks' close calls with a little knowledge of the language.

The characters of all strips are decoded together: each array has an entry for every character.
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from recognizer.hangeul.jamo import FINALS, FIRST_SYLLABLE, MEDIALS
from recognizer.line import bigrams, trigrams
from recognizer.line.bigrams import EDGE
from recognizer.line.networks import HAN_KIND, Numbers, alphabet
from recognizer.line.strips import Floats

Flags = NDArray[np.bool_]

_CLEAR = 0.98  # A syllable this probable is not put to the prior.
_COMBINATIONS = np.indices((4, 4, 4)).reshape(3, -1)  # Of the best four of each jamo.
_RIVALS = 12
_SYLLABLE_WEIGHT = 0.7
_SPACE_WEIGHT = 0.5
_SPACE_BIAS = 1.2  # Log odds. Real print has narrower spaces than training had.
_MAX_SWAY = 6.0  # The most that the prior can add to the log odds of one syllable against another.
_MAX_SPACE_SWAY = 4.0
_THOUSANDS_SWAY = -2.5  # Against a space in 1,700.
_GLOSS_SWAY = -2.5
_HANJA_SWAY = -3.0
_RARE = -12.0  # Log frequency. Nearly all running text is above it, and most of the 11,172 syllables below.
_NO_SPACE_BEFORE = ",.)]’”」』》〉】〕?!%。、"
_NO_SPACE_AFTER = "([‘“「『《〈【〔"
_CLOSING = ")]’”」』》〉】〕"
_IS_PARTICLE = np.zeros(EDGE + 1, np.bool_)
_IS_PARTICLE[[ord(syllable) - FIRST_SYLLABLE for syllable in "은는을를의에와과라으로"]] = True

# How likely each of capital, small letter, digit and anything else is to follow each, within a word.
_FOLLOWS = np.array([[5, 3, 0.5, 1], [0.2, 6, 0.2, 1], [0.4, 0.3, 7, 1], [1, 1, 1, 1]], np.float32)
_LOOK_ALIKES = frozenset("Iil1Oo0CcKkPpSsUuVvWwXxZz")


def jamo_certainty(jamo: Sequence[Floats]) -> Floats:
    initial, medial, final = jamo
    return np.asarray(initial.max(axis=1) * medial.max(axis=1) * final.max(axis=1), np.float32)


def settle_syllables(
    jamo: Sequence[Floats], is_syllable: Flags, spaced: Flags, strips: Numbers
) -> tuple[Numbers, Floats]:
    """Each character's syllable and its probability; EDGE and 1 for the other characters."""
    best = np.where(is_syllable, _number(*(odds.argmax(axis=1) for odds in jamo)), EDGE)
    certainty = np.where(is_syllable, jamo_certainty(jamo), np.float32(1))
    is_close = certainty < _CLEAR
    close = np.flatnonzero(is_close)
    if not len(close):
        return best, certainty

    prior = bigrams.load(bigrams.SYLLABLES)
    # A line that is full of clear, rare syllables is not ordinary language, and the prior has no say in it.
    rare = (prior.frequency[best] < _RARE) & (certainty > 0.9)
    oddness = np.bincount(strips, rare) / (np.bincount(strips, is_syllable) + 3)
    weight = (_SYLLABLE_WEIGHT * np.maximum(1 - 5 * oddness, 0)).astype(np.float32)[strips[close], None]
    rivals, seen = _rivals([odds[close] for odds in jamo])

    # A settled neighbour counts as it stands; two doubtful ones weigh each other's candidates.
    joined = np.append(~spaced[1:], False)
    linked = joined & is_close & np.append(is_close[1:], False)
    previous = np.where(spaced, EDGE, np.append(EDGE, best[:-1]))[close, None]
    following = np.where(joined, np.append(best[1:], EDGE), EDGE)[close, None]
    fit = prior.frequency[rivals]
    fit += prior.between(previous, rivals) * ~np.append(False, linked[:-1])[close, None]
    fit += prior.between(rivals, following) * ~linked[close, None]
    fit *= weight
    links = np.flatnonzero(linked[close])
    affinities = weight[links, None] * prior.between(rivals[links, :, None], rivals[links + 1, None])
    fit += bigrams.support(seen * np.exp(fit), links, affinities)

    rows = np.arange(len(close))
    best[close] = rivals[rows, (seen * np.exp(fit)).argmax(axis=1)]
    fit += weight * _fit_in_words(rivals, close, best, spaced)

    odds = seen * np.exp(np.maximum(fit - fit.max(axis=1, keepdims=True), -_MAX_SWAY))
    best[close] = rivals[rows, odds.argmax(axis=1)]
    certainty[close] = odds.max(axis=1) / odds.sum(axis=1) * seen.sum(axis=1)
    return best, certainty


def _fit_in_words(rivals: Numbers, places: Numbers, syllables: Numbers, spaced: Flags) -> Floats:
    """What the three triples that each rival would be in say for it, with the other syllables as they stand."""
    # The text with EDGE for each space, and twice at either end.
    at = np.arange(len(syllables)) + np.cumsum(spaced) + 2
    text = np.full(at[-1] + 3, EDGE)
    text[at] = syllables
    earlier, previous, following, later = (text[at[places] + step, None] for step in (-2, -1, 1, 2))
    return np.asarray(
        trigrams.gain(earlier, previous, rivals) * (previous != EDGE)
        + trigrams.gain(previous, rivals, following)
        + trigrams.gain(rivals, following, later) * (following != EDGE),
        np.float32,
    )


def _rivals(jamo: Sequence[Floats]) -> tuple[Numbers, Floats]:
    """The likeliest syllables of each character, and their probabilities."""
    rows = np.arange(len(jamo[0]))[:, None]
    picks = [np.argsort(-odds, axis=1)[:, ranks] for odds, ranks in zip(jamo, _COMBINATIONS, strict=True)]
    seen = jamo[0][rows, picks[0]] * jamo[1][rows, picks[1]] * jamo[2][rows, picks[2]]
    likeliest = np.argsort(-seen, axis=1)[:, :_RIVALS]
    return _number(*picks)[rows, likeliest], seen[rows, likeliest]


def _number(initial: Numbers, medial: Numbers, final: Numbers) -> Numbers:
    return (initial * len(MEDIALS) + medial) * len(FINALS) + final


@cache
def _kinds_among(characters: str) -> Flags:
    return np.array([kind in characters for kind in alphabet().kinds])


@cache
def _kinds_that(test: Callable[[str], bool]) -> Flags:
    """The Latin letters and digits that pass a test."""
    return np.array([kind < "ɐ" and kind not in "²³" and test(kind) for kind in alphabet().kinds])


def settle_spaces(seen: Floats, syllables: Numbers, kinds: Numbers) -> Floats:
    """The probability of a space before each character."""
    prior, before, after = bigrams.load(bigrams.SYLLABLES), syllables[:-1], syllables[1:]
    sway = np.zeros(len(before), np.float32)
    doubtful = np.flatnonzero((before != EDGE) & (after != EDGE) & (np.abs(seen[1:] - 0.5) < 0.495))
    first, second = before[doubtful], after[doubtful]
    apart = prior.between(first, EDGE) + prior.frequency[EDGE] + prior.between(EDGE, second)
    sway[doubtful] = np.clip(
        _SPACE_WEIGHT * (apart - prior.between(first, second)), -_MAX_SPACE_SWAY, _MAX_SPACE_SWAY
    )

    digit = np.append(_kinds_that(str.isdigit)[kinds], [False] * 3)
    # Figures have wide side bearings, and word processors add to them, so 제3조 looks spaced already.
    sway[(digit[:-4] & (after != EDGE)) | ((before != EDGE) & digit[1:-3])] = -_SPACE_BIAS
    # So do narrow Hanja, which stand in squares of one size.
    sway[(kinds[:-1] == HAN_KIND) & (kinds[1:] == HAN_KIND)] = _HANJA_SWAY
    # A gloss follows its Latin word directly, but the bracket's side bearing is as wide as a space.
    sway[_kinds_that(str.isalpha)[kinds[:-1]] & _kinds_among("(")[kinds[1:]]] = _GLOSS_SWAY
    three_digits = digit[2:-3] & digit[3:-2] & digit[4:-1] & ~digit[5:]
    sway[1:][digit[:-5] & _kinds_among(",")[kinds[1:-1]] & three_digits] = _THOUSANDS_SWAY
    bound = _kinds_among(_NO_SPACE_AFTER)[kinds[:-1]] | _kinds_among(_NO_SPACE_BEFORE)[kinds[1:]]
    sway[bound | (_kinds_among(_CLOSING)[kinds[:-1]] & _IS_PARTICLE[after])] = -_MAX_SPACE_SWAY
    odds = seen[1:] * np.exp(sway + _SPACE_BIAS)
    return np.concatenate([[0], odds / (odds + 1 - seen[1:])], dtype=np.float32)


def settle_look_alikes(kinds: Floats, spaced: Flags) -> Floats:
    """Tells I from l from 1, O from o from 0, and S from s, by the case of the neighbours."""
    groups = _groups()
    shares = kinds @ groups
    fit = np.ones_like(shares)
    joined = np.flatnonzero(~spaced[1:])
    fit[joined + 1] *= shares[joined] @ _FOLLOWS
    fit[joined] *= shares[joined + 1] @ _FOLLOWS.T
    # Only the choice among look-alikes is swayed. The Q of 1Q24 is plain to see, however odd it is between digits.
    alike, settled = _look_alikes(), kinds.copy()
    swayed = kinds[:, alike] * (fit @ groups[alike].T) + 1e-20
    settled[:, alike] = swayed * (kinds[:, alike].sum(axis=1) / swayed.sum(axis=1))[:, None]
    return settled


@cache
def _look_alikes() -> Flags:
    return _kinds_that(_LOOK_ALIKES.__contains__)


@cache
def _groups() -> Floats:
    groups = np.column_stack([_kinds_that(test) for test in (str.isupper, str.islower, str.isdigit)])
    return np.column_stack([groups, ~groups.any(axis=1)]).astype(np.float32)
