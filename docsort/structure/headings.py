"""Tells headings and the items of lists from other paragraphs, by their type and their wording."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from statistics import median
from typing import NamedTuple

import numpy as np

from docsort.layout.lines import weighted_quantile
from docsort.structure import wording
from docsort.structure.figures import Figure
from docsort.structure.flow import Part
from docsort.structure.grid import Table
from docsort.structure.paragraphs import Paragraph
from docsort.structure.pieces import Piece
from docsort.types import BlockType

_ENOUGH = 2.0  # The weight of signs that makes a heading.
_MAX_LEVEL = 6
_LEGIBLE = 0.75  # A confidence.
_TINY = 0.68  # Of the running text's size.
# In text heights.
_MAX_LENGTH = 32
_SCRAP = 10
_ON_TABLE = 0.8
_NESTED = 0.7, 12  # How far a list stands in from the one around it.

_BRACKETED = re.compile(r"[\[【<〈].*[\]】>〉]|.{0,6}\(.\)")
_LEAD_IN = re.compile(r"[:：,]$|[:：] ")


class Type(NamedTuple):
    """Its size, and the thickness of its strokes, both in the frame's units."""

    size: float
    weight: float

    @classmethod
    def of(cls, pieces: Sequence[Piece]) -> "Type":
        """The type of most of the text."""
        lengths = [piece.length / piece.size for piece in pieces]
        if not pieces:
            return cls(1, 0)
        return cls(
            _median([piece.size for piece in pieces], lengths),
            _median([piece.weight for piece in pieces], lengths),
        )


def _median(values: Sequence[float], weights: Sequence[float]) -> float:
    return median(values) if len(values) < 4 else weighted_quantile(values, weights, 0.5)


def roles(flow: Sequence[Part], body: Type) -> list[tuple[BlockType, int | None]]:
    """Each paragraph's type of block, with the level of a heading or an item."""
    pairs = zip_longest(flow, flow[1:])
    levels = _levels(
        [each for each, after in pairs if isinstance(each, Paragraph) and _is_heading(each, after, body)]
    )
    found: list[tuple[BlockType, int | None]] = []
    indents: list[float] = []  # Of the items that enclose the next.
    for each in flow:
        if not isinstance(each, Paragraph):
            found.append((BlockType.TABLE if isinstance(each, Table) else BlockType.FIGURE, None))
        elif each not in levels and _is_item(each):
            left = each.rows[0].rect.left
            indents = [
                *(indent for indent in indents if left - _NESTED[1] < indent < left - _NESTED[0]),
                left,
            ]
            found.append((BlockType.ITEM, len(indents)))
        elif _is_stray(each, body):
            found.append((BlockType.FIGURE, None))
        else:
            indents = []
            found.append((BlockType.HEADING, levels[each]) if each in levels else (BlockType.PARAGRAPH, None))
    return found


def _is_stray(paragraph: Paragraph, body: Type) -> bool:
    """Whether it is a scrap of some picture or emblem: short, and tiny or hard to read."""
    text = " ".join(row.text for row in paragraph.rows)
    return (
        bool(text)
        and not wording.is_caption(text)
        and all(
            piece.length < _SCRAP * piece.size
            and (piece.size < _TINY * body.size or (piece.line.confidence or 0) < _LEGIBLE or len(text) == 1)
            for piece in paragraph.pieces
        )
    )


def _is_item(paragraph: Paragraph) -> bool:
    first = paragraph.rows[0]
    return first.pieces[0].bulleted or bool(wording.marker(first.text))


def _is_heading(paragraph: Paragraph, after: Part | None, body: Type) -> bool:
    """Weighs large or bold type, a number and what follows against the signs of a sentence or an item."""
    rows = paragraph.rows
    if len(rows) > 3 or _is_stray(paragraph, body):
        return False
    own, text = Type.of(paragraph.pieces), " ".join(row.text for row in rows)
    larger, bolder = own.size / body.size, own.weight / body.weight if body.weight else 1
    length = sum(piece.rect.width for piece in paragraph.pieces) / own.size
    is_long = len(rows) > 2 + (larger > 1.5) or length > _MAX_LENGTH * (1.5 if larger > 1.15 else 1)
    if is_long or larger < 0.8 or not any(map(str.isalpha, text)) or _is_caption(paragraph, after, larger):
        return False
    following = after.rows if isinstance(after, Paragraph) else []
    then = following[0].text if following else ""
    is_numbered, is_section = wording.is_numbered(text), bool(wording.section_number(text))
    leads_text = (
        bool(following)
        and not following[0].starts_item
        and (len(following) > 1 or wording.ends_sentence(then))
    )
    signs = [
        (2.0, np.interp(larger, (1.05, 1.3), (0, 1))),
        (2.0, np.interp(bolder, (1.1, 1.3), (0, 1))),
        (1.5, is_section),
        (0.7, is_numbered),
        (1.4 if is_numbered else 0.5, leads_text),
        (0.9, is_numbered and not is_section and bool(wording.section_number(then))),
        (0.8, is_numbered and isinstance(after, Table | Figure)),
        (0.5, paragraph.above > 1.3),
        (1.2, bool(_BRACKETED.fullmatch(text))),
        (-2.5, wording.ends_sentence(text)),
        (-1.5, bool(_LEAD_IN.search(text))),
        (-1.0, len(rows) > 1 and larger < 1.15),
        (-1.0, len(rows[0].pieces) > 1),
        (-1.0, _is_item(paragraph) and not is_numbered),
        (-1.0, _is_item(paragraph) and not is_section and bool(then) and _pattern(then) == _pattern(text)),
    ]
    return sum(weight * float(sign) for weight, sign in signs) >= _ENOUGH


def _is_caption(paragraph: Paragraph, after: Part | None, larger: float) -> bool:
    first, last = paragraph.rows[0], paragraph.rows[-1]
    is_on_table = isinstance(after, Table) and after.rect.top - last.rect.bottom < _ON_TABLE
    is_named = wording.is_caption(first.text) or wording.is_unit_note(first.pieces[-1].text)
    return is_named or (is_on_table and not first.starts_item and larger < 1.3)


def _pattern(text: str) -> str:
    """The form of a heading's number: `2.1` and `3.4` have the same."""
    number = wording.section_number(text) or wording.marker(text)
    for letters, like in (
        (r"\d+", "1"),
        ("[①-⑳]", "①"),
        ("[Ⅰ-Ⅻ]|[IVX]+", "I"),
        ("[가나다라마바사아자차카타파하]", "가"),
        (r"\s|\.$", ""),
    ):
        number = re.sub(letters, like, number)
    return number


def _levels(headings: Sequence[Paragraph]) -> dict[Paragraph, int]:
    """Headings of one style have one level. Larger type ranks higher, then a shorter number, then coming first."""
    styles: list[tuple[float, str, list[Paragraph]]] = []
    for heading in headings:
        size, pattern = Type.of(heading.pieces).size, _pattern(heading.rows[0].text)
        same = (style for style in styles if style[1] == pattern and abs(np.log(style[0] / size)) < 0.15)
        if style := next(same, None):
            style[2].append(heading)
        else:
            styles.append((size, pattern, [heading]))
    largest = max((size for size, _, _ in styles), default=1)
    styles.sort(key=lambda style: (int(np.log(largest / style[0]) / 0.12), max(style[1].count("1"), 1)))
    return {
        heading: min(level, _MAX_LEVEL)
        for level, (_, _, members) in enumerate(styles, 1)
        for heading in members
    }
