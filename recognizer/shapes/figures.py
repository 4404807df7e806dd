"""Pictures of a decomposition."""

from collections import Counter

import numpy as np

from recognizer.imaging import drawing
from recognizer.imaging.thresholding import normalize
from recognizer.shapes.decomposition import WORKING_SIDE, decompose_mask
from recognizer.shapes.types import Decomposition, Junction, JunctionKind
from recognizer.types import Figure, Gray

CONCAVE, CONVEX = drawing.colour(1), drawing.colour(0)


def explain(gray: Gray) -> list[Figure]:
    """The feature points, the cuts of each pass and the parts; no figures for an empty image."""
    mask = normalize(gray, WORKING_SIDE)
    if not mask.any():
        return []
    found = decompose_mask(mask)
    ink = drawing.pixels(mask)
    concave = sum(point.concave for point in found.feature_points)
    dots = [drawing.dot(f.point, CONCAVE if f.concave else CONVEX) for f in found.feature_points]
    first, second = ([j for j in found.junctions if j.found_in_pass == number] for number in (1, 2))
    return [
        _figure(
            "Feature points",
            f"The corners of the contour: {concave} concave (orange), {len(dots) - concave} convex (blue).",
            [ink, *dots],
        ),
        _figure(
            "First pass",
            f"Two concave points make a T junction, a concave and a convex one a bend (B): {_tally(first)}.",
            [ink, *(_cut(junction, CONCAVE) for junction in first)],
        ),
        _figure(
            "Second pass",
            f"Parts that are still far from convex are cut at their deepest hollows: {_tally(second)}.",
            [ink, *(_cut(j, drawing.GREY) for j in first), *(_cut(j, CONCAVE) for j in second)],
        ),
        parts_figure(found),
    ]


def parts_figure(found: Decomposition) -> Figure:
    parts = found.parts
    fills = [drawing.pixels(part, drawing.colour(i)) for i, part in enumerate(parts)]
    numbers = [drawing.label(np.argwhere(part).mean(axis=0)[::-1], str(i)) for i, part in enumerate(parts, 1)]
    return _figure("Parts", f"Near-convex parts, which together are the ink: {len(parts)}.", fills + numbers)


def _figure(title: str, caption: str, elements: list[str]) -> Figure:
    return Figure(title, caption, drawing.svg(WORKING_SIDE, WORKING_SIDE, elements))


def _cut(junction: Junction, colour: str) -> str:
    outline = drawing.polyline([*junction.points, junction.points[0]], colour, 0.8)
    letter = junction.kind[0].upper()
    return outline + drawing.label(np.max(junction.points, axis=0) + 2.5, letter, colour, 4)


def _tally(junctions: list[Junction]) -> str:
    counts = Counter(junction.kind for junction in junctions)
    return ", ".join(f"{counts[kind]} {kind}" for kind in JunctionKind if counts[kind]) or "none here"
