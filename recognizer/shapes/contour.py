"""The first pass: feature points on the contour, paired into T and B junctions (sections 4.1 to 4.3)."""

import cmath
import math

import cv2
import numpy as np

from recognizer.shapes.types import FeaturePoint, Junction, JunctionKind, Point, Thresholds
from recognizer.types import Gray

BUMP = 1.2
"""Pixels by which the contour may stray from a straight line through the noise of the grid alone."""


def feature_points(ink: Gray, limits: Thresholds) -> list[FeaturePoint]:
    """Section 4.1: Teh and Chin's dominant points, without those on bumps and flat stretches."""
    found = []
    for dominant in cv2.findContours(ink, cv2.RETR_LIST, cv2.CHAIN_APPROX_TC89_L1)[0]:
        points = [(x, y) for x, y in cv2.approxPolyDP(dominant, BUMP, closed=True)[:, 0].tolist()]
        corners = _without_flat(points, limits.flat_angle)
        if len(corners) >= 3:
            found += [_corner(corners, i) for i in range(len(corners))]
    return found


def first_pass(ink: Gray, points: list[FeaturePoint], limits: Thresholds) -> list[Junction]:
    """Steps 3 to 10. Each feature point serves once, the closest pairs first."""
    concave = [point for point in points if point.concave]
    convex = [point for point in points if not point.concave]
    used: set[Point] = set()
    junctions = []
    passes = (JunctionKind.T, concave, _is_t_junction), (JunctionKind.B, convex, _is_b_junction)
    for kind, partners, is_junction in passes:
        for first, second in _close_pairs(concave, partners, limits.reach):
            ends = first.point, second.point
            if used.isdisjoint(ends) and is_junction(first, second, limits) and within(ink, *ends):
                used.update(ends)
                junctions.append(Junction(kind, ends, 1))
    return junctions


def within(ink: Gray, start: Point, end: Point) -> bool:
    """Whether a cut runs through ink, not across a gap."""
    return all(
        ink[round(start[1] + share * (end[1] - start[1])), round(start[0] + share * (end[0] - start[0]))]
        for share in (0.3, 0.5, 0.7)
    )


def _corner(points: list[Point], index: int) -> FeaturePoint:
    return FeaturePoint(points[index - 1], points[index], points[(index + 1) % len(points)])


def _between(first: complex, second: complex) -> float:
    return abs(math.degrees(cmath.phase(second * first.conjugate())))


def _angle(corner: FeaturePoint) -> float:
    return 180 - _between(corner.incoming, corner.outgoing)


def _without_flat(points: list[Point], flat_angle: float) -> list[Point]:
    """Drop the flattest point first, so that a gentle curve keeps some of its points."""
    angles = [_angle(_corner(points, i)) for i in range(len(points))]
    while len(points) > 3 and (flattest := max(angles)) >= flat_angle:
        index = angles.index(flattest)
        del points[index], angles[index]
        for neighbour in (index - 1, index % len(points)):
            angles[neighbour] = _angle(_corner(points, neighbour))
    return points


def _close_pairs(
    firsts: list[FeaturePoint], seconds: list[FeaturePoint], reach: float
) -> list[tuple[FeaturePoint, FeaturePoint]]:
    """The proximity conditions, equations 1 and 6."""
    here, there = (np.array([complex(*f.point) for f in side], np.complex64) for side in (firsts, seconds))
    distances = np.abs(here[:, None] - there)
    rows, columns = np.nonzero((distances > 0) & (distances < reach))
    order = np.argsort(distances[rows, columns], kind="stable")
    return [(firsts[i], seconds[j]) for i, j in zip(rows[order], columns[order], strict=True)]


def _is_t_junction(first: FeaturePoint, second: FeaturePoint, limits: Thresholds) -> bool:
    """Section 4.2: the bar's edges are collinear (equation 2) and the stem's antiparallel (equation 3)."""
    cut = complex(*second.point) - complex(*first.point)
    along = [cut * edge.conjugate() / abs(edge) for edge in (first.incoming, second.outgoing)]
    return (
        _between(first.incoming, second.outgoing) <= limits.parallel_angle
        and all(step.real > 0 and abs(step.imag) <= limits.collinear_distance for step in along)
        and _between(first.outgoing, -second.incoming) <= limits.parallel_angle
    )


def _is_b_junction(inner: FeaturePoint, outer: FeaturePoint, limits: Thresholds) -> bool:
    """Section 4.3: both sides of the stroke bend alike (equations 4 and 5), and face each other."""
    return (
        _angle(inner) < limits.flat_angle
        and abs(_angle(inner) - _angle(outer)) < limits.bend_angle
        and _between(inner.incoming, -outer.outgoing) <= limits.parallel_angle
    )
