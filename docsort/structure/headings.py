"""Tells headings and the items of lists from other paragraphs, by their type and their wording."""

import re
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from docsort.layout.lines import weighted_quantile
from docsort.structure import wording
from docsort.structure.flow import Part
from docsort.structure.grid import Table
from docsort.structure.paragraphs import Paragraph
from docsort.structure.pieces import Piece
from docsort.types import BlockType

_MAX_LENGTH = 32  # Of a heading, in its own text heights.
_MAX_LEVEL = 6
_SCRAP = 10
_TINY = 0.68
_LEGIBLE = 0.75
_ON_TABLE = 0.8
_NESTED = 0.7, 12  # Text heights by which a list stands in from the one around it.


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
    chosen = [
        paragraph
        for place, paragraph in enumerate(flow)
        if isinstance(paragraph, Paragraph)
        and not _is_stray(paragraph, body)
        and _evidence(paragraph, flow[place + 1 : place + 2], body) >= 2
    ]
    levels = _levels(chosen)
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


def _evidence(paragraph: Paragraph, after: Sequence[Part], body: Type) -> float:
    """How much speaks for a heading: large or bold type, a number, and text that follows."""
    if len(rows := paragraph.rows) > 3:
        return 0
    own = Type.of(paragraph.pieces)
    text = " ".join(row.text for row in rows)
    length = sum(piece.rect.width for piece in paragraph.pieces) / own.size
    larger, bolder = own.size / body.size, own.weight / body.weight if body.weight else 1
    if (
        len(rows) > 2 + (larger > 1.5)
        or length > _MAX_LENGTH * (1 + (larger > 1.15) / 2)
        or not any(map(str.isalpha, text))
    ):
        return 0
    if wording.is_caption(text) or wording.is_unit_note(rows[0].pieces[-1].text) or larger < 0.8:
        return 0
    following = next((each for each in after if isinstance(each, Paragraph)), None)
    is_numbered, is_section = wording.is_numbered(text), bool(wording.section_number(text))
    leads_text = (
        following is not None
        and not following.rows[0].starts_item
        and (len(following.rows) > 1 or wording.ends_sentence(following.rows[0].text))
    )
    leads_like = (
        following is not None and _is_item(paragraph) and _pattern(following.rows[0].text) == _pattern(text)
    )
    is_on_table = any(
        isinstance(each, Table) and each.rect.top - rows[-1].rect.bottom < _ON_TABLE for each in after
    )
    if is_on_table and not rows[0].starts_item and larger < 1.3:
        return 0  # It is the table's caption.
    evidence = float(np.interp(larger, (1.05, 1.3), (0, 2)) + np.interp(bolder, (1.1, 1.3), (0, 2)))
    evidence += 1.5 * is_section + 0.7 * is_numbered + (1.4 if is_numbered else 0.5) * leads_text
    evidence += 0.5 * (paragraph.above > 1.3) + 0.8 * (is_numbered and bool(after) and following is None)
    evidence += 1.2 * bool(re.fullmatch(r"[\[【<〈].*[\]】>〉]|.{0,6}\(.\)", text))
    evidence -= (
        2.5 * wording.ends_sentence(text)
        + 1.5 * bool(re.search(r"[:：,]$|[:：] ", text))
        + 1.0 * (len(rows) > 1 and larger < 1.15)
    )
    evidence -= (
        1.0 * (_is_item(paragraph) and not is_numbered)
        + 1.0 * (leads_like and not is_section)
        + 1.0 * (len(rows[0].pieces) > 1)
    )
    return evidence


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
