"""Put each file of a folder where its pages say."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from docsort.batch.corrections import Corrections, is_corrected, satisfies
from docsort.batch.documents import DocumentResult, documents
from docsort.batch.filing.folders import MIXED, filed_under, folder_of, pages_by_folder
from docsort.batch.filing.manifest import NAME, Entry, Manifest, open_manifest
from docsort.batch.filing.placing import Action, Stamp, stamp_of
from docsort.batch.filing.writers import STILL_WRITTEN, check_unchanged, is_open_for_writing
from docsort.batch.runner import Batch, Progress, run_batch
from docsort.batch.watching import Arrivals
from docsort.batch.work import classifying
from docsort.loading import LoadOptions
from docsort.sorting import sidecars
from docsort.sorting.filer import Filer
from docsort.sorting.finding import Item, find_corrections, find_files, held_files
from docsort.sorting.job import Sorting
from docsort.sorting.steps import SortStep, failed_step
from docsort.types import DocsortError, PageResult, Status


def sort_folder(
    sorting: Sorting,
    batch: Batch,
    progress: Progress[PageResult] = lambda outcomes, _files: outcomes,
    passed_over: Callable[[Path], object] = lambda _path: None,
    arrivals: Arrivals | None = None,
) -> Iterator[SortStep]:
    """Classify and place the files, in order. A wrong call raises at once.

    `passed_over` hears of each file that is no scan and stays. `arrivals` makes this one round of a watch.
    """
    if not sorting.source.is_dir():
        raise DocsortError(f"{sorting.source}: no such folder")
    scans, others = find_files(sorting.source, sorting.destination)
    # After a finished move, an empty folder is what a second run should find.
    if not (scans or arrivals or (sorting.destination / NAME).exists()):
        raise DocsortError(f"found no image or PDF in {sorting.source}")
    taken = arrivals or Arrivals()
    corrections = find_corrections(sorting, scans, quietly=not taken.is_first)
    options = replace(sorting.options, corrections=corrections)
    work = classifying(options)
    scans = list(filter(taken.includes, scans))
    if arrivals:
        # A sidecar may have been complete before its scan was.
        stems = {stem for scan in scans for stem in (scan, scan.with_suffix(""))}
        others = [file for file in others if taken.includes(file) or file.with_suffix("") in stems]

    def classify(items: Sequence[Item]) -> Iterator[DocumentResult]:
        # "./" keeps a file named "-" from meaning standard input.
        files = [os.path.join(".", item.path) for item in items]  # noqa: PTH118
        with closing(run_batch(work, files, batch)) as outcomes:
            yield from documents(progress(outcomes, files), options)

    def steps() -> Iterator[SortStep]:
        with open_manifest(sorting.destination, dry_run=sorting.dry_run) as manifest:
            sorter = _Sorter(sorting, manifest, corrections, has_remedy=batch.loading != LoadOptions())
            held, held_sidecars = held_files(sorting, manifest, corrections) if taken.is_first else ([], [])
            yield from sorter.sort_scans(held + sorter.items(scans), classify)
            yield from sorter.sort_sidecars(held_sidecars + sorter.items(others), passed_over)

    return steps()


class _Sorter:
    """`has_remedy` says that the run has a password or a limit that an earlier one may have lacked."""

    def __init__(
        self, sorting: Sorting, manifest: Manifest, corrections: Corrections, *, has_remedy: bool
    ) -> None:
        self._sorting, self._manifest, self._corrections = sorting, manifest, corrections
        self._has_remedy, self._settings = has_remedy, sorting.settings
        self._filer = Filer(sorting.destination, manifest, dry_run=sorting.dry_run)
        self._root = sorting.source.resolve()
        self._in_place = self._root == sorting.destination.resolve()

    def items(self, files: Iterable[Path]) -> list[Item]:
        return [Item(file, self._root / file.relative_to(self._sorting.source)) for file in files]

    def sort_scans(
        self, items: Sequence[Item], classify: Callable[[Sequence[Item]], Iterator[DocumentResult]]
    ) -> Iterator[SortStep]:
        stamps = {item: stamp_of(item.path) for item in items}
        settled = {item: self._without_reading(item, stamps[item]) for item in items}
        answers = classify([item for item in items if not settled[item]])
        for item in items:
            if step := settled[item]:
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
            scans = owners.of(item.home) if stamp else []
            corrected = any(is_corrected(scan.settings) for scan in scans)
            is_wanted = (
                self._sorting.sidecars or item.held or (corrected and self._manifest.of(str(item.home)))
            )
            if stamp and scans and is_wanted:
                try:
                    yield from self._sort_sidecar(item, stamp, scans, corrected=corrected)
                except (OSError, DocsortError) as error:
                    yield failed_step(item.path, error)
            elif not item.held:
                passed_over(item.path)

    def _sort_sidecar(
        self, item: Item, stamp: Stamp, scans: Sequence[Entry], *, corrected: bool
    ) -> list[SortStep]:
        """One that several scans share is copied to each, and leaves with the last."""
        targets = [sidecars.beside(scan, item.home) for scan in scans]
        if item.held and item.held.target in targets:
            return []
        steps = []
        for scan, target in zip(scans, targets, strict=True):
            action = scan.action if scan is scans[-1] and scan.action is self._action(item) else Action.COPY
            entry = Entry(str(item.home), target, action, stamp, self._settings, failed=scan.failed)
            steps.append(replace(self._filer.place(item, entry), folder=_folder(entry), is_sidecar=True))
        self._withdraw_stale(item, stamp, steps, corrected=corrected)
        return steps

    def _without_reading(self, item: Item, stamp: Stamp | None) -> SortStep | None:
        """A file with a noted trouble is tried again, since a password or a higher limit may be all it lacked."""
        action, settings = self._sorting.action, self._corrections.added_to(self._settings, item.path)
        for entry in () if item.held or action is Action.MOVE else self._manifest.of(str(item.home)):
            target = self._sorting.destination / entry.target
            same_call = (entry.stamp, entry.action) == (stamp, action) and satisfies(entry.settings, settings)
            if same_call and not (entry.pages or entry.failed) and target.exists():
                step = SortStep(item.path, "none", _folder(entry), target, reason="sorted before")
                return replace(step, corrected=is_corrected(entry.settings))
        if stamp and is_open_for_writing(item.path):
            return SortStep(item.path, "none", reason=STILL_WRITTEN, failed=True)
        return None

    def _action(self, item: Item) -> Action:
        action = Action.MOVE if item.held else self._sorting.action
        # A moved link might point nowhere, and the file behind it is not ours to move.
        return Action.COPY if action is Action.MOVE and item.path.is_symlink() else action

    def _sort_scan(self, item: Item, stamp: Stamp | None, document: DocumentResult) -> Iterator[SortStep]:
        if stamp is None:
            raise DocsortError(document.reason or "not a file")
        check_unchanged(item.path, stamp)
        folder, notes, corrected = folder_of(document, self._sorting.by), _notes(document), document.corrected
        failed = document.status is Status.ERROR or bool(document.unreadable)
        settings = self._corrections.added_to(self._settings, item.path)
        entry = Entry(
            str(item.home), self._target(item, folder), self._action(item), stamp, settings, failed=failed
        )
        stays = item.held is not None and folder in (_folder(item.held), Status.ERROR)
        parts = []
        if folder == MIXED and self._sorting.split and (corrected or not stays):
            try:
                for part in self._split(item, document, entry):
                    parts.append(part)
                    yield part
            except DocsortError as error:
                notes.append(f"not split: {error}")
        if item.held and stays:
            self._manifest.add(replace(item.held, settings=settings, failed=failed))
            step = SortStep(
                item.path, "none", _folder(item.held), item.path, reason=None if notes else "sorted before"
            )
        else:
            step = replace(self._filer.place(item, entry), folder=folder)
        self._withdraw_stale(item, stamp, [*parts, step], corrected=corrected)
        # A file that is as unreadable as it was is not reported by every later run.
        if not (stays and failed) or self._has_remedy:
            reason = "; ".join(filter(None, [*notes, step.reason])) or None
            yield replace(step, reason=reason, failed=failed, corrected=corrected)

    def _split(self, item: Item, document: DocumentResult, whole: Entry) -> Iterator[SortStep]:
        for folder, pages in pages_by_folder(document, self._sorting.by).items():
            entry = replace(whole, target=self._target(item, folder))
            target = self._filer.place_part(item, entry, pages, len(document.pages))
            yield SortStep(item.path, "split", folder, target, tuple(pages), corrected=document.corrected)

    def _withdraw_stale(
        self, item: Item, stamp: Stamp, steps: Sequence[SortStep], *, corrected: bool
    ) -> None:
        if steps[-1].folder != Status.ERROR:
            current = [step.target for step in steps if step.target]
            self._filer.withdraw_stale(item, stamp, current, is_corrected=corrected)

    def _target(self, item: Item, folder: str) -> str:
        if item.home.is_relative_to(self._root):
            relative = item.home.relative_to(self._root)
        else:  # It came from elsewhere, and is refiled within the sorted folder.
            relative = Path(*item.path.relative_to(self._sorting.destination).parts[1:])
        return filed_under(folder, relative, in_place=self._in_place).as_posix()


def _folder(entry: Entry) -> str:
    return Path(entry.target).parts[0]


def _notes(document: DocumentResult) -> list[str]:
    if document.unreadable and document.status is not Status.ERROR:
        first = next(page for page in document.pages if page.status is Status.ERROR)
        return [f"page {', '.join(map(str, document.unreadable))} could not be read: {first.reason}"]
    explained = document.status in (Status.UNSURE, Status.ERROR) and not document.disagreeing
    return [document.reason] if document.reason and explained else []
