"""What a run has to sort: the files under its folder, and those that it moved away but must look at again."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from docsort.batch.corrections import Corrections
from docsort.batch.filing.folders import FOLDERS
from docsort.batch.filing.manifest import Entry, Manifest, is_own_file, open_manifest
from docsort.batch.filing.names import folded
from docsort.batch.filing.placing import Action, stamp_of
from docsort.loading import walk
from docsort.sorting import sidecars
from docsort.sorting.job import Sorting


@dataclass(frozen=True)
class Item:
    """A file to be placed, which lies at `path`.

    `home` is the absolute path that it had under the folder being sorted. `held` is its entry if an earlier
    run moved it away from there without being able to read it, or if it has been corrected since.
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
        return [file for file in map(Path, paths) if not (is_own_file(file) or is_sorted(file))]

    others: list[str] = []
    return unsorted(walk([source], others.append)), unsorted(others)


def _placed_files(folder: Path) -> Callable[[Path], bool]:
    """Tells the files that were sorted within `folder`. Folder names cannot: a user's own may be `other`."""
    with open_manifest(folder, dry_run=True) as manifest:
        entries = [entry for entry in manifest if not entry.is_from_ocr]
    targets = {folded(entry.target) for entry in entries}
    sources = {entry.source for entry in entries}
    stamps = {(Path(entry.target).name, entry.stamp) for entry in entries}
    root = folder.resolve()

    def is_placed(file: Path) -> bool:
        relative = file.relative_to(folder)
        if folded(relative.as_posix()) in targets:
            return True
        # A file that the user has since moved to another of the sorted folders stays there.
        is_moved_by_hand = relative.parts[0] in FOLDERS and str(root / relative) not in sources
        return is_moved_by_hand and (file.name, stamp_of(file)) in stamps

    return is_placed


def find_corrections(sorting: Sorting, scans: Sequence[Path], *, quietly: bool) -> Corrections:
    """A row may name a scan by where it came from, or by where it was put."""
    if not sorting.labels:
        return Corrections()
    root = sorting.source.resolve()
    by_home = {str(root / scan.relative_to(sorting.source)): scan for scan in scans}
    names = {}
    with open_manifest(sorting.destination, dry_run=True) as manifest:
        for entry in manifest:
            target = sorting.destination / entry.target
            if entry.pages or entry.is_from_ocr or sidecars.is_sidecar(target):
                continue
            if entry.action is Action.MOVE and target.is_file():
                names[Path(entry.source)] = names[target] = target
            elif scan := by_home.get(entry.source):
                names[target] = scan
    names |= {name: scan for home, scan in by_home.items() for name in (Path(home), scan)}
    return Corrections.load(sorting.labels, names, [sorting.source, sorting.destination], quietly=quietly)


def held_files(
    sorting: Sorting, manifest: Manifest, corrections: Corrections
) -> tuple[list[Item], list[Item]]:
    """The moved scans that could not be wholly read or have new corrections, and the sidecars beside them."""
    root, settings = sorting.source.resolve(), sorting.settings
    in_place = root == sorting.destination.resolve()
    scans, others = [], []
    for entry in manifest:
        if entry.action is not Action.MOVE or entry.pages:
            continue
        item = Item(sorting.destination / entry.target, Path(entry.source), entry)
        is_ours = item.home.is_relative_to(root)
        if sidecars.is_sidecar(item.home):
            others.append(item)
        elif (entry.failed and is_ours) or (
            corrections.of(item.path)
            and (is_ours or in_place)
            and entry.settings != corrections.added_to(settings, item.path)
        ):
            scans.append(item)
    stems = {stem for scan in scans for stem in (scan.path, scan.path.with_suffix(""))}
    beside = [item for item in others if item.path.with_suffix("") in stems]
    return [item for item in scans if item.path.is_file()], [item for item in beside if item.path.is_file()]
