"""Runs the letter network over pieces of lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from pathlib import Path

import cv2
import numpy as np

from docsort.language.alphabet import (
    ARABIC_STRETCH,
    FRAME_WIDTH,
    STRIP_HEIGHT,
    SYMBOLS,
    TEXT_HEIGHT,
    WRITINGS,
)
from docsort.layout import cut_line
from docsort.types import Floats, Gray, Line
from recognizer.runtime import session, softmax

WEIGHTS = Path(__file__).with_name("model") / "letters.onnx"
_MARGIN = (STRIP_HEIGHT / TEXT_HEIGHT - 1) / 2
_EDGE = 3  # Pixels. Ink this near the end of a strip belongs to a word that goes on.
_INK = 128


@dataclass(frozen=True)
class Reading:
    """What the network made of one strip.

    `text` runs from left to right, and `confidences` has the probability of each of its symbols. It starts or
    ends with a space unless the strip cuts through a word there. For each frame, `writings` has the
    probability of each of `WRITINGS`, and `upside_down` has that of its being turned over.
    """

    strip: Gray
    text: str
    confidences: Floats
    writings: Floats
    upside_down: Floats

    @cached_property
    def amounts(self) -> Floats:
        """The frames in each of `WRITINGS`, with guesses counting for little."""
        return np.asarray(np.square(self.writings).sum(axis=0))


def read_pieces(gray: Gray, pieces: Sequence[Line], *, flipped: bool, arabic: bool) -> list[Reading]:
    """Read pieces of a page's lines, turned upside down if `flipped`."""
    strips = [cut_line(gray, piece, STRIP_HEIGHT, _MARGIN) for piece in pieces]
    if arabic:
        strips = [np.asarray(cv2.resize(strip, None, fx=ARABIC_STRETCH, fy=1), np.uint8) for strip in strips]
    return read([strip[::-1, ::-1] for strip in strips] if flipped else strips) if strips else []


def read(strips: Sequence[Gray]) -> list[Reading]:
    """The strips go through end to end, a blank frame apart, so that none is padded to another's length."""
    lengths = [-(-strip.shape[1] // FRAME_WIDTH) for strip in strips]
    starts = [0, *accumulate(length + 1 for length in lengths)]
    ink = np.zeros((STRIP_HEIGHT, starts[-1] * FRAME_WIDTH), np.float32)
    for start, strip in zip(starts, strips, strict=False):
        ink[:, start * FRAME_WIDTH :][:, : strip.shape[1]] = ~strip
    ((logits,),) = session(WEIGHTS).run(None, {"ink": ink[None, None] / 255})
    symbols, writings = logits[:, : -len(WRITINGS) - 1], softmax(logits[:, -len(WRITINGS) - 1 : -1])
    upside_down = 1 / (1 + np.exp(-logits[:, -1].clip(-5, 5)))

    # Greedy CTC decoding: a symbol is read where it first becomes the likeliest.
    best = symbols.argmax(axis=1)
    changes = np.flatnonzero(np.diff(best, prepend=-1))
    peaks = np.zeros(len(best), np.float32)
    peaks[best > 0] = softmax(symbols[best > 0]).max(axis=1)
    marked = best[changes] > 0
    frames, confidences = changes[marked], np.maximum.reduceat(peaks, changes)[marked]
    text = "".join(SYMBOLS[symbol] for symbol in best[frames].tolist())
    bounds = np.searchsorted(frames, starts).tolist()

    readings = []
    for at, strip in enumerate(strips):
        own, span = slice(bounds[at], bounds[at + 1]), slice(starts[at], starts[at] + lengths[at])
        whole = _whole_letters(strip, text[own], confidences[own])
        readings.append(Reading(strip, *whole, writings[span], upside_down[span]))
    return readings


def _whole_letters(strip: Gray, text: str, confidences: Floats) -> tuple[str, Floats]:
    """A letter that the strip cuts through is dropped, and a clear end becomes a space."""
    middle = strip[STRIP_HEIGHT // 4 : -STRIP_HEIGHT // 4]
    cut_first, cut_last = (int(edge.min() < _INK) for edge in (middle[:, :_EDGE], middle[:, -_EDGE:]))
    kept = slice(2 * cut_first, len(text) + 2 - 2 * cut_last)
    return f" {text} "[kept], np.concatenate([[1], confidences, [1]])[kept]
