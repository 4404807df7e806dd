"""Finds what stands outside a page's flow: running heads, page numbers and footnotes. Lengths are in text heights."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from docsort.layout.rects import Rect, near
from docsort.layout.rules import Rules
from docsort.structure import wording
from docsort.structure.pieces import Piece, in_rows, rect_around

_HEAD, _FOOT = 0.115, 0.11  # Of the page's height.
_APART = 1.0  # The least gap between furniture and the body.
_FAR = 7
_MAX_ROWS = 3
_MIN_PAGE = 25  # The height of the smallest picture that is a page, and not a cutting.


def furniture(
    pieces: Sequence[Piece], page: Rect, rules: Rules, tables: Sequence[Rect], size: float
) -> tuple[list[Piece], list[Piece]]:
    """The pieces at the head and at the foot of the page. `size` is that of its running text."""
    if page.height < _MIN_PAGE or not pieces:
        return [], []
    rows = in_rows(pieces)
    content = Rect.around([*tables, *(piece.rect for piece in pieces)])
    is_free = near(rules.level, rules.upright, 0.3, 0.3).sum(axis=1) < 2  # It is not the side of a box.
    long = rules.level[is_free & (rules.level[:, 2] - rules.level[:, 0] > 0.7 * content.width), 1].tolist()
    head = _Margin(page.top, 1, _HEAD * page.height, long, tables, content, size).furniture(rows)
    rest = [row for row in reversed(rows) if row[0] not in head]
    return head, _Margin(page.bottom, -1, _FOOT * page.height, long, tables, content, size).furniture(rest)


@dataclass(frozen=True)
class _Margin:
    """It runs from the page's `edge`, `inwards` along y. `ruled` has the places of long rules."""

    edge: float
    inwards: int
    width: float
    ruled: Sequence[float]
    tables: Sequence[Rect]
    content: Rect
    size: float

    def depths(self, rect: Rect) -> list[float]:
        return sorted(self.inwards * (side - self.edge) for side in (rect.top, rect.bottom))

    def furniture(self, rows: Sequence[list[Piece]]) -> list[Piece]:
        """The outermost rows, up to the first gap or rule that sets them off. `rows` come from the edge."""
        for count in range(1, min(len(rows), _MAX_ROWS) + 1):
            outer = [piece for row in rows[:count] for piece in row]
            depth = self.depths(rect_around(outer))[1]
            rest = [*self.tables, *(piece.rect for row in rows[count:] for piece in row)]
            gap = min((self.depths(rect)[0] for rect in rest), default=depth) - depth
            beyond = (self.inwards * (at - self.edge) - depth for at in self.ruled)
            is_ruled_off = any(-0.3 < distance < min(gap - 0.5, 2.5) for distance in beyond)
            if self._is_furniture(outer, count, depth / self.width, gap, is_ruled_off):
                return outer
        return []

    def _is_furniture(
        self, pieces: Sequence[Piece], rows: int, depth: float, gap: float, is_ruled_off: bool
    ) -> bool:
        """`depth` is how far the pieces reach into the page, in margins."""
        texts, is_foot = [piece.text for piece in pieces], self.inwards < 0
        if all(map(wording.is_page_number, texts)) and rows == 1:
            return gap > 0.5 and (depth < 2 or (len(texts) == 1 and is_foot and gap > _APART))
        if any(wording.is_caption(text) or wording.ends_sentence(text) for text in texts):
            return False
        if any(map(wording.is_page_number, texts)) and rows == 1:
            return depth < 1.3 and gap > _APART
        is_prose = rows > 1 and any(piece.length > 0.7 * self.content.width for piece in pieces)
        if depth > 1 or is_prose or any(map(wording.is_numbered, texts)):
            return False
        size, is_flush = (
            max(piece.size for piece in pieces) / self.size,
            pieces[0].rect.left < self.content.left + 2,
        )
        if size < 1.2:
            is_like_body = size > 0.92 and is_flush and depth > 0.75
            return is_ruled_off or gap > _APART * (3 if is_like_body else 1.3 if depth < 0.85 else 2)
        # Large type here is a title, unless it is placed as only an emblem is.
        is_aside = is_foot or rect_around(pieces).left > self.content.x
        return gap > _FAR or (is_aside and gap > 2 * _APART) or (is_ruled_off and len(pieces) > 1)


def footnote_start(rows: Sequence[Sequence[Piece]], rules: Rules, size: float) -> int:
    """How many of a column's rows come before its footnotes, which are small and stand below a short rule."""
    column = rect_around(piece for row in rows for piece in row)
    left, places, right, _ = rules.level.T
    for at in np.sort(
        places[(np.abs(left - column.left) < 1.5) & (right - left < 0.75 * column.width)]
    ).tolist():
        count = sum(row[0].rect.y < at for row in rows)
        notes = [piece for row in rows[count:] for piece in row]
        is_above_notes = count > len(rows) / 2 and notes and notes[0].rect.top - at < 2
        if is_above_notes and sum(piece.size for piece in notes) < 0.97 * size * len(notes):
            return count
    return len(rows)
