"""What Pillow leaves undone for PNG: decoding quickly, and noticing that the data ends early."""

import struct
import zlib
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from docsort.loading.errors import damaged
from docsort.loading.pixels import gray_of_array, gray_of_palette, has_colour_key
from docsort.loading.raster import Raster
from docsort.types import Gray

SMALL_BYTES, SMALL_PIXELS = 64 * 1024, 1 << 19

_FIRST_CHUNK_AT, _HEADER_AT = 8, 16
_HEADER = struct.Struct(">IIBB")  # Width, height, bits a sample and colour type.
_CHUNK_HEAD = struct.Struct(">I4s")
_CHECKSUM_BYTES = 4
# By colour type.
_CHANNELS = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}
_QUICK_MODES = {0: "mono", 2: "rgb", 3: "mono", 6: "rgba"}


class Chunk(NamedTuple):
    kind: bytes
    content: memoryview


def chunks(data: bytes) -> Iterator[Chunk]:
    """The chunks of a PNG file, as far as its data goes."""
    start, view = _FIRST_CHUNK_AT, memoryview(data)
    while start + _CHUNK_HEAD.size <= len(data):
        length, kind = _CHUNK_HEAD.unpack_from(data, start)
        end = start + _CHUNK_HEAD.size + length
        yield Chunk(kind, view[end - length : end])
        start = end + _CHECKSUM_BYTES


def quick_gray(data: bytes, header: Image.Image) -> Gray | None:
    """The page, in a third of Pillow's time. `header` is the same file, opened but not loaded.

    None leaves the file to Pillow, which knows more kinds of sample, and tells damage from harmless faults.
    """
    if has_colour_key(header) or (samples := _quick_samples(data)) is None:
        return None
    return gray_of_array(samples) if header.palette is None else _gray_of_indices(samples[..., 0], header)


def _gray_of_indices(indices: Gray, header: Image.Image) -> Gray:
    assert header.palette is not None
    colours = Image.new("P", (1, 1))
    colours.putpalette(header.palette)
    colours.info = header.info
    return gray_of_palette(colours, indices)


def _quick_samples(data: bytes) -> NDArray[np.uint8] | None:
    """The samples or palette indices, shaped (height, width, channels), if they are sound and of 8 bits."""
    width, height, depth, colour_type = _HEADER.unpack_from(data, _HEADER_AT)
    if depth != 8 or colour_type not in _QUICK_MODES:
        return None
    from kornia_rs import io as kornia

    try:
        return np.asarray(kornia.decode_image_png_u8(data, (height, width), _QUICK_MODES[colour_type]))
    except Exception:  # It raises nothing more specific.
        return None


def plain_raster(file: BinaryIO) -> Raster | None:
    """A small, sound file that holds nothing but pixels, such as a program's crop; else None.

    Pillow takes longer to parse and verify such a file than to decode it.
    """
    file.seek(0)
    data = file.read(SMALL_BYTES)
    kinds = [chunk.kind for chunk in chunks(data)]
    if kinds != [b"IHDR", *[b"IDAT"] * max(1, len(kinds) - 2), b"IEND"]:
        return None
    width, height, *_ = _HEADER.unpack_from(data, _HEADER_AT)
    if not 0 < width * height <= SMALL_PIXELS or (samples := _quick_samples(data)) is None:
        return None
    return Raster((width, height), lambda _halvings: gray_of_array(samples))


def _inflated_size(data: bytes) -> int:
    """Each row has a byte that names its filter."""
    width, height, depth, colour_type = _HEADER.unpack_from(data, _HEADER_AT)
    return int(height * (1 + (width * depth * _CHANNELS[colour_type] + 7) // 8))


def check_length(data: bytes) -> None:
    """Pillow leaves zeros in the rows that the data does not reach. Call this when the last row is zeros."""
    missing = _inflated_size(data)
    inflater = zlib.decompressobj()
    for chunk in chunks(data):
        packed = bytes(chunk.content)
        while chunk.kind == b"IDAT" and missing > 0 and (piece := inflater.decompress(packed, 1 << 20)):
            missing, packed = missing - len(piece), inflater.unconsumed_tail
    if missing > 0:
        raise damaged("the PNG data ends before the page does")
