"""The picture of a page of an image file, in a form that a PDF can hold.

JPEG, JPEG 2000, plain PNG and Group 4 data are copied, without their metadata. Anything else is decoded, and
stored without loss unless it came from a lossy format, where that would make it many times larger.
"""

import io
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import img2pdf
import numpy as np
from PIL import ExifTags, Image
from PIL import TiffImagePlugin as tags

from docsort.loading import LoadOptions
from docsort.loading.images import image_raster
from docsort.loading.jpeg import with_end_marker
from docsort.loading.tiff import TiffDocument
from docsort.searchable import jpeg, jpeg2000
from docsort.types import Page

_JPEG_QUALITY = 92
_LOSSLESS_WEBP = b"VP8L"
_RGB = 2  # TIFF's photometric interpretation.


@dataclass(frozen=True)
class Picture:
    """`pdf` has one page with one image, which EXIF's `orientation` turns into the page as loaded."""

    pdf: bytes
    orientation: int = 1


def picture_of(page: Page, file_format: str, loading: LoadOptions) -> Picture:
    """`page.path` must lead to the file."""
    is_lossy = file_format in ("JPEG", "JPEG2000", "HEIF", "AVIF")
    copy: Callable[[], Picture | None]
    if file_format == "TIFF":
        copy = partial(_from_tiff, page, loading)
    else:
        data = Path(page.path).read_bytes()
        is_lossy |= file_format == "WEBP" and _LOSSLESS_WEBP not in data
        copy = partial(_from_file, data, file_format)
    # img2pdf and Pillow refuse rare variants with errors of many types. Decoding serves for all of them.
    with suppress(Exception):
        if picture := copy():
            return picture
    return _decoded(page, is_lossy=is_lossy)


def _from_file(data: bytes, file_format: str) -> Picture | None:
    stored: bytes | None
    match file_format:
        case "JPEG":
            stored = jpeg.bare(with_end_marker(data)) if jpeg.suits_pdf(data) else None
        case "JPEG2000":
            stored = jpeg2000.bare(data)
        case "PNG":  # img2pdf takes nothing but the pixels and their colours.
            stored = data
        case _:
            return None
    if not stored:
        return None
    image = Image.open(io.BytesIO(stored))
    if image.has_transparency_data or getattr(image, "is_animated", False):
        return None
    return Picture(_as_pdf(stored), image_raster(io.BytesIO(data), file_format).orientation)


def _from_tiff(page: Page, loading: LoadOptions) -> Picture | None:
    with (
        Path(page.path).open("rb") as file,
        closing(TiffDocument(file, page.path, loading)) as document,
        document.view(page.number) as view,
    ):
        image = tags.TiffImageFile(view)
        found, compression = image.tag_v2, image.info["compression"]
        orientation = found.get(ExifTags.Base.Orientation, 1)
        strips = list(zip(found.get(tags.STRIPOFFSETS, ()), found.get(tags.STRIPBYTECOUNTS, ()), strict=True))
        if compression == "group4" and len(strips) == 1 and orientation == 1:
            view.seek(0)
            return Picture(_as_pdf(view.read()))
        if image.mode == "1":  # Its own pixels, not the page's, which are stretched where a fax needs that.
            return Picture(_as_pdf(_encoded(image, "TIFF")))
        if compression == "tiff_jpeg":
            return _decoded(page, is_lossy=True)
        if compression != "jpeg":
            return None
        parts = []
        for start, length in strips:
            view.seek(start)
            parts.append(view.read(length))
    is_plain = parts and image.mode in ("L", "RGB") and found.get(tags.PLANAR_CONFIGURATION, 1) == 1
    colours = found.get(tags.PHOTOMETRIC_INTERPRETATION)
    tables, height = found.get(tags.JPEGTABLES, b""), found[tags.IMAGELENGTH]
    # Colours 0 is a negative, which only the decoder turns back.
    data = jpeg.joined(tables, parts, height, is_rgb=colours == _RGB) if is_plain and colours else None
    return Picture(_as_pdf(data), orientation) if data else _decoded(page, is_lossy=True)


def _decoded(page: Page, *, is_lossy: bool) -> Picture:
    """Transparent parts are laid on white, and deep samples are cut to eight bits."""
    if (pixels := page.decode_colour()) is None:
        pixels = page.decode(1)
        if not np.any((pixels > 0) & (pixels < 255)):
            return Picture(_as_pdf(_encoded(Image.fromarray(pixels > 0), "TIFF")))
    return Picture(_as_pdf(_encoded(Image.fromarray(pixels), "JPEG" if is_lossy else "PNG")))


def _encoded(image: Image.Image, file_format: str) -> bytes:
    """img2pdf turns a black and white TIFF into Group 4."""
    buffer = io.BytesIO()
    pixels = Image.frombytes(image.mode, image.size, image.tobytes())  # Without the tags of its file.
    if file_format == "JPEG":
        pixels.save(buffer, file_format, quality=_JPEG_QUALITY)
    else:
        pixels.save(buffer, file_format)
    return buffer.getvalue()


def _as_pdf(image: bytes) -> bytes:
    """Only the image is taken from this PDF, so its page has a size that no resolution can upset."""
    pdf: bytes = img2pdf.convert(
        image,
        engine=img2pdf.Engine.internal,
        layout_fun=lambda _width, _height, _dpi: (72, 72, 72, 72),
        rotation=img2pdf.Rotation.none,
        first_frame_only=True,
        nodate=True,
    )
    return pdf
