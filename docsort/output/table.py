"""Records as a table for people, fitted to the terminal's width where that is known."""

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from docsort.output.formats import Column, Record, field, plain, printable

# With less room than this for the path, in terminal cells, each folder gets a line and the rows give names.
ROOM_FOR_PATHS = 48
INDENT = "    "


def as_table(records: Iterable[Record], columns: Sequence[Column], width: int | None = None) -> Iterator[str]:
    """A record's `reason` follows its row, and its `text` is indented beneath. The last column is the path."""
    *leading, last = columns
    is_narrow = width is not None and sum(column.width + 2 for column in leading) + ROOM_FOR_PATHS > width
    gap = " " if is_narrow else "  "
    lines, folder = [_cells([column.title for column in leading], leading, gap) + last.title], ""
    for record in records:
        *cells, path = (_cell(record, column) for column in columns)
        if is_narrow:
            start = max(path.rfind("/"), path.rfind(os.sep)) + 1
            if path[:start] != folder:
                folder = path[:start]
                lines += _wrapped("", re.findall(r"[^/\\]*[/\\]", folder or f".{os.sep}"), width)
            path = path[start:]
        reason = f"({printable(plain(record['reason']))})" if record.get("reason") else ""
        lines += _wrapped(_cells(cells, leading, gap), [path], width)
        if reason and width is not None and display_width(f"{lines[-1]}  {reason}") > width:
            lines += _wrapped(INDENT, re.findall(r"\S+\s*", reason), width)
        elif reason:
            lines[-1] += f"  {reason}"
        lines += (INDENT + printable(line) for line in plain(record.get("text")).split("\n") if line)
        yield "".join(f"{line.rstrip()}\n" for line in lines)
        lines = []


def _cell(record: Record, column: Column) -> str:
    value = column.cell(record) if column.cell else field(record, column.title)
    return f"{value:.2f}" if isinstance(value, float) else printable(plain(value)) or "-"


def _cells(cells: Sequence[str], columns: Sequence[Column], gap: str) -> str:
    """A cell that is too long borrows the padding of those after it."""
    row, edge = "", 0
    for cell, column in zip(cells, columns, strict=True):
        edge += column.width + len(gap)
        row += cell + gap
        row += " " * (edge - display_width(row))
    return row


def _wrapped(start: str, pieces: Iterable[str], width: int | None) -> list[str]:
    """Lines that break only between the pieces."""
    lines = [start]
    for piece in pieces:
        if width is not None and lines[-1].strip() and display_width(lines[-1] + piece.rstrip()) > width:
            lines.append(INDENT)
        lines[-1] += piece
    return lines


def display_width(text: str) -> int:
    """In terminal cells, of which Hangeul and Han characters take two. macOS spells a syllable in parts."""
    return sum(
        1 + (unicodedata.east_asian_width(letter) in "WF") for letter in unicodedata.normalize("NFC", text)
    )
