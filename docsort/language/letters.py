"""Runs the letter network over pieces of lines."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from docsort.language.alphabet import (
    ALPHABETS,
    ARABIC_STRETCH,
    FRAME_WIDTH,
    STRIP_HEIGHT,
    SYMBOLS,
    TEXT_HEIGHT,
)
from docsort.layout import cut_line
from docsort.types import Floats, Gray, Line, Script
from recognizer.runtime import run_end_to_end, softmax

WEIGHTS = Path(__file__).with_name("model") / "letters.onnx"
_MARGIN = (STRIP_HEIGHT / TEXT_HEIGHT - 1) / 2
_EDGE = 3  # Pixels. Ink this near the end of a strip belongs to a word that goes on.
_INK = 128
_IS_LATIN = np.array([symbol in ALPHABETS[Script.LATIN] for symbol in SYMBOLS])


class Reading(NamedTuple):
    """What the network made of one strip.

    `text` runs from left to right, and `confidences` has the probability of each of its symbols. It starts or
    ends with a space unless the strip cuts through a word there. `blackletter` and `roman` count its Latin letters.
    """

    text: str
    confidences: Floats
    blackletter: int
    roman: int

    @property
    def script(self) -> Script | None:
        """The script of most of the letters; None when none was read."""
        counts = {
            script: sum(map(alphabet.__contains__, self.text)) for script, alphabet in ALPHABETS.items()
        }
        return max(counts, key=counts.__getitem__) if any(counts.values()) else None


def read_pieces(gray: Gray, pieces: Sequence[Line], *, flipped: bool, arabic: bool) -> list[Reading]:
    """Read pieces of a page's lines, turned upside down if `flipped`."""
    strips = [cut_line(gray, piece, STRIP_HEIGHT, _MARGIN) for piece in pieces]
    if arabic:
        strips = [np.asarray(cv2.resize(strip, None, fx=ARABIC_STRETCH, fy=1), np.uint8) for strip in strips]
    return read([strip[::-1, ::-1] for strip in strips] if flipped else strips)


def read(strips: Sequence[Gray], weights: Path = WEIGHTS) -> list[Reading]:
    (logits,), starts = run_end_to_end(weights, strips, FRAME_WIDTH)
    # Greedy CTC decoding: a symbol is read where it first becomes the likeliest.
    best = logits[:, :-1].argmax(axis=1)
    changes = np.flatnonzero(np.diff(best, prepend=-1))
    peaks = np.zeros(len(best), np.float32)
    peaks[best > 0] = softmax(logits[best > 0, :-1]).max(axis=1)
    marked = best[changes] > 0
    frames, confidences = changes[marked], np.maximum.reduceat(peaks, changes)[marked]
    text = "".join(SYMBOLS[symbol] for symbol in best[frames].tolist())
    latin, broken = _IS_LATIN[best[frames]], logits[frames, -1] > 0
    bounds = np.searchsorted(frames, starts).tolist()

    readings = []
    for strip, own in zip(strips, map(slice, bounds, bounds[1:]), strict=True):
        styles = int((latin & broken)[own].sum()), int((latin & ~broken)[own].sum())
        readings.append(Reading(*_whole_letters(strip, text[own], confidences[own]), *styles))
    return readings


def _whole_letters(strip: Gray, text: str, confidences: Floats) -> tuple[str, Floats]:
    """A letter that the strip cuts through is dropped, and a clear end becomes a space."""
    middle = strip[STRIP_HEIGHT // 4 : -STRIP_HEIGHT // 4]
    cut_first, cut_last = (int(edge.min() < _INK) for edge in (middle[:, :_EDGE], middle[:, -_EDGE:]))
    kept = slice(2 * cut_first, len(text) + 2 - 2 * cut_last)
    return f" {text} "[kept], np.concatenate([[1], confidences, [1]])[kept]
