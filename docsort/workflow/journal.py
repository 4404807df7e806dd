"""What a run has answered so far, kept beside its output so that `--resume` need not answer it again.

The output cannot serve for this: most formats drop fields, and none says which version of a file it saw.
Errors are not kept, so a resumed run tries those pages again.
"""

from __future__ import annotations

import json
import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from docsort.types import (
    Box,
    Direction,
    DocsortError,
    Label,
    OcrRoute,
    PageResult,
    Script,
    Status,
    TextLine,
    Word,
)
from docsort.workflow.tasks import PageTask

FORMAT_VERSION = 1

_SETUP = f"""
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
CREATE TABLE IF NOT EXISTS runs (id INTEGER PRIMARY KEY AUTOINCREMENT, settings TEXT UNIQUE);
CREATE TABLE IF NOT EXISTS pages (
    run INTEGER, path BLOB, page INTEGER, stamp TEXT, result TEXT, PRIMARY KEY (run, path, page)
);
PRAGMA user_version = {FORMAT_VERSION};
"""


def journal_path(output: Path) -> Path:
    return output.with_name(f".{output.name}.resume")


class Journal:
    """`settings` maps each option that shapes the output to its value.

    Answers made with other settings stay until a run finishes, so a mistaken run costs no earlier work.
    """

    def __init__(self, output: Path, settings: Mapping[str, str], *, resume: bool) -> None:
        self._path = journal_path(output)
        self._resume = resume
        self.recalled = self.changed = 0
        with self._errors():
            self._database = sqlite3.connect(self._path, isolation_level=None, timeout=0)
            try:
                self._run = self._start(output, dict(settings))
            except BaseException:
                self.close()
                raise

    def _start(self, output: Path, settings: dict[str, str]) -> int:
        # The lock keeps a second run out, and lets the write-ahead log work on a network share.
        self._database.execute("PRAGMA locking_mode = EXCLUSIVE")
        if self._database.execute("PRAGMA user_version").fetchone()[0] not in (0, FORMAT_VERSION):
            raise DocsortError(f"{self._path} is from another version of docsort; delete it to start afresh")
        self._database.executescript(_SETUP)
        earlier = {run: json.loads(text) for run, text in self._database.execute("SELECT * FROM runs")}
        for run, its_settings in earlier.items():
            if its_settings == settings:
                return int(run)
        if self._resume and earlier:
            raise DocsortError(
                f"{output} was started with other options ({_differences(earlier[max(earlier)], settings)}); "
                "repeat those, or leave out --resume to start afresh"
            )
        added = self._database.execute("INSERT INTO runs (settings) VALUES (?)", [json.dumps(settings)])
        return added.lastrowid or 0

    def recall(self, task: PageTask) -> PageResult | None:
        if not self._resume:
            return None
        with self._errors():
            row = self._database.execute(
                "SELECT stamp, result FROM pages WHERE run = ? AND path = ? AND page = ?", self._key(task)
            ).fetchone()
        if row is None:
            return None
        if row[0] != task.stamp:
            self.changed += 1
            return None
        self.recalled += 1
        return _restore(json.loads(row[1]) | {"path": task.source.name})

    def keep(self, task: PageTask, result: PageResult) -> None:
        text = json.dumps(asdict(result), default=lambda number: number.item())  # NumPy's scalars.
        with self._errors():
            self._database.execute(
                "REPLACE INTO pages VALUES (?, ?, ?, ?, ?)", (*self._key(task), task.stamp, text)
            )

    def finish(self) -> None:
        """Forget the runs that this one has superseded."""
        with self._errors():
            self._database.execute("DELETE FROM runs WHERE id != ?", [self._run])
            self._database.execute("DELETE FROM pages WHERE run != ?", [self._run])

    def close(self) -> None:
        self._database.close()

    def _key(self, task: PageTask) -> tuple[int, bytes, int]:
        return self._run, os.fsencode(task.source.content), task.number

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise DocsortError(
                    f"{self._path}: another run is writing this output; wait for it"
                ) from error
            if error.sqlite_errorcode in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
                raise DocsortError(f"{self._path} is damaged; delete it to start afresh") from error
            raise OSError(f"{self._path}: {error}") from error


def _differences(before: Mapping[str, str], now: Mapping[str, str]) -> str:
    changed = (name for name in {**before, **now} if before.get(name) != now.get(name))
    return "; ".join(
        f"{name} was {before.get(name, 'unset')}, is {now.get(name, 'unset')}" for name in changed
    )


def _restore(fields: dict[str, Any]) -> PageResult:
    ocr, lines = fields["ocr"], fields["lines"]
    typed = {
        "status": Status(fields["status"]),
        "label": fields["label"] and Label(fields["label"]),
        "script": fields["script"] and Script(fields["script"]),
        "direction": fields["direction"] and Direction(fields["direction"]),
        "scripts": {Script(code): share for code, share in fields["scripts"].items()},
        "ocr": ocr and OcrRoute(**ocr | {"easyocr": ocr["easyocr"] and tuple(ocr["easyocr"])}),
        "lines": None if lines is None else tuple(map(_restore_line, lines)),
        "size": fields["size"] and tuple(fields["size"]),
        "probabilities": {Label(name): chance for name, chance in fields["probabilities"].items()},
    }
    return PageResult(**fields | typed)


def _restore_line(fields: dict[str, Any]) -> TextLine:
    words = tuple(Word(**word | {"box": Box(*word["box"])}) for word in fields["words"])
    script = fields["script"] and Script(fields["script"])
    return TextLine(**fields | {"box": Box(*fields["box"]), "script": script, "words": words})
