"""The text that a PDF's page holds already, found through pdfium."""

import ctypes
import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pikepdf import Matrix
from pypdfium2 import raw

from docsort.loading.errors import decoding
from docsort.loading.pdf import PdfSheet
from docsort.loading.pdf_fonts import address, font_name
from docsort.loading.pdf_rendering import PDFIUM_LOCK
from docsort.output.formats import printable
from docsort.output.text_layer import inverse, placement
from docsort.searchable.old_layer import DRAWN, HIDDEN, Source
from docsort.types import Box, TextLine, Word


class Group(NamedTuple):
    """Text that is sound or garbage as a whole. It `is_unseen` if invisible or under a picture, as an OCR's is."""

    source: Source
    is_unseen: bool


@dataclass(frozen=True, eq=False)
class Run:
    """One of pdfium's text objects. `size` is its type size in pixels, and `angle` is as for a `TextLine`."""

    handle: Any
    group: Group
    size: float
    angle: float


class Character(NamedTuple):
    """`row` and `word` count the page's lines and words. The box is in the pixels of the page as loaded."""

    text: str
    box: Box
    run: Run
    row: int
    word: int


def characters_of(sheet: PdfSheet) -> list[Character]:
    """All but white space. One that stands for no printable character is U+FFFD."""
    found, row, word = [], 0, 0
    with PDFIUM_LOCK, decoding(), closing(sheet.handle.get_textpage()) as page:
        text, runs = page.raw, _Runs(sheet, page)
        for index, character in _decoded(page):
            ends_line = character == "\n" or (character < " " and raw.FPDFText_IsHyphen(text, index))
            if not character.isspace():
                shown = "-" if ends_line else character if printable(character) == character else "\ufffd"
                found.append(Character(shown, runs.box(index), runs.run(index), row, word))
            row, word = row + ends_line, word + (ends_line or character.isspace())
    return found


def lines_of(characters: Sequence[Character]) -> tuple[TextLine, ...]:
    lines = []
    for _, row in groupby(characters, lambda character: character.row):
        groups = [list(word) for _, word in groupby(row, lambda character: character.word)]
        words = tuple(
            Word(Box.around(one.box for one in group), "".join(one.text for one in group), 1.0)
            for group in groups
        )
        text, angle = " ".join(word.text for word in words), groups[0][0].run.angle
        lines.append(TextLine(Box.around(word.box for word in words), None, text, 1.0, words, angle=angle))
    return tuple(lines)


def _decoded(page: pdfium.PdfTextPage) -> Iterator[tuple[int, str]]:
    """pdfium gives a character beyond U+FFFF as two surrogates."""
    codes = [raw.FPDFText_GetUnicode(page.raw, index) for index in range(page.count_chars())]
    for index, code in enumerate(codes):
        if 0xD800 <= code < 0xDC00 and index + 1 < len(codes):
            pair = "".join(map(chr, codes[index : index + 2])).encode("utf-16", "surrogatepass")
            yield index, pair.decode("utf-16", "replace")[0]
        elif not 0xDC00 <= code < 0xE000:
            yield index, chr(code) if code <= 0x10FFFF and code not in (0xFFFE, 0xFFFF) else "\ufffd"


class _Runs:
    """Looks up the characters of a page, and describes each of its text objects once."""

    def __init__(self, sheet: PdfSheet, page: pdfium.PdfTextPage) -> None:
        self._text, self._rotation = page.raw, sheet.handle.get_rotation()
        self._to_pixels = inverse(placement(sheet.size, sheet.handle.get_bbox(), self._rotation)).shorthand
        self._places = {address(text): place for place, text in enumerate(sheet.contents.texts)}
        self._covers = [
            (image.texts_before, inverse(Matrix(*image.matrix.get())))
            for image in sheet.contents.images
            if image.texts_before and image.share
        ]
        self._runs: dict[int, Run] = {}
        self._rectangle = raw.FS_RECTF()

    def box(self, index: int) -> Box:
        edges, (a, b, c, d, e, f) = self._rectangle, self._to_pixels
        raw.FPDFText_GetLooseCharBox(self._text, index, edges)
        xs = sorted((a * edges.left + c * edges.top + e, a * edges.right + c * edges.bottom + e))
        ys = sorted((b * edges.left + d * edges.top + f, b * edges.right + d * edges.bottom + f))
        return Box(max(round(xs[0]), 0), max(round(ys[0]), 0), max(round(xs[1]), 0), max(round(ys[1]), 0))

    def run(self, index: int) -> Run:
        handle = raw.FPDFText_GetTextObject(self._text, index)
        if (key := address(handle)) not in self._runs:
            self._runs[key] = self._described(handle, index, self._places.get(key))
        return self._runs[key]

    def _described(self, handle: Any, index: int, place: int | None) -> Run:
        """`place` is among the page's text objects that are not invisible."""
        matrix = raw.FS_MATRIX()
        raw.FPDFText_GetMatrix(self._text, index, matrix)
        zoom = math.hypot(matrix.c, matrix.d) * math.hypot(*self._to_pixels[:2])
        size = abs(raw.FPDFText_GetFontSize(self._text, index)) * zoom
        angle = (math.degrees(math.atan2(matrix.b, matrix.a)) - self._rotation) % 360
        if place is None:
            return Run(handle, Group(HIDDEN, is_unseen=True), size, angle)
        is_covered = any(
            place < texts_before
            and all(0 <= value <= 1 for value in to_image.transform((matrix.e, matrix.f)))
            for texts_before, to_image in self._covers
        )
        return Run(handle, Group(_source(handle), is_covered or _is_transparent(handle)), size, angle)


def _source(text: Any) -> Source:
    font, length = raw.FPDFTextObj_GetFont(text), ctypes.c_size_t()
    raw.FPDFFont_GetFontData(font, None, 0, length)  # That of a stand-in, if the font is not embedded.
    if not length.value:
        return DRAWN
    return length.value if raw.FPDFFont_GetIsEmbedded(font) else font_name(font)


def _is_transparent(text: Any) -> bool:
    *colour, alpha = (ctypes.c_uint() for _ in range(4))
    return bool(raw.FPDFPageObj_GetFillColor(text, *colour, alpha)) and not alpha.value
