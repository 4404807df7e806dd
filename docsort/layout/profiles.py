"""Finds most of a page's lines at the least cost, from the projection profiles of upright slabs.

Within a slab a few characters wide, a line is a run of inked rows. Runs that meet in neighbouring slabs make
one line, so lines may lean or curve. Columns may stick together, and text that touches a frame is left out.
"""

import math
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from docsort.layout import raster, survey
from docsort.layout.lines import Layout, weighted_quantile
from docsort.layout.raster import Mask
from docsort.layout.views import Detail, View, first_view, view_of
from docsort.types import Direction, Floats, Gray, Line

Indices = NDArray[np.intp]

_DETAIL = Detail(working_size=9, max_pixels=800_000)
_GOOD_SIZES = (6.5, 16)  # Pixels. Text of another size in the first view gets a second.
_CELLS = 4  # Across a slab. A cell is one text size wide and one pixel high.
_FAINT_ROW = 0.08  # Of the ink in the fullest row nearby.
_VALLEY = 0.75  # Between touching lines, the ink thins to this share of theirs.
_HEIGHTS = (0.45, 3)  # Of a run, in text sizes.
_MIN_INK = 15  # The mean level of a run in a cell that it reaches into.
_MAX_STEP = 0.4  # Heights between the middles of two runs of one line.
_MAX_GROWTH = 2.2  # The ratio of their heights.


class _Runs(NamedTuple):
    """An entry for each run, slab by slab and from the top. `left` and `right` count cells."""

    left: Indices
    right: Indices
    middle: Floats
    height: Indices


def find_most_lines(gray: Gray) -> Layout:
    """The lines that run in the page's main direction."""
    view, size = first_view(gray, _DETAIL)
    if size is None:
        return Layout((), 0, Direction.HORIZONTAL)
    scale, seen = _DETAIL.scale_for(gray, size), size * view.scale
    if seen > _GOOD_SIZES[1] or (seen < _GOOD_SIZES[0] and scale > 1.15 * view.scale):
        view = view_of(gray, scale, _DETAIL)
    size = max(size * view.scale, 5)
    text = survey.text_ink(view.ink, view.labels, view.stats, size)
    glyphs = survey.glyph_map(text, size)
    direction = survey.direction(text, glyphs, size)
    if direction is Direction.VERTICAL:
        text, glyphs = raster.transpose(text), glyphs.T
    slope = survey.skew(glyphs)
    cells, to_text = _level_cells(text, round(size), slope)
    runs = _runs(cells, size)
    if not len(runs.left):
        return Layout((), 0, direction)

    points, counts, heights = _spines(runs, _chains(runs, len(cells)))
    points = points @ to_text[:, :2].T + to_text[:, 2]
    heights /= math.hypot(1, slope)
    return _layout(
        view, points[:, ::-1] if direction is Direction.VERTICAL else points, counts, heights, direction
    )


def _level_cells(text: Mask, width: int, slope: float) -> tuple[Gray, Floats]:
    """The ink in cells `width` pixels wide, sheared until lines are level; and the map from them to `text`."""
    columns = -(-text.shape[1] // (width * _CELLS)) * _CELLS
    padded = cv2.copyMakeBorder(text, 0, 0, 0, columns * width - text.shape[1], cv2.BORDER_CONSTANT, value=0)
    cells = raster.transpose(_projections(np.asarray(padded), width))
    rise = slope * width
    top = min(0, -rise * columns) - 1
    shear = np.array([[1, 0, 0], [rise, 1, top + rise / 2]])
    size = columns, int(len(text) + abs(rise) * columns + 3)
    level = cv2.warpAffine(cells, shear, size, flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
    return np.asarray(level), np.array([[width, 0, 0], [rise, 1, top]])


def _projections(image: Gray, width: int) -> Gray:
    """The projection profile of each upright slab, `width` pixels wide, as one row of the result.

    OpenCV has a cost for each row, so it filters a few long rows eight times as fast as many short ones.
    """
    sums = raster.transpose(image).reshape(-1, width, len(image)).sum(axis=1, dtype=np.uint16)
    return raster.times(sums, 1 / width)


def _inked_rows(profiles: Gray, size: float) -> Mask:
    """Where each profile has a line. Lines that touch are parted at the emptiest row between them."""
    inked = raster.above(profiles, raster.times(raster.dilate(profiles, 1.5 * size, 1), _FAINT_ROW))
    density = raster.blur(raster.blur(profiles, 0.5 * size, 1), 3, 1)
    valleys = raster.above(raster.times(raster.close(density, 1.2 * size, 1), _VALLEY), density)
    slopes = raster.above(density, raster.erode(density, size, 1))
    return raster.close(inked, 0.2 * size + 1, 1) & (~valleys | slopes)


def _runs(cells: Gray, size: float) -> _Runs:
    inked = _inked_rows(_projections(cells, _CELLS), size)
    inked[:, 0] = inked[:, -1] = 0
    rows = inked.ravel()
    edges = np.flatnonzero(rows[1:] != rows[:-1]) + 1
    (slab, top), height = np.divmod(edges[::2], len(cells)), edges[1::2] - edges[::2]

    sums, bounds = cv2.integral(cells), slab[:, None] * _CELLS + np.arange(_CELLS + 1)
    ink = np.diff(sums[(top + height)[:, None], bounds] - sums[top[:, None], bounds])
    reached = ink > _MIN_INK * height[:, None]
    left = slab * _CELLS + reached.argmax(axis=1)
    right = (slab + 1) * _CELLS - reached[:, ::-1].argmax(axis=1)
    kept = reached.any(axis=1) & (height >= max(_HEIGHTS[0] * size, 4)) & (height < _HEIGHTS[1] * size)
    return _Runs(left[kept], right[kept], (top + height / 2)[kept], height[kept])


def _chains(runs: _Runs, rows: int) -> Indices:
    """A number for each run's line. They rise down the page, so that a sample can be spread evenly over it."""
    slab, height = runs.left // _CELLS, runs.height
    place = slab * rows + runs.middle
    following = np.minimum(np.searchsorted(place, place + rows - _MAX_STEP * height), len(place) - 1)
    taller, lower = np.maximum(height, height[following]), np.minimum(height, height[following])
    linked = (
        (slab[following] > slab)
        & (np.abs(place[following] - place - rows) < _MAX_STEP * taller)
        & (runs.left[following] - runs.right <= 1)
        & (taller < _MAX_GROWTH * lower)
    )
    last = np.where(linked, following, np.arange(len(place)))
    for _ in range(int(slab[-1]).bit_length()):  # Each round doubles the links that were followed.
        last = last[last]
    return np.asarray(np.argsort(np.argsort(runs.middle, kind="stable"))[last])


def _spines(runs: _Runs, chains: Indices) -> tuple[Floats, Indices, Floats]:
    """The points of all lines, one after another; how many each line has; and each line's height."""
    order = np.argsort(chains, kind="stable")
    left, right, middle, height = runs.left[order], runs.right[order], runs.middle[order], runs.height[order]
    is_first = np.diff(chains[order], prepend=-1) != 0
    line, starts = np.cumsum(is_first) - 1, np.flatnonzero(is_first)
    stops = np.append(starts[1:], len(order))
    # A slab without tall letters understates the line's height, and misplaces its middle.
    weight = (right - left) * height**4.0
    heights = np.bincount(line, weight * height) / np.bincount(line, weight)
    near = np.clip(np.arange(len(line)) + np.array([[-1], [0], [1]]), starts[line], stops[line] - 1)
    y = (weight * middle)[near].sum(axis=0) / weight[near].sum(axis=0)
    x = np.where(is_first, left, (left + right) / 2)
    points = np.insert(np.column_stack([x, y]), stops, np.column_stack([right, y])[stops - 1], axis=0)
    return points, stops - starts + 1, heights


def _layout(view: View, points: Floats, counts: Indices, heights: Floats, direction: Direction) -> Layout:
    """The lines whose `points` and `heights` are in the view's pixels."""
    starts = np.cumsum(counts) - counts
    is_light = np.zeros(len(counts), np.bool_)
    if view.dark_ground is not None:
        x, y = np.clip(points.T.astype(np.intp), 0, np.array(view.gray.shape)[::-1, None] - 1)
        is_light = 2 * np.add.reduceat(view.dark_ground[y, x] > 0, starts, dtype=np.intp) > counts
    lengths = np.hypot(*(points[starts + counts - 1] - points[starts]).T)
    usual = weighted_quantile(heights, lengths * (lengths > 4 * heights) + 1e-3, 0.5)
    spines = (points @ view.to_page[:2, :2].T).astype(np.float32)
    columns = (array.tolist() for array in (starts, counts, heights / view.scale, is_light))
    lines = (Line(spines[at : at + n], height, light) for at, n, height, light in zip(*columns, strict=True))
    return Layout(tuple(lines), usual / view.scale, direction)
