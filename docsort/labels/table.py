"""From the bytes of a label file to rows, whatever program saved it."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path

from charset_normalizer import from_bytes

from docsort.labels.names import parse_truth
from docsort.labels.workbook import read_sheets
from docsort.types import DocsortError

# What spreadsheets save, as docs/labels.md lists it.
_ENCODINGS = "utf_8 utf_16 utf_16_le utf_16_be utf_32 cp949 cp932 gb18030 cp950 cp1252 cp1251 mac_roman"
_SPREADSHEET_SIGNATURES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # Zip, as in .xlsx; and .xls.
_DELIMITERS = "\t", ";", ","
_TITLE_ROWS = 30

_FILE_HEADINGS = "file filename filepath path image imagepath document name 파일 파일명 파일이름 경로"
PAGE_HEADINGS = "page pages pagenumber pageno 쪽 페이지"
TURN_HEADINGS = "rotate rotation turn 회전"
LANGUAGE_HEADINGS = "language lang 언어"
# A script column is more exact than a language column, so it comes first.
_TRUTH_HEADINGS = "script label language lang class truth groundtruth category 언어 라벨 레이블 분류"


@dataclass(frozen=True)
class Row:
    line: int
    cells: tuple[str, ...]

    def __getitem__(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """The rows below the header, and the columns that may hold the file and the truth."""

    rows: Sequence[Row]
    files: Sequence[int]
    truths: Sequence[int]
    header: tuple[str, ...] = ()

    def column(self, headings: str) -> int | None:
        """The column under the first of these headings that the table has."""
        return next(iter(_columns(self.header, headings)), None)


def read_table(path: Path, is_file: Callable[[str], bool]) -> Table:
    """Read a label file. Where the code page or the sheet is in doubt, its files and labels settle it."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise DocsortError(f"{path}: {error.strerror}. Check the path of the label file.") from error
    if data.startswith(_SPREADSHEET_SIGNATURES):
        readings = [[rows] for rows in _sheets(data, path)]
    else:
        texts = from_bytes(data, cp_isolation=_ENCODINGS.split(), threshold=1)  # File names are no prose.
        readings = [[_split(str(text), delimiter) for delimiter in _DELIMITERS] for text in texts]
    tables = [table for splits in readings if (table := _find_table(splits, is_file))]
    if not tables:
        raise DocsortError(
            f"{path}: found no column of files beside a column of labels. "
            "Start with the header `file,label`, then rows such as `scan-1.png,korean`."
        )

    def sense(table: Table) -> tuple[int, int]:
        files = sum(is_file(row[at]) for row in table.rows for at in table.files)
        return files, sum(bool(parse_truth(row[at])) for row in table.rows for at in table.truths)

    return max(tables, key=sense)


def _sheets(data: bytes, path: Path) -> Iterator[list[Row]]:
    try:
        sheets = read_sheets(data)
    except ValueError as error:
        raise DocsortError(
            f"{path}: this spreadsheet is not an .xlsx workbook, or is locked or damaged. Save it as CSV or .xlsx."
        ) from error
    for sheet in sheets:
        rows = (Row(line, tuple(map(_trim, cells))) for line, cells in enumerate(sheet, 1))
        yield [row for row in rows if any(row.cells)]


def _find_table(splits: Sequence[Sequence[Row]], is_file: Callable[[str], bool]) -> Table | None:
    """`splits` are the ways in which the file may divide into cells."""
    tables = [_below_header(rows) for rows in splits]
    if not any(tables):
        tables = [_without_header(rows, is_file) for rows in splits]
    return next(filter(None, tables), None)


def _split(text: str, delimiter: str) -> list[Row]:
    # A file typed by hand may hold a stray quote, which must not swallow the rows after it.
    for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_NONE):
        lines = io.StringIO(re.sub(f'" +(?={delimiter}|\r|\n|$)', '"', text.rstrip("\x1a\0")), newline=None)
        reader = csv.reader(lines, delimiter=delimiter, quoting=quoting, skipinitialspace=True, strict=True)
        try:
            rows = [Row(reader.line_num, tuple(map(_trim, cells))) for cells in reader]
        except csv.Error:
            continue
        return [row for row in rows if any(row.cells)]
    return []


def _trim(cell: str) -> str:
    return cell.strip().strip("\ufeff\u200b").strip()


def _below_header(rows: Sequence[Row]) -> Table | None:
    for at, header in enumerate(islice(rows, _TITLE_ROWS)):
        files, truths = _columns(header.cells, _FILE_HEADINGS), _columns(header.cells, _TRUTH_HEADINGS)
        if files and (truths or _gives_only_turns(header.cells)):
            # Files that were joined end to end repeat the header.
            body = [row for row in rows[at + 1 :] if row.cells != header.cells]
            known = [column for column in truths if any(parse_truth(row[column]) for row in body)]
            return Table(body, files, known or truths, header.cells)
    return None


def _gives_only_turns(header: Sequence[str]) -> bool:
    known = _columns(header, f"{_FILE_HEADINGS} {PAGE_HEADINGS} {TURN_HEADINGS}")
    return bool(_columns(header, TURN_HEADINGS)) and len(known) == len(header)


def _columns(header: Sequence[str], headings: str) -> list[int]:
    names = list(map(_heading, header))
    return [
        at for heading in map(_heading, headings.split()) for at, name in enumerate(names) if name == heading
    ]


@cache
def _heading(cell: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", cell).casefold())


def _without_header(rows: Sequence[Row], is_file: Callable[[str], bool]) -> Table | None:
    """With no header, or one in unknown words, the first row that names a file shows the columns."""
    for at, row in enumerate(islice(rows, _TITLE_ROWS)):
        truths = [column for column, cell in enumerate(row.cells) if parse_truth(cell)]
        files = [column for column, cell in enumerate(row.cells) if column not in truths and is_file(cell)]
        if files and truths:
            # A missing file or a mistyped label in the rows above must be reported, not taken for a title.
            while at and (Path(rows[at - 1][files[0]]).suffix[1:].isalpha() and rows[at - 1][truths[0]]):
                at -= 1
            return Table(rows[at:], files, truths, rows[at - 1].cells if at else ())
    return None
