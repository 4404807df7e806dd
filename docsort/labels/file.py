"""From the rows of a label file to labelled pages."""

import logging
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from docsort.labels.answers import holds_answers, users_part
from docsort.labels.names import OTHER_LANGUAGE, Truth, in_script, parse_truth
from docsort.labels.paths import FileIndex
from docsort.labels.table import LANGUAGE_HEADINGS, PAGE_HEADINGS, TURN_HEADINGS, Row, Table, read_table
from docsort.labels.types import LabelledPage
from docsort.types import DocsortError

_log = logging.getLogger(__name__)
LABEL_HELP = "Use european, chinese, japanese, korean, other or no_text, or a code such as de, kor or Kore."
_PAGES = re.compile(r"(?P<first>[1-9]\d{0,4})(?:[.,]0+)?(?: *[-–] *(?P<last>[1-9]\d{0,4}))?")
_TURN = re.compile(r"(?P<degrees>[-+]?(0|90|180|270|360))([.,]0+)? *°?")
_EXAMPLES = 5
_IN_MANY_SCRIPTS = {
    "mn",
    "kk",
    "az",
    "ug",
    "ms",
    "uz",
    OTHER_LANGUAGE,
}  # These cannot contradict a column of scripts.


@dataclass
class LabelFile:
    """A label file as read, and what was passed over in it. `named` says how and where it names each file."""

    path: Path
    holds_answers: bool
    pages: dict[tuple[Path, int | None], LabelledPage] = field(default_factory=dict)
    unlabelled: list[str] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    named: dict[Path, str] = field(default_factory=dict)

    def warn(self) -> None:
        if self.unlabelled:
            _log.warning(
                "%s: left out the lines without a file or a label: %s.", self.path, some(self.unlabelled)
            )
        if self.unknown:
            _log.warning(
                "%s: passed over what is no known language, script or turn: %s.",
                self.path,
                some(self.unknown),
            )

    def add(self, page: LabelledPage) -> None:
        earlier = self.pages.get((page.path, page.page), page)
        writings = ((one.label or one.no_text or None, one.script, one.rotate) for one in (earlier, page))
        if any(len(set(pair) - {None}) > 1 for pair in zip(*writings, strict=True)):
            raise ValueError(
                f"{page.path.name!r} has another label in line {earlier.line}. "
                "Remove one of the rows, or tell them apart in a column headed `page`."
            )
        self.pages[page.path, page.page] = earlier.over(page)


def read_label_file(path: Path, index: FileIndex, default_page: int | None) -> LabelFile:
    """`default_page` is what a row labels when the file has no column of pages."""
    find = cache(index.find)
    table = read_table(path, lambda written: bool(find(written)))
    labels = LabelFile(path, holds_answers(table))
    if labels.holds_answers:
        table = users_part(table)
    column = max(table.files, key=lambda column: sum(bool(find(row[column])) for row in table.rows))
    turns, numbers = table.column(TURN_HEADINGS), table.column(PAGE_HEADINGS)
    for row in table.rows:
        written = row[column]
        try:
            truth, turn = _truth(row, table), _turn(row[turns])
            if not written or (truth is None and turn is None):
                labels.unlabelled.append(str(row.line))
                continue
            unknown = [row[at] for at in table.truths if not parse_truth(row[at])]
            unknown += [row[turns]] if turn is None else []
            labels.unknown += [f"{cell!r} (line {row.line})" for cell in unknown if cell]
            file = _only(find(written), written) or index.folders[0] / written.replace("\\", "/").replace(
                "\0", ""
            )
            labels.named.setdefault(file, f"{written!r} (line {row.line})")
            for number in [default_page] if numbers is None else _page_numbers(row[numbers]):
                labels.add(labelled(file, number, truth, turn, row.line))
        except ValueError as error:
            raise DocsortError(f"{path}, line {row.line}: {error}") from None
    return labels


def labelled(
    path: Path, page: int | None, truth: Truth | None, turn: int | None = None, line: int | None = None
) -> LabelledPage:
    if truth is None:
        return LabelledPage(path, page, None, None, line, rotate=turn)
    return LabelledPage(path, page, truth.label, truth.script, line, truth.language, turn, not truth.label)


def some(items: Sequence[str]) -> str:
    more = f" and {len(items) - _EXAMPLES} more" if len(items) > _EXAMPLES else ""
    return ", ".join(items[:_EXAMPLES]) + more


def _truth(row: Row, table: Table) -> Truth | None:
    cells = {column: row[column] for column in table.truths if row[column]}
    if not cells:
        return None
    first, *others = cells
    truth = parse_truth(cells[first])
    if truth is None:
        raise ValueError(f"{cells[first]!r} is not a label. {LABEL_HELP}")
    truths = [truth]
    for column in others:
        if cells[column].casefold() == OTHER_LANGUAGE and column == table.column(LANGUAGE_HEADINGS):
            truths.append(truth._replace(language=OTHER_LANGUAGE))
        elif other := parse_truth(cells[column]):
            truths.append(other)
    if len({truth.label, *(other.label for other in truths if other.language not in _IN_MANY_SCRIPTS)}) > 1:
        raise ValueError(f"{' and '.join(map(repr, cells.values()))} disagree. Correct or clear one of them.")
    script = next((other for other in truths if other.script), truth)
    return in_script(next((other for other in truths if other.language), script), script)


def _turn(cell: str) -> int | None:
    match = _TURN.fullmatch(unicodedata.normalize("NFKC", cell).replace("−", "-"))
    return int(match["degrees"]) % 360 if match else None


def _only(paths: Sequence[Path], written: str) -> Path | None:
    if len(paths) > 1:
        choices = some([repr(str(path)) for path in paths])
        raise ValueError(f"{written!r} could be any of {choices}. Write its whole path.")
    return paths[0] if paths else None


def _page_numbers(cell: str) -> Sequence[int | None]:
    if cell.casefold() in ("", "all"):
        return [None]
    match = _PAGES.fullmatch(unicodedata.normalize("NFKC", cell))
    if match and (numbers := range(int(match["first"]), int(match["last"] or match["first"]) + 1)):
        return numbers
    raise ValueError(f"{cell!r} is not a page. Write a number from 1, a range such as 2-5, or `all`.")
