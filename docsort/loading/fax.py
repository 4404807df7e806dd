"""Find fax pages that decode only in part, for which libtiff reports success."""

import io
import os
import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import accumulate
from typing import BinaryIO

import numpy as np
from PIL import TiffImagePlugin as tags

from docsort.loading.pixels import decode_gray
from docsort.types import Gray

# Group 3 finds its feet again at each row, and a real fax has some bad ones. Group 4 never does.
MOST_BAD_ROWS = 0.05
NEGLIGIBLE_ROWS = 16

# No run of valid Group 4 codes holds eleven zero bits together; the end-of-block mark does (ITU-T T.6).
_ZEROS = 11
_END_OF_BLOCK = 0b000000000001_000000000001
# Codes that start a row with a black run of two pixels. Each further one bit copies an edge from the row above.
_BLACK_RUN = 0b001_00110101_11_111.to_bytes(2)
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))

_COMPLAINT = re.compile(rb"(?:[\w.]+: .*\.|\[.*TIFF.*)\r?\n")  # As Pillow and OpenCV print them.
_BAD_ROW = re.compile(r"^Fax.* at line (\d+) of strip (\d+)")
_STDERR = 2
_stderr_lock = threading.Lock()


@contextmanager
def libtiff_complaints() -> Iterator[list[str]]:
    """Collect the lines that libtiff writes to stderr, which is the only place where Pillow lets them go."""
    complaints: list[str] = []
    with _stderr_lock, _scratch_file() as log:
        try:
            with _stderr_into(log):
                yield complaints
        finally:
            log.seek(0)
            for line in log.read().splitlines(keepends=True):
                if _COMPLAINT.fullmatch(line):
                    complaints.append(line.decode(errors="replace"))
                elif not complaints:  # Another thread's.
                    with suppress(OSError):
                        os.write(_STDERR, line)


def _scratch_file() -> BinaryIO:
    """In memory where the system can, since a container may have no folder to write in."""
    if hasattr(os, "memfd_create"):
        return os.fdopen(os.memfd_create("libtiff"), "w+b", buffering=0)
    import tempfile

    return tempfile.TemporaryFile(buffering=0)


@contextmanager
def _stderr_into(file: BinaryIO) -> Iterator[None]:
    with ExitStack() as stack:
        try:
            stderr = os.dup(_STDERR)
        except OSError:  # A service or a windowed program has none.
            stack.callback(os.close, _STDERR)
        else:
            stack.callback(os.close, stderr)
            stack.callback(os.dup2, stderr, _STDERR)
        os.dup2(file.fileno(), _STDERR)
        yield


def has_bad_rows(complaints: Sequence[str], height: int, strip_rows: int, *, group4: bool) -> bool:
    places = (_BAD_ROW.match(line) for line in complaints)
    rows = {int(place[2]) * strip_rows + int(place[1]) for place in places if place}
    if group4:
        return any(row < height - NEGLIGIBLE_ROWS for row in rows)
    return len(rows) > MOST_BAD_ROWS * height


def ends_early(strip: bytes, width: int, rows: int, *, low_bit_first: bool) -> bool:
    """Whether the codes of a Group 4 strip run out before its rows do.

    Good strips too may lack the end-of-block mark, or have stale bytes in its place. libtiff leaves the rows
    that it does not reach as the strip before left them, so decoding after two different strips shows them.
    """
    data = strip.translate(_REVERSED_BITS) if low_bit_first else strip
    if _has_end_mark(data):
        return False
    copying = b"\xff" * rows
    marked, after_marked = np.split(_decode([_BLACK_RUN + copying, data], width, rows), 2)
    last = slice(-NEGLIGIBLE_ROWS - 1, None)
    if rows <= NEGLIGIBLE_ROWS or not np.array_equal(after_marked[last], marked[last]):
        return False
    # The page itself may end in such rows.
    after_white = _decode([copying, data], width, rows)[rows:]
    return bool((after_white[last] != after_marked[last]).any(axis=1).all())


def _has_end_mark(data: bytes) -> bool:
    """Whether the end-of-block mark stands where the codes stop."""
    bits = int.from_bytes(data)
    zeros = bits ^ ((1 << 8 * len(data)) - 1)
    for shift in (1, 2, 4, _ZEROS - 8):  # Leaves a one only where eleven zeros start.
        zeros &= zeros << shift
    remaining = zeros.bit_length()
    rest = bits & ((1 << remaining) - 1)
    mark = rest >> max(rest.bit_length() - _END_OF_BLOCK.bit_length(), 0)
    return mark == _END_OF_BLOCK and remaining - rest.bit_length() <= 2 * _ZEROS


def _decode(strips: Sequence[bytes], width: int, rows: int) -> Gray:
    """Strips of `rows` rows each, as one image."""
    lengths = tuple(map(len, strips))
    directory = tags.ImageFileDirectory_v2()
    directory.update(
        {
            tags.IMAGEWIDTH: width,
            tags.IMAGELENGTH: rows * len(strips),
            tags.ROWSPERSTRIP: rows,
            tags.COMPRESSION: tags.COMPRESSION_INFO_REV["group4"],
            tags.PHOTOMETRIC_INTERPRETATION: 0,
            tags.STRIPOFFSETS: (0, *accumulate(lengths[:-1])),  # Pillow counts from the end of the directory.
            tags.STRIPBYTECOUNTS: lengths,
        }
    )
    file = io.BytesIO()
    directory.save(file)
    with libtiff_complaints():
        return decode_gray(tags.TiffImageFile(io.BytesIO(b"".join([file.getvalue(), *strips]))))
