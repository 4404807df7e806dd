"""What Pillow leaves undone for PNG: noticing that the data ends early, and opening small files quickly."""

import struct
import zlib
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np
from PIL import Image

from docsort.loading.errors import damaged
from docsort.loading.pixels import gray_of_array
from docsort.loading.raster import Raster
from docsort.types import Gray

SMALL_BYTES, SMALL_PIXELS = 64 * 1024, 1 << 19

_FIRST_CHUNK_AT, _HEADER_AT = 8, 16
# Width, height, bits a sample, colour type and interlacing; it reaches to the next chunk.
_HEADER = struct.Struct(">IIBB2x?4x")
_CHUNK_HEAD = struct.Struct(">I4s")
_CHECKSUM_BYTES = 4
# By colour type.
_CHANNELS = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}
_PLAIN_MODES = {0: "L", 2: "RGB"}


class Chunk(NamedTuple):
    kind: bytes
    content: memoryview
    checksum: bytes

    @property
    def is_sound(self) -> bool:
        return zlib.crc32(self.content, zlib.crc32(self.kind)).to_bytes(_CHECKSUM_BYTES) == self.checksum


def plain_raster(file: BinaryIO) -> Raster | None:
    """A small, sound file of 8-bit grey or RGB without metadata, such as a program's crop; else None.

    Pillow takes longer to parse and verify such a file than to decode it.
    """
    file.seek(0)
    data = file.read(SMALL_BYTES)
    if (packed := _packed_pixels(data)) is None:
        return None
    width, height, depth, colour_type, interlaced = _HEADER.unpack_from(data, _HEADER_AT)
    mode = _PLAIN_MODES.get(colour_type)
    if mode is None or depth != 8 or interlaced or not 0 < width * height <= SMALL_PIXELS:
        return None

    def decode(_halvings: int) -> Gray:
        samples = Image.frombytes(mode, (width, height), packed, "zip", mode).tobytes()
        if not any(samples[-width:]):
            check_length(data)
        return gray_of_array(np.frombuffer(bytearray(samples), np.uint8).reshape(height, width, -1))

    return Raster((width, height), decode)


def chunks(data: bytes) -> Iterator[Chunk]:
    """The chunks of a PNG file, as far as its data goes."""
    start, view = _FIRST_CHUNK_AT, memoryview(data)
    while start + _CHUNK_HEAD.size <= len(data):
        length, kind = _CHUNK_HEAD.unpack_from(data, start)
        end = start + _CHUNK_HEAD.size + length
        yield Chunk(kind, view[end - length : end], data[end : end + _CHECKSUM_BYTES])
        start = end + _CHECKSUM_BYTES


def _packed_pixels(data: bytes) -> bytes | None:
    """None when a checksum fails, or there is any chunk besides the header, the pixels and the end."""
    found = list(chunks(data))
    is_plain = [chunk.kind for chunk in found] == [b"IHDR", *[b"IDAT"] * max(1, len(found) - 2), b"IEND"]
    if not is_plain or not all(chunk.is_sound for chunk in found):
        return None
    return b"".join(chunk.content for chunk in found[1:-1])


def check_length(data: bytes) -> None:
    """Pillow leaves zeros in the rows that the data does not reach. Call this when the last row is zeros."""
    width, height, depth, colour_type, _ = _HEADER.unpack_from(data, _HEADER_AT)
    missing = height * (1 + width * depth * _CHANNELS[colour_type] // 8)
    inflater = zlib.decompressobj()
    for chunk in chunks(data):
        packed = bytes(chunk.content)
        while chunk.kind == b"IDAT" and missing > 0 and (piece := inflater.decompress(packed, 1 << 20)):
            missing, packed = missing - len(piece), inflater.unconsumed_tail
    if missing > 0:
        raise damaged("the PNG data ends before the page does")
