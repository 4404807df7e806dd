"""Records as JSON Lines, CSV or a table. Each format is a generator of text, one piece a record.

File names and recognised text come from outside, so every format makes sure that they stay text.
"""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

Record = Mapping[str, object]
"""What `json.dumps` accepts. A `status` of "error" marks an input that was not answered."""

# Control codes, line separators, overrides of the writing direction, and the stand-ins for bytes of a file
# name that are not UTF-8, and what XML forbids.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_HARMLESS = re.compile(r"-|[-+]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?%?|[-+]\.[0-9]+%?")


class Column(NamedTuple):
    """A table's column. Widths are fixed, so that rows can be printed as they come; put the path last."""

    title: str
    width: int
    cell: Callable[[Record], object] | None = None
    """Defaults to the field named by `title`."""


def printable(text: str) -> str:
    r"""One line that is safe for a terminal: anything that it might obey is written as `\uXXXX`."""
    return _UNSAFE.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def field(record: Record, name: str) -> object:
    """The value at a dotted name such as `ocr.tesseract`; None where a part of the way is missing."""
    value: object = record
    for key in name.split("."):
        value = value.get(key) if isinstance(value, Mapping) else None
    return value


def plain(value: object) -> str:
    """A value without quotes: nothing for null, a list of words joined by commas, else JSON."""
    if value is None or isinstance(value, str):
        return str(value or "")
    if isinstance(value, list | tuple) and all(isinstance(item, str) for item in value):
        return ",".join(value)
    return json.dumps(value, ensure_ascii=False)


def csv_cell(value: object) -> str:
    """Spreadsheets run text that starts like a formula, unless an apostrophe comes first. A number is none."""
    text = printable_lines(plain(value))
    return f"'{text}" if _FORMULA.match(text) and not _HARMLESS.fullmatch(text) else text


def as_jsonl(records: Iterable[Record]) -> Iterator[str]:
    for record in records:
        yield printable(json.dumps(record, ensure_ascii=False)) + "\n"


def as_csv(records: Iterable[Record], fields: Sequence[str]) -> Iterator[str]:
    yield _csv_row(fields)
    for record in records:
        yield _csv_row(csv_cell(field(record, name)) for name in fields)


def _csv_row(cells: Iterable[str]) -> str:
    row = io.StringIO()
    csv.writer(row, lineterminator="\n").writerow(cells)
    return row.getvalue()


def as_values(records: Iterable[Record], name: str) -> Iterator[str]:
    """One bare value a record, for shell scripts."""
    escape = printable_lines if name == "text" else printable
    for record in records:
        yield escape(plain(field(record, name))) + "\n"
