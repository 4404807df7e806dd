"""Send records to stdout or `--output`, and settle the exit status."""

import codecs
import json
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, nullcontext, suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import click

from docsort.cli import Exit, drop_stdout
from docsort.cli.console import above_progress, counted, say
from docsort.loading import file_format
from docsort.loading.signatures import SUFFIXES
from docsort.output.formats import Column, Record, as_csv, as_jsonl, plain, printable
from docsort.output.table import as_table
from docsort.types import DocsortError

_SUFFIX_FORMATS = {
    ".jsonl": "jsonl",
    ".json": "jsonl",
    ".csv": "csv",
    ".txt": "text",
    ".hocr": "hocr",
    ".xml": "alto",
    ".md": "markdown",
    ".xlsx": "xlsx",
}
_SPREADSHEET_HINT = "For a spreadsheet, name it .xlsx."
# Suffixes that promise a format, and what to do instead. Any other suffix, such as .out, promises nothing.
_DOCUMENT_SUFFIXES = ".html", ".htm", ".yaml", ".yml", ".parquet", ".doc", ".docx", ".hwp", ".hwpx"
_SUFFIX_HINTS = {
    **dict.fromkeys((*_SUFFIX_FORMATS, *_DOCUMENT_SUFFIXES, *SUFFIXES), "Choose a format with --format."),
    **dict.fromkeys((".xls", ".ods", ".tsv", ".tab"), _SPREADSHEET_HINT),
    ".pdf": "For searchable PDFs, use `docsort ocr IN OUT`.",
}
_BYTE_ORDER_MARK = "\ufeff"  # Without it, Excel takes a CSV file to be in the system's legacy encoding.
_ESCAPE = "docsort-escape"


def _escape(error: UnicodeError) -> tuple[str, int]:
    r"""Write what an encoding lacks as `\uXXXX`, which unlike `backslashreplace` is valid inside JSON."""
    assert isinstance(error, UnicodeEncodeError)
    return json.dumps(error.object[error.start : error.end])[1:-1], error.end


codecs.register_error(_ESCAPE, _escape)


class Destination(NamedTuple):
    """`path` None is stdout."""

    format: str
    path: Path | None = None
    excel: bool = False

    @classmethod
    def choose(
        cls, name: str | None, path: Path | None, formats: Sequence[str], excel: bool = False
    ) -> "Destination":
        """With no format named: the one that the file's suffix implies, else the first that suits."""
        path = None if path == Path("-") else path
        if path and path.is_file() and file_format(path):
            raise DocsortError(f"{path} is a scan, and would be overwritten; give --output another name")
        if path and not path.parent.is_dir():
            raise DocsortError(f"{path}: there is no folder {path.parent}; make it first")
        implied = _SUFFIX_FORMATS.get(path.suffix.lower()) if path else None
        for_people = path is None and sys.stdout.isatty()
        usual = "jsonl" if formats[0] == "table" and not for_people else formats[0]
        if excel and name not in (None, "csv"):
            raise DocsortError(f"--excel writes CSV; leave out --format {name}")
        chosen = name or ("csv" if excel else implied if implied and implied in formats else usual)
        if chosen == "xlsx" and for_people:
            raise DocsortError("a workbook cannot be shown in a terminal; add --output NAME.xlsx")
        if path and not name and chosen != implied and (hint := _SUFFIX_HINTS.get(path.suffix.lower())):
            say(printable(f"Warning: {path} will hold {chosen}, whatever its suffix says. {hint}"))
        return cls(chosen, path, excel)


@dataclass
class Tally:
    """Counts the records that went out. `loud` reports errors on stderr, for formats without them."""

    loud: bool = False
    answered: int = 0
    failed: int = 0

    def note(self, record: Record) -> None:
        failed = record.get("status") == "error" or bool(record.get("unreadable"))
        self.failed += failed
        self.answered += record.get("status") != "error"
        if failed and self.loud:
            page = f", page {record['page']}" if record.get("page") else ""
            say(printable(f"{plain(record.get('path'))}{page}: {plain(record.get('reason'))}"))

    def watch(self, records: Iterable[Record]) -> Iterator[Record]:
        for record in records:
            self.note(record)
            yield record

    def exit(self) -> None:
        if self.failed:
            say(f"{counted(self.failed, 'input')} could not be read.")
            click.get_current_context().exit(Exit.UNREADABLE_INPUT)


def render(
    records: Iterable[Record], name: str, columns: Sequence[Column], fields: Sequence[str]
) -> Iterator[str | bytes]:
    """The records in the format `name`. `columns` make the table, and `fields` CSV or a workbook."""
    if name == "xlsx":
        from docsort.output.workbook import records_workbook

        yield records_workbook(records, fields)
    elif name == "table":
        yield from as_table(records, columns, _terminal_width())
    else:
        yield from as_csv(records, fields) if name == "csv" else as_jsonl(records)


def _terminal_width() -> int | None:
    if (columns := os.environ.get("COLUMNS", "")).isdecimal():
        return int(columns) or None
    with suppress(OSError, ValueError):
        return os.get_terminal_size(sys.stdout.fileno()).columns or None
    return None


def write(
    pieces: Iterable[str | bytes], destination: Destination, tally: Tally, *, resume: bool = False
) -> None:
    """Write each piece as soon as it comes."""
    if destination.excel and destination.format == "csv":
        pieces = chain([_BYTE_ORDER_MARK], pieces)
    if destination.path is None:
        _write_stdout(pieces, destination.format)
        return
    from docsort.output.file import OutputFile

    with closing(OutputFile(destination.path, resume=resume)) as file:
        for piece in pieces:
            file.write(_encoded(piece, "utf-8"))
        if tally.answered or not file.would_replace:
            file.finish()
        else:
            say(f"Nothing could be read, so {destination.path} is left as it was; see {file.partial}.")


def _encoded(piece: str | bytes, encoding: str) -> bytes:
    return piece if isinstance(piece, bytes) else piece.encode(encoding, _ESCAPE)


def _write_stdout(pieces: Iterable[str | bytes], name: str) -> None:
    """Programs get UTF-8 (JSON stays valid as ASCII too), and people get their console's encoding."""
    encoding = codecs.lookup(sys.stdout.encoding).name
    on_terminal = sys.stdout.isatty()
    if name == "jsonl" and encoding != "utf-8":
        encoding = "ascii"
    elif name != "table" and not on_terminal:
        encoding = "utf-8"
    for piece in pieces:
        with above_progress() if on_terminal else nullcontext():
            try:
                sys.stdout.buffer.write(_encoded(piece, encoding))
                sys.stdout.buffer.flush()
            except OSError:
                drop_stdout()
                raise
