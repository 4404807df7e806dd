"""From a mask to its graph of lines (sections 2.2.3 to 2.2.7), mended and cut where jamo may part."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

import cv2
import numpy as np
from numpy.typing import NDArray

from recognizer.imaging.components import component_labels
from recognizer.imaging.thinning import thin, trace
from recognizer.imaging.thresholding import stroke_width
from recognizer.shapes.types import Labels
from recognizer.types import Mask, Stroke

Indices = NDArray[np.intp]

SIZE = 96
"""Pixels along the longer side of a syllable; every length in this package is on that scale."""
MAX_LINES = 100
"""The densest syllables have about 60 lines, so a graph with more is no syllable."""
SPUR = 0.4
"""In stroke widths: thinning leaves dead ends up to this long at corners."""
STUB = 0.6
"""In stroke widths: two forks this close are one crossing."""
GAP = 2.0
"""A line's end reaches for the middle of another line up to a stroke width and this many pixels away."""
AHEAD = 0.75
"""The cosine of the widest angle at which it may do so."""
TOLERANCE = 1.1
"""Pixels by which a line's polygon may stray from the skeleton."""


@dataclass(frozen=True, eq=False)
class Graph:
    """Lines that meet share an end point exactly.

    `groups` numbers the connected ink that each line lies in, and `parts` its near-convex part. `bridges`
    holds the mended gaps as pairs of points.
    """

    lines: list[Stroke]
    groups: Indices
    parts: Indices
    bridges: list[Stroke]


def build_graph(mask: Mask, parts: Labels | None, gap: float = GAP) -> Graph | None:
    """The graph of a mask of `SIZE` pixels; None when it is empty or too tangled to be a syllable.

    With `parts`, lines are also cut where they pass from one part of the shape decomposition to the next.
    """
    width = stroke_width(mask)
    paths = trace(thin(mask), spur=SPUR * width)
    if not 0 < len(paths) <= MAX_LINES:
        return None
    groups = component_labels(mask)
    cuts = [set() if parts is None else _part_changes(path, parts, width) for path in paths]
    bridges = _bridge_gaps(paths, cuts, width + gap) if gap else []
    pieces = [piece for path, at in zip(paths, cuts, strict=True) for piece in _pieces(path, at)]
    x, y = np.array([piece[len(piece) // 2] for piece in pieces], int).T
    graph = Graph(
        [_polygon(piece) for piece in pieces],
        groups[y, x].astype(np.intp),
        np.arange(len(pieces)) if parts is None else parts[y, x].astype(np.intp),
        bridges,
    )
    graph = _with_crossings_merged(_extended(graph), STUB * width)
    return graph if 0 < len(graph.lines) <= MAX_LINES else None


def end_points(line: Stroke) -> tuple[tuple[float, float], tuple[float, float]]:
    (x1, y1), *_, (x2, y2) = line.tolist() * 2
    return (x1, y1), (x2, y2)


def _part_changes(path: Stroke, parts: Labels, width: float) -> set[int]:
    """Where a path enters another part; near its ends that only repeats the crossing."""
    x, y = path.astype(int).T
    along = parts[y, x]
    clearance, last, cuts = max(3.0, width), 0, set()
    for index in np.flatnonzero(along[1:] != along[:-1]).tolist():
        if index - last >= clearance and len(path) - index > clearance:
            cuts.add(last := index)
    return cuts


def _bridge_gaps(paths: list[Stroke], cuts: list[set[int]], reach: float) -> list[Stroke]:
    """Section 4.1, figure 12: link each free end to the nearest line ahead, and add that place to `cuts`."""
    points = np.concatenate(paths) @ np.array([1, 1j])
    owners = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    starts = np.searchsorted(owners, np.arange(len(paths)))
    degree = Counter(end for path in paths for end in end_points(path))
    bridges = []
    for path in (way for line in paths if len(line) > 2 for way in (line, line[::-1])):
        end = end_points(path)[0]
        if degree[end] != 1:
            continue
        heading = complex(*(path[0] - path[min(len(path) - 1, round(reach))]))
        ahead = (points - complex(*end)) * heading.conjugate() / max(abs(heading), 1)
        distances = np.abs(ahead)
        near = np.flatnonzero((distances <= reach) & (ahead.real > AHEAD * distances))
        if not len(near):
            continue
        nearest = near[(2 * distances - ahead.real)[near].argmin()]
        number = int(owners[nearest])
        index = int(nearest - starts[number])
        stop = min((0, len(paths[number]) - 1, *cuts[number]), key=lambda stop: abs(stop - index))
        index = stop if abs(stop - index) <= reach / 2 else index
        cuts[number].add(index)
        x, y = paths[number][index].tolist()
        degree.update((end, (x, y)))
        bridges.append(np.array([end, (x, y)]))
    return bridges


def _pieces(path: Stroke, cuts: set[int]) -> list[Stroke]:
    stops = sorted({0, len(path) - 1, *cuts})
    return [path[start : end + 1] for start, end in pairwise(stops)] or [path]


def _polygon(path: Stroke) -> Stroke:
    if len(path) == 1:
        # A round dot is the tick of ㅊ or ㅎ.
        return np.asarray(path + np.array([[0, -1], [0, 1]]), np.float64)
    corners = cv2.approxPolyDP(path[:-1].astype(np.int32), TOLERANCE, closed=False)[:, 0]
    return np.vstack([corners[: max(1, len(corners) - 1)], path[-1:]])


def _extended(graph: Graph) -> Graph:
    """Each bridged end moved across its gap."""
    return _with_ends_moved(graph, dict(map(end_points, graph.bridges)))


def _with_crossings_merged(graph: Graph, shortest: float) -> Graph:
    """Thinning draws a crossing as two forks with a stub between them; make it one point again."""
    ends = [end_points(line) for line in graph.lines]
    degree = Counter(end for pair in ends for end in pair)
    moves: dict[tuple[float, float], tuple[float, float]] = {}
    for line, (start, end) in zip(graph.lines, ends, strict=True):
        is_stub = len(line) == 2 and abs(complex(*start) - complex(*end)) <= shortest
        if is_stub and min(degree[start], degree[end]) > 2 and moves.keys().isdisjoint((start, end)):
            moves[start] = moves[end] = (start[0] + end[0]) // 2, (start[1] + end[1]) // 2
    moved = _with_ends_moved(graph, moves)
    kept = [i for i, line in enumerate(moved.lines) if len(line) > 2 or (line[0] != line[1]).any()]
    return Graph([moved.lines[i] for i in kept], graph.groups[kept], graph.parts[kept], graph.bridges)


def _with_ends_moved(graph: Graph, moves: dict[tuple[float, float], tuple[float, float]]) -> Graph:
    def moved(line: Stroke) -> Stroke:
        start, end = end_points(line)
        if start not in moves and end not in moves:
            return line
        return np.vstack([moves.get(start, start), line[1:-1], moves.get(end, end)])

    return replace(graph, lines=[moved(line) for line in graph.lines])
