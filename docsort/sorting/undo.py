"""Put moved files back, by the same safe steps that moved them."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from docsort.batch.filing import placing
from docsort.batch.filing.manifest import NAME, Entry, open_manifest
from docsort.batch.filing.names import renamed
from docsort.batch.filing.placing import Action, Stamp
from docsort.batch.filing.writers import check_unchanged
from docsort.sorting.steps import SortStep, failed_step
from docsort.types import DocsortError


def undo_moves(folder: Path, *, dry_run: bool = False) -> Iterator[SortStep]:
    """Restore every file that was moved into `folder`, newest first. Copies and links stay."""
    if not (folder / NAME).is_file():
        raise DocsortError(f"{folder} has no {NAME}; name the folder that was sorted into")
    with open_manifest(folder, dry_run=dry_run) as manifest:
        moves = reversed([entry for entry in manifest if entry.action is Action.MOVE])
        for entry in sorted(moves, key=lambda entry: entry.pages is not None):
            moved = folder / entry.target
            try:
                step = (_remove_part if entry.pages else _restore)(moved, entry, dry_run)
            except (OSError, DocsortError) as error:
                yield failed_step(moved, error)
                continue
            if not dry_run:
                placing.remove_empty_folders(moved, folder)
            manifest.add(replace(entry, undone=True))
            yield replace(step, folder=Path(entry.target).parts[0])


def _restore(moved: Path, entry: Entry, dry_run: bool) -> SortStep:
    home = Path(entry.source)
    if not moved.exists():
        if home.exists():
            return SortStep(moved, "none", target=home, reason="restored before")
        raise DocsortError(f"the file is gone; put it there again, or back at {home} yourself")
    stamp, target = Stamp.of(moved), placing.free_name(home, moved)
    placing.check_movable(moved, target)
    if not dry_run:
        placing.place(moved, target, Action.MOVE)
        check_unchanged(moved, stamp)
        placing.remove(moved, twin=target)
    return SortStep(moved, "restore", target=target, reason=renamed(home, target))


def _remove_part(part: Path, entry: Entry, dry_run: bool) -> SortStep:
    """Parts come last, so the whole document is home by now, unless it is lost."""
    if part.exists() and Stamp.of(part) != entry.stamp:
        return SortStep(part, "none", pages=entry.pages, reason="changed since it was split off, so it stays")
    if not dry_run:
        if not Path(entry.source).exists():
            raise DocsortError("the document that it was split from is not back, so it stays")
        placing.remove(part)
    return SortStep(part, "remove", pages=entry.pages)
