"""Makes the changes in the sorted folder, and keeps its manifest in step.

A move has three steps: the file gets its new name or a flushed copy, the manifest gets its line, and only
then is the original removed. After a kill at any point the next run finds the same content under the new
name and takes the steps that are left.
"""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from docsort.batch.filing import placing
from docsort.batch.filing.manifest import Entry, Manifest
from docsort.batch.filing.names import folded, name_pages, renamed, tagged
from docsort.batch.filing.placing import Action, Stamp, stamp_of
from docsort.batch.filing.writers import check_complete, check_unchanged
from docsort.sorting.finding import Item
from docsort.sorting.splitting import extract_pages
from docsort.sorting.steps import SortStep
from docsort.types import DocsortError

_ORIGINAL_STAYS = "it could not be read whole, so it was copied and the original stays"


class Filer:
    def __init__(self, destination: Path, manifest: Manifest, *, dry_run: bool) -> None:
        self._destination, self._manifest, self._dry_run = destination, manifest, dry_run

    def place(self, item: Item, entry: Entry) -> SortStep:
        """Give the file the entry's target, or the first free name after it."""
        file, wanted = item.path, self._destination / entry.target
        if not wanted.is_symlink() and placing.is_same_name(file, wanted):
            return SortStep(file, "none", target=wanted, reason="already in its place")
        moving = entry.action is Action.MOVE
        target = placing.free_name(wanted, file, lambda path: moving and self._is_taken(path, entry))
        notes, is_new = [renamed(wanted, target)], not os.path.lexists(target)
        if moving:
            placing.check_movable(file, target)
        is_copy = self._write(file, target, entry)
        # The rest may yet come, from a writer that cannot be seen, and only the original would get it.
        if moving and is_copy and entry.failed and not item.held:
            moving, entry = False, replace(entry, action=Action.COPY)
            notes.append(_ORIGINAL_STAYS)
        self._manifest.add(replace(entry, target=self._inside(target)))
        if moving and not self._dry_run:
            check_unchanged(file, entry.stamp)
            placing.remove(file, twin=target)
        action = str(entry.action) if moving or is_new else "none"
        return SortStep(file, action, target=target, reason="; ".join(filter(None, notes)) or None)

    def place_part(self, item: Item, whole: Entry, pages: Sequence[int], count: int) -> Path:
        """Write some of a document's `count` pages, under the entry's target with their numbers added."""
        target = tagged(self._destination / whole.target, f".{name_pages(pages)}")
        if self._dry_run:
            return target
        with placing.partial_file(target.parent) as part:
            extract_pages(item.path, pages, count, part)
            for old in self._manifest.of(whole.source):
                is_replaced = old.target == self._inside(target) and self._is_untouched_part(old, whole.stamp)
                if is_replaced and not placing.same_content(target, part):
                    self._withdraw(old)
            target = placing.free_name(target, part)
            if not target.exists():
                placing.publish(part, target, like=item.path)
        name = self._inside(target)
        self._manifest.add(replace(whole, target=name, stamp=Stamp.of(target), pages=tuple(pages)))
        return target

    def withdraw_stale(
        self, item: Item, stamp: Stamp, current: Sequence[Path], *, is_corrected: bool
    ) -> None:
        """Remove the file from where it was put while it could not be read, or before it was corrected.

        `current` holds its places now, the last with all of it. A copy that the user has changed stays.
        """
        kept = {folded(self._inside(path)) for path in current}
        for old in () if self._dry_run else self._entries(item):
            if folded(old.target) in kept or not (old.failed or is_corrected):
                continue
            path = self._destination / old.target
            if old.pages:
                is_stale = is_corrected and self._is_untouched_part(old, stamp)
            else:
                is_spare = old.action is not Action.MOVE and placing.begins_with(current[-1], path)
                is_stale = old == item.held or is_spare or (path.is_symlink() and not path.exists())
            if is_stale:
                self._withdraw(old, twin=current[-1])

    def _write(self, file: Path, target: Path, entry: Entry) -> bool:
        """Returns whether the target is a copy, and not a second name of the same file."""
        if self._dry_run:
            folder = next(folder for folder in target.absolute().parents if folder.exists())
            return folder.stat().st_dev != file.stat().st_dev
        is_new = not os.path.lexists(target)
        placing.place(file, target, entry.action)
        is_copy = not target.samefile(file)
        try:
            check_complete(file, entry.stamp, patiently=is_copy and entry.action is Action.MOVE)
        except DocsortError:
            if is_new:
                placing.remove(target, twin=file)
            raise
        return is_copy

    def _is_taken(self, path: Path, entry: Entry) -> bool:
        """Two moved files must not share a name, even if they are alike: each has to find its way back."""
        movers = self._manifest.moved_to(self._inside(path))
        if self._inside(path) in movers:
            return movers[self._inside(path)] != entry.source
        return bool(movers) and os.path.lexists(path)  # The file system ignores letter case.

    def _is_untouched_part(self, entry: Entry, whole: Stamp) -> bool:
        """A part bears its document's time, which shows that the document is the same too."""
        is_untouched = bool(entry.pages) and entry.stamp == stamp_of(self._destination / entry.target)
        return is_untouched and entry.stamp.modified_ns == whole.modified_ns

    def _entries(self, item: Item) -> Iterable[Entry]:
        return [entry for entry in self._manifest.of(str(item.home)) if not entry.is_from_ocr]

    def _withdraw(self, entry: Entry, twin: Path | None = None) -> None:
        path = self._destination / entry.target
        placing.remove(path, twin=twin)
        placing.remove_empty_folders(path, self._destination)
        self._manifest.add(replace(entry, undone=True))

    def _inside(self, target: Path) -> str:
        return target.relative_to(self._destination).as_posix()
