"""Put each file of a folder where its pages say.

A move has three steps: the file gets its new name or a flushed copy, the manifest gets its line, and only
then is the original removed. After a kill at any point the next run finds the same content under the new
name and takes the steps that are left.
"""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from docsort.batch.documents import DocumentResult, documents
from docsort.batch.filing import placing
from docsort.batch.filing.folders import MIXED, By, folder_of, pages_by_folder
from docsort.batch.filing.manifest import NAME, Entry, Manifest, open_manifest
from docsort.batch.filing.names import folded, name_pages, portable, renamed, tagged
from docsort.batch.filing.placing import Action, Stamp
from docsort.batch.runner import Batch, Outcome, run_batch
from docsort.batch.work import classifying
from docsort.loading import LoadOptions
from docsort.sorting import sidecars
from docsort.sorting.finding import Item, find_files, held_files, stamp_of
from docsort.sorting.splitting import extract_pages
from docsort.sorting.steps import SortStep, failed_step
from docsort.types import DocsortError, Options, PageResult, Status

Watch = Callable[[Iterable[Outcome[PageResult]], Sequence[str]], Iterable[Outcome[PageResult]]]


@dataclass(frozen=True)
class Sorting:
    source: Path
    destination: Path
    action: Action = Action.COPY
    by: By = "label"
    split: bool = False
    dry_run: bool = False
    options: Options = field(default_factory=Options)
    sidecars: bool = False

    @property
    def settings(self) -> str:
        """Stands for everything that decides where a file goes. Manifests hold it, so its form must last."""
        options = self.options
        model = Stamp.of(options.model) if options.model else None
        choices = self.by, self.split, options.method, model, options.min_confidence, sorted(options.among)
        # Version 0.1 let parts hold other pages' scans, so what it split does not count as done.
        later = [*sorted(options.languages), *(["parts 2"] if self.split else [])]
        return hashlib.sha256(repr((*choices, *later)).encode()).hexdigest()[:12]


def sort_folder(
    sorting: Sorting,
    batch: Batch,
    watch: Watch = lambda outcomes, _files: outcomes,
    passed_over: Callable[[Path], object] = lambda _path: None,
) -> Iterator[SortStep]:
    """Classify and place the files, in order. A wrong call raises at once.

    `watch` sees the pages go by, for a progress bar. `passed_over` hears of each file that is no scan and stays.
    """
    if not sorting.source.is_dir():
        raise DocsortError(f"{sorting.source}: no such folder")
    work = classifying(sorting.options)
    scans, others = find_files(sorting.source, sorting.destination)
    # After a finished move, an empty folder is what a second run should find.
    if not scans and not (sorting.destination / NAME).exists():
        raise DocsortError(f"found no image or PDF in {sorting.source}")

    def classify(items: Sequence[Item]) -> Iterator[DocumentResult]:
        # "./" keeps a file named "-" from meaning standard input.
        files = [os.path.join(".", item.path) for item in items]  # noqa: PTH118
        return documents(watch(run_batch(work, files, batch), files), sorting.options)

    def steps() -> Iterator[SortStep]:
        with open_manifest(sorting.destination, dry_run=sorting.dry_run) as manifest:
            sorter = _Sorter(sorting, manifest, has_remedy=batch.loading != LoadOptions())
            held = held_files(sorting.source, sorting.destination, manifest)
            held_scans = [item for item in held if not sidecars.is_sidecar(item.home)]
            yield from sorter.sort_scans(held_scans + sorter.items(scans), classify)
            held_sidecars = [item for item in held if sidecars.is_sidecar(item.home)]
            yield from sorter.sort_sidecars(held_sidecars + sorter.items(others), passed_over)

    return steps()


class _Sorter:
    """`has_remedy` says that the run has a password or a limit that an earlier one may have lacked."""

    def __init__(self, sorting: Sorting, manifest: Manifest, *, has_remedy: bool) -> None:
        self._sorting, self._manifest, self._has_remedy = sorting, manifest, has_remedy
        self._root, self._settings = sorting.source.resolve(), sorting.settings

    def items(self, files: Iterable[Path]) -> list[Item]:
        return [Item(file, self._root / file.relative_to(self._sorting.source)) for file in files]

    def sort_scans(
        self, items: Sequence[Item], classify: Callable[[Sequence[Item]], Iterator[DocumentResult]]
    ) -> Iterator[SortStep]:
        stamps = {item: stamp_of(item.path) for item in items}
        done = {item: self._already_sorted(item, stamps[item]) for item in items}
        answers = classify([item for item in items if not done[item]])
        for item in items:
            if step := done[item]:
                yield step
                continue
            document = next(answers)
            try:
                yield from self._sort_scan(item, stamps[item], document)
            except (OSError, DocsortError) as error:
                yield failed_step(item.path, error)

    def sort_sidecars(
        self, items: Iterable[Item], passed_over: Callable[[Path], object]
    ) -> Iterator[SortStep]:
        """The manifest says where their scans are, so a later run can still take them along."""
        owners = sidecars.Owners(self._manifest)
        for item in items:
            stamp = stamp_of(item.path) if sidecars.is_sidecar(item.home) else None
            scans = owners.of(item.home) if stamp and (self._sorting.sidecars or item.held) else []
            if not (stamp and scans):
                if not item.held:
                    passed_over(item.path)
                continue
            try:
                for scan in scans:
                    # One that several scans share is copied to each, and leaves with the last.
                    is_last = scan is scans[-1] and scan.action is self._action(item)
                    action = scan.action if is_last else Action.COPY
                    target = sidecars.beside(scan, item.home)
                    if item.held and item.held.target == target:
                        continue
                    entry = Entry(str(item.home), target, action, stamp, self._settings, failed=scan.failed)
                    yield replace(self._place(item, entry), folder=_folder(entry), is_sidecar=True)
            except (OSError, DocsortError) as error:
                yield failed_step(item.path, error)

    def _already_sorted(self, item: Item, stamp: Stamp | None) -> SortStep | None:
        """A file with a noted trouble is tried again, since a password or a higher limit may be all it lacked."""
        action = self._sorting.action
        for entry in () if item.held or action is Action.MOVE else self._manifest.of(str(item.home)):
            target = self._sorting.destination / entry.target
            same_call = (entry.stamp, entry.settings, entry.action) == (stamp, self._settings, action)
            if same_call and not (entry.pages or entry.failed) and target.exists():
                return SortStep(item.path, "none", _folder(entry), target, reason="sorted before")
        return None

    def _action(self, item: Item) -> Action:
        action = Action.MOVE if item.held else self._sorting.action
        # A moved link might point nowhere, and the file behind it is not ours to move.
        return Action.COPY if action is Action.MOVE and item.path.is_symlink() else action

    def _sort_scan(self, item: Item, stamp: Stamp | None, document: DocumentResult) -> Iterator[SortStep]:
        if stamp is None:
            raise DocsortError(document.reason or "not a file")
        placing.check_unchanged(item.path, stamp)
        folder, notes = folder_of(document, self._sorting.by), _notes(document)
        failed = document.status is Status.ERROR or bool(document.unreadable)
        entry = Entry(
            str(item.home),
            self._target(item, folder),
            self._action(item),
            stamp,
            self._settings,
            failed=failed,
        )
        if item.held and folder in (_folder(item.held), Status.ERROR):
            self._manifest.add(replace(item.held, failed=failed))
            if self._has_remedy or not failed:
                reason = "; ".join(notes) or "sorted before"
                yield SortStep(item.path, "none", _folder(item.held), item.path, reason=reason, failed=failed)
            return
        if folder == MIXED and self._sorting.split:
            try:
                yield from self._split(item, document, entry)
            except DocsortError as error:
                notes.append(f"not split: {error}")
        step = self._place(item, entry)
        yield replace(
            step, folder=folder, reason="; ".join(filter(None, [*notes, step.reason])) or None, failed=failed
        )

    def _target(self, item: Item, folder: str) -> str:
        """When a folder is sorted in place, what lies in `korean/` does not go to `korean/korean/`."""
        relative = item.home.relative_to(self._root)
        is_in_place = self._root == self._sorting.destination.resolve()
        if is_in_place and relative.parts[0] == folder and len(relative.parts) > 1:
            return relative.as_posix()
        return (folder / portable(relative)).as_posix()

    def _place(self, item: Item, entry: Entry) -> SortStep:
        file, dry_run = item.path, self._sorting.dry_run
        wanted, moving = self._sorting.destination / entry.target, entry.action is Action.MOVE
        if not wanted.is_symlink() and placing.is_same_name(file, wanted):
            return SortStep(file, "none", target=wanted, reason="already in its place")

        def is_taken(path: Path) -> bool:
            """Two moved files must not share a name, even if they are alike: each has to find its way back."""
            movers = self._manifest.moved_to(self._inside(path))
            if self._inside(path) in movers:
                return movers[self._inside(path)] != entry.source
            return bool(movers) and os.path.lexists(path)  # The file system ignores letter case.

        target = placing.free_name(wanted, file, lambda path: moving and is_taken(path))
        action = entry.action if moving or not target.exists() else "none"
        if moving:
            placing.check_movable(file, target)
        if not dry_run:
            placing.place(file, target, entry.action)
        entry = replace(entry, target=self._inside(target))
        self._manifest.add(entry)
        if moving and not dry_run:
            placing.check_unchanged(file, entry.stamp)
            placing.remove(file, twin=target)
        if not dry_run and _folder(entry) != Status.ERROR:
            self._withdraw_failures(item, entry)
        return SortStep(file, str(action), target=target, reason=renamed(wanted, target))

    def _withdraw_failures(self, item: Item, entry: Entry) -> None:
        """A file that has found its place no longer lies where it was put while it could not be read."""
        target = self._sorting.destination / entry.target
        for old in self._manifest.of(entry.source):
            if old.failed and not old.pages and folded(old.target) != folded(entry.target):
                path = self._sorting.destination / old.target
                is_broken_link = path.is_symlink() and not path.exists()
                is_spare = old.action is not Action.MOVE and placing.same_content(path, target)
                if old is item.held or is_spare or is_broken_link:
                    self._withdraw(old, twin=target)

    def _withdraw(self, entry: Entry, twin: Path | None = None) -> None:
        path = self._sorting.destination / entry.target
        placing.remove(path, twin=twin)
        placing.remove_empty_folders(path, self._sorting.destination)
        self._manifest.add(replace(entry, undone=True))

    def _split(self, item: Item, document: DocumentResult, whole: Entry) -> Iterator[SortStep]:
        for folder, pages in pages_by_folder(document, self._sorting.by).items():
            wanted = self._sorting.destination / self._target(item, folder)
            target = tagged(wanted, f".{name_pages(pages)}")
            if not self._sorting.dry_run:
                with placing.partial_file(target.parent) as part:
                    extract_pages(item.path, pages, len(document.pages), part)
                    self._withdraw_older_part(whole, target, part)
                    target = placing.free_name(target, part)
                    if not target.exists():
                        placing.publish(part, target, like=item.path)
                name = self._inside(target)
                self._manifest.add(replace(whole, target=name, stamp=Stamp.of(target), pages=tuple(pages)))
            yield SortStep(item.path, "split", folder, target, tuple(pages))

    def _withdraw_older_part(self, whole: Entry, target: Path, part: Path) -> None:
        """Another version of docsort wrote the same pages differently. A part that the user changed stays."""
        for old in self._manifest.of(whole.source):
            is_untouched = old.pages and old.target == self._inside(target) and old.stamp == stamp_of(target)
            # A part bears its document's time, so this says that the document is the same too.
            if is_untouched and old.stamp.modified_ns == whole.stamp.modified_ns:  # noqa: SIM102
                if not placing.same_content(target, part):
                    self._withdraw(old)

    def _inside(self, target: Path) -> str:
        return target.relative_to(self._sorting.destination).as_posix()


def _folder(entry: Entry) -> str:
    return Path(entry.target).parts[0]


def _notes(document: DocumentResult) -> list[str]:
    if document.unreadable and document.status is not Status.ERROR:
        first = next(page for page in document.pages if page.status is Status.ERROR)
        return [f"page {', '.join(map(str, document.unreadable))} could not be read: {first.reason}"]
    explained = document.status in (Status.UNSURE, Status.ERROR) and not document.disagreeing
    return [document.reason] if document.reason and explained else []
