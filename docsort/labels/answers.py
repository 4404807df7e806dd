"""Label files that docsort wrote itself, such as a report's pages.csv: only what the user said is truth."""

from collections.abc import Mapping

from docsort.labels.names import parse_truth
from docsort.labels.table import Row, Table

AS_WRITTEN = "as_written"
"""The column that repeats a row's `EDITABLE` cells, so that an edit shows."""
_WRITING = "script", "label", "language"
_TRUE_WRITING = "true_script", "true_label", "true_language"
EDITABLE = "status", "label", "script", "language", "rotate", *_TRUE_WRITING, "true_rotate"


def as_written(row: Mapping[str, object]) -> str:
    return "/".join("" if row.get(name) is None else str(row[name]) for name in EDITABLE).rstrip("/")


def holds_answers(table: Table) -> bool:
    telling = AS_WRITTEN, "verdict", "ocr.tesseract"
    return table.column("status") is not None and any(table.column(name) is not None for name in telling)


def users_part(table: Table) -> Table:
    """The cells that were edited, and otherwise the labels that an evaluation was given."""
    edited: dict[tuple[str, str], list[Row]] = {}
    given: dict[tuple[str, str], list[Row]] = {}
    columns = {name: table.column(name) for name in (*EDITABLE, AS_WRITTEN, "languages", "scripts", "page")}
    for row in table.rows:
        cells = {name: row[column] for name, column in columns.items()}
        written = _written(cells)
        changed = {name: cells[name] for name in EDITABLE if cells[name] != written.get(name, "")}
        said = (*_writing(cells, changed), changed.get("rotate") or cells["true_rotate"])
        if any(said):
            page = row[table.files[0]], cells["page"]
            (edited if changed else given).setdefault(page, []).append(Row(row.line, (*page, *said)))
    # An evaluation of two methods has two rows for each page, and an edit to either counts.
    rows = [row for rows in (given | edited).values() for row in rows]
    return Table(rows, [0], [2, 3, 4], ("file", "page", *_WRITING, "rotate"))


def _writing(cells: Mapping[str, str], changed: Mapping[str, str]) -> list[str]:
    """A changed language outdates the script and label beside it, so a changed cell stands alone."""
    for names in (_TRUE_WRITING, _WRITING):
        if any(map(changed.get, names)):
            return [changed.get(name, "") for name in names]
    match changed.get("status", "").casefold():
        case "ok":
            return [cells[name] for name in _WRITING]
        case "no_text":
            return ["", "no_text", ""]
    return [cells[name] for name in _TRUE_WRITING]


def _written(cells: Mapping[str, str]) -> dict[str, str]:
    """The row as docsort wrote it. Without `AS_WRITTEN`, a record's other fields show its answer."""
    if cells[AS_WRITTEN]:
        return dict(zip(EDITABLE, cells[AS_WRITTEN].split("/"), strict=False))
    written = dict(cells)
    has_shares = cells["scripts"] not in ("", "{}")
    if has_shares and f'"{cells["script"]}"' not in cells["scripts"]:
        written["script"] = ""
    truth = parse_truth(written["script"])
    if truth and truth.label:
        written["label"] = truth.label
    if has_shares or cells["languages"]:
        implied = truth.script.language if truth and truth.script else None
        written["language"] = cells["languages"].partition(",")[0] or implied or ""
    return written
