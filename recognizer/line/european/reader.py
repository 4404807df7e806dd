"""Reads lines of Latin, Cyrillic and Greek print.

The locator marks what may be characters. The classifier says which character each is, if any, and whether a space
comes before it. Each word then gets one alphabet, and the words of its language settle the close calls.
"""

import json
from collections.abc import Collection, Sequence
from functools import cache

import numpy as np

from recognizer.line.european import spelling
from recognizer.line.european.alphabets import ALPHABETS, MIN_MARK, MODEL, NOTHING_KIND, alphabet_of, twin_in
from recognizer.line.european.spelling import Choices
from recognizer.line.networks import LineNetworks, Marks, Numbers, locate_and_classify
from recognizer.line.strips import Floats, to_ink
from recognizer.runtime import softmax
from recognizer.types import Character, Gray, Mask

_NETWORKS = LineNetworks(MODEL, MIN_MARK, max_overlap=np.inf)
_CLEAR = 0.985  # A character or a space that is this probable has no rival.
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
    if (marks := locate_and_classify(_NETWORKS, list(map(to_ink, strips)), careful=False)) is None:
        return lines
    settled = spelling.settle(_choices(marks, alphabets), languages)
    lefts, rights = marks.centres - marks.widths / 2, marks.centres + marks.widths / 2
    places = zip(marks.strips.tolist(), lefts.tolist(), rights.tolist(), strict=True)
    gap = 0.0
    for (strip, left, right), (space, spaced), (text, confidence) in zip(
        places, settled[::2], settled[1::2], strict=True
    ):
        line, gap = lines[strip], spaced if space else gap
        if text:
            if gap and line:
                line.append(Character(" ", min(line[-1].right, left), left, gap))
            line.append(Character(text, left, right, confidence * (text != "\ufffd")))
            gap = 0.0
    return lines


def _choices(marks: Marks, alphabets: Sequence[str]) -> list[Choices]:
    """What may stand before each mark, and what may stand at it, in turn."""
    kinds, spaces = softmax(marks.logits[:, :-2] / _TEMPERATURE), softmax(marks.logits[:, -2:])[:, 1]
    spaces *= (
        1 - kinds[:, NOTHING_KIND]
    )  # The classifier was not taught the space before a mark that it refuses.
    spaces[np.diff(marks.strips, prepend=-1) != 0] = 1
    best = kinds.argmax(axis=1)
    certainties = kinds[np.arange(len(best)), best]
    chosen = _alphabets_of_words(kinds, best, spaces > 0.5, alphabets)

    choices: list[Choices] = []
    columns = (array.tolist() for array in (spaces, best, certainties, chosen))
    for place, (space, kind, certainty, alphabet) in enumerate(zip(*columns, strict=True)):
        either = {" ": space, "": 1 - space}
        choices.append({text: share for text, share in either.items() if share > 1 - _CLEAR})
        texts = _texts()[alphabet]
        is_clear = certainty > _CLEAR and texts[kind] is not None
        choices.append({texts[kind] or "": certainty} if is_clear else _rivals(kinds[place], texts))
    return choices


def _rivals(probabilities: Floats, texts: Sequence[str | None]) -> Choices:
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
def _texts() -> list[list[str | None]]:
    """For each alphabet, what each kind is written as; None where the alphabet has no such shape."""
    return [["", *(twin_in(alphabet, kind) for kind in _kinds()[1:])] for alphabet in ALPHABETS]


@cache
def _membership() -> Floats:
    """For each kind: which alphabets have its shape, and which one it is a letter of."""
    shaped = [[_SELDOM.get(text, 1) for text in texts] for texts in _texts()]
    own = [[alphabet_of(kind) == alphabet for kind in _kinds()] for alphabet in ALPHABETS]
    return np.array(shaped + own, np.float32).T.copy()


@cache
def _is_sign() -> Mask:
    return np.array([False, *(not kind.isalnum() for kind in _kinds()[1:])])
