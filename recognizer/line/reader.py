"""Reads one line of Korean print.

One network marks the centres of the characters. A second names each: its kind (a syllable, something
unreadable, or one of the other characters), a syllable's three jamo, and whether a space comes before it.
"""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from recognizer.hangeul.jamo import FIRST_SYLLABLE, INITIALS, MEDIALS
from recognizer.line.bigrams import EDGE
from recognizer.line.decoding import settle_look_alikes, settle_spaces, settle_syllables
from recognizer.line.normalisation import MAX_ASPECT, TEXT_HEIGHT, Floats, Strip, normalise
from recognizer.line.strips import STRIDE, to_ink
from recognizer.runtime import session
from recognizer.types import Character, Gray

LOCATOR = Path(__file__).with_name("model") / "locator.onnx"
CLASSIFIER = Path(__file__).with_name("model") / "classifier.onnx"
ALPHABET = Path(__file__).with_name("model") / "alphabet.json"
VERSION = 1
UNREADABLE = "\ufffd"
CELL = 2
"""Pixels of a strip to each cell of the finder's marks."""

_SYLLABLE_KIND, _UNREADABLE_KIND = 0, 1
_MIN_MARK = 0.3
_SURE_MARK = 0.7
_MAX_OVERLAP = 0.55  # Of the narrower of two characters.
_MAX_DOUBT = 0.3  # Above this chance of being Hanja or the like, a character is not guessed at.
_HOPELESS = 0.1  # A guess less probable than this is given as unreadable.


@cache
def _kinds() -> str:
    stored = json.loads(ALPHABET.read_text(encoding="utf8"))
    if stored["version"] != VERSION:
        raise ValueError(f"{ALPHABET} is not of version {VERSION}; install docsort again")
    return str(stored["kinds"])


def read_lines(lines: Sequence[tuple[Gray, float]]) -> list[list[Character]]:
    """The characters and spaces of each picture of a line, left to right.

    With each picture comes the least height, in pixels, that its text can have. What cannot be read, such as
    Hanja, is U+FFFD with confidence 0. Each step is done for all the lines in turn, which keeps its code and
    weights in the processor's cache.
    """
    too_long = [gray.shape[1] > MAX_ASPECT * len(gray) for gray, _ in lines]
    strips = {i: strip for i, line in enumerate(lines) if not too_long[i] and (strip := normalise(*line))}
    spelt = _read(strips)
    return [_read_in_halves(*line) if too_long[i] else spelt.get(i, []) for i, line in enumerate(lines)]


def read_strips(strips: Sequence[Gray]) -> list[list[Character]]:
    """The characters and spaces of each strip, left to right, placed in the strip's columns."""
    inks = (np.pad(to_ink(strip), ((0, 0), (0, -strip.shape[1] % STRIDE))) for strip in strips)
    spelt = _read({i: Strip(ink, 0, 1) for i, ink in enumerate(inks)})
    return [spelt.get(i, []) for i in range(len(strips))]


def _read(strips: dict[int, Strip]) -> dict[int, list[Character]]:
    found = {i: session(LOCATOR).run(None, {"ink": strip.ink[None, None]}) for i, strip in strips.items()}
    peaks = {i: _peaks(marks[0]) for i, (_, marks) in found.items()}
    logits = {
        i: session(CLASSIFIER).run(None, {"features": found[i][0], "centres": centres})[0]
        for i, (centres, _, _) in peaks.items()
        if len(centres)
    }
    return {i: _spell(strips[i], peaks[i], logits[i]) for i in logits}


def _read_in_halves(gray: Gray, min_height: float) -> list[Character]:
    """Cuts at the emptiest stretch near the middle, which is taken for a space."""
    start, reach = gray.shape[1] // 3, len(gray) // 4 + 1
    contrast = np.ptp(gray[:, start : 2 * start], axis=0)
    cut = start + int(np.convolve(contrast, np.ones(reach), "valid").argmin()) + reach // 2
    first, second = read_lines([(gray[:, :cut], min_height), (gray[:, cut:], min_height)])
    second = [replace(c, left=c.left + cut, right=c.right + cut) for c in second]
    return [*first, Character(" ", cut, cut, 0.5), *second] if first and second else first + second


def _spell(strip: Strip, peaks: tuple[Floats, Floats, Floats], logits: Floats) -> list[Character]:
    centres, widths, strengths = peaks
    ends = np.cumsum([len(_kinds()), 2, len(INITIALS), len(MEDIALS)])
    kinds, spaces, *jamo = (_softmax(head) for head in np.split(logits, ends, axis=1))
    kinds = settle_look_alikes(kinds, spaces[:, 1] > 0.5, _kinds())
    kind = np.where(kinds[:, _UNREADABLE_KIND] > _MAX_DOUBT, _UNREADABLE_KIND, kinds.argmax(axis=1))
    syllables, certainty = settle_syllables(jamo, kind == _SYLLABLE_KIND, spaces[:, 1] > 0.5)
    texts = [
        _kinds()[k] if syllable == EDGE else chr(FIRST_SYLLABLE + syllable)
        for k, syllable in zip(kind.tolist(), syllables.tolist(), strict=True)
    ]
    gaps = settle_spaces(spaces[:, 1], syllables, texts).tolist()
    confidences = (kinds.max(axis=1) * certainty * np.minimum(strengths / _SURE_MARK, 1)).tolist()

    characters: list[Character] = []
    marked = zip(texts, confidences, gaps, centres.tolist(), widths.tolist(), strict=True)
    for text, confidence, gap, centre, width in marked:
        left, right = strip.to_source(centre - width / 2), strip.to_source(centre + width / 2)
        if text == "㈜" and characters and characters[-1].text == "(" and characters[-1].right > left:
            characters.pop()  # The sign's own bracket was marked by itself too.
        elif gap > 0.5:
            characters.append(Character(" ", min(characters[-1].right, left), left, gap))
        if text == UNREADABLE or confidence < _HOPELESS:
            characters.append(Character(UNREADABLE, left, right, 0.0))
        else:
            characters.append(Character(text, left, right, confidence))
    return characters


def _softmax(logits: Floats) -> Floats:
    odds = np.exp(logits - logits.max(axis=1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))


def _peaks(marks: Floats) -> tuple[Floats, Floats, Floats]:
    """The centre, width and strength of each character. Of two marks on one character the stronger stays."""
    heat = np.zeros(len(marks) + 2, np.float32)
    heat[1:-1] = 0.5 + 0.5 * np.tanh(marks[:, 0] / 2)
    before, here, after = heat[:-2], heat[1:-1], heat[2:]
    cells = np.flatnonzero((here > _MIN_MARK) & (here > before) & (here >= after))
    before, here, after = before[cells], here[cells], after[cells]
    centres = (cells + 0.5 + 0.5 * (after - before) / (2 * here - before - after)) * CELL
    widths = np.exp(marks[cells, 1]) * TEXT_HEIGHT
    kept: list[int] = []
    middle, wide = centres.tolist(), widths.tolist()  # NumPy's scalars are slow.
    for i in range(len(cells)):
        if kept:
            last = kept[-1]
            overlap = (wide[i] + wide[last]) / 2 - (middle[i] - middle[last])
            if overlap > _MAX_OVERLAP * min(wide[i], wide[last]) + 1:
                kept[-1] = i if here[i] > here[last] else last
                continue
        kept.append(i)
    return centres[kept].astype(np.float32), widths[kept], here[kept]
