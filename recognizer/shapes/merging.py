"""Keeping the set of parts minimal (section 5), by undoing the bends that are not needed."""

import cv2
import numpy as np
from numpy.typing import NDArray

from recognizer.shapes.types import Junction, JunctionKind, Labels, Thresholds

Pixels = NDArray[np.int32]

SLENDER = 1 / 3
"""Breadth over length of the box round a stroke that turns by a quarter of a circle."""


def without_needless_bends(
    labels: Labels, junctions: list[Junction], limits: Thresholds
) -> tuple[Labels, list[Junction]]:
    """Undo each B junction whose two parts are near-convex as one, or run on nearly straight."""
    merged = np.arange(labels.max() + 1, dtype=np.int32)
    ys, xs = np.nonzero(labels)
    pixels, numbers = np.column_stack([xs, ys]).astype(np.int32), labels[ys, xs]
    needed = []
    for junction in junctions:
        cut = sum(complex(*point) for point in junction.points) / len(junction.points)
        sides = sorted(set(merged[_around(labels, cut)].ravel().tolist()) - {0})
        if junction.kind is JunctionKind.B and len(sides) == 2:
            first, second = (pixels[merged[numbers] == side] for side in sides)
            if _is_gentle(first, second, cut, limits) or _is_near_convex(np.vstack([first, second]), limits):
                merged[merged == sides[1]] = sides[0]
                continue
        needed.append(junction)
    return np.unique(merged, return_inverse=True)[1].astype(np.int32)[labels], needed


def _around(labels: Labels, point: complex) -> Labels:
    x, y = round(point.real), round(point.imag)
    return labels[max(0, y - 1) : y + 2, max(0, x - 1) : x + 2]


def _is_gentle(first: Pixels, second: Pixels, cut: complex, limits: Thresholds) -> bool:
    """Seen from the cut, the parts' centres make too flat an angle for a corner, and they form one stroke."""
    breadth, length = sorted(cv2.minAreaRect(np.vstack([first, second]))[1])
    before, after = (complex(*part.mean(axis=0)) - cut for part in (first, second))
    angle = abs(np.angle(before * after.conjugate(), deg=True))
    return bool(angle >= limits.flat_angle and breadth <= SLENDER * length)


def _is_near_convex(pixels: Pixels, limits: Thresholds) -> bool:
    hull = cv2.convexHull(pixels)
    hull_area = cv2.contourArea(hull) + cv2.arcLength(hull, closed=True) / 2
    return bool(hull_area <= (1 + limits.concave_share) * len(pixels))
