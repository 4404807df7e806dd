"""What a run has answered so far, kept beside its output so that `--resume` need not answer it again.

The output cannot serve for this: most formats drop fields, and none says which version of a file it saw.
Errors are not kept, so a resumed run tries those pages again.
"""

from __future__ import annotations

import json
import logging
import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from docsort.batch.tasks import PageTask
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
        self._database: sqlite3.Connection | None = None
        self._run = self.recalled = self.changed = 0
        try:
            with self._errors():
                self._database = sqlite3.connect(self._path, isolation_level=None, timeout=0)
                self._run = _start(self._database, output, dict(settings), resume=resume)
        except BaseException:
            self.close()
            raise

    def recall(self, task: PageTask) -> PageResult | None:
        query = "SELECT stamp, result FROM pages WHERE run = ? AND path = ? AND page = ?"
        for stamp, result in self._execute(query, *self._key(task)) if self._resume else ():
            if stamp == task.stamp:
                self.recalled += 1
                return _restore(json.loads(result) | {"path": task.source.name})
            self.changed += 1
        return None

    def keep(self, task: PageTask, result: PageResult) -> None:
        text = json.dumps(asdict(result), default=lambda number: number.item())  # NumPy's scalars.
        self._execute("REPLACE INTO pages VALUES (?, ?, ?, ?, ?)", *self._key(task), task.stamp, text)

    def finish(self) -> None:
        """Forget the runs that this one has superseded."""
        self._execute("DELETE FROM runs WHERE id != ?", self._run)
        self._execute("DELETE FROM pages WHERE run != ?", self._run)

    def close(self) -> None:
        if self._database:
            self._database.close()
        self._database = None

    def _key(self, task: PageTask) -> tuple[int, bytes, int]:
        return self._run, os.fsencode(task.source.content), task.number

    def _execute(self, statement: str, *values: object) -> list[Any]:
        with self._errors():
            if self._database:
                return self._database.execute(statement, values).fetchall()
        return []

    @contextmanager
    def _errors(self) -> Iterator[None]:
        """A run can do without its journal; that costs only time, and only if it has to be resumed."""
        try:
            yield
        except sqlite3.Error as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise DocsortError(
                    f"{self._path}: another run is writing this output; wait for it"
                ) from error
            self.close()
            logging.getLogger(__name__).warning(
                "Cannot keep %s (%s), so --resume would redo the pages from here on.", self._path, error
            )


def _start(database: sqlite3.Connection, output: Path, settings: dict[str, str], *, resume: bool) -> int:
    """The number of the run that has these settings."""
    # The lock keeps a second run out, and lets the write-ahead log work on a network share.
    database.execute("PRAGMA locking_mode = EXCLUSIVE")
    if database.execute("PRAGMA user_version").fetchone()[0] not in (0, FORMAT_VERSION):
        raise DocsortError(
            f"{journal_path(output)} is from another version of docsort; delete it to start afresh"
        )
    database.executescript(_SETUP)
    earlier = {run: json.loads(text) for run, text in database.execute("SELECT * FROM runs")}
    for run, its_settings in earlier.items():
        if its_settings == settings:
            return int(run)
    if resume and earlier:
        raise DocsortError(
            f"{output} was started with other options ({_differences(earlier[max(earlier)], settings)}); "
            "repeat those, or leave out --resume to start afresh"
        )
    added = database.execute("INSERT INTO runs (settings) VALUES (?)", [json.dumps(settings)])
    return added.lastrowid or 0


def _differences(before: Mapping[str, str], now: Mapping[str, str]) -> str:
    changed = (name for name in {**before, **now} if before.get(name) != now.get(name))
    return "; ".join(
        f"{name} was {before.get(name, 'unset')}, is {now.get(name, 'unset')}" for name in changed
    )


def _restore(fields: dict[str, Any]) -> PageResult:
    ocr, lines = fields["ocr"], fields["lines"]
    typed: dict[str, Any] = {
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
    return TextLine(Box(*fields["box"]), script, fields["text"], fields["confidence"], words)
