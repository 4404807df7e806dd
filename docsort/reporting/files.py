"""Where reports are written. Only what docsort wrote, and nobody has changed, is ever replaced."""

import csv
import hashlib
import io
import json
import logging
import shutil
from collections.abc import Mapping, Sequence
from itertools import chain, count
from pathlib import Path

from docsort.output.formats import csv_cell, printable, printable_lines
from docsort.types import DocsortError

FORMAT = {"format": "docsort-report", "version": 1}
CHECKSUMS = ".docsort-checksums.json"
_FILES = (
    "index.html",
    "summary.json",
    "pages.csv",
    "rates.csv",
    "confusion.csv",
    "confusion-by-script.csv",
    "confusion-by-language.csv",
    "confusion-by-turn.csv",
    "thresholds.csv",
)

Rows = Sequence[Mapping[str, object]]

_log = logging.getLogger(__name__)


def prepare_folder(folder: Path) -> None:
    """Make the folder, and see that it is free or holds an earlier report."""
    folder.mkdir(parents=True, exist_ok=True)
    taken = [name for name in _FILES if (folder / name).exists()]
    is_report = (
        _read_json(folder / CHECKSUMS)
        or _read_json(folder / "summary.json").get("format") == FORMAT["format"]
    )
    if taken and not is_report:
        raise DocsortError(f"{folder / taken[0]} would be overwritten; give --report an empty folder")


def write_report(folder: Path, html: str, summary: Mapping[str, object], tables: Mapping[str, Rows]) -> Path:
    """Write the page, the summary and a CSV file for each table, and return the page's path."""
    texts = {
        "summary.json": printable_lines(json.dumps({**FORMAT, **summary}, ensure_ascii=False, indent=2))
        + "\n",
        **{name: _csv(rows) for name, rows in tables.items()},
        "index.html": html,
    }
    prepare_folder(folder)
    for path in _unchanged(folder):
        path.unlink()
    places = {name: _free_place(folder / name, "new") for name in texts}
    checksums = {places[name].name: _checksum(text.encode()) for name, text in texts.items()}
    (folder / CHECKSUMS).write_text(json.dumps(checksums), encoding="utf-8")
    for name, place in places.items():
        place.write_bytes(texts[name].encode())
        if place.name != name:
            kept = printable(str(folder / name))
            _log.warning("Kept %s, which has been changed; the new one is %s.", kept, place.name)
    return places["index.html"]


def sealed(html: str) -> bytes:
    """A page that ends with its own checksum."""
    content = html.encode()
    return content + f"\n<!-- docsort {_checksum(content)} -->\n".encode()


def is_sealed(path: Path) -> bool:
    """Whether the file is a page as `sealed` gave it."""
    with path.open("rb") as file:
        start = file.read(15)
        content = start + file.read() if start == b"<!doctype html>" else b""
    return content == sealed(content.rpartition(b"\n<!-- docsort ")[0].decode(errors="replace"))


def _csv(rows: Rows) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(row.keys() for row in rows[:1])
    writer.writerows(map(csv_cell, row.values()) for row in rows)
    return text.getvalue()


def _unchanged(folder: Path) -> list[Path]:
    if checksums := _read_json(folder / CHECKSUMS):
        listed = (path for path in folder.iterdir() if path.name in checksums and path.is_file())
        return [path for path in listed if checksums[path.name] == _checksum(path.read_bytes())]
    # Without checksums only the times show an edit, and copying hides it, so the table of pages is saved.
    files = [folder / name for name in _FILES if (folder / name).is_file()]
    written = (folder / "index.html").stat().st_mtime_ns if folder / "index.html" in files else 0
    unchanged = [path for path in files if path.stat().st_mtime_ns <= written]
    if folder / "pages.csv" in unchanged:
        shutil.copy2(folder / "pages.csv", _free_place(folder / "pages.csv", "old"))
    return unchanged


def _free_place(path: Path, word: str) -> Path:
    """`pages.csv`, else `pages.WORD.csv`, `pages.WORD-2.csv` and so on."""
    marks = chain(["", f".{word}"], (f".{word}-{number}" for number in count(2)))
    return next(place for mark in marks if not (place := path.with_stem(path.stem + mark)).exists())


def _read_json(path: Path) -> dict[str, object]:
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
