"""Divides an area into cells, at its rules and, where those are missing, at the gaps in its text.

Lengths are in text heights.
"""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from docsort.layout.rects import SWAPPED, Flags, Rect
from docsort.layout.rules import Rules
from docsort.structure.pieces import LOOSE_ROW, Piece, gaps, in_rows, rects_of
from docsort.structure.rows import row_boundaries
from docsort.types import Floats

MIN_GAP = 0.55  # Between two columns.
_SAME_RULE = 0.9
_OVERHANG = 0.4  # Text may reach this far over a boundary without crossing it.
_COVERED = 0.6  # Of a cell's side, by the rule that closes it.
_TRACE = 0.3
_HEAD_ROWS = 2


@dataclass(frozen=True, eq=False)
class GridCell:
    row: int
    column: int
    rows: int
    columns: int
    rect: Rect
    pieces: list[Piece]


@dataclass(frozen=True, eq=False)
class Table:
    """`is_ruled` says that rules alone made its cells."""

    rect: Rect
    cells: list[GridCell]
    is_ruled: bool

    @property
    def pieces(self) -> list[Piece]:
        return [piece for cell in self.cells for piece in cell.pieces]


def divide(area: Rect, pieces: Sequence[Piece], rules: Rules) -> Table:
    rects = rects_of(pieces)
    x, y = (rects[:, :2] + rects[:, 2:]).T / 2
    ruled_x = _places(rules.upright[:, SWAPPED], area.left, area.right, x)
    ruled_y = _places(rules.level, area.top, area.bottom, y)
    white_x = _channels(in_rows(pieces, LOOSE_ROW), ruled_x)
    xs = sorted(ruled_x + white_x)
    white_y = row_boundaries(pieces, xs, ruled_y, is_ruled=not white_x)
    ys = sorted(ruled_y + white_y)
    places = [(bisect(ys[1:-1], piece.rect.y), bisect(xs[1:-1], piece.rect.x)) for piece in pieces]
    filled = np.zeros((len(ys) - 1, len(xs) - 1), np.bool_)
    filled[tuple(np.transpose(places))] = True

    # Where a rule fades or stops short, it still parts two texts that keep to their columns.
    ruled = _covered(rules.upright[:, SWAPPED], xs, ys).T
    padded = np.pad(ruled > _COVERED, ((1, 1), (0, 0)))
    goes_on = (padded[2:] | padded[:-2]) & _keep_to_columns(places, rects, filled.shape)[:, 1:]
    is_full = filled.all(axis=1, keepdims=True) & (len(xs) > 3)
    implied = filled[:, 1:] & filled[:, :-1] & ((ruled > _TRACE) | goes_on | is_full | bool(white_x))
    spanned = _crossed(rects[:, SWAPPED], xs, ys, _OVERHANG).T | _under_group_heads(
        rules.level, xs, ys, filled
    )
    right = (ruled > _COVERED) | ~spanned & (np.isin(xs[1:-1], white_x) | implied | bool(white_y))

    ruled = _covered(rules.level, ys, xs)
    implied = filled[1:] & filled[:-1] & ((ruled > _TRACE) | bool(white_y))
    below = (ruled > _COVERED) | ~_crossed(rects, ys, xs, _OVERHANG / 2) & (
        np.isin(ys[1:-1], white_y)[:, None] | implied
    )
    cells = _cells(xs, ys, right, below, list(zip(places, pieces, strict=True)))
    return Table(area, cells, is_ruled=not white_x and not white_y)


def _under_group_heads(level: Floats, xs: Sequence[float], ys: Sequence[float], filled: Flags) -> Flags:
    """The sides of places that a heading spans, which stands alone on a short rule over several columns."""
    spanned = np.zeros((len(filled), filled.shape[1] - 1), np.bool_)
    middles = np.add(xs[:-1], xs[1:]) / 2
    for left, at, right, _ in level[level[:, 2] - level[:, 0] < 0.9 * (xs[-1] - xs[0])].tolist():
        row, (first, stop) = (
            int(np.abs(np.subtract(ys, at)).argmin()) - 1,
            np.searchsorted(middles, (left, right)),
        )
        if 0 <= row < _HEAD_ROWS and filled[row, first:stop].sum() == 1:
            spanned[row, first : stop - 1] = True
    return spanned


def _keep_to_columns(places: Sequence[tuple[int, int]], rects: Floats, shape: tuple[int, ...]) -> Flags:
    """For each place, whether its text starts, ends or centres where that of other rows of its column does."""
    row, column = np.transpose(places)
    mates = (column[:, None] == column) & (row[:, None] != row)
    edges = rects[:, 0], rects[:, 2], (rects[:, 0] + rects[:, 2]) / 2
    aligned = np.max(
        [(mates & (np.abs(edge[:, None] - edge) < 0.6)).sum(axis=1) for edge in edges], axis=0
    ) > np.maximum(0.4 * mates.sum(axis=1), 1)
    keeps = np.zeros(shape, np.bool_)
    keeps[row[aligned], column[aligned]] = True
    return keeps


def _places(rules: Floats, first: float, last: float, centres: Floats) -> list[float]:
    """Where level rules lie, with the area's two sides. A double rule has one place, and so has a crooked one."""
    sets: list[list[Rect]] = []
    for rule in sorted(
        (Rect(*rule) for rule in rules.tolist() if first < rule[1] < last), key=lambda rule: rule.y
    ):
        before = sets[-1] if sets else []
        is_close = before and rule.y - before[0].y < _SAME_RULE
        if is_close and not (
            _has_text(centres, before[-1].y, rule.y)
            and any(min(rule.right, other.right) - max(rule.left, other.left) > 1 for other in before)
        ):
            before.append(rule)
        else:
            sets.append([rule])
    places = [sum(rule.y * rule.width for rule in each) / sum(rule.width for rule in each) for each in sets]
    inner = [
        at
        for at in places
        if all(
            abs(at - side) > _SAME_RULE or _has_text(centres, *sorted((at, side))) for side in (first, last)
        )
    ]
    return [first, *inner, last]


def _has_text(centres: Floats, start: float, stop: float) -> bool:
    return bool(((centres > start) & (centres < stop)).any())


def _channels(rows: Sequence[Sequence[Piece]], ruled: Sequence[float]) -> list[float]:
    """The fewest places along x that part the rows' pieces where no rule does."""
    found = [
        (start, stop, max(piece.rect.width for piece in row if piece.rect.right == start))
        for row in rows
        for start, stop in gaps(row, MIN_GAP)
    ]
    if not found:
        return []
    start, stop, width = np.array(found).T[:, :, None]
    left, _, right, _ = rects_of(piece for row in rows for piece in row).T[:, :, None]
    x = np.arange(ruled[0], ruled[-1], 0.1)
    within = (start < x) & (x < stop)
    crossing = ((left < x) & (x < right)).sum(axis=0)
    unparted = ~((start - _OVERHANG < ruled[1:-1]) & (stop + _OVERHANG > ruled[1:-1])).any(axis=1)
    channels: list[float] = []
    while unparted.any():
        merit = within[unparted].sum(axis=0) - crossing
        best = np.flatnonzero(merit == merit.max())
        best = np.split(best, np.flatnonzero(np.diff(best) > 1) + 1)[0]
        place = best[len(best) // 2]
        parted = unparted & within[:, place]
        if merit[place] < 1 or parted.sum() < 2:
            break
        unparted &= ~parted
        side = bisect(ruled, x[place])
        is_enclosed = len(ruled) > 2
        rows_here = sum(any(ruled[side - 1] < piece.rect.x < ruled[side] for piece in row) for row in rows)
        if not is_enclosed or (
            parted.sum() >= max(3, 0.3 * rows_here)
            and crossing[place] <= (0.2 if parted.sum() < 8 else 0.6) * parted.sum()
            and (np.median(width[parted]) > 1.3 or np.median((stop - start)[parted]) > 2)
        ):
            channels.append(float(x[place]))
    return channels


def _covered(rules: Floats, places: Sequence[float], sides: Sequence[float]) -> Floats:
    """For each inner place and each stretch between two sides, the share that level rules cover."""
    at, (starts, stops) = np.array(places), np.array(list(pairwise(sides))).T
    lengths = (np.minimum(rules[:, [2]], stops) - np.maximum(rules[:, [0]], starts)).clip(0)
    owned = np.abs(rules[:, [1]] - at).argmin(axis=1) == np.arange(len(at))[:, None]
    return np.asarray(owned @ lengths / np.maximum(stops - starts, 0.1))[1:-1]


def _crossed(rects: Floats, places: Sequence[float], sides: Sequence[float], overhang: float) -> Flags:
    """For each inner place along y and each stretch between two sides, whether text lies across it."""
    at = np.array(places[1:-1])[:, None]
    over = (rects[:, 1] + overhang < at) & (rects[:, 3] - overhang > at)
    stretch = np.searchsorted(sides[1:-1], (rects[:, 0] + rects[:, 2]) / 2)
    return np.asarray(over @ (stretch[:, None] == np.arange(len(sides) - 1)))


def _cells(
    xs: Sequence[float],
    ys: Sequence[float],
    right: Flags,
    below: Flags,
    placed: Sequence[tuple[tuple[int, int], Piece]],
) -> list[GridCell]:
    """The largest rectangles that no wall divides. `right` and `below` say which sides of a place are walls."""
    count, width = len(ys) - 1, len(xs) - 1
    owners: dict[tuple[int, int], GridCell] = {}
    cells = []
    for row, column in product(range(count), range(width)):
        if (row, column) in owners:
            continue
        last, bottom = column, row
        while last + 1 < width and not right[row, last] and (row, last + 1) not in owners:
            last += 1
        while bottom + 1 < count and not (
            below[bottom, column : last + 1].any() or right[bottom + 1, column:last].any()
        ):
            bottom += 1
        rect = Rect(xs[column], ys[row], xs[last + 1], ys[bottom + 1])
        cells.append(GridCell(row, column, bottom + 1 - row, last + 1 - column, rect, []))
        owners |= dict.fromkeys(product(range(row, bottom + 1), range(column, last + 1)), cells[-1])
    for place, piece in placed:
        owners[place].pieces.append(piece)
    return _renumbered(cells)


def _renumbered(cells: Sequence[GridCell]) -> list[GridCell]:
    """Without the rows and columns in which no cell starts."""
    rows, columns = sorted({cell.row for cell in cells}), sorted({cell.column for cell in cells})

    def span(starts: list[int], first: int, count: int) -> tuple[int, int]:
        return starts.index(first), bisect(starts, first + count - 1) - starts.index(first)

    renumbered = []
    for cell in cells:
        (row, high), (column, wide) = (
            span(rows, cell.row, cell.rows),
            span(columns, cell.column, cell.columns),
        )
        renumbered.append(GridCell(row, column, high, wide, cell.rect, cell.pieces))
    return renumbered
