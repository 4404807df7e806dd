"""Finds a page's tables: those with a network of rules, those ruled only across, and bare ones.

Lengths are in text heights.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from docsort.layout.rects import Rect, groups, near
from docsort.layout.rules import Rules
from docsort.structure import wording
from docsort.structure.grid import MIN_GAP, Table, divide
from docsort.structure.pieces import LOOSE_ROW, Piece, gaps, in_rows, rect_around
from docsort.types import Floats

_SAME_END = 1.5  # The rules of one table end this close to one another.
_MIN_WIDTH = 6
_ROW_GAP = 2.6  # The most between two rows. It is more if both have columns, and more again between rules.
_SPACER = 2.2  # A wider empty band parts two tables.
_BANNER = 3
_SQUARE = 2.8
_COLUMN_GAP = 0.8  # The least that shows a row to have columns.
_PROSE = 11  # Lines this long, on both sides of a gap, are a page's columns.


@dataclass(frozen=True, eq=False)
class _Row:
    pieces: list[Piece]

    @cached_property
    def rect(self) -> Rect:
        return rect_around(self.pieces)

    @cached_property
    def gaps(self) -> list[tuple[float, float]]:
        return gaps(self.pieces, _COLUMN_GAP)

    @cached_property
    def is_caption(self) -> bool:
        first, last = self.pieces[0].text, self.pieces[-1].text
        return len(self.gaps) < 2 and (wording.is_caption(first) or wording.is_unit_note(last))


def ruled_tables(pieces: Sequence[Piece], rules: Rules) -> list[Table]:
    """The tables that have upright rules between their columns. A box, a chart or a flow chart is none."""
    tables: list[Table] = []
    for network in sorted(rules.networks, key=lambda network: network.rect.width * network.rect.height):
        taken = {piece for table in tables for piece in table.pieces}
        free = [piece for piece in pieces if piece not in taken]
        area = _ruled_area(network, free)
        if area is None or any(area.holds(table.rect) or table.rect.holds(area) for table in tables):
            continue
        area = _with_open_rows(area, free, rules)
        table = _table(area, free, Rules(_tied(rules.within(area).level, network, area), network.upright))
        if table and _is_filled(table) and not _is_squared_paper(table):
            tables.append(table)
    return tables


def _ruled_area(network: Rules, pieces: Sequence[Piece]) -> Rect | None:
    """The area from the first to the last rule that runs the length of the text, if an upright rule parts that."""
    inside = [piece for piece in pieces if network.rect.holds(piece.rect)]
    if len(inside) < 3:
        return None
    text, level, (x, top, _, bottom) = rect_around(inside), network.level, network.upright.T
    spanning = level[
        np.minimum(level[:, 2], text.right) - np.maximum(level[:, 0], text.left) > 0.6 * text.width
    ]
    inner = (
        (x > min(piece.rect.x for piece in inside)) & (x < text.right + 1) & (x < network.rect.right - 1.5)
    )
    if len(spanning) < 2 or not inner.any():
        return None
    area = Rect.around(spanning.tolist())
    if (bottom - top)[inner].sum() < 0.27 * area.height:
        return None
    # A table that goes on from another page may lack its first or last rule.
    sides = Rect.around(network.upright[inner].tolist())
    area = area._replace(top=min(area.top, sides.top), bottom=max(area.bottom, sides.bottom))
    # Its sides may lean.
    held = Rect.around(
        [area, *(piece.rect for piece in inside if area.grown(_SAME_END, 0).holds(piece.rect))]
    )
    return area._replace(left=held.left, right=held.right)


def _tied(level: Floats, network: Rules, area: Rect) -> Floats:
    """The level rules that meet an upright one or the area's side. Others are lines to write on."""
    meets = near(level, network.upright, 0.5, 0.5).any(axis=1)
    at_side = np.abs(level[:, [0, 2]] - (area.left, area.right)).min(axis=1) < _SAME_END
    return np.compress(meets | at_side, level, axis=0)


def _with_open_rows(area: Rect, pieces: Sequence[Piece], rules: Rules) -> Rect:
    """Upright rules may stop short of some rows, which level rules of the same length then tie to the table."""
    level = rules.level[(np.abs(rules.level[:, [0, 2]] - (area.left, area.right)) < _SAME_END).all(axis=1)]
    places = np.sort(level[:, 1]).tolist()

    def is_row(top: float, bottom: float) -> bool:
        band = Rect(area.left, top, area.right, bottom)
        rows = [
            _Row(row) for row in in_rows([piece for piece in pieces if band.holds(piece.rect)], LOOSE_ROW)
        ]
        parted = sum(bool(gaps(row.pieces, 2 * _COLUMN_GAP)) for row in rows)
        return 2 * parted > len(rows) and not any(row.is_caption for row in rows)

    top, bottom = area.top, area.bottom
    for at in (at for at in places if at > area.bottom + 0.5):
        if not is_row(bottom, at):
            break
        bottom = at
    for at in (at for at in reversed(places) if at < area.top - 0.5):
        if not is_row(at, top):
            break
        top = at
    return area._replace(top=top, bottom=bottom)


def _table(area: Rect, pieces: Sequence[Piece], rules: Rules) -> Table | None:
    """The area's table, without a title that lies within its rules; None unless it has rows and columns."""
    inside = [piece for piece in pieces if area.holds(piece.rect)]
    if len(inside) < 3:
        return None
    table = divide(area, inside, rules)
    first = [cell for cell in table.cells if cell.row == 0]
    row = _Row(sorted((piece for cell in first for piece in cell.pieces), key=lambda piece: piece.rect.left))
    is_alone = (
        len(row.pieces) == 1 and not table.is_ruled and row.pieces[0] in first[0].pieces and len(first) > 2
    )
    is_alone = is_alone and not wording.is_numbered(row.pieces[0].text)
    if row.pieces and (row.is_caption or is_alone) and all(cell.rows == 1 for cell in first):
        return _table(area._replace(top=first[0].rect.bottom), inside, rules)
    filled = [cell for cell in table.cells if cell.pieces]
    has_grid = len({cell.row for cell in table.cells}) > 1 and len({cell.column for cell in table.cells}) > 1
    return table if has_grid and len(filled) > 2 and not _is_page_columns(table) else None


def _is_filled(table: Table) -> bool:
    """A chart's grid has little text, and that strays over its lines."""
    filled = [cell for cell in table.cells if cell.pieces]
    astray = sum(
        piece.rect.top < cell.rect.top - 0.3
        or piece.rect.bottom > cell.rect.bottom + 0.3
        or piece.rect.left < cell.rect.left - 0.6
        or piece.rect.right > cell.rect.right + 0.6
        for cell in filled
        for piece in cell.pieces
    )
    first_row = [cell for cell in table.cells if cell.row == 0]
    is_headed = sum(bool(cell.pieces) for cell in first_row) > 0.7 * len(first_row)
    return (is_headed or len(filled) > 0.2 * len(table.cells)) and astray < 0.25 * len(table.pieces)


def _is_squared_paper(table: Table) -> bool:
    """Whether most of the text is letters in a row of small boxes."""
    sides = sorted({cell.rect.left for cell in table.cells})
    is_narrow = len(sides) > 5 and np.median(np.diff(sides)) < _SQUARE
    return bool(
        is_narrow and np.mean([piece.text.isalpha() and len(piece.text) < 3 for piece in table.pieces]) > 0.35
    )


def _is_page_columns(table: Table) -> bool:
    """Whether most of the text is long lines that stand side by side, in columns of like width."""
    rows = in_rows(table.pieces, LOOSE_ROW)
    paired = [
        a.rect.width + b.rect.width
        for row in rows
        for a, b in pairwise(row)
        if min(a.rect.width, b.rect.width) > max(_PROSE * a.size, 0.6 * max(a.rect.width, b.rect.width))
        and b.rect.left > a.rect.right
    ]
    tallest = max(len(cell.pieces) for cell in table.cells)
    is_prose = sum(paired) > 0.45 * sum(piece.rect.width for piece in table.pieces)
    return is_prose and (not table.is_ruled or tallest > 15)


def open_tables(pieces: Sequence[Piece], rules: Rules) -> list[Table]:
    """The tables between level rules of one length."""
    level = rules.level[rules.level[:, 2] - rules.level[:, 0] > _MIN_WIDTH]
    ends = level[:, [0, 2]]
    tables: list[Table] = []
    for stack in sorted(groups(np.abs(ends[:, None] - ends).max(axis=2) < _SAME_END), key=len, reverse=True):
        if len(stack) < 2:
            break
        strip, places = Rect.around(level[stack].tolist()).grown(0.3, 0), np.sort(level[stack, 1])
        taken = {piece for table in tables for piece in table.pieces}
        free = [
            p for p in pieces if p not in taken and p.rect.right > strip.left and p.rect.left < strip.right
        ]
        for run in _Strip(free, strip, places).runs():
            text = rect_around(piece for row in run for piece in row.pieces)
            ruled = places[(places > text.top - _ROW_GAP) & (places < text.bottom + _ROW_GAP)]
            if len(ruled) > 1 and sum(bool(row.gaps) for row in run) > 1:
                area = Rect(strip.left, text.top - 0.2, strip.right, text.bottom + 0.2)
                table = _table(area, free, rules.within(area))
                tables += [table] if table and _is_aligned(table, 2) else []
    return tables


def bare_tables(pieces: Sequence[Piece], rules: Rules) -> list[Table]:
    """The tables, within one of the page's columns, that only the alignment of their text shows."""
    tables = []
    for run in _Strip(pieces, rect_around(pieces), np.empty(0)).runs():
        if sum(bool(row.gaps) for row in run) > 2:
            area = rect_around(piece for row in run for piece in row.pieces).grown(0.2, 0.2)
            table = _table(area, pieces, rules.within(area))
            tables += [table] if table and _is_aligned(table, 3) else []
    return tables


def _is_aligned(table: Table, least_rows: int) -> bool:
    """Whether two columns have several cells whose text starts, ends or centres at one place."""
    aligned = 0
    for column in {cell.column for cell in table.cells}:
        texts = [
            cell.pieces for cell in table.cells if cell.column == column and cell.columns == 1 and cell.pieces
        ]
        if sum(pieces[0].text.startswith((":", "：")) for pieces in texts) > len(texts) / 2:
            return False  # Labels and their values are sentences.
        edges = np.array([(rect.left, rect.x, rect.right) for rect in map(rect_around, texts)]).reshape(-1, 3)
        together = (np.abs(edges[:, None] - edges) < 0.5).sum(axis=0).max(initial=0)
        aligned += together >= max(least_rows, 0.4 * len(texts))
    return aligned > 1


class _Strip:
    """The rows in an upright strip of the page. Its level rules, at `ruled`, part it into bands."""

    def __init__(self, pieces: Sequence[Piece], area: Rect, ruled: Floats) -> None:
        self._area, self._ruled = area, ruled
        self._rows = [
            _Row(row) for row in in_rows([piece for piece in pieces if not piece.crosswise], LOOSE_ROW)
        ]
        self._bands = np.searchsorted(ruled, [row.rect.y for row in self._rows]).tolist()

    def runs(self) -> Iterator[list[_Row]]:
        """The runs of rows that keep to the same columns."""
        rows, place, done = self._rows, 0, 0
        while place < len(rows):
            if not rows[place].gaps or not self._follows(place, place, rows[place]):
                place += 1
                continue
            first = last = place
            model = rows[place]
            while (
                first > done
                and self._follows(first - 1, first, model)
                and self._is_tied(first - 1, first, model)
            ):
                first -= 1
            while place + 1 < len(rows) and self._follows(place + 1, place, model):
                place += 1
                if rows[place].gaps:
                    model, last = rows[place], place
                elif last == place - 1 and self._is_tied(place, last, model):
                    last = place
            yield rows[first : last + 1]
            place = done = last + 1

    def _is_enclosed(self, place: int) -> bool:
        return bool(0 < self._bands[place] < len(self._ruled))

    def _is_banner(self, place: int) -> bool:
        """Whether the row is alone between two close rules, as the title of a part of a table is."""
        band = self._bands[place]
        return (
            self._is_enclosed(place)
            and self._bands.count(band) == 1
            and self._ruled[band] - self._ruled[band - 1] < _BANNER
        )

    def _gap(self, place: int, other: int) -> float:
        return self._rows[max(place, other)].rect.top - self._rows[min(place, other)].rect.bottom

    def _follows(self, place: int, other: int, model: _Row) -> bool:
        """Whether a row may go on a table that has reached the `other`, and whose last columns are `model`'s."""
        row = self._rows[place]
        if row.is_caption or row.rect.left < self._area.left - 1 or row.rect.right > self._area.right + 1:
            return False
        widest = (
            _ROW_GAP
            + bool(row.gaps and self._rows[other].gaps)
            + 2 * (self._is_enclosed(place) and self._is_enclosed(other))
        )
        between = self._ruled[slice(*sorted((self._bands[place], self._bands[other])))]
        is_parted = self._gap(place, other) > widest or (len(between) and np.ptp(between) > _SPACER)
        return not is_parted and (_keeps_to(row, model) or self._is_banner(place))

    def _is_tied(self, place: int, other: int, model: _Row) -> bool:
        """Whether a row of one piece, at the table's edge, is part of it."""
        row = self._rows[place]
        if self._bands[place] != self._bands[other]:
            return place < other and self._is_banner(place) and wording.is_numbered(row.pieces[0].text)
        starts = [piece.rect.left for piece in model.pieces if piece.rect.left > model.gaps[0][0]]
        in_column = self._gap(place, other) < 1 and any(abs(start - row.rect.left) < 1 for start in starts)
        return in_column or (self._is_enclosed(place) and _keeps_to(row, model))


def _keeps_to(row: _Row, model: _Row) -> bool:
    """Whether the row leaves open at least half of the gaps in the model."""
    free = [(-np.inf, row.rect.left), *gaps(row.pieces, MIN_GAP), (row.rect.right, np.inf)]
    kept = sum(any(min(stop, b) - max(start, a) > 0.4 for a, b in free) for start, stop in model.gaps)
    return 2 * kept >= len(model.gaps)
