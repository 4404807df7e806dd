"""A PDF's page as it is given to the reader: without its annotations, and without the text that it has already.

An annotation can be deleted later, so its words must not get into the text layer. Nor may those that it hides.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import cv2
import numpy as np
import pypdfium2 as pdfium
from pypdfium2 import raw

from docsort.loading.pdf import PdfSheet
from docsort.loading.pdf_images import page_objects
from docsort.loading.pdf_rendering import Renderer, render
from docsort.types import Gray, Page

_HIDING = 64  # An annotation hides what it lets through less of than this, out of 255.
_GROUND_SIDE, _GROUND_BLUR = 200, 9  # Pixels. No writing is left in a copy so small and so blurred.

_GLANCE_DPI, _GLANCE_SIDE = 100, 1000  # At least; the latter in pixels.
_SHARP = 16  # Grey levels.
_WORD_SIDE, _WORD_BENDS = 24, 30  # A square of so many pixels holds so many bends in any word.


def view(sheet: PdfSheet, without: Sequence[Any] = ()) -> Page:
    """`without` holds the text objects to leave out."""
    if not sheet.contents.marks:
        return sheet

    def draw(pixels: Gray) -> None:
        with _left_out(without):
            render(sheet.handle, pixels, annotations=False)
        if sheet.contents.annotations:
            _erase(pixels, _hidden_by_annotations(sheet.handle, pixels.shape[:2]))

    renderer = Renderer(draw, sheet.size)
    return Page(sheet.path, sheet.number, sheet.size, renderer.gray, renderer.colour, sheet.dpi)


def glance(page: Page) -> Gray:
    return page.decode(max(_GLANCE_DPI / (page.dpi or _GLANCE_DPI), _GLANCE_SIDE / max(page.size)))


def may_show_writing(pixels: Gray) -> bool:
    """For a `glance`. Rules and boxes change along one axis at a time, and letters along both at once."""
    bends = np.abs(np.diff(np.diff(pixels.astype(np.int16), axis=0), axis=1)) > _SHARP
    if not bends.any():
        return False
    counts = cv2.boxFilter(bends.view(np.uint8), cv2.CV_16U, (_WORD_SIDE, _WORD_SIDE), normalize=False)
    return bool(counts.max() >= _WORD_BENDS)


@contextmanager
def _left_out(objects: Sequence[Any]) -> Iterator[None]:
    for handle in objects:
        raw.FPDFPageObj_SetIsActive(handle, False)
    try:
        yield
    finally:
        for handle in objects:
            raw.FPDFPageObj_SetIsActive(handle, True)


def _hidden_by_annotations(page: pdfium.PdfPage, shape: tuple[int, ...]) -> Gray:
    """Not 0 where the annotations look the same on white as on black, or mark something for redaction."""
    on_white, on_black = np.full(shape, 255, np.uint8), np.zeros(shape, np.uint8)
    with _left_out(list(page_objects(page))):
        render(page, on_white)
        render(page, on_black)
    hidden = (cv2.absdiff(on_white, on_black) < _HIDING).view(np.uint8)
    to_pixels = pdfium.PdfPosConv(page, (0, 0, shape[1], shape[0], 0)).to_bitmap
    for start, end in _redactions(page):
        cv2.rectangle(hidden, to_pixels(*start), to_pixels(*end), 1, cv2.FILLED)
    return hidden


def _redactions(page: pdfium.PdfPage) -> Iterable[tuple[tuple[float, float], tuple[float, float]]]:
    """Until a redaction is applied, its mark is a mere outline, or is not drawn at all."""
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation, box = raw.FPDFPage_GetAnnot(page, index), raw.FS_RECTF()
        is_redaction = raw.FPDFAnnot_GetSubtype(annotation) == raw.FPDF_ANNOT_REDACT
        if is_redaction and raw.FPDFAnnot_GetRect(annotation, box):
            yield (box.left, box.top), (box.right, box.bottom)
        raw.FPDFPage_CloseAnnot(annotation)


def _erase(pixels: Gray, mask: Gray) -> None:
    """With the colour of the ground nearby, since a comment's letters would show in any other."""
    if mask.any():
        height, width = mask.shape
        step = math.ceil(max(height, width) / _GROUND_SIDE)
        ground = cv2.medianBlur(np.ascontiguousarray(pixels[::step, ::step]), _GROUND_BLUR)
        cv2.copyTo(cv2.resize(ground, (width, height)), mask, pixels)
