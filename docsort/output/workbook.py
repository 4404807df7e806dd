"""Writes Excel workbooks: the tables of pages, or records. No text in them is ever a formula."""

import io
import re
from collections.abc import Iterable, Sequence
from pathlib import PurePath

from openpyxl import Workbook
from openpyxl.cell import Cell as SheetCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from docsort.output.formats import Record, field, plain, printable, printable_lines
from docsort.output.numbers import decimal_mark, parse_number
from docsort.output.table import display_width
from docsort.types import Block, Cell, PageResult

_SURE = 0.8  # The probability that a word is right, below which its cell is marked.
_DOUBTFUL = PatternFill("solid", fgColor="FFF2A8")
_BORDER = Border(*[Side("thin", color="A0A0A0")] * 4)
_WIDTHS = 6, 60  # Of a column, in characters.
_MAX_TITLE = 31


def tables_workbook(results: Iterable[PageResult]) -> bytes:
    """A sheet for each table, named by its number, its file and its page."""
    book = Workbook()
    book.remove(book.worksheets[0])
    for result in results:
        for block in (block for block in result.blocks or () if block.cells):
            number, page = f"{len(book.worksheets) + 1} ", f" p{result.page}"
            name = re.sub(r"[\\/*?:\[\]]", "_", printable(PurePath(result.path).stem))
            sheet = book.create_sheet(number + name[: _MAX_TITLE - len(number + page)] + page)
            _write_table(sheet, block, result.language)
    if not book.worksheets:
        book.create_sheet("No tables")["A1"] = "No table was found."
    return _saved(book)


def records_workbook(records: Iterable[Record], fields: Sequence[str]) -> bytes:
    """One sheet, with the rows and columns that CSV would have."""
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "Records", "A2"
    sheet.append(list(fields))
    for heading in sheet[1]:
        heading.font = Font(bold=True)
    for row, record in enumerate(records, 2):
        for column, name in enumerate(fields, 1):
            if isinstance(value := field(record, name), int | float):
                sheet.cell(row, column, value)
            else:
                _write_text(sheet.cell(row, column), plain(value))
    sheet.auto_filter.ref = sheet.dimensions
    _fit_columns(sheet)
    return _saved(book)


def _write_table(sheet: Worksheet, table: Block, language: str | None) -> None:
    mark = decimal_mark((cell.text for cell in table.cells), language)
    for cell in table.cells:
        target = sheet.cell(cell.row + 1, cell.column + 1)
        if number := parse_number(cell.text, mark):
            target.value, target.number_format = number
        else:
            _write_text(target, cell.text)
        target.border, target.alignment = _BORDER, Alignment(vertical="center", wrap_text=True)
        if _is_doubtful(cell):
            target.fill = _DOUBTFUL
        if cell.rows * cell.columns > 1:
            sheet.merge_cells(
                None, cell.row + 1, cell.column + 1, cell.row + cell.rows, cell.column + cell.columns
            )
    _fit_columns(sheet)


def _is_doubtful(cell: Cell) -> bool:
    return any(not line.words or min(word.confidence for word in line.words) < _SURE for line in cell.lines)


def _write_text(target: SheetCell, text: str) -> None:
    """The quote prefix keeps it text when someone edits the cell."""
    if text:
        target.value = printable_lines(text)
        target.data_type, target.quotePrefix = "s", not text[0].isalpha()


def _fit_columns(sheet: Worksheet) -> None:
    for place, values in enumerate(sheet.iter_cols(values_only=True), 1):
        widest = max(display_width(str(value or "")) for value in values)
        sheet.column_dimensions[get_column_letter(place)].width = min(max(widest + 4, _WIDTHS[0]), _WIDTHS[1])


def _saved(book: Workbook) -> bytes:
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
