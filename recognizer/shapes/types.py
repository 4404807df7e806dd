"""What a shape decomposition consists of. Points are (x, y) pixels of the image that was decomposed."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from recognizer.types import Mask

Point = tuple[float, float]
Labels = NDArray[np.int32]


class JunctionKind(StrEnum):
    T = "T"
    """One stroke meets the side of another."""
    B = "B"
    """One stroke bends."""
    JOINT = "joint"
    """Three or more strokes meet in a part of their own."""


@dataclass(frozen=True)
class Junction:
    """A cut between two points of the contour, or round a joint part, made in pass 1 or 2."""

    kind: JunctionKind
    points: tuple[Point, ...]
    found_in_pass: int


@dataclass(frozen=True)
class FeaturePoint:
    """A corner of the contour, with the corners before and after it when the ink lies on the left."""

    before: Point
    point: Point
    after: Point

    @property
    def incoming(self) -> complex:
        return complex(*self.point) - complex(*self.before)

    @property
    def outgoing(self) -> complex:
        return complex(*self.after) - complex(*self.point)

    @property
    def concave(self) -> bool:
        return (self.outgoing * self.incoming.conjugate()).imag > 0


@dataclass(frozen=True, eq=False)
class Decomposition:
    """`labels` has the image's shape, and holds 0 for the ground and the part's number, from 1, for ink."""

    labels: Labels
    junctions: tuple[Junction, ...]
    feature_points: tuple[FeaturePoint, ...]

    def __len__(self) -> int:
        return int(self.labels.max())

    @property
    def parts(self) -> list[Mask]:
        """One mask a part. They do not overlap, and together they are exactly the ink."""
        return [self.labels == number for number in range(1, len(self) + 1)]


@dataclass(frozen=True)
class Thresholds:
    """The paper's thresholds, with lengths in pixels of a syllable about 96 high and angles in degrees."""

    flat_angle: float = 145
    """T and T2: a contour point with a wider angle is no corner."""
    reach: float = 10
    """T1 and T3: the longest cut. It grows with strokes that are wider than the paper's."""
    parallel_angle: float = 35
    """Epsilon 1."""
    collinear_distance: float = 2
    """Epsilon 2."""
    bend_angle: float = 10
    """Epsilon 3: how far the inner and outer angles of a bend may differ."""
    concave_share: float = 1 / 3
    """T4: the area of the concave regions over that of a part that is still near-convex."""
    concave_length: float = 7
    """T5: the least opening of a concave region."""
    concave_depth: float = 5
    """T6: its least depth."""
