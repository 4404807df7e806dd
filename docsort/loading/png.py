"""What Pillow leaves undone for PNG: noticing that the data ends early, and decoding quickly."""

import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import BinaryIO, NamedTuple

import deflate
import numpy as np
from PIL import Image

from docsort.loading.errors import damaged
from docsort.loading.pixels import gray_of_array
from docsort.loading.raster import Raster
from docsort.types import Gray

SMALL_BYTES, SMALL_PIXELS = 64 * 1024, 1 << 19
MOST_INFLATED_BYTES = 40 << 20
"""An A4 page in colour at 300 dpi. A larger one is left to Pillow, which does not hold all its data at once."""

_FIRST_CHUNK_AT, _HEADER_AT = 8, 16
# Width, height, bits a sample, colour type and interlacing; it reaches to the next chunk.
_HEADER = struct.Struct(">IIBB2x?4x")
_CHUNK_HEAD = struct.Struct(">I4s")
_CHECKSUM_BYTES = 4
_ZLIB_HEADER, _BLOCK_HEAD, _LONGEST_BLOCK = b"\x78\x01", struct.Struct("<xHH"), 0xFFFF
# By colour type.
_CHANNELS = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}
_PLAIN_MODES = {0: "L", 2: "RGB"}


class Chunk(NamedTuple):
    kind: bytes
    content: memoryview
    checksum: bytes

    @property
    def is_sound(self) -> bool:
        return (
            deflate.crc32(self.content, deflate.crc32(self.kind)).to_bytes(_CHECKSUM_BYTES) == self.checksum
        )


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


def inflate_ahead(image: Image.Image, file: BinaryIO) -> None:
    """Give an image that is not loaded yet its data from libdeflate, which is several times as fast as zlib.

    Pillow then only undoes the rows' filters. It is left to inflate a large file itself, and one whose data is
    damaged or longer than its rows, as an interlaced file's is.
    """
    file.seek(0)
    size = _inflated_size(file.read(_HEADER_AT + _HEADER.size))
    if size > MOST_INFLATED_BYTES:
        return
    file.seek(0)
    packed = b"".join(chunk.content for chunk in chunks(file.read()) if chunk.kind == b"IDAT")
    with suppress(deflate.DeflateError):
        blocks = _stored_blocks(memoryview(deflate.zlib_decompress(packed, size)))
        image.load_read = lambda _count: next(blocks, b"")  # type: ignore[attr-defined]


def _stored_blocks(rows: memoryview) -> Iterator[bytes]:
    """A zlib stream that holds the data as it is (RFC 1951, 3.2.4). Pillow stops at the last row, before its end."""
    yield _ZLIB_HEADER
    for start in range(0, len(rows), _LONGEST_BLOCK):
        block = rows[start : start + _LONGEST_BLOCK]
        yield _BLOCK_HEAD.pack(len(block), len(block) ^ _LONGEST_BLOCK) + block


def _inflated_size(data: bytes) -> int:
    """Each row has a byte that names its filter."""
    width, height, depth, colour_type, _ = _HEADER.unpack_from(data, _HEADER_AT)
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
