"""Turn the paths that a user names into the files to load."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from docsort.loading.signatures import SUFFIXES, file_format

STDIN = "-"

# Thumbnail caches, resource forks and waste bins, which hold images that are nobody's scans.
_LITTER = frozenset(
    {".ds_store", "thumbs.db", "ehthumbs.db", "desktop.ini", "__macosx", ".appledouble", "@eadir"}
    | {".spotlight-v100", ".fseventsd", ".trashes", "$recycle.bin", "#recycle", "system volume information"}
)
_LITTER_PREFIXES = ("._", ".trash-")
_JOURNAL_SUFFIXES = (".resume", ".resume-wal")  # Opening and closing one would drop the run's lock on it.


@dataclass(frozen=True)
class Source:
    """One input: `name` goes into its records, and `content` is a file's path or its bytes."""

    name: str
    content: Path | bytes = field(repr=False)

    @classmethod
    def of(cls, path: str | os.PathLike[str]) -> Source:
        return cls(os.fspath(path), Path(system_name(os.fspath(path))).absolute())


def system_name(path: str) -> str:
    """A path as this process must spell it. Letters that the locale lacks are taken to be stored as UTF-8."""
    if "\0" not in path:
        for spell in (os.fsencode, partial(str.encode, errors="surrogateescape")):
            with suppress(UnicodeError):
                return os.fsdecode(spell(path))
    return path.encode("unicode_escape").decode()  # No file has such a name, as opening it will say.


def walk(
    paths: Iterable[str | os.PathLike[str]], passed_over: Callable[[str], object] = lambda _path: None
) -> Iterator[str]:
    """Yield each named file, and the images and PDFs under each named folder in sorted order.

    Whatever cannot be examined (a missing file, a folder that cannot be listed) is yielded too, so that
    loading it gives an error. `passed_over` hears of everything else that a folder holds.
    """
    for path in (os.fspath(path) for path in paths):
        place = system_name(path)
        if path != STDIN and os.path.isdir(place):  # noqa: PTH112 - Path.is_dir raises without permission.
            yield from _walk_folder(place, passed_over)
        else:
            yield path


def _walk_folder(root: str, passed_over: Callable[[str], object]) -> Iterator[str]:
    visited: set[tuple[int, int]] = set()
    stack = [root]
    while stack:
        path = stack.pop()
        place = Path(path)
        try:
            if path != root and _is_litter(place.name.lower()):
                wanted = False
            elif not place.is_dir():
                wanted = _is_scan(place)
            elif _first_visit(place, Path(root), visited):
                with os.scandir(path) as entries:
                    stack += sorted((entry.path for entry in entries), reverse=True)
                continue
            else:
                wanted = False
        except OSError:
            wanted = True
        if wanted:
            yield path
        else:
            passed_over(path)


def _is_litter(name: str) -> bool:
    is_journal = name.startswith(".") and name.endswith(_JOURNAL_SUFFIXES)
    return is_journal or name in _LITTER or name.startswith(_LITTER_PREFIXES)


def _first_visit(folder: Path, root: Path, visited: set[tuple[int, int]]) -> bool:
    """Links may lead out of the tree, but not back into it or above it."""
    if folder != root and folder.is_symlink():
        target, tree = folder.resolve(), root.resolve()
        if target.is_relative_to(tree) or tree.is_relative_to(target):
            return False
    status = folder.stat()
    identity = (status.st_dev, status.st_ino)
    if status.st_ino and identity in visited:  # Some network shares number every inode 0.
        return False
    visited.add(identity)
    return True


def _is_scan(path: Path) -> bool:
    """A scan's suffix is enough, so that a damaged or missing scan is reported and not passed over."""
    if not path.is_file():
        return path.suffix.lower() in SUFFIXES and not path.exists()
    return path.suffix.lower() in SUFFIXES or file_format(path) is not None
