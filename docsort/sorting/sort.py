"""Put each file of a folder where its pages say.

A move has three steps: the file gets its new name or a flushed copy, the manifest gets its line, and only
then is the original removed. After a kill at any point the next run finds the same content under the new
name and takes the steps that are left.
"""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from docsort.batch.documents import DocumentResult, documents
from docsort.batch.runner import Batch, Outcome, run_batch
from docsort.loading import walk
from docsort.pipeline import analyse
from docsort.sorting import placing
from docsort.sorting.folders import FOLDERS, MIXED, By, folder_of, pages_by_folder
from docsort.sorting.manifest import NAME, Entry, Manifest, open_manifest
from docsort.sorting.placing import Action, Stamp
from docsort.sorting.splitting import extract_pages, name_pages
from docsort.sorting.steps import Step, failed_step, renamed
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

    @property
    def settings(self) -> str:
        """Stands for everything that decides where a file goes."""
        options = self.options
        model = Stamp.of(options.model) if options.model else None
        choices = self.by, self.split, options.method, model, options.min_confidence, sorted(options.among)
        return hashlib.sha256(repr(choices).encode()).hexdigest()[:12]

    def key(self, file: Path) -> str:
        """The manifest's name for a file, which holds from any working directory."""
        return str(self.source.resolve() / file.relative_to(self.source))


def find_files(sorting: Sorting) -> tuple[list[Path], list[Path]]:
    """The scans to sort and the other files, leaving out what is already in the sorted folders."""
    source, destination = sorting.source.resolve(), sorting.destination.resolve()
    sorted_folders = [destination / name for name in FOLDERS] if source == destination else [destination]
    sorted_folders = [folder for folder in sorted_folders if not source.is_relative_to(folder)]

    def unsorted(paths: Iterable[str]) -> list[Path]:
        files = (file for file in map(Path, paths) if file.name not in (NAME, placing.PARTIAL))
        return [file for file in files if not any(map(file.parent.resolve().is_relative_to, sorted_folders))]

    others: list[str] = []
    return unsorted(walk([sorting.source], others.append)), unsorted(others)


def sort_files(
    files: Sequence[Path], sorting: Sorting, batch: Batch, watch: Watch = lambda outcomes, _files: outcomes
) -> Iterator[Step]:
    """Classify and place the files, in order. `watch` sees the pages go by, for a progress bar."""
    with open_manifest(sorting.destination, dry_run=sorting.dry_run) as manifest:
        stamps = {file: _stamp(file) for file in files}
        done = {file: _already_sorted(file, stamps[file], sorting, manifest) for file in files}
        # "./" keeps a file named "-" from meaning standard input.
        waiting = [os.path.join(".", file) for file in files if not done[file]]  # noqa: PTH118
        outcomes = run_batch(partial(analyse, options=sorting.options), waiting, batch)
        answers = documents(watch(outcomes, waiting), sorting.options)
        for file in files:
            if step := done[file]:
                yield step
                continue
            document = next(answers)
            try:
                yield from _sort_file(file, stamps[file], document, sorting, manifest)
            except (OSError, DocsortError) as error:
                yield failed_step(file, error)


def _stamp(file: Path) -> Stamp | None:
    return Stamp.of(file) if os.path.isfile(file) else None  # noqa: PTH113 - Path.is_file may raise.


def _already_sorted(file: Path, stamp: Stamp | None, sorting: Sorting, manifest: Manifest) -> Step | None:
    """A file with a noted trouble is tried again, since a password or a higher limit may be all it lacked."""
    if sorting.action is Action.MOVE:
        return None
    for entry in manifest.of(sorting.key(file)):
        target = sorting.destination / entry.target
        same_call = (entry.stamp, entry.settings, entry.action) == (stamp, sorting.settings, sorting.action)
        if same_call and not (entry.pages or entry.failed) and target.exists():
            return Step(file, "none", Path(entry.target).parts[0], target, reason="sorted before")
    return None


def _sort_file(
    file: Path, stamp: Stamp | None, document: DocumentResult, sorting: Sorting, manifest: Manifest
) -> Iterator[Step]:
    if stamp is None:
        raise DocsortError(document.reason or "not a file")
    placing.check_unchanged(file, stamp)
    folder, notes = folder_of(document, sorting.by), _notes(document)
    failed = document.status is Status.ERROR or bool(document.unreadable)
    # A moved link might point nowhere, and the file behind it is not ours to move.
    action = Action.COPY if sorting.action is Action.MOVE and file.is_symlink() else sorting.action
    relative = file.relative_to(sorting.source)
    entry = Entry(
        sorting.key(file), (folder / relative).as_posix(), action, stamp, sorting.settings, failed=failed
    )
    if folder == MIXED and sorting.split:
        try:
            yield from _split(file, document, entry, sorting, manifest)
        except DocsortError as error:
            notes.append(f"not split: {error}")
    step = _place(file, entry, sorting, manifest)
    reason = "; ".join(filter(None, [*notes, step.reason])) or None
    yield replace(step, folder=folder, reason=reason, failed=failed)


def _notes(document: DocumentResult) -> list[str]:
    if document.unreadable and document.status is not Status.ERROR:
        first = next(page for page in document.pages if page.status is Status.ERROR)
        return [f"page {', '.join(map(str, document.unreadable))} could not be read: {first.reason}"]
    explained = document.status in (Status.UNSURE, Status.ERROR) and not document.disagreeing
    return [document.reason] if document.reason and explained else []


def _place(file: Path, entry: Entry, sorting: Sorting, manifest: Manifest) -> Step:
    wanted, moving = sorting.destination / entry.target, entry.action is Action.MOVE
    if not wanted.is_symlink() and placing.is_same_name(file, wanted):
        return Step(file, "none", target=wanted, reason="already in its place")

    def is_taken(path: Path) -> bool:
        """Two moved files must not share a name, even if they are alike: each has to find its way back."""
        return moving and manifest.moved_from(_inside(path, sorting)) not in (None, entry.source)

    target = placing.free_name(wanted, file, is_taken)
    action = entry.action if moving or not target.exists() else "none"
    if moving:
        placing.check_movable(file, target)
    if not sorting.dry_run:
        placing.place(file, target, entry.action)
    manifest.add(replace(entry, target=_inside(target, sorting)))
    if moving and not sorting.dry_run:
        placing.check_unchanged(file, entry.stamp)
        file.unlink()
    return Step(file, str(action), target=target, reason=renamed(wanted, target))


def _split(
    file: Path, document: DocumentResult, whole: Entry, sorting: Sorting, manifest: Manifest
) -> Iterator[Step]:
    for folder, pages in pages_by_folder(document, sorting.by).items():
        target = sorting.destination / folder / file.relative_to(sorting.source)
        target = placing.tagged(target, f".{name_pages(pages)}")
        if not sorting.dry_run:
            with placing.partial_file(target.parent) as part:
                extract_pages(file, pages, len(document.pages), part)
                target = placing.free_name(target, part)
                if not target.exists():
                    placing.publish(part, target, like=file)
            name = _inside(target, sorting)
            manifest.add(replace(whole, target=name, stamp=Stamp.of(target), pages=tuple(pages)))
        yield Step(file, "split", folder, target, tuple(pages))


def _inside(target: Path, sorting: Sorting) -> str:
    return target.relative_to(sorting.destination).as_posix()
