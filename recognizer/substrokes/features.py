"""Merging substrokes (section 4.2), and the four features by which they are compared (section 4.3)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from recognizer.hangeul.assembly import Floats, Indices
from recognizer.pen.ink import distances
from recognizer.substrokes.cutting import Cut, Substroke, turn_between

SAMPLES = 13
CURVATURE_WEIGHT = 0.55  # per radian, beside directions that are unit vectors
CLOSED_WEIGHT = 0.3  # where a closed loop starts says little about it


@dataclass(frozen=True)
class Path:
    """The substrokes joined into one line. Node k is where substroke k starts; the last is the end."""

    substrokes: Sequence[Substroke]
    points: Floats
    along: Floats
    nodes: Floats
    """How far along the line each node is."""

    @property
    def lengths(self) -> Floats:
        return np.diff(self.nodes)

    @property
    def inked(self) -> Floats:
        return np.array([substroke.inked for substroke in self.substrokes], np.float64)

    def at(self, along: Floats) -> Floats:
        return np.stack([np.interp(along, self.along, self.points[:, axis]) for axis in (0, 1)], axis=-1)

    def sample(self, starts: Indices, ends: Indices) -> Floats:
        """Evenly spaced points between each pair of nodes: (pairs, SAMPLES, 2)."""
        return self.at(np.linspace(self.nodes[starts], self.nodes[ends], SAMPLES, axis=-1))


def join(substrokes: Sequence[Substroke]) -> Path:
    points = np.concatenate([substroke.points for substroke in substrokes])
    along = distances(points)
    ends = np.cumsum([len(substroke.points) for substroke in substrokes]) - 1
    return Path(substrokes, points, along, np.append(0, along[ends]))


def features(curves: Floats) -> Floats:
    """Section 4.3: curvature, and the directions centre to head, centre to tail and head to tail.

    A straight line sweeps half a turn about its centre, to one side or the other by chance, so curvature
    counts only what is swept beyond that. Directions are vectors, so that 359 degrees is near 0.
    """
    spokes = curves - curves.mean(axis=-2, keepdims=True)
    swept = turn_between(spokes[..., :-1, :], spokes[..., 1:, :]).sum(axis=-1, keepdims=True)
    curvature = -np.sign(swept) * np.maximum(np.abs(swept) - np.pi, 0)  # anticlockwise is positive
    chord = curves[..., -1, :] - curves[..., 0, :]
    walked = np.linalg.norm(np.diff(curves, axis=-2), axis=-1).sum(axis=-1, keepdims=True)
    head_to_tail = chord / np.maximum(walked, 1e-9)
    openness = np.linalg.norm(head_to_tail, axis=-1, keepdims=True)
    weight = CLOSED_WEIGHT + (1 - CLOSED_WEIGHT) * openness
    to_head, to_tail = (weight * unit(spokes[..., end, :]) for end in (0, -1))
    return np.concatenate([CURVATURE_WEIGHT * curvature, to_head / 2, to_tail / 2, head_to_tail], axis=-1)


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9))


def breaks_merging(run: Sequence[Substroke]) -> int:
    """Section 4.2: how many inflections and full rotations lie within a run. Sudden turns alone are free."""
    inner = run[:-1]
    turns = [substroke.turn for substroke in inner if substroke.cut is Cut.TURN]
    zigzags = sum(before * after < 0 for before, after in pairwise(turns))
    return zigzags + sum(substroke.cut in (Cut.INFLECTION, Cut.ROTATION) for substroke in inner)
