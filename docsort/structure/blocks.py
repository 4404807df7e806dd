"""Makes the blocks of a result from a page's parts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from docsort.layout.rects import Rect, groups, near, stacked
from docsort.layout.rules import NO_RULES
from docsort.structure.figures import Figure
from docsort.structure.flow import Part, flow
from docsort.structure.grid import Table
from docsort.structure.headings import Type, roles
from docsort.structure.joining import Joiner, one_after_another
from docsort.structure.paragraphs import Paragraph, Row
from docsort.structure.pieces import Piece, box_around, in_rows, printed_lines
from docsort.types import Block, BlockType, Box, Cell

Boxes = Callable[[Sequence[Rect]], list[Box]]


@dataclass(frozen=True)
class Parts:
    """A page from top to bottom."""

    head: Sequence[Piece]
    body: Sequence[Part]
    notes: Sequence[Paragraph]
    foot: Sequence[Piece]


def make_blocks(parts: Parts, body: Type, boxes_of: Boxes) -> tuple[Block, ...]:
    """`body` is the type of the running text, and `boxes_of` finds parts of the frame on the page."""
    running = [part for part in (*parts.body, *parts.notes) if isinstance(part, Paragraph)]
    joiner = Joiner([row.text for row in part.rows] for part in running)

    def text_block(kind: BlockType, rows: Sequence[Row], level: int | None = None) -> Block:
        lines = tuple(piece.line for row in rows for piece in row.pieces)
        texts = [row.text for row in rows]
        text = (
            joiner.join(texts)
            if kind not in (BlockType.FIGURE, BlockType.FURNITURE)
            else " ".join(filter(None, texts))
        )
        return Block(kind, box_around(lines), lines, text, level)

    blocks = [text_block(BlockType.FURNITURE, [row]) for row in _rows(parts.head)]
    kinds = roles(parts.body, body)
    for part, (kind, level) in zip(parts.body, kinds, strict=True):
        if isinstance(part, Table):
            blocks.append(_table_block(part, joiner, boxes_of))
        elif isinstance(part, Figure):
            blocks += [text_block(BlockType.FIGURE, _labels(part.pieces))] if part.pieces else []
        else:
            blocks.append(text_block(kind, part.rows, level))
    blocks += [text_block(BlockType.PARAGRAPH, note.rows) for note in parts.notes]
    return (*blocks, *(text_block(BlockType.FURNITURE, [row]) for row in _rows(parts.foot)))


def _table_block(table: Table, joiner: Joiner, boxes_of: Boxes) -> Block:
    whole, *boxes = boxes_of([table.rect, *(cell.rect for cell in table.cells)])
    cells = []
    for cell, box in zip(table.cells, boxes, strict=True):
        rows = _rows(cell.pieces)
        lines = tuple(piece.line for row in rows for piece in row.pieces)
        # A line that leaves room for the next word was ended on purpose.
        runs: list[list[str]] = [[]]
        for row, following in zip(rows, [*rows[1:], None], strict=False):
            runs[-1].append(row.text)
            if following and cell.rect.width - row.rect.width > following.first_word + 2 * row.main.size:
                runs.append([])
        text = reduce(one_after_another, [*filter(None, map(joiner.join, runs))] or [""])
        cells.append(Cell(cell.row, cell.column, cell.rows, cell.columns, text, box, lines))
    lines = tuple(line for cell in cells for line in cell.lines)
    return Block(BlockType.TABLE, whole, lines, cells=tuple(cells))


def _labels(pieces: Sequence[Piece]) -> list[Row]:
    """A figure's rows, label by label. The lines of one label stand close together."""
    pieces = sorted(pieces, key=lambda piece: piece.rect.top)
    rects = stacked(piece.rect.grown(0.5 * piece.size, 0.45 * piece.size) for piece in pieces)
    return [row for label in groups(near(rects, rects, 0, 0)) for row in _rows([pieces[i] for i in label])]


def _rows(pieces: Sequence[Piece]) -> list[Row]:
    """The rows of a cell or a figure, whose text may run any way."""
    if len(pieces) > 1 and np.mean([bool(piece.quarters) for piece in pieces]) > 0.5:
        return [
            row
            for part in flow(pieces, [], NO_RULES, 1)[0]
            if isinstance(part, Paragraph)
            for row in part.rows
        ]
    return [Row(printed_lines(row)) for row in in_rows(pieces)]
