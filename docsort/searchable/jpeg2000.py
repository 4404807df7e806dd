"""JPEG 2000 data without what its picture does not need (ITU-T T.800, annexes A and I)."""

import struct

_CODESTREAM_START = b"\xff\x4f"
_CODESTREAM_BOX = b"jp2c"
_DRAWING_BOXES = (b"jP  ", b"ftyp", b"rreq", b"jp2h", b"jpch", b"jplh")
_COMMENT, _TILE, _TILE_DATA, _END = b"\xff\x64", b"\xff\x90", b"\xff\x93", b"\xff\xd9"


def bare(data: bytes) -> bytes | None:
    """Without EXIF, XMP, comments and later pictures. None when these cannot be cut out."""
    if data.startswith(_CODESTREAM_START):
        return _bare_codestream(data)
    kept, place = b"", 0
    while place < len(data):
        length, kind = struct.unpack_from(">I4s", data, place)
        start, end = place + 8, place + length if length else len(data)
        if length == 1:  # The length follows, in eight bytes.
            start, end = place + 16, place + int.from_bytes(data[start : start + 8])
        if kind == _CODESTREAM_BOX:
            codestream = _bare_codestream(data[start:end])
            return codestream and kept + struct.pack(">I4s", len(codestream) + 8, kind) + codestream
        if kind in _DRAWING_BOXES:
            kept += data[place:end]
        place = max(start, end)
    return None


def _bare_codestream(data: bytes) -> bytes | None:
    """A comment inside a tile has to stay, since other segments count the tile's bytes."""
    segments, first_tile = _segments(data, len(_CODESTREAM_START), _TILE)
    place = first_tile
    while data.startswith(_TILE, place):
        if any(segment.startswith(_COMMENT) for segment in _segments(data, place, _TILE_DATA)[0]):
            return None
        length = int.from_bytes(data[place + 6 : place + 10])
        place = place + length if length else data.index(_END, place)
    header = b"".join(segment for segment in segments if not segment.startswith(_COMMENT))
    return _CODESTREAM_START + header + data[first_tile:place] + _END


def _segments(data: bytes, place: int, stop: bytes) -> tuple[list[bytes], int]:
    """The marker segments from `place` up to the marker `stop`, and where that stands."""
    segments = []
    while place < len(data) and not data.startswith(stop, place):
        segments.append(data[place : place + 2 + int.from_bytes(data[place + 2 : place + 4])])
        place += len(segments[-1])
    return segments, place
