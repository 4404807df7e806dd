"""Makes a document of the lines that were read: tables, figures, headings and paragraphs, in reading order."""

from collections.abc import Sequence
from dataclasses import replace
from heapq import nlargest

from docsort.language.catalogue import RIGHT_TO_LEFT
from docsort.layout.rects import centres_in
from docsort.layout.regions import Regions
from docsort.layout.rules import Rules
from docsort.structure.blocks import Parts, make_blocks
from docsort.structure.figures import Figure, find_figures
from docsort.structure.flow import Inset, flow, in_columns
from docsort.structure.grid import Table
from docsort.structure.headings import Type
from docsort.structure.margins import furniture
from docsort.structure.pieces import Piece, with_labels_joined
from docsort.structure.placing import Sheet, View
from docsort.structure.tables import bare_tables, open_tables, ruled_tables
from docsort.types import Direction, Line, PageResult, TextLine

_SAMPLE = 8


def arrange(result: PageResult, read: Sequence[tuple[Line, TextLine]], regions: Regions) -> PageResult:
    """The result with its blocks, and its lines in their order. Each line's spine runs the way it was read."""
    if not read:
        return replace(result, lines=(), blocks=())
    assert result.size and regions.frame
    sheet = Sheet(regions, regions.frame, result.size, View(is_mirrored=result.script in RIGHT_TO_LEFT))
    pieces, rules, is_vertical = sheet.place(read), sheet.rules, result.direction is Direction.VERTICAL
    if not is_vertical:
        pieces = with_labels_joined(pieces, rules)
    size = Type.of(pieces).size

    tables = [table for table in ruled_tables(pieces, rules) if not _is_vertical(table)]
    drawn = sheet.drawings([piece.rect for piece in pieces] + [table.rect for table in tables])
    pieces, rules = _without(pieces, tables), _outside(rules, tables)
    figures = find_figures(pieces, drawn, rules, sheet.page, size, is_vertical=is_vertical)
    pieces = _without(pieces, figures)
    tables += open_tables(pieces, rules)
    pieces = _without(pieces, tables)

    head, foot = furniture(pieces, sheet.page, rules, [table.rect for table in tables], size)
    pieces = [piece for piece in pieces if piece not in head and piece not in foot]
    for column, _ in (
        [] if is_vertical else in_columns(pieces, _insets(*tables, *figures), rules, with_notes=False)
    ):
        tables += bare_tables(column, rules) if column else []

    pieces = sheet.with_type(_without(pieces, tables))
    # A page of tables may have little else than headings.
    sample = nlargest(
        _SAMPLE, (piece for table in tables for piece in table.pieces), lambda piece: piece.length
    )
    body = Type.of(pieces + sheet.with_type(sample))
    parts = Parts(head, *flow(pieces, _insets(*tables, *figures), _outside(rules, tables), body.size), foot)
    blocks = make_blocks(parts, body, sheet.boxes)
    return replace(result, lines=tuple(line for block in blocks for line in block.lines), blocks=blocks)


def _insets(*parts: Table | Figure) -> list[Inset]:
    return [Inset(part.rect, [part]) for part in parts]


def _is_vertical(table: Table) -> bool:
    """Ruled columns of vertical writing are no table."""
    return 2 * sum(piece.length for piece in table.pieces if piece.quarters) > sum(
        piece.length for piece in table.pieces
    )


def _without(pieces: Sequence[Piece], holders: Sequence[Table | Figure]) -> list[Piece]:
    taken = {piece for holder in holders for piece in holder.pieces}
    return [piece for piece in pieces if piece not in taken]


def _outside(rules: Rules, tables: Sequence[Table]) -> Rules:
    for table in tables:
        area = table.rect.grown(0.6, 0.6)
        rules = Rules(*(each[~centres_in(each, area)] for each in (rules.level, rules.upright)))
    return rules
