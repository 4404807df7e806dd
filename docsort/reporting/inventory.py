"""The report of `docsort classify --report`: what a folder holds, with the least certain pages first."""

from collections.abc import Callable, Sequence
from pathlib import Path

from docsort.batch.runner import Batch
from docsort.labels.answers import AS_WRITTEN, as_written
from docsort.language.catalogue import TOLD_BY_LETTERS
from docsort.output.formats import field, printable
from docsort.output.records import PAGE_FIELDS, as_record
from docsort.reporting.files import write_report
from docsort.reporting.gallery import Card, Group, Note, answer_note, common_folder, gallery
from docsort.reporting.html import render
from docsort.reporting.verdicts import given_language, label_class, language_class
from docsort.reporting.wording import spelt_out
from docsort.types import Correction, Direction, PageResult, Script, Status

_STYLES = {Status.OK: "right", Status.UNSURE: "rejected", Status.NO_TEXT: "aside", Status.ERROR: "wrong"}
_FIELDS = tuple(dict.fromkeys((*PAGE_FIELDS, "language_confidence", "languages")))

# What each table counts a page as; None leaves the page out. A file that did not open has no pages.
_TABLES: dict[str, Callable[[PageResult], str | None]] = {
    "label": lambda page: label_class(page) if page.page is not None else None,
    "script": lambda page: page.script if page.status is Status.OK else None,
    "language": lambda page: language_class(page) if page.status is Status.OK else None,
    "tesseract": lambda page: page.ocr.tesseract if page.ocr and page.status is Status.OK else None,
    "layout": lambda page: _layout(page) if page.status is Status.OK else None,
}
# The pages behind each figure at the top.
_TILES: dict[str, tuple[str, Callable[[PageResult], object]]] = {
    "all": ("All pages, the least certain first", lambda _page: True),
    "unsure": ("Unsure", lambda page: page.status is Status.UNSURE),
    "untold": ("Language not told", lambda page: page.status is Status.OK and not page.language),
    "turned": ("Not upright", lambda page: page.status is Status.OK and page.rotate),
    "errors": ("Not read", lambda page: page.status is Status.ERROR),
}


def write_inventory(
    results: Sequence[PageResult],
    folder: Path,
    batch: Batch,
    corrections: Callable[[str, int], Correction | None] | None = None,
) -> Path:
    """Write index.html, pages.csv and summary.json into `folder`, and return the path of the page.

    The run's `corrections` are carried into the report, so that its next label file holds them too.
    """
    pages = sorted(results, key=_certainty)
    given = [corrections(page.path, page.page) if corrections and page.page else None for page in pages]
    tables = {name: _grouped(pages, kind) for name, kind in _TABLES.items()}
    groups = {
        key: Group(title, [at for at, page in enumerate(pages) if belongs(page)])
        for key, (title, belongs) in _TILES.items()
    }
    for name, table in tables.items():
        spell = str if name == "tesseract" else spelt_out
        groups |= {f"{name}-{kind}": Group(spell(kind), positions) for kind, positions in table.items()}
    summary = {
        "kind": "inventory",
        "name": printable(common_folder(pages).resolve().name),
        "files": len({page.path for page in pages}),
        "pages": sum(page.page is not None for page in pages),
        "counts": {name: {kind: len(at) for kind, at in table.items()} for name, table in tables.items()},
        "unopened_files": sum(page.page is None for page in pages),
    }
    cards = [Card(page, _notes(page), label) for page, label in zip(pages, given, strict=True)]
    html = render("inventory.html", {**summary, "gallery": gallery(cards, groups, folder, batch)})
    rows = [_row(card, has_labels=corrections is not None) for card in cards]
    return write_report(folder, html, summary, {"pages.csv": rows})


def _layout(page: PageResult) -> str:
    turn = f"needs a turn of {page.rotate}°" if page.rotate else "upright"
    return f"{turn}, vertical" if page.direction is Direction.VERTICAL else turn


def _lacks_language(page: PageResult) -> bool:
    """In a script whose language docsort tries to tell, or in one that it does not know."""
    return not page.language and page.script in (*TOLD_BY_LETTERS, Script.HAN, Script.UNKNOWN)


def _confidence(page: PageResult) -> float | None:
    """In the whole answer, the language included."""
    return page.confidence and min(page.confidence, page.language_confidence or 1.0)


def _certainty(page: PageResult) -> tuple[int, bool, bool, float]:
    rank = [Status.UNSURE, Status.OK, Status.NO_TEXT, Status.ERROR].index(page.status)
    return rank, page.corrected, not _lacks_language(page), _confidence(page) or 0.0


def _grouped(pages: Sequence[PageResult], kind: Callable[[PageResult], str | None]) -> dict[str, list[int]]:
    positions: dict[str, list[int]] = {}
    for at, page in enumerate(pages):
        if name := kind(page):
            positions.setdefault(str(name), []).append(at)
    return dict(sorted(positions.items(), key=lambda item: (-len(item[1]), item[0])))


def _notes(page: PageResult) -> list[Note]:
    if page.status is Status.OK and _lacks_language(page):
        notes = [answer_note(page, "rejected", None), Note("aside", "language not told")]
    else:
        notes = [answer_note(page, _STYLES[page.status], _confidence(page))]
    asides = page.reason, f"shown turned by {page.rotate}°" if page.rotate else None
    return notes + [Note("aside", text) for text in asides if text]


def _row(card: Card, *, has_labels: bool) -> dict[str, object]:
    record, given = as_record(card.page), card.given or Correction()
    row = {name: field(record, name) for name in _FIELDS}
    if has_labels:
        row["true_label"] = Status.NO_TEXT if given.no_text else given.label
        row |= {
            "true_script": given.script,
            "true_language": given_language(given),
            "true_rotate": given.rotate,
        }
    return row | {AS_WRITTEN: as_written(row)}
