"""The lines that were read, placed in the page's frame, and how they stand in rows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from docsort.layout.rects import Rect, groups, overlaps, stacked
from docsort.layout.rules import Rules
from docsort.structure import wording
from docsort.types import Box, Floats, TextLine

# In text heights.
_SAME_ROW = 0.5
LOOSE_ROW = 0.9  # Cells that are centred beside one another may be half a line out of step.
_SPACE = 1.6  # The widest in a justified line.
_AFTER_MARKER = 3
_LETTER_SPACE = 5.5


@dataclass(frozen=True, eq=False)
class Piece:
    """A line in a frame whose x runs the way that the page is read.

    `size` is the height of its text, and `weight` the thickness of its strokes, or 0 where that is not known.
    `quarters` is how far it runs clockwise from x, or None for a lone character. `bulleted` says that a bullet
    stands before it which was not read.
    """

    rect: Rect
    line: TextLine
    size: float
    quarters: int | None = 0
    weight: float = 0.0
    bulleted: bool = False

    @property
    def text(self) -> str:
        return self.line.text or ""

    @property
    def crosswise(self) -> bool:
        return self.quarters in (1, 3)

    @property
    def length(self) -> float:
        return max(self.rect.width, self.rect.height)


def rects_of(pieces: Iterable[Piece]) -> Floats:
    return stacked(piece.rect for piece in pieces)


def rect_around(pieces: Iterable[Piece]) -> Rect:
    return Rect.around(piece.rect for piece in pieces)


def box_around(lines: Iterable[TextLine]) -> Box:
    return Box.around(line.box for line in lines)


def in_rows(pieces: Sequence[Piece], reach: float = _SAME_ROW) -> list[list[Piece]]:
    """Rows from the top, each from the left. Neighbours whose middles are within `reach` heights share a row."""
    pieces = sorted(pieces, key=lambda piece: piece.rect.y)
    if all(b.rect.y - a.rect.y > reach * max(a.size, b.size) for a, b in pairwise(pieces)):
        return [[piece] for piece in pieces]
    rects = rects_of(pieces)
    y, height = (rects[:, 1] + rects[:, 3]) / 2, np.array([piece.size for piece in pieces])
    beside = overlaps(rects, rects)[0] < 0.5 * np.minimum(height[:, None], rects[:, 2] - rects[:, 0])
    level = beside & (
        np.abs(y[:, None] - y)
        < reach * np.minimum(1.3 * np.minimum(height[:, None], height), np.maximum(height[:, None], height))
    )
    # Each is linked to its nearest neighbours alone, so that a row may wander.
    distance = np.where(level & (rects[:, 0] > rects[:, [0]]), rects[:, 0] - rects[:, [2]], np.inf)
    linked = np.isfinite(distance) & (
        (distance <= distance.min(axis=1, keepdims=True)) | (distance <= distance.min(axis=0))
    )
    rows = sorted(groups(linked), key=lambda row: y[row[len(row) // 2]])
    return [sorted((pieces[i] for i in row), key=lambda piece: piece.rect.left) for row in rows]


def gaps(pieces: Iterable[Piece], least: float) -> list[tuple[float, float]]:
    """The stretches of x between the pieces that are at least this wide."""
    spans = sorted((piece.rect.left, piece.rect.right) for piece in pieces)
    found, reached = [], spans[0][1]
    for left, right in spans[1:]:
        if left - reached >= least:
            found.append((reached, left))
        reached = max(reached, right)
    return found


def with_labels_joined(pieces: Sequence[Piece], rules: Rules) -> list[Piece]:
    """A letter-spaced label, such as `성    명`, is one piece, and so are a list's marker and its text."""
    x, top, _, bottom = rules.upright.T

    def belong(first: Piece, second: Piece) -> bool:
        a, b = first.rect, second.rect
        gap = (b.left - a.right) / b.height
        spaced = gap < _LETTER_SPACE and wording.are_one_label(first.text, second.text)
        marked = gap < _AFTER_MARKER and wording.is_marker(first.text) and not wording.is_figure(second.text)
        return (spaced or marked) and not (
            (x > a.x) & (x < b.left + 0.3) & (top < a.y) & (bottom > a.y)
        ).any()

    joined = [piece for piece in pieces if piece.crosswise]
    for row in in_rows([piece for piece in pieces if not piece.crosswise]):
        joined += _joined(row, [belong(*pair) for pair in pairwise(row)])
    return joined


def printed_lines(row: Sequence[Piece]) -> list[Piece]:
    """A row of one paragraph or cell, with the pieces joined that only a space parts."""
    return _joined(row, [b.rect.left - a.rect.right < _SPACE * b.size for a, b in pairwise(row)])


def _joined(row: Sequence[Piece], links: Sequence[bool]) -> list[Piece]:
    joined = [row[0]]
    for piece, is_linked in zip(row[1:], links, strict=True):
        last = joined[-1]
        if is_linked and last.text and piece.text and not (last.crosswise or piece.crosswise):
            joined[-1] = _merged(last, piece)
        else:
            joined.append(piece)
    return joined


def _merged(first: Piece, second: Piece) -> Piece:
    """The longer of the two gives the height, the script and the engine."""
    main, lines = max(first, second, key=lambda piece: piece.rect.width), (first.line, second.line)
    confidence = np.average(
        [line.confidence or 0 for line in lines], weights=[len(first.text), len(second.text)]
    )
    line = replace(
        main.line,
        box=box_around(lines),
        text=f"{first.text} {second.text}",
        confidence=float(confidence),
        words=first.line.words + second.line.words,
    )
    rect = main.rect._replace(left=first.rect.left, right=max(first.rect.right, second.rect.right))
    return replace(main, rect=rect, line=line, bulleted=first.bulleted)
