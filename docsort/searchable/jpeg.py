"""JPEG data that a PDF can hold as it is (ITU-T T.81, annex B)."""

import math
import re
import struct
from collections.abc import Sequence

_START, _END = b"\xff\xd8", b"\xff\xd9"
_SEQUENTIAL_FRAMES, _PROGRESSIVE_FRAME = (0xC0, 0xC1), 0xC2
_RESTART, _SCAN, _RESTART_INTERVAL = 0xD0, 0xDA, 0xDD
_LARGEST = 0xFFFF
# Adobe's segment, saying that the three channels are red, green and blue.
_PLAIN_RGB = b"\xff\xee\x00\x0eAdobe\x00\x64\x00\x00\x00\x00\x00"
_APPLICATIONS, _COMMENT = range(0xE0, 0xF0), 0xFE
_JFIF, _PROFILE, _ADOBE = (0xE0, b"JFIF\0"), (0xE2, b"ICC_P"), (0xEE, b"Adobe")
_MARKER = re.compile(rb"\xff[^\x00\x01\xd0-\xd7\xff]")  # Not a stuffed byte, a restart or padding.


def suits_pdf(data: bytes) -> bool:
    """PDF viewers do not decode arithmetic, lossless or 12-bit JPEG."""
    frames = (*_SEQUENTIAL_FRAMES, _PROGRESSIVE_FRAME)
    return any(marker in frames and body[:1] == b"\x08" for marker, body in _split(data)[0])


def bare(data: bytes) -> bytes:
    """With only what drawing the picture needs: no EXIF, XMP, comment or thumbnail, and nothing after its end."""
    kept, place = [_START], len(_START)
    while (found := _MARKER.search(data, place)) and found[0] != _END:
        marker, start = found[0][1], found.end() + 2
        place = found.end() + int.from_bytes(data[found.end() : start])
        body = data[start:place]
        if marker == _SCAN:
            following = _MARKER.search(data, place)
            kept.append(data[found.start() : following.start() if following else None])
        elif (marker, body[:5]) == _JFIF:  # The last two bytes give the size of the thumbnail.
            kept.append(_segment(marker, body[:12] + bytes(2)))
        elif (marker, body[:5]) in (_PROFILE, _ADOBE) or marker not in (*_APPLICATIONS, _COMMENT):
            kept.append(_segment(marker, body))
    return b"".join([*kept, _END])


def joined(tables: bytes, strips: Sequence[bytes], height: int, *, is_rgb: bool) -> bytes | None:
    """One JPEG from the strips of a TIFF, each of which is a JPEG that may lack the shared `tables`.

    A restart marker starts the coding afresh, just as a new strip does, so the strips' data can follow one
    another untouched. None when they differ in more than their height.
    """
    headers, scans = zip(*map(_split, strips), strict=True)
    frame = next((body for marker, body in headers[0] if marker in _SEQUENTIAL_FRAMES), None)
    if frame is None or len({tuple(_with_height(header, 0)) for header in headers}) > 1:
        return None
    rows, columns, channels = struct.unpack_from(">HHB", frame, 1)
    samplings = frame[7::3] if channels > 1 else b"\x11"
    unit_width, unit_height = 8 * max(one >> 4 for one in samplings), 8 * max(one & 15 for one in samplings)
    units = math.ceil(columns / unit_width) * (rows // unit_height)
    segments = _split(tables)[0] + _with_height(headers[0], min(height, _LARGEST))
    if len(strips) > 1:
        has_restarts = any(marker == _RESTART_INTERVAL for marker, _ in segments)
        if has_restarts or rows % unit_height or max(units, height) > _LARGEST:
            return None
        segments.insert(0, (_RESTART_INTERVAL, struct.pack(">H", units)))
    head = b"".join(_segment(marker, body) for marker, body in segments)
    restarts = [b"", *(bytes([0xFF, _RESTART + number % 8]) for number in range(len(scans) - 1))]
    data = b"".join(restart + scan.rpartition(_END)[0] for restart, scan in zip(restarts, scans, strict=True))
    return bare(_START + (_PLAIN_RGB if is_rgb else b"") + head + data + _END)


def _segment(marker: int, body: bytes) -> bytes:
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body


def _split(data: bytes) -> tuple[list[tuple[int, bytes]], bytes]:
    """The marker and body of each segment up to the first scan's header, and the data after that."""
    segments, place = [], len(_START)
    while (place := data.find(b"\xff", place)) >= 0 and place + 4 <= len(data):
        marker, length = struct.unpack_from(">BH", data, place + 1)
        if marker in (0x00, 0xFF):  # Padding.
            place += 1
            continue
        segments.append((marker, data[place + 4 : place + 2 + length]))
        place += 2 + length
        if marker == _SCAN:
            return segments, data[place:]
    return segments, b""


def _with_height(segments: Sequence[tuple[int, bytes]], height: int) -> list[tuple[int, bytes]]:
    return [
        (marker, body[:1] + struct.pack(">H", height) + body[3:] if marker in _SEQUENTIAL_FRAMES else body)
        for marker, body in segments
    ]
