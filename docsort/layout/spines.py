"""Fits a curve and a height to the ink of every block at once, and joins the blocks of one line."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from docsort.layout.blocks import LARGEST_TYPE, Blocks
from docsort.layout.raster import Mask
from docsort.layout.rects import Indices, group_numbers
from docsort.types import Floats
from recognizer.imaging.components import component_labels

# A line may lean, bow and wave once it is this many heights long; a shorter one would follow its letters.
_FREEDOM = np.array([0, 5.5, 13, 22])
_TAIL_SHARE = 0.015  # Of a line's ink, left outside its height above and below.
_MAX_OFFSET = 128  # Pixels from the spine.
_MAX_BLOCKS = 3000
_MERGED = 1.6  # Text sizes.
_SLAB = 3  # Text sizes.
_JOIN_ROUNDS = 2
_SOLID = 0.17  # Large type inks more of its line than this; most drawings do not.


@dataclass(frozen=True)
class Spines:
    """Line i spans left[i] to right[i]; its middle is the Legendre series curves[i] over that span."""

    left: Floats
    right: Floats
    height: Floats
    curves: Floats

    def y_at(self, line: Indices, x: Floats) -> Floats:
        position = np.clip(2 * (x - self.left[line]) / (self.right - self.left)[line] - 1, -1, 1)
        return np.asarray((legendre.legvander(position, 3) * self.curves[line]).sum(axis=-1))


def find_spines(blocks: Blocks, size: float) -> Spines | None:
    """The lines of a page, in its pixels; None when there are none."""
    places = np.flatnonzero(blocks.glyphs > 0)
    y = places // blocks.glyphs.shape[1]
    x = places - y * blocks.glyphs.shape[1]
    x, y, line = _numbered(x, y, _blocks_at(blocks.smoothed, x, y, size))
    if not line.size:
        return None
    spines = _fit(x, y, line, size)
    length = spines.right - spines.left
    merged = (spines.height > _MERGED * size) & (length > 2 * _SLAB * size)
    merged &= ~_headings(spines, blocks, x, y, line, size)
    if merged.any():
        # Lines that still touch do so in a few places. Cut into slabs, most of their length comes free.
        smoothed = blocks.smoothed.copy()
        smoothed[:, :: int(_SLAB * size / 2)] = 0
        loose = merged[line]
        slabs = _blocks_at(smoothed, x[loose], y[loose], size)
        line += 1
        line[loose] = np.where(slabs > 0, slabs + len(merged), 0)
        x, y, line = _numbered(x, y, line)
        if not line.size:
            return None
        spines = _fit(x, y, line, size)

    for _ in range(_JOIN_ROUNDS):
        heading = _headings(spines, blocks, x, y, line, size)
        groups = group_numbers(len(heading), _neighbours(spines, heading, blocks.walls, size))
        if groups.max() + 1 < len(groups):
            line = groups[line]
            spines = _fit(x, y, line, size)
        if (np.bincount(groups)[groups[heading]] == 1).all():
            break  # Only large type gains from another round: its reach grows with its height.
    return spines


def _blocks_at(smoothed: Mask, x: Indices, y: Indices, size: float) -> Indices:
    """The block of each point of ink, or 0. Ink in a valley between blocks goes to the nearer one."""
    labels = component_labels(smoothed, connectivity=4)
    block = labels.ravel().take(y * labels.shape[1] + x).astype(np.intp)
    lost = np.flatnonzero(block == 0)
    for dx, dy in [(1, 0), *((0, side * dy) for dy in range(1, int(0.3 * size) + 1) for side in (-1, 1))]:
        block[lost] = labels.ravel().take((y[lost] + dy) * labels.shape[1] + x[lost] + dx, mode="clip")
        lost = lost[block[lost] == 0]
    return np.asarray(block)


def _numbered(x: Indices, y: Indices, block: Indices) -> tuple[Indices, Indices, Indices]:
    """The points of the largest blocks, which are numbered afresh from 0."""
    counts = np.bincount(block, minlength=1)
    counts[0] = 0
    chosen = counts > (np.sort(counts)[-_MAX_BLOCKS] if len(counts) > _MAX_BLOCKS else 2)
    kept = np.flatnonzero(chosen.take(block))
    return x.take(kept), y.take(kept), (np.cumsum(chosen) - 1).take(block.take(kept))


def _headings(
    spines: Spines, blocks: Blocks, x: Indices, y: Indices, line: Indices, size: float
) -> NDArray[np.bool_]:
    if not blocks.headings.any():
        return np.zeros(len(spines.left), np.bool_)
    mass = np.bincount(line)
    in_large_glyph = blocks.headings.ravel().take(y * blocks.headings.shape[1] + x) > 0
    large = np.bincount(line[in_large_glyph], minlength=len(mass)) > 0.3 * mass
    solid = 2 * mass > _SOLID * spines.height * (spines.right - spines.left)
    return np.asarray(large & solid & (spines.height < LARGEST_TYPE * size))


def _fit(x: Indices, y: Indices, line: Indices, size: float) -> Spines:
    """Least squares through each line's ink. Its linear term is the axis of least inertia (Ding, 2.3)."""
    count = int(line.max()) + 1
    left, right = np.full(count, x.max()), np.zeros(count, np.intp)
    np.minimum.at(left, line, x)
    np.maximum.at(right, line, x)
    # One cell for every column of every line.
    widths = right - left + 1
    starts = np.cumsum(widths) - widths
    cell = (starts - left).take(line) + x
    owner = np.repeat(np.arange(count), widths)
    mass, moment = np.bincount(cell), np.bincount(cell, y)
    basis = legendre.legvander((2 * (np.arange(len(owner)) - starts[owner]) + 1) / widths[owner] - 1, 3)
    products = basis.T[:, None] * (basis.T * mass)
    normal = np.add.reduceat(products, starts, axis=2).transpose(2, 0, 1)
    total = normal[:, 0, 0].copy()
    heights_long = 2 * widths / np.maximum(size, 2 * total / widths)
    normal[:, range(4), range(4)] += total[:, None] * 0.2 * (_FREEDOM / heights_long[:, None]) ** 4
    curves = np.linalg.solve(normal, np.add.reduceat(basis.T * moment, starts, axis=1).T[..., None])[..., 0]

    middle = (basis.T * np.repeat(curves.T, widths, axis=1)).sum(axis=0)
    offset = np.clip((y - (middle - _MAX_OFFSET - 0.5).take(cell)).astype(np.intp), 0, 2 * _MAX_OFFSET - 1)
    low, high = offset.min(), offset.max() + 1
    rows = np.bincount(line * (high - low) + offset - low, minlength=count * (high - low))
    below = rows.reshape(count, -1).cumsum(axis=1) / total[:, None]
    top, bottom = (below <= _TAIL_SHARE).sum(axis=1), (below < 1 - _TAIL_SHARE).sum(axis=1) + 1
    curves[:, 0] += (top + bottom) / 2 + low - _MAX_OFFSET
    return Spines(2.0 * left, 2.0 * right + 2, bottom - top + 0.0, curves)


def _neighbours(
    spines: Spines, heading: NDArray[np.bool_], walls: Mask, size: float
) -> list[tuple[int, int]]:
    """Pairs of blocks in one line: pieces of large type, and accents, dots and stray strokes."""
    left, right, height = spines.left, spines.right, spines.height
    middle, sway = spines.curves[:, 0], np.abs(spines.curves[:, 1:]).sum(axis=1)
    reach = 0.75 * height + sway
    tops, bottoms = (middle - reach).astype(np.int16), (middle + reach + 1).astype(np.int16)
    starts, stops = (left - 1.1 * height).astype(np.int16), (right + 1.1 * height).astype(np.int16)
    before = (tops[:, None] < bottoms) & (starts[:, None] < stops)
    a, b = np.divmod(np.flatnonzero(before & before.T), len(left))
    gap = np.maximum(left[a], left[b]) - np.minimum(right[a], right[b])
    near = (gap < 1.1 * height[a]) & ((height[a] > height[b]) | ((height[a] == height[b]) & (a < b)))
    a, b, gap = a[near], b[near], gap[near]  # Block a is the taller.
    meeting = np.minimum(right[a], right[b]) + gap / 2
    y = spines.y_at(b, meeting)
    overlap = (height[a] + height[b]) / 2 - np.abs(spines.y_at(a, meeting) - y)

    large = heading[a] | (heading[b] & (height[a] < 1.3 * height[b]))
    peer = height[b] > 0.6 * height[a]
    line_of_its_own = (height[b] > 0.6 * size) & (
        (right - left)[b] > np.maximum(3.5 * height[b], 1.2 * height[a])
    )
    # A row of jamo is a good part of its heading's height. Text beside a picture is not.
    row_of_jamo = (overlap > 0.3 * height[b]) & (height[b] > 0.3 * height[a])
    line_of_its_own &= ~(heading[a] & (heading[b] | row_of_jamo))
    wide_spaced = large | (height[b] > 1.3 * size)
    beside = (overlap > 0.6 * height[b]) & (wide_spaced | (gap < 0.6 * size)) & ((gap > -height[a]) | ~peer)
    small = (height[b] < 0.6 * size) | (large & ~peer)
    stacked = (
        (gap < 0)
        & small
        & (overlap > -0.22 * np.maximum(height[a], size))
        & ((right - left)[b] < 5 * height[a])
    )

    pairs, attached = [], set()
    # A tall block that is not large type is a picture or merged lines, and must not swallow its neighbours.
    absorbs = ~line_of_its_own & (large | (height[a] < 1.8 * size))
    joined = np.flatnonzero((beside & peer) | ((beside | stacked) & absorbs))
    for i in joined[np.argsort((np.maximum(gap, 0) - overlap)[joined])].tolist():
        row = walls[min(max(int(y[i]), 0), len(walls) - 1)]
        walled = (
            gap[i] > 0
            and row[int(meeting[i] - gap[i] / 2) // 2 : int(meeting[i] + gap[i] / 2) // 2 + 1].any()
        )
        # A fragment joins its nearest line only, or it would tie two lines together.
        if not walled and ((peer[i] and beside[i]) or b[i] not in attached):
            pairs.append((int(a[i]), int(b[i])))
            attached.add(b[i])
    return pairs
