"""The text that a PDF's page holds already, found through pdfium."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import groupby

import pypdfium2 as pdfium
from pikepdf import Matrix
from pypdfium2 import raw

from docsort.loading.errors import decoding
from docsort.loading.pdf import PDFIUM_LOCK
from docsort.loading.pdf_images import survey
from docsort.output.formats import printable
from docsort.output.geometry import bounds
from docsort.output.text_layer import placement
from docsort.types import Box, Page, TextLine, Word

# Scanners, courts and libraries print a few lines over a scan: a page number, a date, a notice.
_LONGEST_STAMP = 300  # Characters.
_SCAN_SHARE = 0.4  # Of the page's area, covered by pictures.


@dataclass(frozen=True)
class PdfPage:
    """`box` is the part of the page that is shown, in points, and `rotation` its /Rotate.

    `hidden` is the text of an earlier OCR. Lines are in the pixels of the page as loaded.
    """

    box: tuple[float, float, float, float]
    rotation: int
    visible: tuple[TextLine, ...]
    hidden: tuple[TextLine, ...]
    is_scan: bool

    @property
    def has_text(self) -> bool:
        """A scan does not have text merely because something is stamped on it."""
        characters = sum(len(word.text) for line in self.visible for word in line.words)
        return bool(self.hidden) or characters > (_LONGEST_STAMP if self.is_scan else 0)


@dataclass(frozen=True)
class _Character:
    text: str
    box: Box
    angle: float
    is_hidden: bool


def inspect_page(page: Page, password: str | None) -> PdfPage:
    """`page.path` must lead to the PDF."""
    with PDFIUM_LOCK, decoding(), closing(_open(page.path, password)) as pdf:
        sheet = pdf[page.number - 1]
        box, rotation = sheet.get_bbox(), sheet.get_rotation()
        rows = list(_rows(sheet.get_textpage(), placement(page.size, box, rotation).inverse(), rotation))
        covered = sum(image.share for image in survey(sheet).images)
    visible, hidden = (
        tuple(line for row in rows if (line := _line(row, is_hidden))) for is_hidden in (False, True)
    )
    return PdfPage(box, rotation, visible, hidden, covered >= _SCAN_SHARE)


def _open(path: str, password: str | None) -> pdfium.PdfDocument:
    try:
        return pdfium.PdfDocument(path)
    except pdfium.PdfiumError:
        return pdfium.PdfDocument(path, password)


def _rows(text: pdfium.PdfTextPage, to_pixels: Matrix, rotation: int) -> Iterator[list[_Character | None]]:
    """The characters of each line, with None for a space."""
    row: list[_Character | None] = []
    codes = [raw.FPDFText_GetUnicode(text, index) for index in range(text.count_chars())]
    for index, character in _characters(codes):
        if character.isspace():
            row.append(None)
        else:
            left, bottom, right, top = text.get_charbox(index, loose=True)
            xs, ys = zip(to_pixels.transform((left, bottom)), to_pixels.transform((right, top)), strict=True)
            box = Box(*(max(round(value), 0) for value in (min(xs), min(ys), max(xs), max(ys))))
            mode = raw.FPDFTextObj_GetTextRenderMode(raw.FPDFText_GetTextObject(text, index))
            angle = -(math.degrees(raw.FPDFText_GetCharAngle(text, index)) + rotation) % 360
            ends_line = bool(raw.FPDFText_IsHyphen(text, index))
            shown = "-" if ends_line else character if printable(character) == character else "\ufffd"
            row.append(_Character(shown, box, angle, mode == raw.FPDF_TEXTRENDERMODE_INVISIBLE))
            character = "\n" if ends_line else character
        if character == "\n":
            yield row
            row = []
    yield row


def _characters(codes: Sequence[int]) -> Iterator[tuple[int, str]]:
    """pdfium gives a character beyond U+FFFF as two surrogates."""
    for index, code in enumerate(codes):
        if 0xD800 <= code < 0xDC00 and index + 1 < len(codes):
            pair = "".join(map(chr, codes[index : index + 2])).encode("utf-16", "surrogatepass")
            yield index, pair.decode("utf-16", "replace")[0]
        elif not (0xDC00 <= code < 0xE000 or code in (0, 0xFFFE, 0xFFFF) or code > 0x10FFFF):
            yield index, chr(code)


def _line(row: Sequence[_Character | None], is_hidden: bool) -> TextLine | None:
    runs = groupby(row, lambda character: character is not None and character.is_hidden == is_hidden)
    groups = [[character for character in run if character] for is_wanted, run in runs if is_wanted]
    if not groups:
        return None
    words = tuple(
        Word(
            bounds(character.box for character in group), "".join(character.text for character in group), 1.0
        )
        for group in groups
    )
    text = " ".join(word.text for word in words)
    return TextLine(bounds(word.box for word in words), None, text, 1.0, words, angle=groups[0][0].angle)
