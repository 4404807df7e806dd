"""Gathers a column's rows into paragraphs. Lengths are in text heights."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from docsort.layout.rects import Rect
from docsort.structure import wording
from docsort.structure.joining import breaks_anywhere
from docsort.structure.pieces import Piece, rect_around

_INDENT = 0.45
_WIDER = 1.22  # Times the usual distance between lines.
_LARGER = 1.17
_BOLDER = 1.3
_NEARBY = 7  # Rows that show where the margin is.


@dataclass(frozen=True, eq=False)
class Row:
    pieces: list[Piece]

    @cached_property
    def rect(self) -> Rect:
        return rect_around(self.pieces)

    @cached_property
    def text(self) -> str:
        return " ".join(piece.text for piece in self.pieces if piece.text)

    @cached_property
    def main(self) -> Piece:
        return max(self.pieces, key=lambda piece: piece.rect.width)

    @property
    def starts_item(self) -> bool:
        return self.pieces[0].bulleted or bool(wording.marker(self.text) or wording.section_number(self.text))

    @property
    def first_word(self) -> float:
        """About how wide it is."""
        first = self.pieces[0]
        word = first.text.split(" ")[0]
        return (
            first.size if breaks_anywhere(word) else first.rect.width * _ems(word) / max(_ems(first.text), 1)
        )


def _ems(text: str) -> float:
    return sum(1 if letter >= "\u1100" else 0.55 for letter in text)


@dataclass(frozen=True, eq=False)
class Paragraph:
    """`room` is what its last row leaves free, `indent` how far its first stands in, `above` the gap before it."""

    rows: list[Row]
    room: float
    indent: float
    above: float

    @property
    def pieces(self) -> list[Piece]:
        return [piece for row in self.rows for piece in row.pieces]


def usual_pitch(columns: Sequence[Sequence[Row]]) -> float:
    """The distance from a full line to the next, as a multiple of their size."""
    pitches = [
        (b.rect.y - a.rect.y) / a.main.size
        for rows in columns
        for (a, b), margin in zip(pairwise(rows), _margins(rows), strict=False)
        if margin - a.rect.right < 3
        and a.rect.width > 8
        and not b.starts_item
        and not wording.ends_sentence(a.text)
    ]
    return min(float(np.median(pitches)), 2.8) if pitches else 1.7


def paragraphs(rows: Sequence[Row], pitch: float, edge: float | None = None) -> list[Paragraph]:
    """`edge` is the right side of the column, where more than these rows shows it."""
    margins, left = _margins(rows, edge), min(row.rect.left for row in rows)
    starts = [0]
    for place in range(1, len(rows)):
        if _starts_paragraph(
            rows[starts[-1] : place],
            rows[place],
            rows[place + 1 : place + 2],
            (left, margins[place - 1]),
            pitch,
        ):
            starts.append(place)
    return [
        Paragraph(
            list(rows[start:stop]),
            margins[stop - 1] - rows[stop - 1].rect.right,
            rows[start].rect.left - (rows[start + 1].rect.left if stop - start > 1 else left),
            (rows[start].rect.y - rows[start - 1].rect.y) / pitch if start else np.inf,
        )
        for start, stop in pairwise([*starts, len(rows)])
    ]


def _margins(rows: Sequence[Row], edge: float | None = None) -> list[float]:
    """For each row, how far right it could have run."""
    rights = [row.rect.right for row in rows]
    margins = []
    for place, row in enumerate(rows):
        nearby = sorted(rights[max(place - _NEARBY, 0) : place + _NEARBY + 1])
        shared = max(
            (b for a, b in pairwise(nearby) if b - a < 1), default=-np.inf
        )  # Two end together there.
        is_margin = shared > nearby[-1] - 3 and shared - row.rect.left > 10
        margins.append(shared if is_margin else max(*rights, edge or -np.inf))
    return margins


def _starts_paragraph(
    earlier: Sequence[Row], row: Row, later: Sequence[Row], sides: tuple[float, float], pitch: float
) -> bool:
    """`earlier` is the paragraph so far, `later` the next row if any, and `sides` the column's left and right."""
    last = earlier[-1]
    size, room = last.main.size, sides[1] - last.rect.right
    step, shift = row.rect.y - last.rect.y, (row.rect.left - last.rect.left) / size
    usual = last.rect.y - earlier[-2].rect.y if len(earlier) > 1 else pitch * max(size, 0.9)
    is_ended = wording.ends_sentence(last.text)
    # A row is full if the next word would not have fitted.
    is_full = room < row.first_word + (0.6 if is_ended else 2.5) * size and last.rect.width > min(
        0.4 * (sides[1] - sides[0]), 15
    )
    is_running = is_full and not is_ended
    is_apart = (
        step > (_WIDER if is_ended or len(earlier) > 1 else 1.35) * usual or row.rect.right < last.rect.left
    )
    is_caption = wording.is_caption(row.text) and (not is_running or wording.is_caption(last.text))
    is_field = wording.is_field(row.text) and wording.is_field(last.text)
    if is_apart or is_caption or is_field or _differ(last, row, is_running) or _has_gap(last):
        return True
    is_bolder = last.main.weight > _BOLDER * row.main.weight > 0 and row.main.length > 6 * size
    if is_bolder and len(earlier) == 1:
        return True
    # Running text too may have a dash or a bracketed number at the start of a line.
    is_plain_marker = row.text[:1] not in "-–—([" or (earlier[0].starts_item and shift < _INDENT)
    if row.starts_item and (is_ended or room > 0.7 or is_plain_marker) and not _ends_word(last, row):
        return True
    if abs(row.rect.x - last.rect.x) < 0.6 and abs(shift) > 1 and not is_ended:  # Centred.
        return not (room < row.first_word or (size > _LARGER and last.rect.width > row.rect.width))
    if not is_full:
        return True
    if len(earlier) > 1:
        return bool(abs(shift) > _INDENT and (is_ended or abs(shift) > 3))
    back = row.rect.left - later[0].rect.left if later else 0
    hangs = earlier[0].starts_item or (bool(later) and abs(back) < _INDENT and shift > _INDENT)
    return is_ended and not hangs and (shift > _INDENT or (back > _INDENT and shift > -_INDENT))


def _has_gap(row: Row) -> bool:
    """Whether it has more white than a justified line may."""
    return sum(piece.rect.width for piece in row.pieces) < 0.7 * row.rect.width


def _ends_word(last: Row, row: Row) -> bool:
    """Whether what looks like the Korean list marker `다.` is the end of a sentence."""
    return (
        row.text.startswith("다.") and "가" <= last.text[-1:] <= "힣" and not wording.ends_sentence(last.text)
    )


def _differ(first: Row, second: Row, is_running: bool = True) -> bool:
    """Whether two rows are in type of different sizes. A short row shows its size poorly."""
    a, b = first.main, second.main
    is_doubtful = is_running or min(a.length / a.size, b.length / b.size) < 3
    return max(a.size, b.size) > (1.4 if is_doubtful else 1.25) * min(a.size, b.size)


def goes_on(first: Paragraph, second: Paragraph) -> bool:
    """Whether a paragraph at the foot of one column goes on at the head of the next."""
    last, row = first.rows[-1], second.rows[0]
    is_full = first.room < row.first_word + 1 and last.rect.width > 8 and not wording.ends_sentence(last.text)
    is_fresh = (row.starts_item and not _ends_word(last, row)) or (
        second.indent > _INDENT and not first.rows[0].starts_item
    )
    return (
        is_full
        and row.rect.y < last.rect.y
        and not is_fresh
        and not _differ(last, row)
        and not wording.is_caption(row.text)
        and not wording.is_caption(first.rows[0].text)
    )
