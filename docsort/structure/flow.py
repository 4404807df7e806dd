"""Puts a page's running text in order, around its tables and figures, and makes paragraphs of it."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from heapq import merge
from itertools import accumulate, pairwise

import numpy as np

from docsort.layout.rects import Rect, groups, near, stacked
from docsort.layout.rules import NO_RULES, Rules
from docsort.structure.figures import Figure
from docsort.structure.grid import Table
from docsort.structure.margins import footnote_start
from docsort.structure.order import columns
from docsort.structure.paragraphs import Paragraph, Row, goes_on, paragraphs, usual_pitch
from docsort.structure.pieces import Piece, in_rows, printed_lines, rect_around, rects_of
from docsort.structure.placing import View
from docsort.types import Direction

Part = Paragraph | Table | Figure


@dataclass(frozen=True, eq=False)
class Inset:
    """What the text flows around: a table, a figure, or text that runs another way."""

    rect: Rect
    parts: list[Part]


def flow(
    pieces: Sequence[Piece], insets: Sequence[Inset], rules: Rules, size: float
) -> tuple[list[Part], list[Paragraph]]:
    """The parts of the page in reading order, and its footnotes. `size` is that of the running text."""
    lengths = np.bincount(
        [piece.quarters or 0 for piece in pieces],
        [piece.length * (piece.quarters is not None) for piece in pieces],
        1,
    )
    if turn := int(lengths.argmax()):
        view = View(turn)
        turned = [replace(inset, rect=view.rect(inset.rect)) for inset in insets]
        return flow([view.piece(piece) for piece in pieces], turned, view.rules(rules), size)
    turned = list(_turned_text([piece for piece in pieces if piece.quarters], size))
    pieces = [piece for piece in pieces if not piece.quarters]
    marginal = [inset for inset in turned if _is_marginal(inset, pieces, size)]
    insets = [*insets, *(inset for inset in turned if inset not in marginal)]
    found = list(in_columns(pieces, insets, rules))
    rows = [[Row(printed_lines(row)) for row in in_rows(own)] for own, _ in found]
    pitch = usual_pitch(rows)
    parts: list[Part] = []
    notes: list[Paragraph] = []
    for column, (_, held) in zip(rows, found, strict=True):
        count = footnote_start([row.pieces for row in column], rules, size) if column else 0
        notes += paragraphs(column[count:], pitch) if count < len(column) else []
        new = _column(column[:count], held, pitch)
        if (
            parts
            and new
            and isinstance(last := parts[-1], Paragraph)
            and isinstance(new[0], Paragraph)
            and goes_on(last, new[0])
        ):
            parts[-1] = replace(last, rows=last.rows + new[0].rows, room=new[0].room)
            del new[0]
        parts += new
    return [*parts, *(part for inset in marginal for part in inset.parts)], notes


def in_columns(
    pieces: Sequence[Piece], insets: Sequence[Inset], rules: Rules, *, with_notes: bool = True
) -> Iterator[tuple[list[Piece], list[Inset]]]:
    count, rects = len(pieces), stacked([piece.rect for piece in pieces] + [inset.rect for inset in insets])
    for members in (
        columns(rects, np.arange(len(rects)) < count, rules, with_notes=with_notes) if len(rects) else ()
    ):
        yield [pieces[i] for i in members if i < count], [insets[i - count] for i in members if i >= count]


def _column(rows: Sequence[Row], insets: Sequence[Inset], pitch: float) -> list[Part]:
    """An inset ends the paragraph above it, unless the text runs on beside it."""
    edge = max([row.rect.right for row in rows] + [inset.rect.right for inset in insets])
    ys = [row.rect.y for row in rows]
    breaks = {
        bisect(ys, inset.rect.top)
        for inset in insets
        if bisect(ys, inset.rect.top + 0.5) >= bisect(ys, inset.rect.bottom - 0.5)
    }
    bounds = sorted({0, *breaks, len(rows)})
    placed: list[tuple[float, Sequence[Part]]] = [
        (paragraph.rows[0].rect.y, [paragraph])
        for start, stop in pairwise(bounds)
        for paragraph in paragraphs(rows[start:stop], pitch, edge)
    ]
    ordered: list[Inset] = sorted(insets, key=lambda inset: (round(inset.rect.top / 3), inset.rect.left))
    tops = accumulate((inset.rect.top + 0.5 for inset in ordered), max)
    merged = merge(
        placed, zip(tops, (inset.parts for inset in ordered), strict=True), key=lambda each: each[0]
    )
    return [part for _, parts in merged for part in parts]


def _is_marginal(turned: Inset, text: Sequence[Piece], size: float) -> bool:
    """Whether it is a note beside all the text, which comes last. In large type it would be a title."""
    if not text or any(piece.size > 1.3 * size for part in turned.parts for piece in part.pieces):
        return False
    around = rect_around(text)
    is_headline = text[0].line.direction is Direction.VERTICAL and turned.rect.x < around.left
    return not is_headline and not around.left < turned.rect.x < around.right


def _turned_text(pieces: Sequence[Piece], size: float) -> Iterator[Inset]:
    """Each set of neighbouring lines that run the same way is put in order by itself."""
    rects, turns = rects_of(pieces), np.array([piece.quarters for piece in pieces])
    for group in groups(near(rects, rects, 3 * size, 3 * size) & (turns[:, None] == turns)):
        members = [pieces[i] for i in group]
        yield Inset(rect_around(members), flow(members, [], NO_RULES, size)[0])
