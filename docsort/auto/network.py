"""Runs the script network over strips of text."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from docsort.auto.glyphs import FRAME_WIDTH, STRIP_HEIGHT, TEXT_HEIGHT, Glyph
from docsort.auto.han import kinds
from docsort.layout import cut_line
from docsort.layout.raster import stretch
from docsort.types import Floats, Gray, Line
from recognizer.runtime import run_end_to_end, softmax

WEIGHTS = Path(__file__).with_name("model") / "scripts.onnx"
_LIKELY = 0.5
_NARROWING = 0.75
_MARGIN = (STRIP_HEIGHT / TEXT_HEIGHT - 1) / 2


class Frames(NamedTuple):
    """For each frame of a strip: the probability of each `Glyph`, of each turn and of handwriting, what
    `han.kinds` says of it, and the last layer's input.
    """

    glyphs: Floats
    turns: Floats
    handwritten: Floats
    han: Floats
    features: Floats


def strip_of(gray: Gray, line: Line, *, by_hand: bool = False) -> Gray:
    """Handwriting is narrowed, so that the network sees as many of its broad letters at once as of print."""
    strip = cut_line(gray, line, STRIP_HEIGHT, _MARGIN)
    return stretch(strip, (round(_NARROWING * strip.shape[1]), STRIP_HEIGHT)) if by_hand else strip


def run(strips: Sequence[Gray]) -> list[Frames]:
    (logits, features), starts = run_end_to_end(WEIGHTS, strips, FRAME_WIDTH)
    glyphs, turns = softmax(logits[:, : len(Glyph)]), softmax(logits[:, len(Glyph) : -1])
    handwritten = (1 + np.tanh(logits[:, -1] / 2)) / 2
    han = np.zeros((len(glyphs), 3), np.float32)
    # Neighbouring frames show the same character, so every second one stands for two.
    if len(likely := np.flatnonzero(glyphs[:, Glyph.HAN] > _LIKELY)[::2]):
        han[likely] = 2 * kinds(features[likely])
    spans = (slice(start, stop - 1) for start, stop in pairwise(starts))
    return [Frames(glyphs[span], turns[span], handwritten[span], han[span], features[span]) for span in spans]
