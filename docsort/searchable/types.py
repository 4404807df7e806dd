"""What `docsort ocr` is asked to do, and what it reports. Importing this loads no PDF library."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from docsort.batch.filing.folders import By
from docsort.batch.filing.manifest import MADE_BY_OCR
from docsort.batch.filing.placing import Stamp
from docsort.types import DocsortError, Options


class Sidecar(StrEnum):
    TEXT = "text"
    HOCR = "hocr"
    ALTO = "alto"
    MARKDOWN = "markdown"
    XLSX = "xlsx"

    @property
    def suffix(self) -> str:
        return {"text": ".txt", "hocr": ".hocr", "alto": ".xml", "markdown": ".md", "xlsx": ".xlsx"}[self]


def parse_sidecars(names: str | Iterable[str]) -> frozenset[Sidecar]:
    """Read `text,alto`, or the same as a list."""
    words = [word.strip().lower() for word in (names.split(",") if isinstance(names, str) else names)]
    if wrong := [word for word in words if word and word not in set(Sidecar)]:
        raise DocsortError(f"{wrong[0]!r} cannot be written; choose from {', '.join(Sidecar)}")
    return frozenset(Sidecar(word) for word in words if word)


@dataclass(frozen=True)
class OcrJob:
    """`source` is a folder or one file. `destination` is a folder or, for one file, the name of its PDF.

    `is_complete` says that the caller has finished the file, though it may still have it open.
    """

    source: Path
    destination: Path
    also: frozenset[Sidecar] = frozenset()
    redo: bool = False
    alter_protected: bool = False
    options: Options = field(default_factory=Options)
    by: By | None = None
    drop_blank: bool = False
    labels: Path | None = None
    is_complete: bool = False

    @property
    def names_pdf(self) -> bool:
        is_pdf = self.destination.suffix.lower() == ".pdf" and not self.destination.is_dir()
        return is_pdf and not self.source.is_dir()

    @property
    def folder(self) -> Path:
        """The folder under which everything is written."""
        return self.destination.parent if self.names_pdf else self.destination

    @property
    def root(self) -> Path:
        """The folder that the scans' paths start from."""
        return self.source if self.source.is_dir() else self.source.parent

    @property
    def settings(self) -> str:
        """Stands for all that changes a whole PDF or its place. Manifests hold it, so its form must last."""
        options = self.options
        choices = (
            self.redo,
            str(options.method),
            options.model and tuple(Stamp.of(options.model)),
            options.min_confidence,
            sorted(map(str, options.among)),
            sorted(options.languages),
            sorted((str(key), models) for key, models in options.routes.items()),
            str(options.hanja),
            *filter(None, [self.by, self.drop_blank]),
        )
        return MADE_BY_OCR + hashlib.sha256(repr(choices).encode()).hexdigest()[:12]


class OcrStatus(StrEnum):
    OK = "ok"
    INCOMPLETE = "incomplete"  # There is a PDF, but some of its text is lacking.
    ERROR = "error"  # There is no PDF.


@dataclass(frozen=True)
class OcrResult:
    """What became of one file; docs/ocr.md explains each field. Pages are counted from 1."""

    path: Path
    status: OcrStatus
    action: str
    target: Path | None = None
    also: tuple[Path, ...] = ()
    pages: int | None = None
    read: tuple[int, ...] = ()
    had_text: tuple[int, ...] = ()
    unread: tuple[int, ...] = ()
    unsure: tuple[int, ...] = ()
    doubtful: tuple[int, ...] = ()
    turned: tuple[int, ...] = ()
    languages: tuple[str, ...] = ()
    install: tuple[str, ...] = ()
    reason: str | None = None
    dropped: tuple[int, ...] = ()
    corrected: tuple[int, ...] = ()
