"""Pen strokes: reading them from a file, checking them, and drawing them as an image."""

import codecs
import io
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import BinaryIO, TypeVar

import cv2
import numpy as np

from recognizer.types import Gray, Ink, Stroke

Record = TypeVar("Record")

MAX_STROKES = 1_000
MAX_POINTS = 100_000
MAX_COORDINATE = 1e12
MAX_LINE_LENGTH = 8_000_000  # characters
MAX_DOCUMENT_LENGTH = 200_000_000  # characters of a file that is not JSON Lines, and so is read whole
EXAMPLE = '{"strokes": [[[x, y], ...], ...]}'

_DOCUMENT_START = re.compile(r"\[\s*\{|[\[{]$")
_NOT_BETWEEN_OBJECTS = re.compile(r"[^\s,\[\]]")
_SUBPIXEL_BITS = 4
_NUMBERS = (int, float, np.integer, np.floating)


class InkError(ValueError):
    """Strokes that cannot be read; the message says why, and what is expected."""


@dataclass(frozen=True)
class InkLine:
    """One syllable of an ink file, and the line in which it starts, counted from 1.

    With an `error`, `strokes` is empty.
    """

    number: int
    strokes: Ink = ()
    error: str | None = None


def read_ink(stream: BinaryIO) -> Iterator[InkLine]:
    """Each syllable of a file, as it comes.

    In JSON Lines a bad line costs that line alone. The file may also be one JSON array, or indented objects.
    """
    head = stream.read(4)
    whole = io.BufferedReader(_Rejoined(head, stream))
    # Only the numbers matter, so labels in CP949 or any other superset of ASCII may be lost.
    text = io.TextIOWrapper(whole, encoding=_encoding(head), errors="replace")
    is_first = True
    for number, line in enumerate(iter(lambda: text.readline(MAX_LINE_LENGTH + 1), ""), 1):
        record = line.lstrip("\ufeff").strip()  # files that were concatenated keep their marks
        if is_first and _DOCUMENT_START.match(record):
            yield from _read_document(line.lstrip("\ufeff") + text.read(MAX_DOCUMENT_LENGTH), number)
            return
        is_first = is_first and not record
        if len(line) > MAX_LINE_LENGTH:
            while line and not line.endswith("\n"):
                line = text.readline(MAX_LINE_LENGTH)
            yield InkLine(number, error=f"over {MAX_LINE_LENGTH:,} characters long; give one syllable a line")
        elif record:
            yield _ink_line(number, parse_ink, record)


def _read_document(text: str, number: int) -> Iterator[InkLine]:
    """The objects of a text that starts in line `number`. After a fault in the JSON nothing can be trusted."""
    if len(text) > MAX_DOCUMENT_LENGTH:
        yield InkLine(number, error=f"over {MAX_DOCUMENT_LENGTH:,} characters long; give one syllable a line")
        return
    start = end = 0
    while found := _NOT_BETWEEN_OBJECTS.search(text, end):
        number, start = number + text.count("\n", start, found.start()), found.start()
        try:
            record, end = json.JSONDecoder().raw_decode(text, start)
        except (ValueError, RecursionError):
            record = None
        if not isinstance(record, dict):
            yield InkLine(number, error=f"from here on the file is not JSON objects such as {EXAMPLE}")
            return
        yield _ink_line(number, _strokes_of, record)


def _ink_line(number: int, parse: Callable[[Record], Ink], record: Record) -> InkLine:
    try:
        return InkLine(number, parse(record))
    except InkError as error:
        return InkLine(number, error=str(error))


def parse_ink(text: str) -> Ink:
    """The strokes of one JSON object."""
    try:
        record = json.loads(text)
    except json.JSONDecodeError as error:
        raise InkError(f"not JSON at column {error.colno}; each line must be {EXAMPLE}") from None
    except (ValueError, RecursionError):
        raise InkError(f"a number too long or nesting too deep; each line must be {EXAMPLE}") from None
    return _strokes_of(record)


def _strokes_of(record: object) -> Ink:
    if not isinstance(record, dict) or "strokes" not in record:
        raise InkError(f'no "strokes"; each syllable must be {EXAMPLE}')
    return as_ink(record["strokes"])


def as_ink(strokes: object) -> Ink:
    """Checked strokes from nested sequences or arrays. Times and empty strokes are dropped."""
    if not _is_sequence(strokes):
        raise InkError(f'"strokes" is not a list; write {EXAMPLE}')
    assert isinstance(strokes, list | tuple | np.ndarray)
    if len(strokes) > MAX_STROKES:
        raise InkError(f"over {MAX_STROKES:,} strokes; give one syllable at a time")
    ink, points = [], 0
    for number, stroke in enumerate(strokes, 1):
        if not _is_sequence(stroke):
            raise InkError(f"stroke {number} is not a list of points; write {EXAMPLE}")
        if (points := points + len(stroke)) > MAX_POINTS:
            raise InkError(f"over {MAX_POINTS:,} points; give one syllable at a time")
        if len(stroke):
            ink.append(_as_stroke(stroke, number))
    return tuple(ink)


def normalize(ink: Ink) -> Ink:
    """The ink centred in the unit square, with its longer side 1."""
    if not len(ink):
        return ()
    points = np.concatenate(ink)
    low, high = points.min(axis=0), points.max(axis=0)
    size = (high - low).max() or 1.0
    return tuple((stroke - (low + high) / 2) / size + 0.5 for stroke in ink)


def distances(stroke: Stroke) -> Stroke:
    """How far the pen has gone at each point."""
    steps = stroke[1:] - stroke[:-1]
    return np.concatenate(([0.0], np.hypot(steps[:, 0], steps[:, 1]).cumsum()))


def length(stroke: Stroke) -> float:
    return float(distances(stroke)[-1])


def resample(stroke: Stroke, step: float) -> Stroke:
    """Evenly spaced points, about `step` apart, from the first point to the last: at least two."""
    along = distances(stroke)
    at = np.linspace(0, along[-1], max(2, round(along[-1] / step) + 1))
    return np.column_stack([np.interp(at, along, stroke[:, 0]), np.interp(at, along, stroke[:, 1])])


def draw(ink: Ink, size: int = 64, pen: int = 2, margin: float = 0.1) -> Gray:
    """The ink centred on a white square; `pen` is in pixels, `margin` a share of the side."""
    image = np.full((size, size), 255, np.uint8)
    for stroke in normalize(ink):
        points = (margin + stroke * (1 - 2 * margin)) * (size - 1) * 2**_SUBPIXEL_BITS
        line = np.vstack([points, points[-1:]]).round().astype(np.int32)  # so that one point leaves a dot
        cv2.polylines(image, [line], False, (0,), pen, cv2.LINE_AA, _SUBPIXEL_BITS)
    return image


def _is_sequence(value: object) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _as_stroke(stroke: list[list[float]] | Stroke, number: int) -> Stroke:
    if isinstance(stroke, np.ndarray) and stroke.dtype == np.float64 and stroke.shape[1:] == (2,):  # noqa: SIM102
        if (np.abs(stroke) <= MAX_COORDINATE).all():
            return stroke
    for place, point in enumerate(stroke, 1):
        if not (_is_sequence(point) and len(point) >= 2 and all(map(_is_coordinate, point[:2]))):
            raise InkError(
                f"point {place} of stroke {number} is not [x, y] or [x, y, time]"
                f" with x and y numbers within ±{MAX_COORDINATE:g}"
            )
    return np.array([point[:2] for point in stroke], np.float64)


def _is_coordinate(value: object) -> bool:
    if isinstance(value, bool) or not isinstance(value, _NUMBERS):
        return False
    return bool(-MAX_COORDINATE <= value <= MAX_COORDINATE)


def _encoding(head: bytes) -> str:
    """From the byte-order mark or, as JSON begins with ASCII, from where the zero bytes are."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32-le" if head[0] else "utf-32-be"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16-le" if head.startswith(codecs.BOM_UTF16_LE) else "utf-16-be"
    zeros = "".join("x" if byte else "0" for byte in head)
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be", "x000": "utf-32-le", "000x": "utf-32-be"}.get(
        zeros, "utf-8"
    )


class _Rejoined(io.RawIOBase):
    """A stream with its first bytes put back, as a pipe cannot seek. Closing it leaves the stream open."""

    def __init__(self, head: bytes, rest: BinaryIO) -> None:
        self._head, self._rest = io.BytesIO(head), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        # `read1` hands over what a pipe holds now, where `read` would wait for a full buffer.
        data = self._head.read(len(buffer)) or getattr(self._rest, "read1", self._rest.read)(len(buffer))
        buffer[: len(data)] = data
        return len(data)
