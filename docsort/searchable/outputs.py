"""Gives finished files their names, in place of those that docsort wrote before and nobody has changed.

A file is written under a hidden name, entered in the manifest, and only then named. So after a kill no file
is half written, and each that has its name is known to the next run.
"""

import hashlib
import os
import secrets
from collections.abc import Collection, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path

import pikepdf

from docsort.batch.corrections import Corrections, satisfies
from docsort.batch.filing import placing
from docsort.batch.filing.manifest import Entry, Manifest, open_manifest
from docsort.batch.filing.names import numbered
from docsort.batch.filing.placing import Action, Stamp
from docsort.batch.filing.portability import locked
from docsort.searchable.naming import with_suffix
from docsort.searchable.receipts import vouched_for
from docsort.searchable.types import OcrJob, Sidecar


@dataclass(frozen=True)
class Scan:
    """An input file; `stamp` is from before it was read, and None if it is not a file."""

    path: Path
    stamp: Stamp | None

    @property
    def key(self) -> str:
        return str(self.path.parent.resolve() / self.path.name)


class Outputs:
    def __init__(self, job: OcrJob, manifest: Manifest, corrections: Corrections, draft_name: str) -> None:
        self._job, self._manifest, self._corrections, self._draft_name = (
            job,
            manifest,
            corrections,
            draft_name,
        )
        self._folder, self._root = job.folder, job.folder.resolve()
        # A run without --redo must not bring back the text that --redo has replaced.
        self._settings, self._redone = job.settings, replace(job, redo=True).settings

    def made(self) -> set[str]:
        """The keys of all that earlier runs wrote, which must not be taken for new scans."""
        entries = (entry for entry in self._manifest if entry.is_from_ocr)
        pairs = ((entry.source, str(self._root / self._name_now(entry))) for entry in entries)
        return {target for source, target in pairs if target != source}

    def finished(self, scan: Scan, suffix: str) -> Path | None:
        """The whole file of this kind that an earlier run made with the same settings."""
        wanted = [self._corrections.added_to(each, scan.path) for each in (self._settings, self._redone)]
        for entry, path in self._earlier(scan):
            is_current = entry.stamp == scan.stamp and any(satisfies(entry.settings, each) for each in wanted)
            if is_current and not entry.failed and entry.target.endswith(suffix):
                return path
        return None

    def sorted_to(self, scan: Scan) -> Path | None:
        """Where `sort` has since moved the scan's PDF."""
        same = ((entry, path) for entry, path in self._earlier(scan) if entry.stamp == scan.stamp)
        moved = (path for entry, path in same if path != self._folder / entry.target)
        return next((path for path in moved if path.suffix == ".pdf"), None)

    def replaceable(self, scan: Scan, pictures: Path | None) -> list[Path]:
        """The untouched files that earlier runs made of this scan.

        Those of another scan that had its name may be all that is left of it. They count only if the new PDF of
        `pictures` has all their pages, as it does when a scanner has added more.
        """
        if self._job.names_pdf:
            return _with_receipts(self._job.destination, scan.path)
        untouched = [(entry, path) for entry, path in self._earlier(scan) if _is_untouched(entry, path, scan)]
        stamps = {scan.stamp}
        for entry, path in untouched:
            if (
                pictures
                and entry.stamp not in stamps
                and path.suffix == ".pdf"
                and _continues(pictures, path)
            ):
                stamps.add(entry.stamp)
        return [path for entry, path in untouched if entry.stamp in stamps]

    def sweep(self, finished: Path) -> None:
        """A run that was killed just after naming a file has left its hidden name too."""
        placing.remove(finished.with_name(self._draft_name), twin=finished)

    def draft(self, folder: Path) -> AbstractContextManager[Path]:
        return placing.partial_file(folder, self._draft_name)

    def publish(
        self, draft: Path, wanted: Path, scan: Scan, old: Collection[Path], *, is_whole: bool
    ) -> Path:
        """Name the draft as `name_for` says, in place of the `old` file that may have that name."""
        assert scan.stamp
        target = name_for(draft, wanted, old)
        if target in old and not placing.same_content(target, draft):
            self._forget(target, scan)
        name = target.relative_to(self._folder).as_posix()
        settings = self._corrections.added_to(self._settings, scan.path)
        self._manifest.add(
            Entry(
                scan.key, name, Action.COPY, scan.stamp, settings, failed=not is_whole, sha256=_sha256(draft)
            )
        )
        if not target.exists():
            placing.publish(draft, target, like=scan.path)
        return target

    def withdraw(self, stale: Iterable[Path], scan: Scan) -> None:
        for path in stale:
            self._forget(path, scan)
            placing.remove_empty_folders(path, self._folder)

    def _forget(self, path: Path, scan: Scan) -> None:
        entries = [entry for entry, place in self._earlier(scan) if place == path]
        placing.remove(path)
        for entry in entries:
            self._manifest.add(replace(entry, undone=True))

    def _earlier(self, scan: Scan) -> list[tuple[Entry, Path]]:
        """The files made of the scans of this name, the newest first."""
        entries = (entry for entry in reversed(self._manifest.of(scan.key)) if entry.is_from_ocr)
        pairs = ((entry, self._folder / self._name_now(entry)) for entry in entries)
        return [(entry, path) for entry, path in pairs if path.is_file()]

    def _name_now(self, entry: Entry) -> str:
        """Follows a file that `sort` has moved within the folder. An output bears its scan's time."""
        for later in self._manifest.of(str(self._root / entry.target)):
            is_move = later.action is Action.MOVE and not later.pages
            if is_move and later.stamp.modified_ns == entry.stamp.modified_ns:
                return later.target
        return entry.target


@contextmanager
def open_outputs(job: OcrJob, corrections: Corrections) -> Iterator[Outputs]:
    """Keeps other runs out of the folder. A single PDF gets no manifest, and only its own name is locked."""
    if not job.names_pdf:
        with open_manifest(job.folder, dry_run=False) as manifest:
            yield Outputs(job, manifest, corrections, placing.PARTIAL)
        return
    job.folder.mkdir(parents=True, exist_ok=True)
    lock = (
        job.folder / f"{placing.PARTIAL}-{hashlib.sha256(os.fsencode(job.destination.name)).hexdigest()[:12]}"
    )
    is_ours = False
    try:
        with locked(lock, job.destination):
            is_ours = True
            for left_by_a_kill in job.folder.glob(f"{lock.name}-*"):
                placing.remove(left_by_a_kill)
            # Some network shares have no locks, so the draft's name is this run's alone as well.
            yield Outputs(job, Manifest([], None), corrections, f"{lock.name}-{secrets.token_hex(4)}")
    finally:
        if is_ours:
            with suppress(PermissionError):  # On Windows, another run has opened it meanwhile.
                placing.remove(lock)


def name_for(draft: Path, wanted: Path, old: Collection[Path]) -> Path:
    """The first name from `wanted` on that is free, holds the same already, or is one of the `old` files'."""
    names = numbered(wanted)
    return next(
        path
        for path in names
        if path in old or not os.path.lexists(path) or placing.same_content(path, draft)
    )


def _is_untouched(entry: Entry, path: Path, scan: Scan) -> bool:
    """An entry without a digest goes by the time, which an output gets from its scan."""
    if path.is_symlink() or path.samefile(scan.path):
        return False
    return (
        _sha256(path) == entry.sha256
        if entry.sha256
        else Stamp.of(path).modified_ns == entry.stamp.modified_ns
    )


def _with_receipts(wanted: Path, scan: Path) -> list[Path]:
    def files(first: Path) -> Iterator[Path]:
        taken = takewhile(os.path.lexists, numbered(first))
        return (path for path in taken if path.is_file() and not (path.is_symlink() or path.samefile(scan)))

    for pdf in files(wanted):
        # A PDF that was copied unchanged has no receipt.
        if Stamp.of(pdf) == Stamp.of(scan) and placing.same_content(pdf, scan):
            return [pdf]
        beside = [path for kind in Sidecar for path in files(with_suffix(pdf, kind.suffix))]
        if found := vouched_for(pdf, scan, beside):
            return found
    return []


def _continues(new: Path, old: Path) -> bool:
    try:
        before, now = _pictures(old), _pictures(new)
    except (pikepdf.PdfError, pikepdf.PasswordError, AttributeError):  # The old scan was a PDF itself.
        return False
    return now[: len(before)] == before


def _pictures(path: Path) -> list[bytes]:
    """A digest of each page's picture, in a PDF that was made of an image file."""
    with pikepdf.open(path) as pdf:
        return [hashlib.sha256(page.Resources.XObject.Scan.read_raw_bytes()).digest() for page in pdf.pages]


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
