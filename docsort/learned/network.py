"""Runs the script network over strips of text."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np

from docsort.layout import cut_line
from docsort.learned.glyphs import FRAME_WIDTH, STRIP_HEIGHT, TEXT_HEIGHT, Glyph
from docsort.types import Floats, Gray, Line
from recognizer.runtime import session

WEIGHTS = Path(__file__).with_name("model") / "scripts.onnx"
_MARGIN = (STRIP_HEIGHT / TEXT_HEIGHT - 1) / 2


@dataclass(frozen=True)
class Frames:
    """For each frame of a strip: the probability of each `Glyph` and of each turn, the log-likelihood of
    Simplified, Traditional and Japanese writing if it is Han, and the last layer's input.
    """

    glyphs: Floats
    turns: Floats
    han: Floats
    features: Floats


def strip_of(gray: Gray, line: Line) -> Gray:
    return cut_line(gray, line, STRIP_HEIGHT, _MARGIN)


def run(strips: Sequence[Gray]) -> list[Frames]:
    """The strips go through end to end, a blank frame apart, so that none is padded to another's length."""
    starts = [0, *accumulate(strip.shape[1] // FRAME_WIDTH + 2 for strip in strips)]
    ink = np.zeros((STRIP_HEIGHT, starts[-1] * FRAME_WIDTH), np.float32)
    for start, strip in zip(starts, strips, strict=False):
        ink[:, start * FRAME_WIDTH :][:, : strip.shape[1]] = ~strip
    (logits,), (han,), (features,) = session(WEIGHTS).run(None, {"ink": ink[None, None] / 255})
    glyphs, turns = softmax(logits[:, : len(Glyph)]), softmax(logits[:, len(Glyph) :])
    return [
        Frames(glyphs[a : b - 1], turns[a : b - 1], han[a : b - 1], features[a : b - 1])
        for a, b in pairwise(starts)
    ]


def softmax(logits: Floats) -> Floats:
    odds = np.exp(logits - logits.max(axis=-1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=-1, keepdims=True))
