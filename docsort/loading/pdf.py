"""Pages from a PDF: its scanned image where that is the whole page, and otherwise pdfium's rendering."""

import io
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import BinaryIO, ParamSpec, TypeVar

import pypdfium2 as pdfium

from docsort.loading.errors import damaged, decoding
from docsort.loading.options import LoadOptions
from docsort.loading.pdf_fonts import check_fonts
from docsort.loading.pdf_images import (
    Contents,
    Placed,
    check_whole,
    has_plain_images,
    scan_raster,
    stored_depths,
    survey,
)
from docsort.loading.pdf_rendering import PDFIUM_LOCK, Renderer, render
from docsort.loading.raster import raster_page
from docsort.types import DocsortError, Gray, Page

Arguments = ParamSpec("Arguments")
Pixels = TypeVar("Pixels")

RENDER_DPI = 300
POINTS_AN_INCH = 72
# Page sizes lie as dpi tags do, so the rendering's size is held between these.
LEAST_LONG_SIDE = 1500
MOST_PIXELS = 35_000_000  # A2 at 300 dpi.
A4_PIXELS = 8_700_000
LARGE_SHARE, SCAN_SHARE = 0.2, 0.9  # Of the page's area.
MOST_STAMPS = 5  # Text objects, paths and annotations.

# pdfium keeps all that it has parsed until the document is closed, but then has to find its pages again.
SCANS_BETWEEN_REOPENING = 16
SCAN_PIXELS, TYPED_PAGES_A_SCAN = 1_000_000, 32  # What counts as one scan.
TAIL_BYTES = 4096
MOST_PADDING_BYTES = 1 << 20


@dataclass(frozen=True, kw_only=True)
class PdfSheet(Page):
    """A page with pdfium's objects for it, which last until the document's next page is asked for."""

    document: "PdfDocument"
    handle: pdfium.PdfPage
    contents: Contents


class PdfDocument:
    def __init__(self, file: BinaryIO, name: str, options: LoadOptions) -> None:
        self._file, self._name, self._options = file, name, options
        self._page: pdfium.PdfPage | None = None
        self._scans_held = 0.0
        with PDFIUM_LOCK:
            self._pdf = _open(file, options.password)
            self.count = len(self._pdf)
            self.is_encrypted = bool(pdfium.raw.FPDF_GetSecurityHandlerRevision(self._pdf) >= 0)
        self._depths = cache(partial(stored_depths, file, options.password))

    def page(self, number: int) -> Page:
        with PDFIUM_LOCK, decoding():
            page = self._load(number)
            contents = survey(page)
            pixels = sum(math.prod(image.size) for image in contents.images)
            self._scans_held += min(pixels / SCAN_PIXELS, 1) + 1 / TYPED_PAGES_A_SCAN
            loaded = self._loaded(page, number, contents)
            loaded = replace(loaded, dpi=loaded.size[0] / page.get_width() * POINTS_AN_INCH)
            return PdfSheet(**vars(loaded), document=self, handle=page, contents=contents)

    def _loaded(self, page: pdfium.PdfPage, number: int, contents: Contents) -> Page:
        for image in contents.images:
            self._options.check_pixels(*image.size)
        is_bare_scan = len(contents.images) == 1 and not contents.marks
        if is_bare_scan and self._has_plain_images:  # noqa: SIM102
            if raster := scan_raster(page, contents.images[0], self._depths):
                scan = raster_page(raster, self._name, number, self._options)
                return replace(scan, decode=_locked(scan.decode), decode_colour=_locked(scan.decode_colour))
        large = [image for image in contents.images if image.share >= LARGE_SHARE]
        for image in large:
            check_whole(image, self._depths)
        size = _rendered_size(page.get_size(), large, contents.marks, is_bare_scan=is_bare_scan)
        self._options.check_pixels(*size)
        check = cache(partial(check_fonts, page, contents.texts, has_scan=bool(large)))

        def draw(pixels: Gray) -> None:
            check()
            render(page, pixels)

        renderer = Renderer(draw, size)
        return Page(self._name, number, size, renderer.gray, renderer.colour)

    @cached_property
    def _has_plain_images(self) -> bool:
        return has_plain_images(self._file)

    def _load(self, number: int) -> pdfium.PdfPage:
        if self._page:
            self._page.close()
        if self._scans_held >= SCANS_BETWEEN_REOPENING:
            self._scans_held = 0
            self._pdf.close()
            self._pdf = _open(self._file, self._options.password)
        self._page = self._pdf[number - 1]
        return self._page

    def close(self) -> None:
        with PDFIUM_LOCK:
            self._pdf.close()


def _open(file: BinaryIO, password: str | None) -> pdfium.PdfDocument:
    try:
        pdf = pdfium.PdfDocument(file, password)
    except pdfium.PdfiumError as error:
        if error.err_code == pdfium.raw.FPDF_ERR_SECURITY:
            raise DocsortError("locked by a certificate or DRM; save an unprotected copy") from error
        if error.err_code != pdfium.raw.FPDF_ERR_PASSWORD:
            raise damaged("no pages can be found in the PDF") from error
        if password is None:
            raise DocsortError("password-protected; give its password with --password") from error
        try:
            return _open(file, None)  # A copy-protected file in the same batch wants no password.
        except DocsortError:
            raise DocsortError("password-protected, and --password does not open it") from error
    # pdfium rebuilds a lost index, and then draws the pages without the objects that are gone.
    if not pdfium.raw.FPDF_DocumentHasValidCrossReferenceTable(pdf) and b"%%EOF" not in _tail(file):
        pdf.close()
        raise damaged("the end of the PDF is missing")
    return pdf


def _tail(file: BinaryIO) -> bytes:
    file.seek(max(file.seek(0, io.SEEK_END) - MOST_PADDING_BYTES, 0))
    return file.read().rstrip(b"\0 \r\n")[-TAIL_BYTES:]


def _locked(decode: Callable[Arguments, Pixels]) -> Callable[Arguments, Pixels]:
    def locked(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Pixels:
        with PDFIUM_LOCK:
            return decode(*arguments, **keywords)

    return locked


def _rendered_size(
    points: tuple[float, float], large: Sequence[Placed], marks: int, *, is_bare_scan: bool
) -> tuple[int, int]:
    """A scan keeps its own resolution. Layers and text over it may be finer, and get at least 300 dpi.

    Scanners often state a vast page, so a scan with a few stamps is taken to be A4. A page with text of its
    own is as large as it says, whatever photographs it shows.
    """
    width, height = points
    is_scan = large and (
        not marks or (marks <= MOST_STAMPS and max(image.share for image in large) >= SCAN_SHARE)
    )
    zoom = max(RENDER_DPI / POINTS_AN_INCH, LEAST_LONG_SIDE / max(points))
    zoom = min(zoom, math.sqrt((A4_PIXELS if is_scan else MOST_PIXELS) / (width * height)))
    if large:
        finest = max(image.pixels_a_point for image in large)
        zoom = finest if is_bare_scan else max(zoom, finest)
    return max(round(width * zoom), 1), max(round(height * zoom), 1)
