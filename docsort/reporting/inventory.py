"""The report of `docsort classify --report`: what a folder holds, with the least certain pages first."""

from collections.abc import Callable, Sequence
from pathlib import Path

from docsort.batch.runner import Batch
from docsort.language.catalogue import LANGUAGES
from docsort.output.formats import field, printable
from docsort.output.records import LATER_FIELDS, PAGE_FIELDS, as_record
from docsort.reporting.files import write_report
from docsort.reporting.gallery import Card, Group, common_folder, describe, gallery
from docsort.reporting.html import render
from docsort.reporting.measures import NO_LANGUAGE, label_class, language_class
from docsort.types import Direction, PageResult, Status

_STYLES = {Status.OK: "right", Status.UNSURE: "rejected", Status.NO_TEXT: "truth", Status.ERROR: "wrong"}


def _layout(page: PageResult) -> str:
    turn = f"needs a turn of {page.rotate}°" if page.rotate else "upright"
    return f"{turn}, vertical" if page.direction is Direction.VERTICAL else turn


# What each table counts a page as; None leaves the page out. A file that did not open has no pages.
_TABLES: dict[str, Callable[[PageResult], str | None]] = {
    "label": lambda page: label_class(page) if page.page is not None else None,
    "script": lambda page: page.script if page.status is Status.OK else None,
    "language": lambda page: language_class(page) if page.status is Status.OK else None,
    "tesseract": lambda page: page.ocr.tesseract if page.ocr and page.status is Status.OK else None,
    "layout": lambda page: _layout(page) if page.status is Status.OK else None,
}


def write_inventory(results: Sequence[PageResult], folder: Path, batch: Batch) -> Path:
    """Write index.html, pages.csv and summary.json into `folder`, and return the path of the page."""
    pages = sorted(results, key=_certainty)
    tables = {name: _grouped(pages, kind) for name, kind in _TABLES.items()}
    groups = {
        "pages": Group("Pages", [at for at, page in enumerate(pages) if page.status is not Status.ERROR]),
        "errors": Group("Not read", [at for at, page in enumerate(pages) if page.status is Status.ERROR]),
    }
    for name, table in tables.items():
        groups |= {f"{name}-{kind}": Group(kind, positions) for kind, positions in table.items()}
    counts = {name: {kind: len(found) for kind, found in table.items()} for name, table in tables.items()}
    summary = {
        "kind": "inventory",
        "name": printable(common_folder(pages).resolve().name),
        "files": len({page.path for page in pages}),
        "pages": sum(page.page is not None for page in pages),
        "counts": counts,
        "unopened_files": sum(page.page is None for page in pages),
    }
    context = {
        **summary,
        "names": {tag: f"{language.name} ({tag})" for tag, language in LANGUAGES.items()}
        | {NO_LANGUAGE: "not told"},
        "turned": sum(bool(page.rotate) for page in pages if page.status is Status.OK),
        "gallery": gallery([_card(page) for page in pages], groups, folder, batch),
    }
    fields = (*PAGE_FIELDS, *LATER_FIELDS)
    rows = [{name: field(record, name) for name in fields} for record in map(as_record, pages)]
    return write_report(folder, render("inventory.html", context), summary, {"pages.csv": rows})


def _certainty(page: PageResult) -> tuple[int, float]:
    rank = {Status.UNSURE: 0, Status.OK: 1, Status.NO_TEXT: 2, Status.ERROR: 3}[page.status]
    return rank, page.confidence or 0.0


def _grouped(pages: Sequence[PageResult], kind: Callable[[PageResult], str | None]) -> dict[str, list[int]]:
    positions: dict[str, list[int]] = {}
    for at, page in enumerate(pages):
        if name := kind(page):
            positions.setdefault(str(name), []).append(at)
    return dict(sorted(positions.items(), key=lambda item: (-len(item[1]), item[0])))


def _card(page: PageResult) -> Card:
    lines = [(_STYLES[page.status], describe(page))]
    if page.label and page.reason:
        lines.append(("truth", page.reason))
    if page.label and _layout(page) != "upright":
        lines.append(("truth", _layout(page)))
    return Card(page, lines)
