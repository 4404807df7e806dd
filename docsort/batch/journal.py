"""What a run has answered so far, kept beside its output so that `--resume` need not answer it again.

The output cannot serve for this: most formats drop fields, and none says which version of a file it saw.
Errors are not kept, so a resumed run tries those pages again.
"""

from __future__ import annotations

import json
import logging
import os
import sqlite3
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from docsort.batch.tasks import PageTask
from docsort.types import Correction, DocsortError, PageResult
from docsort.version import ANSWERS_CHANGED_IN

FORMAT_VERSION = 1
_VERSION_SETTING = "the version of docsort"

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
    When the run to be resumed was made by a docsort that answers differently, `other_version` names it, and
    none of its answers is recalled.
    """

    def __init__(
        self,
        output: Path,
        settings: Mapping[str, str],
        corrections: Callable[[str, int], Correction | None] | None = None,
        *,
        resume: bool,
    ) -> None:
        self._corrections = corrections
        self._path = journal_path(output)
        self._resume = resume
        self._database: sqlite3.Connection | None = None
        self._run = self.recalled = self.changed = 0
        self.other_version: str | None = None
        try:
            with self._errors():
                self._database = sqlite3.connect(self._path, isolation_level=None, timeout=0)
                self._run = self._start(self._database, output, settings)
        except BaseException:
            self.close()
            raise

    def _start(self, database: sqlite3.Connection, output: Path, options: Mapping[str, str]) -> int:
        """The number of the run that has these options."""
        earlier = _earlier_runs(database, output)
        settings = {_VERSION_SETTING: ANSWERS_CHANGED_IN, **options}
        for run, its_settings in earlier.items():
            if its_settings == settings:
                return run
        if self._resume and earlier:
            versions = {run: its_settings.pop(_VERSION_SETTING) for run, its_settings in earlier.items()}
            alike = [run for run, its_options in earlier.items() if its_options == options]
            if not alike:
                raise DocsortError(
                    f"{output} was started with other options ({_differences(earlier[max(earlier)], options)}); "
                    "repeat those, or leave out --resume to start afresh"
                )
            self.other_version = versions[max(alike)]
        return (
            database.execute("INSERT INTO runs (settings) VALUES (?)", [json.dumps(settings)]).lastrowid or 0
        )

    def recall(self, task: PageTask) -> PageResult | None:
        query = "SELECT stamp, result FROM pages WHERE run = ? AND path = ? AND page = ?"
        for stamp, result in self._execute(query, *self._key(task)) if self._resume else ():
            if stamp == self._stamp(task):
                self.recalled += 1
                answer: PageResult = _restore(json.loads(result) | {"path": task.source.name}, PageResult)
                return answer
            self.changed += 1
        return None

    def keep(self, task: PageTask, result: PageResult) -> None:
        text = json.dumps(asdict(result), default=lambda number: number.item())  # NumPy's scalars.
        self._execute("REPLACE INTO pages VALUES (?, ?, ?, ?, ?)", *self._key(task), self._stamp(task), text)

    def finish(self) -> None:
        """Forget the runs that this one has superseded."""
        self._execute("DELETE FROM runs WHERE id != ?", self._run)
        self._execute("DELETE FROM pages WHERE run != ?", self._run)

    def close(self) -> None:
        if self._database:
            self._database.close()
        self._database = None

    def _stamp(self, task: PageTask) -> str:
        """A page whose correction has changed is answered again, like one whose file has."""
        correction = self._corrections and self._corrections(task.source.name, task.number)
        return f"{task.stamp}:{correction}" if correction else task.stamp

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


def _earlier_runs(database: sqlite3.Connection, output: Path) -> dict[int, dict[str, str]]:
    """The settings of each run, by its number."""
    # The lock keeps a second run out, and lets the write-ahead log work on a network share.
    database.execute("PRAGMA locking_mode = EXCLUSIVE")
    if database.execute("PRAGMA user_version").fetchone()[0] not in (0, FORMAT_VERSION):
        raise DocsortError(
            f"{journal_path(output)} is from a later version of docsort; delete it to start afresh"
        )
    database.executescript(_SETUP)
    return {run: json.loads(text) for run, text in database.execute("SELECT * FROM runs")}


def _differences(before: Mapping[str, str], now: Mapping[str, str]) -> str:
    changed = (name for name in {**before, **now} if before.get(name) != now.get(name))
    return "; ".join(
        f"{name} was {before.get(name, 'unset')}, is {now.get(name, 'unset')}" for name in changed
    )


def _restore(value: Any, kind: Any) -> Any:
    """A value of the annotated type `kind`, from what JSON made of it."""
    origin, members = get_origin(kind), get_args(kind)
    if value is None:
        return None
    if origin in (Union, UnionType):
        return _restore(value, members[0])
    if origin is Mapping:
        return {_restore(key, members[0]): _restore(item, members[1]) for key, item in value.items()}
    if origin is tuple:
        return tuple(_restore(item, members[0]) for item in value)
    if isinstance(value, dict):
        return kind(**{name: _restore(item, _field_types(kind)[name]) for name, item in value.items()})
    return kind(*value) if isinstance(value, list) else kind(value)


_field_types = cache(get_type_hints)
