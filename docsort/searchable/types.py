"""What `docsort ocr` is asked to do, and what it reports. Importing this loads no PDF library."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from docsort.types import DocsortError, Options


class Sidecar(StrEnum):
    TEXT = "text"
    HOCR = "hocr"
    ALTO = "alto"

    @property
    def suffix(self) -> str:
        return {"text": ".txt", "hocr": ".hocr", "alto": ".xml"}[self]


def parse_sidecars(names: str | Iterable[str]) -> frozenset[Sidecar]:
    """Read `text,alto`, or the same as a list."""
    words = [word.strip().lower() for word in (names.split(",") if isinstance(names, str) else names)]
    if wrong := [word for word in words if word and word not in set(Sidecar)]:
        raise DocsortError(f"{wrong[0]!r} cannot be written; choose from {', '.join(Sidecar)}")
    return frozenset(Sidecar(word) for word in words if word)


@dataclass(frozen=True)
class OcrJob:
    """`source` is a folder or one file. `destination` is a folder or, for one file, the name of its PDF."""

    source: Path
    destination: Path
    also: frozenset[Sidecar] = frozenset()
    redo: bool = False
    alter_protected: bool = False
    options: Options = field(default_factory=Options)

    @property
    def names_pdf(self) -> bool:
        is_pdf = self.destination.suffix.lower() == ".pdf" and not self.destination.is_dir()
        return is_pdf and not self.source.is_dir()

    @property
    def folder(self) -> Path:
        """The folder under which everything is written."""
        return self.destination.parent if self.names_pdf else self.destination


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
