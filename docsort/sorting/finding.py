"""What a run has to sort: the files under its folder, and those that could not be read last time."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from docsort.batch.filing.folders import FOLDERS
from docsort.batch.filing.manifest import NAME, Entry, Manifest, open_manifest
from docsort.batch.filing.names import folded
from docsort.batch.filing.placing import PARTIAL, Action, Stamp
from docsort.loading import walk


@dataclass(frozen=True)
class Item:
    """A file to be placed, which lies at `path`.

    `home` is the absolute path that it had under the folder being sorted. `held` is its entry if an earlier
    run moved it away from there without being able to read it.
    """

    path: Path
    home: Path
    held: Entry | None = None


def find_files(source: Path, destination: Path) -> tuple[list[Path], list[Path]]:
    """The scans under `source` and its other files, leaving out what has been sorted into `destination`."""
    root, sorted_root = source.resolve(), destination.resolve()
    is_placed = _placed_files(source) if root == sorted_root else None

    def is_sorted(file: Path) -> bool:
        if is_placed:
            return is_placed(file)
        return not root.is_relative_to(sorted_root) and file.parent.resolve().is_relative_to(sorted_root)

    def unsorted(paths: Iterable[str]) -> list[Path]:
        return [file for file in map(Path, paths) if file.name not in (NAME, PARTIAL) and not is_sorted(file)]

    others: list[str] = []
    return unsorted(walk([source], others.append)), unsorted(others)


def _placed_files(folder: Path) -> Callable[[Path], bool]:
    """Tells the files that were sorted within `folder`. Folder names cannot: a user's own may be `other`."""
    with open_manifest(folder, dry_run=True) as manifest:
        targets = {folded(entry.target) for entry in manifest}
        sources = {entry.source for entry in manifest}
        stamps = {(Path(entry.target).name, entry.stamp) for entry in manifest}
    root = folder.resolve()

    def is_placed(file: Path) -> bool:
        relative = file.relative_to(folder)
        if folded(relative.as_posix()) in targets:
            return True
        # A file that the user has since moved to another of the sorted folders stays there.
        is_moved_by_hand = relative.parts[0] in FOLDERS and str(root / relative) not in sources
        return is_moved_by_hand and (file.name, stamp_of(file)) in stamps

    return is_placed


def stamp_of(file: Path) -> Stamp | None:
    return Stamp.of(file) if os.path.isfile(file) else None  # noqa: PTH113 - Path.is_file may raise.


def held_files(source: Path, destination: Path, manifest: Manifest) -> list[Item]:
    """The files that were moved from under `source` though they could not be wholly read."""
    root = source.resolve()
    failed = (entry for entry in manifest if entry.failed and entry.action is Action.MOVE and not entry.pages)
    items = (Item(destination / entry.target, Path(entry.source), entry) for entry in failed)
    return [item for item in items if item.home.is_relative_to(root) and item.path.is_file()]
