"""The corrections that `--labels` gives a run, by file and page."""

import hashlib
import logging
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from docsort.loading.folders import system_name, walk
from docsort.types import Correction

_EXAMPLES = 5
_CORRECTED = "+"  # In a manifest's settings, the digest of a file's corrections follows this.


@dataclass(frozen=True)
class Corrections:
    """Serves as `Options.corrections`. It keeps the working directory, since a cluster's workers have another."""

    by_scan: Mapping[Path, Mapping[int | None, Correction]] = field(default_factory=dict)
    working_directory: Path = Path()

    @classmethod
    def load(
        cls, label_file: Path, names: Mapping[Path, Path], folders: Sequence[Path], *, quietly: bool = False
    ) -> Self:
        """`names` maps each path by which a row may name a scan to that scan. Rows may start from `folders`."""
        from docsort.labels.corrections import load_corrections

        here = Path.cwd()
        absolute = {_absolute(here, name): _absolute(here, scan) for name, scan in names.items()}
        by_scan, unmatched = load_corrections(label_file, absolute, folders)
        if unmatched and not quietly:
            more = f" and {len(unmatched) - _EXAMPLES:,} more" if len(unmatched) > _EXAMPLES else ""
            logging.getLogger(__name__).warning(
                "%s names files that are not among the scans: %s.",
                label_file,
                ", ".join(unmatched[:_EXAMPLES]) + more,
            )
        return cls(by_scan, here)

    @classmethod
    def for_paths(cls, label_file: Path, paths: Iterable[str | os.PathLike[str]]) -> Self:
        """For the scans that these files and folders hold."""
        named = [Path(path) for path in paths]
        scans = {Path(scan): Path(scan) for scan in walk(named)}
        return cls.load(label_file, scans, [path for path in named if os.path.isdir(path)])  # noqa: PTH112

    def __call__(self, path: str, page: int) -> Correction | None:
        pages = self.of(path)
        return pages.get(page) or pages.get(None)

    def of(self, path: str | Path) -> Mapping[int | None, Correction]:
        return self.by_scan.get(_absolute(self.working_directory, path), {}) if self.by_scan else {}

    def added_to(self, settings: str, path: Path) -> str:
        """A run's settings as the manifest holds them for this file."""
        pages = sorted((page or 0, repr(correction)) for page, correction in self.of(path).items())
        return (
            settings + _CORRECTED + hashlib.sha256(repr(pages).encode()).hexdigest()[:12]
            if pages
            else settings
        )


def is_corrected(settings: str) -> bool:
    return _CORRECTED in settings


def satisfies(stored: str, wanted: str) -> bool:
    """Whether a file that was made with some settings can stay. Its corrections hold until others are given."""
    return wanted in (stored, stored.partition(_CORRECTED)[0])


def _absolute(working_directory: Path, path: str | Path) -> Path:
    return Path(os.path.normpath(working_directory / system_name(os.fspath(path))))
