"""Finds runs of rows that keep to the same columns, as those of a table do. Lengths are in text heights."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from docsort.layout.rects import Rect
from docsort.structure import wording
from docsort.structure.grid import MIN_GAP
from docsort.structure.pieces import LOOSE_ROW, Piece, gaps, in_rows, rect_around
from docsort.types import Floats

ROW_GAP = 2.6  # The most between two rows. It is more if both have columns, and more again between rules.
_SPACER = 2.2  # A wider empty band parts two tables.
_BANNER = 3
COLUMN_GAP = 0.8  # The least that shows a row to have columns.


@dataclass(frozen=True, eq=False)
class TableRow:
    pieces: list[Piece]

    @cached_property
    def rect(self) -> Rect:
        return rect_around(self.pieces)

    @cached_property
    def gaps(self) -> list[tuple[float, float]]:
        return gaps(self.pieces, COLUMN_GAP)

    @cached_property
    def is_caption(self) -> bool:
        first, last = self.pieces[0].text, self.pieces[-1].text
        return len(self.gaps) < 2 and (wording.is_caption(first) or wording.is_unit_note(last))


class Strip:
    """The rows in an upright strip of the page. Its level rules, at `ruled`, part it into bands."""

    def __init__(self, pieces: Sequence[Piece], area: Rect, ruled: Floats) -> None:
        self._area, self._ruled = area, ruled
        self._rows = [
            TableRow(row) for row in in_rows([piece for piece in pieces if not piece.crosswise], LOOSE_ROW)
        ]
        self._bands = np.searchsorted(ruled, [row.rect.y for row in self._rows]).tolist()

    def runs(self) -> Iterator[list[TableRow]]:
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

    def _follows(self, place: int, other: int, model: TableRow) -> bool:
        """Whether a row may go on a table that has reached the `other`, and whose last columns are `model`'s."""
        row = self._rows[place]
        if row.is_caption or row.rect.left < self._area.left - 1 or row.rect.right > self._area.right + 1:
            return False
        widest = (
            ROW_GAP
            + bool(row.gaps and self._rows[other].gaps)
            + 2 * (self._is_enclosed(place) and self._is_enclosed(other))
        )
        between = self._ruled[slice(*sorted((self._bands[place], self._bands[other])))]
        is_parted = self._gap(place, other) > widest or (len(between) and np.ptp(between) > _SPACER)
        return not is_parted and (_keeps_to(row, model) or self._is_banner(place))

    def _is_tied(self, place: int, other: int, model: TableRow) -> bool:
        """Whether a row of one piece, at the table's edge, is part of it."""
        row = self._rows[place]
        if self._bands[place] != self._bands[other]:
            return place < other and self._is_banner(place) and wording.is_numbered(row.pieces[0].text)
        starts = [piece.rect.left for piece in model.pieces if piece.rect.left > model.gaps[0][0]]
        in_column = self._gap(place, other) < 1 and any(abs(start - row.rect.left) < 1 for start in starts)
        return in_column or (self._is_enclosed(place) and _keeps_to(row, model))


def _keeps_to(row: TableRow, model: TableRow) -> bool:
    """Whether the row leaves open at least half of the gaps in the model."""
    free = [(-np.inf, row.rect.left), *gaps(row.pieces, MIN_GAP), (row.rect.right, np.inf)]
    kept = sum(any(min(stop, b) - max(start, a) > 0.4 for a, b in free) for start, stop in model.gaps)
    return 2 * kept >= len(model.gaps)
