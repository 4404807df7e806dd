"""Gives finished files their names, and remembers them in the manifest that `sort` also keeps.

A file is written under a hidden name, entered in the manifest, and only then named. So after a kill no file
is half written, and each that has its name is known to the next run.
"""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from docsort.batch.filing import placing
from docsort.batch.filing.manifest import Entry, Manifest, open_manifest
from docsort.batch.filing.placing import Action, Stamp
from docsort.searchable.types import OcrJob

_OURS = "ocr-"  # Starts the settings of an entry that `sort` did not write.


@dataclass(frozen=True)
class Scan:
    """An input file; `stamp` is from before it was read, and None if it is not a file."""

    path: Path
    stamp: Stamp | None

    @classmethod
    def of(cls, path: Path) -> "Scan":
        return cls(path, Stamp.of(path) if os.path.isfile(path) else None)  # noqa: PTH113 - is_file may raise.

    @property
    def key(self) -> str:
        return str(self.path.parent.resolve() / self.path.name)


class Outputs:
    def __init__(self, job: OcrJob, manifest: Manifest) -> None:
        self._folder, self._manifest, self._settings = job.folder, manifest, _settings(job)
        # Without a manifest there is no lock, and other runs may be writing into the same folder.
        own = hashlib.sha256(os.fsencode(job.destination.name)).hexdigest()[:12]
        self._partial_name = f"{placing.PARTIAL}-{own}" if job.names_pdf else placing.PARTIAL

    def made(self) -> set[str]:
        """The keys of all that earlier runs wrote, which must not be taken for new scans."""
        entries = (entry for entry in self._manifest if entry.settings.startswith(_OURS))
        pairs = ((entry.source, str(self._folder.resolve() / entry.target)) for entry in entries)
        return {target for source, target in pairs if target != source}

    def finished(self, scan: Scan, suffix: str) -> Path | None:
        """The whole file of this kind that an earlier run made with the same settings."""
        entries = (entry for entry in self._entries(scan, suffix) if not entry.failed)
        return next((self._folder / one.target for one in entries if one.settings == self._settings), None)

    def sweep(self, finished: Path) -> None:
        """A run that was killed just after naming a file has left its hidden name too."""
        placing.remove(finished.with_name(self._partial_name), twin=finished)

    @contextmanager
    def draft(self, folder: Path) -> Iterator[Path]:
        with placing.partial_file(folder, self._partial_name) as partial:
            yield partial

    def publish(self, draft: Path, wanted: Path, scan: Scan, *, is_whole: bool) -> Path:
        """Nothing is replaced but an incomplete file of an earlier run that nobody has changed since."""
        assert scan.stamp
        target = self._incomplete(scan, wanted.suffix)
        if target and not placing.same_content(target, draft):
            placing.remove(target)
        target = target or placing.free_name(wanted, draft)
        name = target.relative_to(self._folder).as_posix()
        self._manifest.add(
            Entry(scan.key, name, Action.COPY, scan.stamp, self._settings, failed=not is_whole)
        )
        if not target.exists():
            placing.publish(draft, target, like=scan.path)
        return target

    def _entries(self, scan: Scan, suffix: str) -> list[Entry]:
        return [
            entry
            for entry in self._manifest.of(scan.key)
            if entry.settings.startswith(_OURS)
            and entry.stamp == scan.stamp
            and entry.target.endswith(suffix)
            and (self._folder / entry.target).is_file()
        ]

    def _incomplete(self, scan: Scan, suffix: str) -> Path | None:
        """An output gets the time of its scan, and so shows by its time whether it was edited."""
        for entry in self._entries(scan, suffix):
            target = self._folder / entry.target
            is_untouched = Stamp.of(target).modified_ns == entry.stamp.modified_ns
            if entry.failed and is_untouched and not target.samefile(scan.path):
                return target
        return None


@contextmanager
def open_outputs(job: OcrJob) -> Iterator[Outputs]:
    """A single PDF with a name of the user's choice gets no manifest beside it."""
    if job.names_pdf:
        yield Outputs(job, Manifest([], None))
        return
    with open_manifest(job.folder, dry_run=False) as manifest:
        yield Outputs(job, manifest)


def _settings(job: OcrJob) -> str:
    """Stands for all that changes the text of a whole PDF."""
    options = job.options
    choices = (
        job.redo,
        str(options.method),
        options.model and tuple(Stamp.of(options.model)),
        options.min_confidence,
        sorted(map(str, options.among)),
        sorted(options.languages),
        sorted((str(key), models) for key, models in options.routes.items()),
        str(options.hanja),
    )
    return _OURS + hashlib.sha256(repr(choices).encode()).hexdigest()[:12]
