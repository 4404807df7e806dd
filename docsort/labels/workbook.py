"""The cells of an Excel workbook, as the text that a CSV file would hold."""

import io
import warnings
from contextlib import closing

Sheet = list[tuple[str, ...]]


def read_sheets(data: bytes) -> list[Sheet]:
    """The rows of each sheet, from the first; a formula gives its last value. Raises `ValueError` on other data."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles and macros.
            workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            with closing(workbook):
                for sheet in workbook.worksheets:
                    sheet.reset_dimensions()  # Some programs state a wrong size.
                return [[tuple(map(_text, row)) for row in sheet.values] for sheet in workbook.worksheets]
    except Exception as error:  # Zip, XML and openpyxl itself each have their own kinds.
        raise ValueError(str(error)) from error


def _text(value: object) -> str:
    return "" if value is None else str(value)
