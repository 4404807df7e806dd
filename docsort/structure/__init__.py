"""Makes a document of the lines that were read: tables, figures, headings and paragraphs, in reading order."""

from collections.abc import Sequence
from dataclasses import replace

from docsort.layout.rects import centres_in
from docsort.layout.regions import Regions
from docsort.layout.rules import Rules
from docsort.structure.blocks import Parts, make_blocks
from docsort.structure.figures import Figure, drawings, find_figures
from docsort.structure.flow import Inset, flow, in_columns
from docsort.structure.grid import Table
from docsort.structure.headings import Type
from docsort.structure.margins import furniture
from docsort.structure.pieces import Piece, with_labels_joined
from docsort.structure.placing import View, page_box, place, with_type
from docsort.structure.tables import bare_tables, open_tables, ruled_tables
from docsort.types import Direction, Line, PageResult, Script, TextLine

_RIGHT_TO_LEFT = (Script.ARABIC, Script.HEBREW)


def arrange(result: PageResult, read: Sequence[tuple[Line, TextLine]], regions: Regions) -> PageResult:
    """The result with its blocks, and its lines in their order. Each line's spine runs the way it was read."""
    if not read:
        return replace(result, lines=(), blocks=())
    assert result.size and regions.frame
    size, marks, zoom = result.size, regions.marks, result.size[0] / regions.gray.shape[1]
    frame, view = regions.frame, View(is_mirrored=result.script in _RIGHT_TO_LEFT)
    rules = view.rules(regions.rules)
    pieces = [view.piece(piece) for piece in place(read, frame)]
    if marks:
        pieces = with_type(pieces, regions.gray, zoom, marks, view)
    is_vertical = result.direction is Direction.VERTICAL
    if not is_vertical:
        pieces = with_labels_joined(pieces, rules)

    tables = [table for table in ruled_tables(pieces, rules) if not _is_vertical(table)]
    drawn = drawings(marks, [view.rect(each.rect) for each in (*pieces, *tables)]) if marks else []
    pieces, rules = _without(pieces, tables), _outside(rules, tables)
    figures = find_figures(pieces, [view.rect(rect) for rect in drawn], rules, Type.of(pieces).size)
    pieces = _without(pieces, figures)
    tables += open_tables(pieces, rules)
    pieces = _without(pieces, tables)

    page = frame.page(regions.gray.shape)
    head, foot = furniture(pieces, page, rules, [table.rect for table in tables], Type.of(pieces).size)
    pieces = [piece for piece in pieces if piece not in head + foot]
    insets = [Inset(each.rect, [each]) for each in (*tables, *figures)]
    if not is_vertical:
        bare = [
            table
            for own, _ in in_columns(pieces, insets, rules, with_notes=False)
            if own
            for table in bare_tables(own, rules)
        ]
        pieces, insets = _without(pieces, bare), insets + [Inset(table.rect, [table]) for table in bare]
        tables += bare

    body = Type.of(pieces, tables)
    parts = Parts(head, *flow(pieces, insets, _outside(rules, tables), body.size), foot)
    blocks = make_blocks(parts, body, lambda rect: page_box(view.rect(rect), frame, zoom, size))
    return replace(result, lines=tuple(line for block in blocks for line in block.lines), blocks=blocks)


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
