"""The record of what `sort` and `ocr` have placed, one JSON object a line, written before any original is removed."""

import json
import os
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import BinaryIO

from docsort.batch.filing.names import folded
from docsort.batch.filing.placing import PARTIAL, Action, Stamp
from docsort.batch.filing.portability import locked
from docsort.loading.folders import system_name
from docsort.types import DocsortError

NAME = "docsort-manifest.jsonl"
HEADER = {"format": "docsort-manifest", "version": 1}
MADE_BY_OCR = "ocr-"  # Starts the settings of such an entry.


@dataclass(frozen=True, slots=True)
class Entry:
    """One file in the sorted folder.

    `source` is absolute and `target` relative to that folder. `stamp` is the file's as it was sorted, and
    `settings` stands for the options that decided. `pages` is set for a part split from the source, and
    `failed` for a file that could not be wholly read. `sha256` is the digest of a file that `ocr` wrote.
    """

    source: str
    target: str
    action: Action
    stamp: Stamp
    settings: str
    pages: tuple[int, ...] | None = None
    failed: bool = False
    undone: bool = False
    sha256: str | None = None

    @property
    def is_from_ocr(self) -> bool:
        return self.settings.startswith(MADE_BY_OCR)


def is_own_file(path: Path) -> bool:
    """The manifest and the drafts, which are neither scans nor files of the user's."""
    return path.name == NAME or path.name.startswith(PARTIAL)


class Manifest:
    """The entries that stand; a later line about the same source and target replaces an earlier one."""

    def __init__(self, entries: Iterable[Entry], file: BinaryIO | None) -> None:
        self._file = file
        self._by_source: dict[str, dict[str, Entry]] = {}
        self._movers: dict[str, dict[str, str]] = defaultdict(dict)
        for entry in entries:
            self._keep(entry)

    def __iter__(self) -> Iterator[Entry]:
        return iter([entry for entries in self._by_source.values() for entry in entries.values()])

    def of(self, source: str) -> list[Entry]:
        return list(self._by_source.get(source, {}).values())

    def moved_to(self, target: str) -> Mapping[str, str]:
        """The source of each file that was moved to this name, by the spelling of the name that it got."""
        return self._movers.get(folded(target), {})

    def add(self, entry: Entry) -> None:
        if entry == self._by_source.get(entry.source, {}).get(entry.target):
            return
        if self._file:
            record = asdict(entry)
            if not entry.sha256:
                del record["sha256"]
            _append(self._file, record)
        self._keep(entry)

    def _keep(self, entry: Entry) -> None:
        entries = self._by_source.setdefault(entry.source, {})
        entries.pop(entry.target, None)
        if entry.undone:
            self._movers[folded(entry.target)].pop(entry.target, None)
            return
        entries[entry.target] = entry
        if entry.action is Action.MOVE:
            self._movers[folded(entry.target)][entry.target] = entry.source


@contextmanager
def open_manifest(folder: Path, *, dry_run: bool) -> Iterator[Manifest]:
    """The manifest of a sorted folder, locked against other runs. A dry run keeps its entries in memory."""
    path = folder / NAME
    if dry_run:
        lines = path.read_bytes().splitlines(keepends=True) if path.exists() else []
        yield Manifest(_read(lines, path), None)
        return
    folder.mkdir(parents=True, exist_ok=True)
    with locked(path, folder) as file:
        file.seek(0)
        manifest = Manifest(_read(file, path), file)
        file.seek(0)
        whole_lines = sum(len(line) for line in file if line.endswith(b"\n"))
        if whole_lines < file.tell():
            file.truncate(whole_lines)
        if not whole_lines:
            _append(file, HEADER)
        yield manifest


def _append(file: BinaryIO, record: object) -> None:
    # A name that is not UTF-8 holds lone surrogates; their backslash form is also their JSON form.
    file.write(json.dumps(record, ensure_ascii=False).encode("utf-8", "backslashreplace") + b"\n")
    file.flush()
    os.fsync(file.fileno())


def _read(lines: Iterable[bytes], path: Path) -> Iterator[Entry]:
    for number, line in enumerate(lines, 1):
        if not line.endswith(b"\n"):
            return  # Torn by a kill, so the original that it speaks of was not yet removed.
        try:
            record = json.loads(line)
            if number > 1:
                yield _entry(**record)
            elif record != HEADER:
                raise DocsortError(
                    f"{path}: not a manifest of version {HEADER['version']}; "
                    "upgrade docsort, or name another folder"
                )
        except (ValueError, TypeError) as error:
            raise DocsortError(f"{path}, line {number}: damaged; mend or remove that line") from error


def _entry(
    source: str,
    target: str,
    action: str,
    stamp: list[int],
    settings: str,
    pages: list[int] | None,
    failed: bool,
    undone: bool,
    sha256: str | None = None,
) -> Entry:
    if not Path(source).is_absolute() or Path(target).is_absolute() or ".." in Path(target).parts:
        raise ValueError("the target must lie in the sorted folder")
    numbers = tuple(pages) if pages else None
    return Entry(
        system_name(source),
        system_name(target),
        Action(action),
        Stamp(*stamp),
        sys.intern(settings),
        numbers,
        failed,
        undone,
        sha256,
    )
