"""Decode JPEG at a reduced size, and tell data that ends early from data that only lacks its end marker."""

import io
from typing import BinaryIO

import numpy as np
from PIL.JpegImagePlugin import JpegImageFile

from docsort.loading.errors import damaged
from docsort.loading.pixels import colour_of_image, decode_gray
from docsort.types import Gray, Rgb

HALVINGS = 3
END_MARKER = b"\xff\xd9"
SCAN_MARKER = b"\xff\xda"
MISSING_GRAY = 128  # What libjpeg paints where the data has run out.


def decode(file: BinaryIO, halvings: int) -> Gray:
    file.seek(0)
    data = file.read()
    try:
        pixels = _draft(data, halvings)
    except OSError:
        return _draft(with_end_marker(data), halvings)
    if _has_gray_corner(pixels) and _wants_more(data, pixels, halvings):
        raise damaged("the JPEG data ends before the page does")
    return pixels


def decode_colour(file: BinaryIO) -> Rgb | None:
    file.seek(0)
    data = file.read()
    try:
        return colour_of_image(JpegImageFile(io.BytesIO(data)))
    except OSError:
        return colour_of_image(JpegImageFile(io.BytesIO(with_end_marker(data))))


def with_end_marker(data: bytes) -> bytes:
    """Some scanners leave the marker out. It is added if all of the picture is there."""
    if data.rfind(END_MARKER) > data.rfind(SCAN_MARKER) > 0:
        return data
    codes = data.rstrip(b"\0")  # Zeros that pad a cut file would pass for codes.
    closed = codes + b"\0" * codes.endswith(b"\xff") + END_MARKER
    pixels = _draft(closed, 0)
    if _has_gray_corner(pixels) or _wants_more(closed, pixels, 0):
        raise damaged("the JPEG data ends before the page does")
    return closed


def _draft(data: bytes, halvings: int) -> Gray:
    """Decode the brightness alone, and only as finely as is asked."""
    image = JpegImageFile(io.BytesIO(data))
    image.draft("L", (max(image.width >> halvings, 1), max(image.height >> halvings, 1)))
    return decode_gray(image)


def _has_gray_corner(pixels: Gray) -> bool:
    return bool((pixels[-1, -8:] == MISSING_GRAY).all())


def _wants_more(data: bytes, pixels: Gray, halvings: int) -> bool:
    """libjpeg only warns of an end marker that comes too soon.

    Bytes put before the marker change the picture only if it was still incomplete.
    """
    before, marker, after = data.rpartition(END_MARKER)
    return not np.array_equal(pixels, _draft(before + bytes(range(255)) + marker + after, halvings))
