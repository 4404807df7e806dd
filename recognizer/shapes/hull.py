"""The second pass: parts that are not near-convex are cut at their concave regions (sections 4.4 and 4.5)."""

import math
from dataclasses import dataclass
from itertools import combinations

import cv2
import numpy as np
from cv2.typing import MatLike

from recognizer.shapes.contour import within
from recognizer.shapes.types import Junction, JunctionKind, Point, Thresholds
from recognizer.types import Gray

JOINT_REACH = 1.5
"""Strokes that meet at a slant need longer cuts than those of the first pass, by this factor."""


@dataclass(frozen=True)
class _Region:
    """A concave region: where it opens, its innermost point, and the direction from there into the ink.

    `angle` is the one at the innermost point between the two ends of the opening, in degrees.
    """

    start: Point
    innermost: Point
    inwards: complex
    depth: float
    angle: float = 0


def second_pass(ink: Gray, limits: Thresholds) -> list[Junction]:
    """Steps 12 to 19, once for every part of `ink`, in which earlier cuts are already ground."""
    contours, hierarchy = cv2.findContours(ink, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_NONE)
    junctions = []
    for index, contour in enumerate(contours):
        if hierarchy[0, index, 3] >= 0:
            continue
        holes = [contours[i] for i in np.flatnonzero(hierarchy[0, :, 3] == index).tolist()]
        if not _is_near_convex(contour, holes, limits):
            junctions += _divide(ink, _regions(contour, holes, limits), limits)
    return junctions


def _is_near_convex(contour: MatLike, holes: list[MatLike], limits: Thresholds) -> bool:
    """Section 4.4. Contours run through the middle of the edge pixels, so half of each is added."""
    enclosed = cv2.contourArea(contour) - sum(cv2.contourArea(hole) for hole in holes)
    area = enclosed + sum(map(len, (contour, *holes))) / 2
    return bool(cv2.contourArea(cv2.convexHull(contour)) - enclosed <= limits.concave_share * area)


def _regions(contour: MatLike, holes: list[MatLike], limits: Thresholds) -> list[_Region]:
    """Equation 9: the concave regions that are long and deep enough, deepest first."""
    points = contour[:, 0, 0] + 1j * contour[:, 0, 1]
    corners = sorted(map(int, cv2.convexHull(contour, returnPoints=False).ravel()))
    points = np.concatenate([points, points])
    regions = []
    for start, end in zip(corners, [*corners[1:], corners[0] + len(contour)], strict=True):
        opening = complex(points[end] - points[start])
        if end - start < 2 * limits.concave_depth or not opening:
            continue
        inwards = -1j * opening / abs(opening)
        depths = ((points[start:end] - points[start]) * inwards.conjugate()).real
        # A ring that was cut once opens only by the width of that cut, yet is far from convex.
        wide = abs(opening) >= limits.concave_length or depths.max() >= 2 * limits.concave_length
        if wide and depths.max() >= limits.concave_depth:
            first, innermost, last = points[[start, start + depths.argmax(), end]]
            angle = abs(float(np.angle((first - innermost) / (last - innermost), deg=True)))
            regions.append(_Region(_point(first), _point(innermost), inwards, float(depths.max()), angle))
    for hole in holes:
        rim = hole[:, 0, 0] + 1j * hole[:, 0, 1]
        farthest = rim[np.abs(rim - rim.mean()).argmax()]
        radius = complex(farthest - rim.mean())
        if 2 * abs(radius) >= limits.concave_depth:
            regions.append(_Region(_point(rim.mean()), _point(farthest), radius / abs(radius), abs(radius)))
    return sorted(regions, key=lambda region: -region.depth)


def _point(number: complex) -> Point:
    return float(number.real), float(number.imag)


def _divide(ink: Gray, regions: list[_Region], limits: Thresholds) -> list[Junction]:
    """Section 4.5: three or more concave points round one place make a joint part, two a T, and one a B."""
    points = [region.innermost for region in regions]
    reach = JOINT_REACH * limits.reach
    facing = [(a, b) for a, b in combinations(points, 2) if math.dist(a, b) < reach and within(ink, a, b)]
    if facing:
        joint = list(facing[0])
        for point in points:
            if all((point, other) in facing or (other, point) in facing for other in joint):
                joint.append(point)
        x, y = np.mean(joint, axis=0)
        joint.sort(key=lambda point: math.atan2(point[1] - y, point[0] - x))
        return [Junction(JunctionKind.T if len(joint) == 2 else JunctionKind.JOINT, tuple(joint), 2)]
    for region in regions:
        # The sweep of ㄱ in 가 is one stroke: a bend must be as sharp here as in the first pass.
        if region.angle >= limits.flat_angle:
            continue
        incoming = complex(*region.innermost) - complex(*region.start)
        # The paper extends the incoming edge; on a gentle curve that would run along the stroke.
        for direction, longest in (incoming / abs(incoming), limits.reach), (region.inwards, 2 * reach):
            if opposite := _far_side(ink, region.innermost, direction, longest):
                return [Junction(JunctionKind.B, (region.innermost, opposite), 2)]
    return []


def _far_side(ink: Gray, start: Point, direction: complex, longest: float) -> Point | None:
    """The first ground beyond the stroke, if that is near enough."""
    for distance in range(1, math.ceil(longest) + 1):
        x, y = round(start[0] + distance * direction.real), round(start[1] + distance * direction.imag)
        if not (0 <= y < ink.shape[0] and 0 <= x < ink.shape[1] and ink[y, x]):
            return (x, y) if distance > 1 else None
    return None
