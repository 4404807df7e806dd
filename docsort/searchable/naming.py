"""Which files a job reads, and what their PDFs are called."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from docsort.batch.filing.manifest import is_own_file
from docsort.batch.filing.names import portable, tagged
from docsort.loading import walk
from docsort.loading.signatures import SUFFIXES
from docsort.searchable.types import OcrJob
from docsort.types import DocsortError


def find_files(job: OcrJob, *, may_be_empty: bool = False) -> tuple[list[Path], list[Path]]:
    """The scans and the other files, leaving out a destination that lies inside the source."""
    if not job.source.exists():
        raise DocsortError(f"{job.source}: no such file or folder")
    if job.destination.exists() and not (job.destination.is_dir() or job.names_pdf):
        raise DocsortError(f"{job.destination} is a file; name a folder for the PDFs")
    if job.by and job.names_pdf:
        raise DocsortError(f"--by puts PDFs into folders, and {job.destination} names a file; name a folder")
    if not job.source.is_dir():
        return [job.source], []
    destination = job.destination.resolve()
    is_apart = not job.source.resolve().is_relative_to(destination)

    def inputs(paths: Iterable[str]) -> list[Path]:
        files = (file for file in map(Path, paths) if not is_own_file(file))
        return [
            file for file in files if not (is_apart and file.parent.resolve().is_relative_to(destination))
        ]

    others: list[str] = []
    files = inputs(walk([job.source], others.append))
    if not (files or may_be_empty):
        raise DocsortError(f"found no image or PDF in {job.source}")
    return files, inputs(others)


def pdf_names(files: Sequence[Path], job: OcrJob) -> dict[Path, Path]:
    """`a.jpg` gives `a.pdf`, but `a.jpg.pdf` where a PDF or an earlier file beside it has that name."""
    if job.names_pdf:
        return {job.source: job.destination}
    root = job.root
    names, taken = {}, set()
    for file in sorted(files, key=lambda file: file.suffix.lower() != ".pdf"):
        whole = job.destination / portable(file.relative_to(root))
        short = with_suffix(whole, ".pdf") if file.suffix.lower() in SUFFIXES else None
        if short is None or str(short).casefold() in taken:
            names[file] = tagged(with_suffix(whole, ".pdf"), whole.suffix)
        else:
            names[file] = short
        taken.add(str(names[file]).casefold())
    return names


def with_suffix(path: Path, suffix: str) -> Path:
    """Shortened, if the new suffix makes the name too long."""
    return tagged(path.with_suffix(suffix), "")
