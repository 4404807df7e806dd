"""Fits a curve and a height to the ink of every block at once, and joins the blocks of one line."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from docsort.layout.blocks import Blocks
from docsort.layout.raster import Mask

Reals = NDArray[np.float64]
Indices = NDArray[np.intp]

# A line may lean, bow and wave once it is this many heights long; a shorter one would follow its letters.
_FREEDOM = np.array([0, 5.5, 13, 22])
_TAIL_SHARE = 0.015  # Of a line's ink, left outside its height above and below.
_MAX_OFFSET = 128  # Pixels from the spine.
_MAX_BLOCKS = 3000
_JOIN_ROUNDS = 2
_SOLID = 0.2  # Large type inks more of its line than this; most drawings do not.


@dataclass(frozen=True)
class Spines:
    """Line i spans left[i] to right[i]; its middle is the Legendre series curves[i] over that span."""

    left: Reals
    right: Reals
    height: Reals
    curves: Reals

    def y_at(self, line: Indices, x: Reals) -> Reals:
        position = np.clip(2 * (x - self.left[line]) / (self.right - self.left)[line] - 1, -1, 1)
        return np.asarray((legendre.legvander(position, 3) * self.curves[line]).sum(axis=-1))


def find_spines(blocks: Blocks, size: float) -> Spines | None:
    _, labels = cv2.connectedComponents(blocks.smoothed, connectivity=4)
    # Ink is at least two pixels wide, so every other column is enough.
    points = cv2.findNonZero(np.ascontiguousarray((blocks.glyphs & blocks.smoothed)[:, ::2]))
    if points is None:
        return None
    x, y = points.reshape(-1, 2).T.astype(np.intp) * [[2], [1]]
    block = np.asarray(labels, np.int32)[y, x]
    counts = np.bincount(block)
    least = max(3, np.sort(counts)[-_MAX_BLOCKS:][0] + 1 if len(counts) > _MAX_BLOCKS else 0)
    kept = (counts >= least)[block]
    if not kept.any():
        return None
    x, y, line = x[kept], y[kept], (np.cumsum(counts >= least) - 1)[block[kept]]
    spines = _fit(x, y, line, size)
    in_heading = blocks.headings[y, x] > 0
    for _ in range(_JOIN_ROUNDS):
        mass = np.bincount(line)
        heading = np.bincount(line[in_heading], minlength=len(mass)) > 0.3 * mass
        solid = 2 * mass > _SOLID * spines.height * (spines.right - spines.left)
        groups = _groups(len(mass), _neighbours(spines, heading & solid, blocks.walls, size))
        if groups.max() + 1 == len(groups):
            break
        line = groups[line]
        spines = _fit(x, y, line, size)
    return spines


def _fit(x: Indices, y: Indices, line: Indices, size: float) -> Spines:
    """Least squares through each line's ink. Its linear term is the axis of least inertia (Ding, 2.3)."""
    count = int(line.max()) + 1
    left, right = np.full(count, x.max()), np.zeros(count, np.intp)
    np.minimum.at(left, line, x)
    np.maximum.at(right, line, x)
    # One cell for every column of every line.
    widths = (right - left) // 2 + 1
    starts = np.cumsum(widths) - widths
    cell = (starts - left // 2)[line] + (x >> 1)
    owner = np.repeat(np.arange(count), widths)
    mass, moment = np.bincount(cell), np.bincount(cell, y)
    basis = legendre.legvander((2 * (np.arange(len(owner)) - starts[owner]) + 1) / widths[owner] - 1, 3)
    normal = np.add.reduceat(basis[:, :, None] * (basis * mass[:, None])[:, None, :], starts)
    total = normal[:, 0, 0].copy()
    heights_long = 2 * widths / np.maximum(size, 2 * total / widths)
    normal[:, range(4), range(4)] += total[:, None] * 0.2 * (_FREEDOM / heights_long[:, None]) ** 4
    curves = np.linalg.solve(normal, np.add.reduceat(basis * moment[:, None], starts)[..., None])[..., 0]

    middle = (basis * curves[owner]).sum(axis=1)
    offset = np.clip((y - (middle - _MAX_OFFSET - 0.5)[cell]).astype(np.intp), 0, 2 * _MAX_OFFSET - 1)
    low, high = offset.min(), offset.max() + 1
    rows = np.bincount(line * (high - low) + offset - low, minlength=count * (high - low))
    below = rows.reshape(count, -1).cumsum(axis=1) / total[:, None]
    top, bottom = (below <= _TAIL_SHARE).sum(axis=1), (below < 1 - _TAIL_SHARE).sum(axis=1) + 1
    # Thickening the ink grew it by a pixel to the right and downwards.
    curves[:, 0] += (top + bottom) / 2 + low - _MAX_OFFSET - 0.5
    return Spines(left - 1.0, right + 1.0, np.maximum(bottom - top - 0.7, 1), curves)


def _neighbours(spines: Spines, heading: NDArray[np.bool_], walls: Mask, size: float) -> list[tuple[int, int]]:
    """Pairs of blocks in one line: pieces of large type, and accents, dots and stray strokes."""
    left, right, height = spines.left, spines.right, spines.height
    middle, sway = spines.curves[:, 0], np.abs(spines.curves[:, 1:]).sum(axis=1)
    reach = 0.75 * height + sway
    a, b = np.nonzero(np.abs(middle[:, None] - middle) < reach[:, None] + reach)
    gap = np.maximum(left[a], left[b]) - np.minimum(right[a], right[b])
    near = (gap < 1.1 * height[a]) & ((height[a] > height[b]) | ((height[a] == height[b]) & (a < b)))
    near &= heading[a] | heading[b] | (height[a] < 1.8 * size)
    a, b, gap = a[near], b[near], gap[near]  # Block a is the taller.
    meeting = np.minimum(right[a], right[b]) + gap / 2
    y = spines.y_at(b, meeting)
    overlap = (height[a] + height[b]) / 2 - np.abs(spines.y_at(a, meeting) - y)

    large = heading[a] | (heading[b] & (height[a] < 1.3 * height[b]))
    peer = height[b] > 0.6 * height[a]
    line_of_its_own = (height[b] > 0.6 * size) & ((right - left)[b] > np.maximum(3.5 * height[b], 1.2 * height[a]))
    beside = (overlap > 0.6 * height[b]) & (large | (gap < 0.6 * size)) & ((gap > -height[a]) | ~peer)
    small = (height[b] < 0.6 * size) | (large & ~peer)
    stacked = (gap < 0) & small & (overlap > -0.22 * np.maximum(height[a], size)) & ((right - left)[b] < 3 * height[a])

    pairs, attached = [], set()
    joined = np.flatnonzero((beside & (peer | ~line_of_its_own)) | (stacked & ~line_of_its_own))
    for i in joined[np.argsort((np.maximum(gap, 0) - overlap)[joined])].tolist():
        row = walls[min(max(int(y[i]), 0), len(walls) - 1)]
        walled = gap[i] > 0 and row[int(meeting[i] - gap[i] / 2) : int(meeting[i] + gap[i] / 2) + 1].any()
        # A fragment joins its nearest line only, or it would tie two lines together.
        if not walled and ((peer[i] and beside[i]) or b[i] not in attached):
            pairs.append((int(a[i]), int(b[i])))
            attached.add(b[i])
    return pairs


def _groups(count: int, pairs: list[tuple[int, int]]) -> Indices:
    """Number the connected groups. Importing SciPy for this would cost more than a page does."""
    parent = list(range(count))

    def root(node: int) -> int:
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    for a, b in pairs:
        parent[root(b)] = root(a)
    return np.unique([root(node) for node in range(count)], return_inverse=True)[1]
