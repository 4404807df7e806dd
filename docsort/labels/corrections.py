"""A label file as corrections, which overrule docsort's answers."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from docsort.labels.file import read_label_file
from docsort.labels.names import OTHER_LANGUAGE
from docsort.labels.paths import FileIndex
from docsort.labels.types import LabelledPage, by_file
from docsort.types import Correction


def load_corrections(
    label_file: Path, names: Mapping[Path, Path], folders: Sequence[Path] = ()
) -> tuple[dict[Path, dict[int | None, Correction]], list[str]]:
    """The corrections by scan and page, and the rows that name no scan, each as `'a.png' (line 3)`.

    `names` maps each absolute path by which a row may name a scan to that scan; it need not exist. A row's
    path may start from any of `folders`. The page None stands for those that have no correction of their own.
    """
    scans = set(names.values())
    labels = read_label_file(
        label_file, FileIndex(folders or [Path.cwd()], names, label_file), default_page=None
    )
    labels.warn()
    corrections = {
        scan: {number: as_correction(page) for number, page in pages.items()}
        for scan, pages in by_file(labels.pages.values()).items()
        if scan in scans
    }
    return corrections, [named for file, named in labels.named.items() if file not in scans]


def as_correction(page: LabelledPage) -> Correction:
    language = page.language or (page.script.language if page.script else None)
    tag = "und" if language == OTHER_LANGUAGE else language
    return Correction(page.label, page.script, tag, page.rotate, page.no_text)
