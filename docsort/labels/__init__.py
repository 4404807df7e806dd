"""The true labels of a folder of pages, from its subfolders or from a label file."""

import logging
import os
from pathlib import Path

from docsort.labels.file import LABEL_HELP, labelled, read_label_file, some
from docsort.labels.names import parse_truth
from docsort.labels.paths import FileIndex
from docsort.labels.types import LabelledPage
from docsort.loading import walk
from docsort.types import DocsortError

__all__ = ["LabelledPage", "labelled_pages"]

_log = logging.getLogger(__name__)


def labelled_pages(folder: Path, label_file: Path | None = None) -> list[LabelledPage]:
    """The pages that `label_file` names under `folder`, or without one, those in a subfolder for each label.

    Whatever is left out is logged as a warning. A file that is named but missing stays in the list, so that
    it is reported like any other file that cannot be read.
    """
    if not folder.is_dir():
        raise DocsortError(f"{folder}: not a folder. Name the folder that holds the pages.")
    return _from_subfolders(folder) if label_file is None else _from_file(folder, label_file)


def _from_subfolders(folder: Path) -> list[LabelledPage]:
    pages, passed_over = [], []
    for child in sorted(folder.iterdir()):
        truth = parse_truth(child.name) if child.is_dir() else None
        if truth:
            pages += [labelled(Path(path), None, truth) for path in walk([child])]
        elif not child.name.startswith("."):
            passed_over.append(repr(child.name))
    if not pages:
        raise DocsortError(
            f"{folder}: found no pages in a subfolder named for a label, such as korean/ or Latn/. "
            "Make such subfolders, or give a label file with --labels."
        )
    if passed_over:
        _log.warning("Left out, since no subfolder gives their label: %s.", some(passed_over))
    return pages


def _from_file(folder: Path, label_file: Path) -> list[LabelledPage]:
    labels = read_label_file(label_file, FileIndex.of_folder(folder, label_file), default_page=1)
    if labels.holds_answers and not labels.pages:
        raise DocsortError(
            f"{label_file}: it holds docsort's own answers, and shows no change to them. "
            "Correct a page's language, script or label first, or give your own labels."
        )
    if not labels.pages:
        raise DocsortError(f"{label_file}: no row has both a file and a label. {LABEL_HELP}")
    missing = [named for file, named in labels.named.items() if not os.path.isfile(file)]  # noqa: PTH113
    if len(missing) == len(labels.named):
        raise DocsortError(
            f"{label_file}: none of its files is in {folder}: {some(missing)}. "
            "Name the folder that its paths start from."
        )
    labels.warn()
    if missing:
        _log.warning("%s names files that are not in %s: %s.", label_file, folder, some(missing))
    return list(labels.pages.values())
