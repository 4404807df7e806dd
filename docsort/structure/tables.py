"""Finds a page's tables: those with a network of rules, those ruled only across, and bare ones.

Lengths are in text heights.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from docsort.layout.rects import Rect, groups, near
from docsort.layout.rules import Rules
from docsort.structure import wording
from docsort.structure.grid import Table, divide
from docsort.structure.pieces import LOOSE_ROW, Piece, gaps, in_rows, rect_around
from docsort.structure.runs import COLUMN_GAP, ROW_GAP, Strip, TableRow
from docsort.types import Floats

_SAME_END = 1.5  # The rules of one table end this close to one another.
_MIN_WIDTH = 6
_SQUARE = 2.8
_PROSE = 11  # Lines this long, on both sides of a gap, are a page's columns.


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
            TableRow(row) for row in in_rows([piece for piece in pieces if band.holds(piece.rect)], LOOSE_ROW)
        ]
        parted = sum(bool(gaps(row.pieces, 2 * COLUMN_GAP)) for row in rows)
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
    row = TableRow(
        sorted((piece for cell in first for piece in cell.pieces), key=lambda piece: piece.rect.left)
    )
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
        for run in Strip(free, strip, places).runs():
            text = rect_around(piece for row in run for piece in row.pieces)
            ruled = places[(places > text.top - ROW_GAP) & (places < text.bottom + ROW_GAP)]
            if len(ruled) > 1 and sum(bool(row.gaps) for row in run) > 1:
                area = Rect(strip.left, text.top - 0.2, strip.right, text.bottom + 0.2)
                table = _table(area, free, rules.within(area))
                tables += [table] if table and _is_aligned(table, 2) else []
    return tables


def bare_tables(pieces: Sequence[Piece], rules: Rules) -> list[Table]:
    """The tables, within one of the page's columns, that only the alignment of their text shows."""
    tables = []
    for run in Strip(pieces, rect_around(pieces), np.empty(0)).runs():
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
