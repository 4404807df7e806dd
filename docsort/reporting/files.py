"""The folder that a report is written to."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from docsort.output.formats import csv_cell, printable_lines
from docsort.types import DocsortError

FORMAT = {"format": "docsort-report", "version": 1}
_TABLES = (
    "pages.csv",
    "rates.csv",
    "confusion.csv",
    "confusion-by-script.csv",
    "confusion-by-language.csv",
    "thresholds.csv",
)

Rows = Sequence[Mapping[str, object]]


def prepare_folder(folder: Path) -> None:
    """Make the folder, and see that a report would replace nothing there but an earlier report."""
    folder.mkdir(parents=True, exist_ok=True)
    taken = [name for name in ("summary.json", "index.html", *_TABLES) if (folder / name).exists()]
    if taken and not _holds_report(folder):
        raise DocsortError(f"{folder / taken[0]} would be overwritten; give --report an empty folder")


def _holds_report(folder: Path) -> bool:
    try:
        summary = json.loads((folder / "summary.json").read_bytes())
    except (OSError, ValueError):
        return False
    return isinstance(summary, dict) and summary.get("format") == FORMAT["format"]


def write_report(folder: Path, html: str, summary: Mapping[str, object], tables: Mapping[str, Rows]) -> Path:
    """Write the page, the summary and a CSV file for each table, and return the page's path."""
    import pandas as pd

    prepare_folder(folder)
    for name in _TABLES:
        (folder / name).unlink(missing_ok=True)
    text = json.dumps({**FORMAT, **summary}, ensure_ascii=False, indent=2)
    (folder / "summary.json").write_text(printable_lines(text) + "\n", encoding="utf-8")
    for name, rows in tables.items():
        frame = pd.DataFrame([{key: csv_cell(value) for key, value in row.items()} for row in rows])
        frame.to_csv(folder / name, index=False, lineterminator="\n")
    (folder / "index.html").write_text(html, encoding="utf-8")
    return folder / "index.html"
