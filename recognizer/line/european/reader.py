"""Reads lines of Latin, Cyrillic and Greek print.

The locator marks what may be characters. The classifier says which character each is, if any, and whether a space
comes before it. Each word then gets one alphabet, and the words of its language settle the close calls.
"""

import json
from collections.abc import Collection, Sequence
from functools import cache
from itertools import compress, pairwise

import numpy as np
from numpy.typing import NDArray

from recognizer.line.european import spelling
from recognizer.line.european.alphabets import ALPHABETS, MIN_MARK, MODEL, NOTHING_KIND, alphabet_of, twin_in
from recognizer.line.european.spelling import Choices
from recognizer.line.networks import LineNetworks, Marks, Numbers, locate_and_classify
from recognizer.line.strips import Floats, to_ink
from recognizer.runtime import softmax
from recognizer.types import Character, Gray, Mask

_NETWORKS = LineNetworks(MODEL, MIN_MARK, max_overlap=np.inf)
_CLOSE_CALL = 2.5  # Log odds between the two likeliest characters.
_WORN_SHARE = 0.08
_CLEAR = 0.97  # A character or a space that is this probable has no rival.
_TEMPERATURE = 1.15  # The classifier is too sure of itself on real print.
_RIVALS = 6
_FAINTEST_RIVAL = 0.003
_SELDOM = {None: 0} | dict.fromkeys("ѕЅһҺѐѵѴ", 0.1)  # These would let Latin words pass for Cyrillic.
_CONTEXT_WEIGHT = 0.5
# The log odds of a word in the line's main alphabet, in another that was seen on it, in Latin, and in any other.
_MAIN, _SEEN, _STRAY_LATIN, _STRAY = 0, -0.7, -1.5, -4


def read_strips(
    strips: Sequence[Gray], alphabets: Sequence[str] = (), languages: Collection[str] = ()
) -> list[list[Character]]:
    """The characters and spaces of each strip, left to right, placed in the strip's columns.

    The strips should be of one page, whose language is told from their words. What is known of its `alphabets`
    (ISO 15924, the main one first) and `languages` (BCP 47) helps with short texts.
    """
    lines: list[list[Character]] = [[] for _ in strips]
    if (marks := _look(list(map(to_ink, strips)))) is None:
        return lines
    lefts, rights = marks.centres - marks.widths / 2, marks.centres + marks.widths / 2
    places = (array.tolist() for array in (marks.strips, lefts, rights))
    gap = 0.0
    for strip, left, right, text, confidence, space in zip(
        *places, *_decode(marks, alphabets, languages), strict=True
    ):
        line, gap = lines[strip], space or gap
        if text:
            if gap and line:
                line.append(Character(" ", min(line[-1].right, left), left, gap))
            line.append(Character(text, left, right, confidence * (text != "\ufffd")))
            gap = 0.0
    return lines


def _look(inks: Sequence[Floats]) -> Marks | None:
    """Lines with many close calls are worn or touching print, and are looked at again with care."""
    if (marks := locate_and_classify(_NETWORKS, inks, careful=False)) is None:
        return None
    kinds = marks.logits[:, :-2]
    is_close = np.count_nonzero(kinds > kinds.max(axis=1, keepdims=True) - _CLOSE_CALL, axis=1) > 1
    worn = np.flatnonzero(np.bincount(marks.strips, is_close) > _WORN_SHARE * np.bincount(marks.strips))
    if (again := locate_and_classify(_NETWORKS, [inks[i] for i in worn.tolist()], careful=True)) is None:
        return marks
    kept, again = ~np.isin(marks.strips, worn), again._replace(strips=worn[again.strips])
    pairs = zip(map(np.asarray, marks), map(np.asarray, again), strict=True)
    return Marks._make(np.concatenate([first[kept], second]) for first, second in pairs)


def _decode(
    marks: Marks, alphabets: Sequence[str], languages: Collection[str]
) -> tuple[list[str], list[float], list[float]]:
    """For each mark: its character or nothing, the probability of that, and that of the space before it or 0."""
    kinds, spaces = softmax(marks.logits[:, :-2] / _TEMPERATURE), softmax(marks.logits[:, -2:])[:, 1]
    spaces *= (
        1 - kinds[:, NOTHING_KIND]
    )  # The classifier was not taught the space before a mark that it refuses.
    spaces[np.diff(marks.strips, prepend=-1) != 0] = 1
    best = kinds.argmax(axis=1)
    chosen = _alphabets_of_words(kinds, best, spaces > 0.5, alphabets)
    written, certainties = _texts()[chosen, best], kinds[np.arange(len(best)), best]
    is_clear = (certainties > _CLEAR) & np.not_equal(written, None)  # type: ignore[call-overload]
    is_start, is_joined = spaces > _CLEAR, spaces < 1 - _CLEAR
    texts, confidences, gaps = written.tolist(), certainties.tolist(), (spaces * ~is_joined).tolist()

    # A run is what stands between two sure spaces. Only the doubtful ones are weighed.
    starts = np.flatnonzero(is_start)
    runs = [range(*ends) for ends in pairwise([*starts.tolist(), len(best)])]
    are_settled = np.logical_and.reduceat(is_clear & (is_start | is_joined), starts)
    clear = " ".join("".join(texts[run.start : run.stop]) for run in compress(runs, are_settled))
    doubtful = list(compress(runs, ~are_settled))

    def choices(at: int) -> tuple[Choices, Choices]:
        space = (
            {" ": gaps[at]}
            if is_start[at]
            else {"": 1.0}
            if is_joined[at]
            else {" ": gaps[at], "": 1 - gaps[at]}
        )
        return space, {texts[at]: confidences[at]} if is_clear[at] else _rivals(
            kinds[at], _texts()[chosen[at]]
        )

    places = [[place for at in run for place in choices(at)] for run in doubtful]
    for run, settled in zip(doubtful, spelling.settle(places, clear, languages), strict=True):
        for at, (space, gap), character in zip(run, settled[::2], settled[1::2], strict=True):
            gaps[at], (texts[at], confidences[at]) = gap * len(space), character
    return texts, confidences, gaps


def _rivals(probabilities: Floats, texts: NDArray[np.object_]) -> Choices:
    """The likeliest characters of one alphabet, each with the probability of its twins as well."""
    rivals: Choices = {}
    for kind in np.flatnonzero(probabilities > _FAINTEST_RIVAL).tolist():
        if (text := texts[kind]) is not None:
            rivals[text] = rivals.get(text, 0) + float(probabilities[kind])
    return dict(sorted(rivals.items(), key=lambda rival: -rival[1])[:_RIVALS]) or {"\ufffd": _FAINTEST_RIVAL}


def _alphabets_of_words(kinds: Floats, best: Numbers, spaced: Mask, expected: Sequence[str]) -> Numbers:
    """The place in ALPHABETS of each mark's word. A sign ends a word too, as in PDF-файл.

    An alphabet must have the shapes of a word's letters. Where several do, the classifier's view of the line and
    the `expected` alphabets decide.
    """
    is_sign = _is_sign()[best]
    words = np.cumsum(spaced | is_sign | np.roll(is_sign, 1)) - 1
    shaped, own = np.split(kinds @ _membership(), 2, axis=1)
    starts = np.flatnonzero(np.diff(words, prepend=-1))
    fit = np.add.reduceat(np.log(shaped + 1e-3), starts)
    fit += _CONTEXT_WEIGHT * np.log(np.add.reduceat(own, starts) + 0.01)
    odds = {"Latn": _STRAY_LATIN} | dict.fromkeys(expected, _SEEN) | dict.fromkeys(expected[:1], _MAIN)
    fit += [odds.get(alphabet, _STRAY) if expected else 0 for alphabet in ALPHABETS]
    return np.asarray(fit.argmax(axis=1)[words])


@cache
def _kinds() -> str:
    return str(json.loads((MODEL / "alphabet.json").read_text(encoding="utf8"))["kinds"])


@cache
def _texts() -> NDArray[np.object_]:
    """For each alphabet, what each kind is written as; None where the alphabet has no such shape."""
    return np.array([["", *(twin_in(a, kind) for kind in _kinds()[1:])] for a in ALPHABETS], np.object_)


@cache
def _membership() -> Floats:
    """For each kind: which alphabets have its shape, and which one it is a letter of."""
    shaped = [[_SELDOM.get(text, 1) for text in texts] for texts in _texts()]
    own = [[alphabet_of(kind) == alphabet for kind in _kinds()] for alphabet in ALPHABETS]
    return np.array(shaped + own, np.float32).T.copy()


@cache
def _is_sign() -> Mask:
    return np.array([False, *(not kind.isalnum() for kind in _kinds()[1:])])
