"""The seven elementary segments (section 3), and how a drawn stroke is taken apart into them."""

from dataclasses import dataclass
from itertools import pairwise
from math import atan2, degrees, dist
from pathlib import Path

import cv2
import numpy as np

from recognizer.hangeul.layouts import read_table
from recognizer.pen.ink import length, resample
from recognizer.types import Ink, Stroke

KINDS = ("LI", "RI", "LR", "UD", "C", "RD", "DR")
TABLE = read_table(Path(__file__).with_suffix(".toml"), version=1)

# Lengths are points of the paper's 82 by 82 grid; angles are degrees.
GRID = 82
WOBBLE = 2.2
NOISE_LENGTH = 4.5
STRAIGHT_ON = 36
CIRCLE_TURN = 250
CIRCLE_GAP = 0.22  # between the ends, as a share of the length
MAX_RECTANGLE_FILL = 0.87  # an ellipse fills 0.79 of its rectangle
MAX_TRIANGLE_FILL = 0.66  # and the largest triangle within it fills 0.41
MIN_CONVEXITY = 0.85


@dataclass(frozen=True, eq=False)
class Segment:
    """Its points run from left to right if it is LR, else downwards. `middle` is the corner of RD and DR."""

    kind: str
    points: Stroke
    middle: Stroke

    @property
    def landmarks(self) -> Stroke:
        """The start, middle and end, which the position rules speak of. A circle has its box's corners."""
        if self.kind == "C":
            return np.array([self.points.min(axis=0), self.middle, self.points.max(axis=0)])
        return np.array([self.points[0], self.middle, self.points[-1]])


def disassemble_ink(ink: Ink) -> list[Segment]:
    """The segments of strokes on the grid, in the order in which they were drawn."""
    return [segment for stroke in ink for segment in disassemble_stroke(stroke)]


def disassemble_stroke(stroke: Stroke) -> list[Segment]:
    points = resample(stroke, 1.0)
    if is_circle(points):
        return [circle(points)]
    pieces = straight_pieces(points)
    segments: list[Segment] = []
    for piece in [piece for piece in pieces if length(piece) >= NOISE_LENGTH] or [points]:
        segment = straight(piece)
        if segments and (joined := corner(segments[-1], segment, reach=NOISE_LENGTH)):
            segments[-1] = joined
        elif length(piece):
            segments.append(segment)
    return segments


def straight(points: Stroke) -> Segment:
    """Table 1: the kind of a straight stroke, from its angle."""
    dx, dy = (points[-1] - points[0]).tolist()
    lowest = min(low for low, _ in TABLE["angles"].values())
    angle = (degrees(atan2(-dy, dx)) - lowest) % 180 + lowest
    kind = next((kind for kind, (low, high) in TABLE["angles"].items() if low <= angle < high), "LR")
    forwards = (dx if kind == "LR" else dy) >= 0
    return Segment(kind, points if forwards else points[::-1], points[len(points) // 2])


def circle(points: Stroke) -> Segment:
    return Segment("C", points, (points.min(axis=0) + points.max(axis=0)) / 2)


def corner(first: Segment, second: Segment, reach: float) -> Segment | None:
    """Table 1: the RD or DR that two straight strokes make, if they make one."""
    for kind, pairs in TABLE["corners"].items():
        if [first.kind, second.kind] in pairs and dist(first.points[-1], second.points[0]) <= reach:
            return Segment(kind, np.vstack([first.points, second.points]), first.points[-1])
    return None


def straight_pieces(points: Stroke) -> list[Stroke]:
    """The line cut wherever it turns from one direction code to another."""
    if len(points) <= NOISE_LENGTH:
        return [points]
    if (far := _far_point(points)) is not None:
        return straight_pieces(points[: far + 1]) + straight_pieces(points[far:])
    vertices = cv2.approxPolyDP(points.astype(np.float32), WOBBLE, closed=False)[:, 0]
    cuts = [0]
    for vertex in vertices[1:-1]:
        cuts.append(cuts[-1] + int(np.abs(points[cuts[-1] :] - vertex).sum(axis=1).argmin()))
    cuts.append(len(points) - 1)
    while len(cuts) > 2:
        sides = np.diff(points[cuts], axis=0).tolist()
        turns = [abs(turn(before, after)) for before, after in pairwise(sides)]
        if min(turns) >= STRAIGHT_ON:
            break
        del cuts[1 + turns.index(min(turns))]
    return [points[start : end + 1] for start, end in pairwise(cuts) if end > start]


def is_circle(points: Stroke) -> bool:
    """Table 1: a line that turns at least 250 degrees and comes back near its start, around a round area."""
    if len(points) < 3 * NOISE_LENGTH or dist(points[0], points[-1]) > CIRCLE_GAP * length(points):
        return False
    steps = np.diff(points[::3], axis=0).tolist()
    return abs(sum(turn(*pair) for pair in pairwise(steps))) >= CIRCLE_TURN and is_round(points)


def is_round(outline: Stroke) -> bool:
    points = outline.astype(np.float32)
    hull = cv2.convexHull(points)
    area = cv2.contourArea(hull)
    if area < NOISE_LENGTH or cv2.contourArea(points) < MIN_CONVEXITY * area:
        return False
    width, height = cv2.minAreaRect(hull)[1]
    return bool(
        area <= MAX_RECTANGLE_FILL * width * height
        and _largest_triangle(hull[:, 0].astype(np.float64)) <= MAX_TRIANGLE_FILL * area
    )


def turn(before: list[float], after: list[float]) -> float:
    """The signed angle from one vector to another."""
    (x0, y0), (x1, y1) = before, after
    return degrees(atan2(x0 * y1 - y0 * x1, x0 * x1 + y0 * y1))


def _largest_triangle(hull: Stroke) -> float:
    x, y = (hull[:: 1 + len(hull) // 24, None] - hull[:: 1 + len(hull) // 24]).transpose(2, 0, 1)
    return float((x[:, :, None] * y[:, None] - y[:, :, None] * x[:, None]).max() / 2)


def _far_point(points: Stroke) -> int | None:
    """Where to open a closed line, which has no chord to measure its corners from."""
    if dist(points[0], points[-1]) > 1:
        return None
    far = int(np.abs(points - points[0]).sum(axis=1).argmax())
    return far if 0 < far < len(points) - 1 else None
