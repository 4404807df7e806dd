"""Cutting the pen's path into substrokes (section 3), after taking the hooks off its strokes."""

from dataclasses import dataclass
from enum import Enum
from itertools import pairwise

import cv2
import numpy as np

from recognizer.hangeul.assembly import Floats
from recognizer.pen.ink import distances, length, resample
from recognizer.types import Ink, Stroke

# Lengths are shares of the syllable's longer side; angles are radians.
STEP = 0.01
REACH = 4  # steps to either side over which a change of direction is measured
SUDDEN_TURN = np.radians(40)
FULL_TURN = np.radians(360)
WOBBLE = 0.02
CLEAR_TURN = np.radians(25)
BOW = 0.2  # of the chord
HOOK_LENGTH = 0.07
HOOK_SHARE = 0.2  # of the stroke
HOOK_TURN = np.radians(70)


class Cut(Enum):
    """Why a substroke ends."""

    PEN = "pen up or down"
    TURN = "sudden turn"
    INFLECTION = "inflection"
    ROTATION = "full rotation"
    BEND = "bend"


@dataclass(frozen=True, eq=False)
class Substroke:
    """A piece of the pen's path. `turn` is the change of direction at its end, clockwise on the page."""

    points: Stroke
    inked: bool
    cut: Cut
    turn: float = 0.0


def cut_ink(ink: Ink) -> list[Substroke]:
    """The whole path in order, with each move through the air as a substroke of its own."""
    substrokes: list[Substroke] = []
    for stroke in ink:
        points = without_hooks(_smoothed(resample(stroke, STEP)))
        if substrokes:
            substrokes.append(Substroke(np.array([substrokes[-1].points[-1], points[0]]), False, Cut.PEN))
        substrokes += cut_stroke(points)
    return substrokes


def cut_stroke(points: Stroke, at_bends: bool = True) -> list[Substroke]:
    """Section 3: cut evenly spaced points at sudden turns, inflections and full rotations."""
    turns = _turns(points)
    cuts = {0: Cut.PEN, len(points) - 1: Cut.PEN} | dict.fromkeys(_sudden_turns(turns), Cut.TURN)
    finders = [(Cut.INFLECTION, _inflections), (Cut.ROTATION, _rotations), (Cut.BEND, _bend)]
    for reason, find in finders if at_bends else finders[:-1]:
        for start, end in pairwise(sorted(cuts)):
            if end - start > 2 * REACH:
                cuts |= {start + at: reason for at in find(points[start : end + 1])}
    return [
        Substroke(points[start : end + 1], True, cuts[end], float(turns[end]))
        for start, end in pairwise(sorted(cuts))
    ]


def without_hooks(points: Stroke) -> Stroke:
    """Section 5: drop the short flick that the pen makes as it lands or lifts."""
    turns = _turns(points)
    longest = min(HOOK_LENGTH / STEP, HOOK_SHARE * len(points))
    corners = [at for at in _sudden_turns(turns) if abs(turns[at]) >= HOOK_TURN]
    start = max((at for at in corners if at <= longest), default=0)
    end = min((at for at in corners if len(points) - 1 - at <= longest), default=len(points) - 1)
    return points[start : end + 1]


def turn_between(before: Floats, after: Floats) -> Floats:
    """The signed angles from one array of vectors to another."""
    cross = before[..., 0] * after[..., 1] - before[..., 1] * after[..., 0]
    return np.asarray(np.arctan2(cross, before[..., 0] * after[..., 0] + before[..., 1] * after[..., 1]))


def _smoothed(points: Stroke) -> Stroke:
    return np.vstack([points[:1], (points[:-2] + 2 * points[1:-1] + points[2:]) / 4, points[-1:]])


def _turns(points: Stroke) -> Floats:
    at = np.arange(len(points))
    before, after = points[np.maximum(at - REACH, 0)], points[np.minimum(at + REACH, at[-1])]
    turns = turn_between(points - before, after - points)
    turns[:2] = turns[-2:] = 0
    return turns


def _sudden_turns(turns: Floats) -> list[int]:
    """Condition 1: the sharpest point of every corner."""
    sizes = np.abs(turns)
    found: list[int] = []
    for at in sorted(np.flatnonzero(sizes >= SUDDEN_TURN).tolist(), key=lambda at: -sizes[at]):
        if all(abs(at - other) > REACH for other in found):
            found.append(at)
    return found


def _polygon(points: Stroke) -> tuple[list[int], Floats]:
    """The inner vertices of the path with its wobble taken out, and the turn at each."""
    vertices = cv2.approxPolyDP(points.astype(np.float32), WOBBLE, closed=False)[:, 0].astype(np.float64)
    if len(vertices) < 3:
        return [], np.zeros(0)
    places = [0]
    for vertex in vertices[1:-1]:
        places.append(places[-1] + int(np.abs(points[places[-1] :] - vertex).sum(axis=1).argmin()))
    sides = np.diff(vertices, axis=0)
    return places[1:], turn_between(sides[:-1], sides[1:])


def _inflections(points: Stroke) -> list[int]:
    """Condition 2: halfway between two clear turns to opposite sides."""
    clear = [(at, turn) for at, turn in zip(*_polygon(points), strict=True) if abs(turn) >= CLEAR_TURN]
    return [(at + later) // 2 for (at, turn), (later, other) in pairwise(clear) if turn * other < 0]


def _rotations(points: Stroke) -> list[int]:
    """Condition 3: wherever the path has gone once more all the way round."""
    steps = np.diff(points[::2], axis=0)
    rounds = np.maximum.accumulate(np.abs(turn_between(steps[:-1], steps[1:]).cumsum())) // FULL_TURN
    return [2 * (at + 2) for at in np.flatnonzero(np.diff(rounds)).tolist()]


def _bend(points: Stroke) -> list[int]:
    """The crown of a curve, where a running hand may pass from a letter to its ligature without a corner."""
    along = distances(points)
    chord = points[0] + (points[-1] - points[0]) * (along / max(along[-1], STEP))[:, None]
    away = np.linalg.norm(points - chord, axis=1)
    return [int(away.argmax())] if away.max() > max(BOW * length(points[[0, -1]]), 1.5 * WOBBLE) else []
