"""The images on a PDF's page, and when one of them can be taken without rendering.

Callers hold `PDFIUM_LOCK`.
"""

import ctypes
import io
import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, BinaryIO

import cv2
import numpy as np
import pypdfium2 as pdfium
from PIL.JpegImagePlugin import JpegImageFile
from pypdfium2 import raw

from docsort.loading import jpeg
from docsort.loading.errors import damaged
from docsort.loading.images import image_raster
from docsort.loading.pixels import colour_of_array
from docsort.loading.raster import Raster
from docsort.types import Gray, Rgb

Depths = Mapping[tuple[int, int], int]
"""The least number of bits a sample among a file's images of each (width, height)."""

FIT_TOLERANCE = 0.002  # Of the page's width or height.
SQUARE_TOLERANCE = 0.02

# pdfium does not tell of an image's masks, inverted samples or optional visibility. But an image's dictionary
# is never compressed or encrypted, so a file whose bytes lack these keys has none of them.
_IMAGE_EFFECTS = re.compile(
    rb"/(?:SMask(?!\s*/None)|Mask\b|OC\b|ColorTransform\s*0"
    rb"|Decode\b(?!\s*\[(?:\s*0(?:\.0*)?\s+1(?:\.0*)?)+\s*\]))"
)
_CHUNK_BYTES = 1 << 20
_OVERLAP_BYTES = 64
_MOST_BYTES_SEARCHED = 1 << 28  # Each worker searches the whole file, which must not outweigh the gain.

_PLAIN_COLOURS = (raw.FPDF_COLORSPACE_DEVICEGRAY, raw.FPDF_COLORSPACE_DEVICERGB, raw.FPDF_COLORSPACE_ICCBASED)
_CHANNELS = {
    raw.FPDF_COLORSPACE_INDEXED: 1,
    raw.FPDF_COLORSPACE_SEPARATION: 1,
    raw.FPDF_COLORSPACE_DEVICECMYK: 4,
}

# The EXIF orientation by where the image's rows and columns run on the page, with y growing downwards.
_ORIENTATIONS = {
    (1, 0, 0, 1): 1,
    (-1, 0, 0, 1): 2,
    (-1, 0, 0, -1): 3,
    (1, 0, 0, -1): 4,
    (0, 1, 1, 0): 5,
    (0, 1, -1, 0): 6,
    (0, -1, -1, 0): 7,
    (0, -1, 1, 0): 8,
}


@dataclass(frozen=True)
class Placed:
    """An image on a page, of whose area it covers `share`.

    `matrix` maps the unit square to points; `is_plain` is unclipped and opaque. It is drawn after the first
    `texts_before` of the page's text objects.
    """

    image: pdfium.PdfImage
    size: tuple[int, int]
    matrix: pdfium.PdfMatrix
    is_plain: bool
    share: float
    texts_before: int

    @property
    def pixels_a_point(self) -> float:
        a, b, c, d, _, _ = self.matrix.get()
        return math.sqrt(self.size[0] * self.size[1] / abs(a * d - b * c))


@dataclass(frozen=True)
class Contents:
    """What a page shows. `texts` are its text objects, and `marks` counts them with its paths and annotations."""

    images: list[Placed]
    texts: list[Any]
    marks: int
    annotations: int


def survey(page: pdfium.PdfPage) -> Contents:
    """In the order of drawing. An invisible OCR layer shows nothing, and is left out."""
    images, texts, paths, annotations = [], [], 0, raw.FPDFPage_GetAnnotCount(page)
    area = math.prod(page.get_size())
    stack = [(page_objects(page), pdfium.PdfMatrix(), True)]
    while stack:
        objects, outer, outer_is_plain = stack[-1]
        for handle in objects:
            kind = raw.FPDFPageObj_GetType(handle)
            if kind == raw.FPDF_PAGEOBJ_TEXT:
                if not _is_invisible_text(handle):
                    texts.append(handle)
            elif kind not in (raw.FPDF_PAGEOBJ_FORM, raw.FPDF_PAGEOBJ_IMAGE):
                paths += 1
            else:
                item = pdfium.PdfObject(handle, page=page)
                matrix, is_plain = item.get_matrix().multiply(outer), outer_is_plain and _is_plain(handle)
                if kind == raw.FPDF_PAGEOBJ_FORM:
                    stack.append((_children(handle), matrix, is_plain))
                    break
                share = abs(matrix.a * matrix.d - matrix.b * matrix.c) / area
                images.append(Placed(item, item.get_px_size(), matrix, is_plain, share, len(texts)))
        else:
            stack.pop()
    return Contents(images, texts, len(texts) + paths + annotations, annotations)


def page_objects(page: pdfium.PdfPage) -> Iterator[Any]:
    return (raw.FPDFPage_GetObject(page, index) for index in range(raw.FPDFPage_CountObjects(page)))


def _children(form: Any) -> Iterator[Any]:
    return (raw.FPDFFormObj_GetObject(form, index) for index in range(raw.FPDFFormObj_CountObjects(form)))


def _is_invisible_text(handle: Any) -> bool:
    return bool(raw.FPDFTextObj_GetTextRenderMode(handle) == raw.FPDF_TEXTRENDERMODE_INVISIBLE)


def _is_plain(handle: Any) -> bool:
    clips = raw.FPDFClipPath_CountPaths(raw.FPDFPageObj_GetClipPath(handle))
    return clips <= 0 and not raw.FPDFPageObj_HasTransparency(handle)


def has_plain_images(file: BinaryIO) -> bool:
    length = file.seek(0, io.SEEK_END)
    if length > _MOST_BYTES_SEARCHED:
        return False
    for start in range(0, length, _CHUNK_BYTES):
        file.seek(start)
        found = _IMAGE_EFFECTS.search(file.read(_CHUNK_BYTES + _OVERLAP_BYTES))
        if found and found.start() < _CHUNK_BYTES:
            return False
    return True


def scan_raster(page: pdfium.PdfPage, placed: Placed, depths: Callable[[], Depths]) -> Raster | None:
    """The image itself, if it fills the page and looks as it is stored."""
    orientation = _orientation(page, placed.matrix)
    filters = placed.image.get_filters()
    # pdfium decodes JPEG 2000 just to describe it, and can render it at a reduced resolution.
    if not placed.is_plain or orientation is None or "JPXDecode" in filters:
        return None
    metadata = placed.image.get_metadata()
    if metadata.colorspace == raw.FPDF_COLORSPACE_UNKNOWN:  # A stencil, painted in some other colour.
        return None
    raster = None
    if filters[-1:] == ["DCTDecode"] and metadata.colorspace in _PLAIN_COLOURS:
        raster = _jpeg_raster(placed)
    if raster is None:
        check_whole(placed, depths)
        colour = partial(_decode_colour_bitmap, placed.image)
        raster = Raster(placed.size, partial(_decode_bitmap, placed.image), decode_colour=colour)
    a, b, c, d, _, _ = placed.matrix.get()
    aspect = (math.hypot(c, d) / placed.size[1]) / (math.hypot(a, b) / placed.size[0])
    is_square = abs(aspect - 1) < SQUARE_TOLERANCE
    return raster._replace(orientation=orientation, pixel_aspect=1 if is_square else aspect)


def _orientation(page: pdfium.PdfPage, matrix: pdfium.PdfMatrix) -> int | None:
    """How the image lies on the page as displayed; None unless its corners are the page's corners."""
    steps = 10_000
    corners = []
    for corner in ((0, 1), (1, 1), (0, 0)):  # The image's top left, top right and bottom left.
        x, y = ctypes.c_int(), ctypes.c_int()
        raw.FPDF_PageToDevice(page, 0, 0, steps, steps, 0, *matrix.on_point(*corner), x, y)
        corners.append((x.value / steps, y.value / steps))
    nearest = np.round(corners).clip(0, 1).astype(int)
    if np.abs(nearest - corners).max() > FIT_TOLERANCE:
        return None
    return _ORIENTATIONS.get(tuple((nearest[1:] - nearest[0]).ravel().tolist()))


def _jpeg_raster(placed: Placed) -> Raster | None:
    """None for what only pdfium gets right: CMYK, and headers that the PDF has to correct."""
    data = bytes(placed.image.get_data(decode_simple=True))
    try:
        header = JpegImageFile(io.BytesIO(data))
    except (SyntaxError, OSError, ValueError):
        return None
    if header.mode == "CMYK" or header.size != placed.size:
        return None
    return image_raster(io.BytesIO(data), "JPEG")


def _decode_bitmap(image: pdfium.PdfImage, _halvings: int) -> Gray:
    pixels = image.get_bitmap().to_numpy()
    return np.array(pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_BGR2GRAY), np.uint8)


def _decode_colour_bitmap(image: pdfium.PdfImage) -> Rgb | None:
    pixels = image.get_bitmap().to_numpy()
    return None if pixels.ndim == 2 else colour_of_array(cv2.cvtColor(pixels, cv2.COLOR_BGR2RGB))


def check_whole(placed: Placed, depths: Callable[[], Depths]) -> None:
    """pdfium draws what it can of a damaged image, and says nothing."""
    last_filter = placed.image.get_filters()[-1:]
    if last_filter == ["DCTDecode"]:
        jpeg.with_end_marker(bytes(placed.image.get_data(decode_simple=True)))
        return
    if last_filter in ([], ["FlateDecode"], ["LZWDecode"], ["RunLengthDecode"]):
        is_whole = _has_all_rows(placed, depths)
    else:
        is_whole = raw.FPDFImageObj_GetImageDataRaw(placed.image, None, 0) > 0
    if not is_whole:
        raise damaged("the data of the page's image ends too soon")


def _has_all_rows(placed: Placed, depths: Callable[[], Depths]) -> bool:
    """pdfium gives the depth after widening it to 8 or 24 bits, so the data may fit any lesser depth.

    Data that fits none exactly is either cut short or has rows to spare, which only the true depth can tell.
    """
    width, height = placed.size
    length = raw.FPDFImageObj_GetImageDataDecoded(placed.image, None, 0)
    metadata = placed.image.get_metadata()
    row_bytes = [math.ceil(width * depth / 8) for depth in range(1, max(metadata.bits_per_pixel, 1) + 1)]
    if length >= row_bytes[-1] * height or any(length // row == height for row in row_bytes):
        return True
    channels = _CHANNELS.get(metadata.colorspace, 3 if metadata.bits_per_pixel > 8 else 1)
    bits = depths().get(placed.size)
    return bits is not None and bool(length >= math.ceil(width * channels * bits / 8) * height)


def stored_depths(file: BinaryIO, password: str | None) -> Depths:
    """pdfium does not tell these, so the file is parsed a second time."""
    import pikepdf

    depths: dict[tuple[int, int], int] = {}
    try:
        pdf = pikepdf.open(file)
    except pikepdf.PasswordError:
        pdf = pikepdf.open(file, password=password or "")
    with pdf:
        for image in pdf.objects:
            if isinstance(image, pikepdf.Stream) and "/BitsPerComponent" in image and "/Width" in image:
                size = int(image.Width), int(image.Height)
                depths[size] = min(int(image.BitsPerComponent), depths.get(size, 16))
    return depths
