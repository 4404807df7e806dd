"""Puts strokes into the order and direction in which a syllable is taught, from their shapes alone."""

import numpy as np

from recognizer.pen.ink import length, normalize, resample
from recognizer.pen.templates import write
from recognizer.types import Ink, Stroke

POINTS = 10
"""A stroke is compared with the model at this many points."""
MODEL_STEP = 0.04
DIRECTION_WEIGHT = 0.25
"""The distance, in syllables, that a right angle between two strokes counts for."""


def canonical(ink: Ink) -> Ink:
    """The same for any order, direction, size and place of the same strokes."""
    strokes = (_directed(stroke) for stroke in normalize(ink))
    return tuple(sorted(strokes, key=lambda stroke: stroke.round(6).tolist()))


def in_writing_order(ink: Ink, text: str) -> Ink:
    """Each stroke takes its turn when the model of `text` passes nearest to it."""
    model = np.vstack([_features(resample(stroke, MODEL_STEP)) for stroke in _stretched(write(text))])

    def turn(stroke: Stroke) -> float:
        points = _features(resample(stroke, (length(stroke) or 1) / POINTS))
        return float(np.median(np.square(points[:, None] - model).sum(axis=2).argmin(axis=1)))

    return tuple(
        ink[index] for index in np.argsort([turn(stroke) for stroke in _stretched(ink)], kind="stable")
    )


def _directed(stroke: Stroke) -> Stroke:
    """Hangeul is written downwards and to the right, and rings anticlockwise."""
    across, down = (stroke[-1] - stroke[0]).tolist()
    if np.hypot(across, down) < 0.25 * length(stroke):
        x, y = (stroke - stroke.mean(axis=0)).T
        forwards = x @ np.roll(y, -1) - y @ np.roll(x, -1) <= 0
    else:
        forwards = 0.45 * across + down >= 0 if abs(down) > 0.5 * abs(across) else across >= 0
    return stroke if forwards else stroke[::-1]


def _stretched(ink: Ink) -> Ink:
    points = np.concatenate(ink)
    low, size = points.min(axis=0), np.maximum(np.ptp(points, axis=0), 1e-9)
    return [(stroke - low) / size for stroke in ink]


def _features(points: Stroke) -> Stroke:
    """Place and slope; the doubled angle makes the slope the same in both directions."""
    dx, dy = np.gradient(points, axis=0).T
    angle = 2 * np.arctan2(dy, dx)
    return np.column_stack(
        [points, DIRECTION_WEIGHT / 2 * np.cos(angle), DIRECTION_WEIGHT / 2 * np.sin(angle)]
    )
