"""The true labels of a folder of pages, from its subfolders or from a label file."""

import logging
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from docsort.labels.names import OTHER_LANGUAGE, Truth, in_script, parse_truth
from docsort.labels.paths import FileIndex
from docsort.labels.table import Row, Table, read_table
from docsort.loading import walk
from docsort.types import DocsortError, Label, Script

_log = logging.getLogger(__name__)
_LABEL_HELP = "Use european, chinese, japanese, korean, other or no_text, or a code such as de, kor or Kore."
_PAGES = re.compile(r"(?P<first>[1-9]\d{0,4})(?:[.,]0+)?(?: *[-–] *(?P<last>[1-9]\d{0,4}))?")
_EXAMPLES = 5
_IN_MANY_SCRIPTS = {"mn", "kk", "az", "ug", OTHER_LANGUAGE}  # These cannot contradict a column of scripts.


@dataclass(frozen=True)
class LabelledPage:
    """A page and its truth.

    `page` None is every page of the file, `label` None is a page without text, and `script` and `language`
    are None where they were not given. `line` is the line of the label file.
    """

    path: Path
    page: int | None
    label: Label | None
    script: Script | None
    line: int | None = None
    language: str | None = None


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
            pages += [_labelled(Path(path), None, truth) for path in walk([child])]
        elif not child.name.startswith("."):
            passed_over.append(repr(child.name))
    if not pages:
        raise DocsortError(
            f"{folder}: found no pages in a subfolder named for a label, such as korean/ or Latn/. "
            "Make such subfolders, or give a label file with --labels."
        )
    if passed_over:
        _log.warning("Left out, since no subfolder gives their label: %s.", _some(passed_over))
    return pages


def _from_file(folder: Path, label_file: Path) -> list[LabelledPage]:
    find = cache(FileIndex(folder, label_file).find)
    table = read_table(label_file, lambda written: bool(find(written)))
    column = max(table.files, key=lambda column: sum(bool(find(row[column])) for row in table.rows))
    pages: dict[tuple[Path, int | None], LabelledPage] = {}
    unlabelled, missing, unknown = [], [], []
    for row in table.rows:
        written = row[column]
        try:
            truth = _truth(row, table)
            if truth is None or not written:
                unlabelled.append(str(row.line))
                continue
            cells = (row[column] for column in table.truths)
            unknown += [f"{cell!r} (line {row.line})" for cell in cells if cell and not parse_truth(cell)]
            if not find(written):
                missing.append(f"{written!r} (line {row.line})")
            path = _only(find(written), written) or folder / written.replace("\\", "/").replace("\0", "")
            for number in _page_numbers(row, table):
                _add(pages, _labelled(path, number, truth, row.line))
        except ValueError as error:
            raise DocsortError(f"{label_file}, line {row.line}: {error}") from None
    if not pages:
        raise DocsortError(f"{label_file}: no row has both a file and a label. {_LABEL_HELP}")
    if len(missing) + len(unlabelled) == len(table.rows):
        raise DocsortError(
            f"{label_file}: none of its files is in {folder}: {_some(missing)}. "
            "Name the folder that its paths start from."
        )
    if unlabelled:
        _log.warning("%s: left out the lines without a file or a label: %s.", label_file, _some(unlabelled))
    if unknown:
        _log.warning("%s: passed over what is no known language or script: %s.", label_file, _some(unknown))
    if missing:
        _log.warning("%s names files that are not in %s: %s.", label_file, folder, _some(missing))
    return list(pages.values())


def _labelled(path: Path, page: int | None, truth: Truth, line: int | None = None) -> LabelledPage:
    return LabelledPage(path, page, truth.label, truth.script, line, truth.language)


def _truth(row: Row, table: Table) -> Truth | None:
    cells = [row[column] for column in table.truths if row[column]]
    if not cells:
        return None
    truths = [truth for cell in cells if (truth := parse_truth(cell))]
    if parse_truth(cells[0]) is None:
        raise ValueError(f"{cells[0]!r} is not a label. {_LABEL_HELP}")
    labels = {truths[0].label, *(truth.label for truth in truths if truth.language not in _IN_MANY_SCRIPTS)}
    if len(labels) > 1:
        raise ValueError(f"{' and '.join(map(repr, cells))} disagree. Correct or clear one of them.")
    script = next((truth for truth in truths if truth.script), truths[0])
    return in_script(next((truth for truth in truths if truth.language), script), script)


def _only(paths: Sequence[Path], written: str) -> Path | None:
    if len(paths) > 1:
        choices = _some([repr(str(path)) for path in paths])
        raise ValueError(f"{written!r} could be any of {choices}. Write its whole path.")
    return paths[0] if paths else None


def _page_numbers(row: Row, table: Table) -> Sequence[int | None]:
    if table.page is None:
        return [1]
    cell = row[table.page]
    if cell.casefold() in ("", "all"):
        return [None]
    match = _PAGES.fullmatch(unicodedata.normalize("NFKC", cell))
    if match and (numbers := range(int(match["first"]), int(match["last"] or match["first"]) + 1)):
        return numbers
    raise ValueError(f"{cell!r} is not a page. Write a number from 1, a range such as 2-5, or `all`.")


def _add(pages: dict[tuple[Path, int | None], LabelledPage], page: LabelledPage) -> None:
    earlier = pages.setdefault((page.path, page.page), page)
    scripts = {earlier.script, page.script} - {None}
    if earlier.label != page.label or len(scripts) > 1:
        raise ValueError(
            f"{page.path.name!r} has another label in line {earlier.line}. "
            "Remove one of the rows, or tell them apart in a column headed `page`."
        )


def _some(items: Sequence[str]) -> str:
    more = f" and {len(items) - _EXAMPLES} more" if len(items) > _EXAMPLES else ""
    return ", ".join(items[:_EXAMPLES]) + more
