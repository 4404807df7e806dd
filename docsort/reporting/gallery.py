"""The data behind a report's cards of pages; gallery.js draws them, a screenful at a time."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, zip_longest
from pathlib import Path
from urllib.parse import quote

from docsort.batch.runner import Batch
from docsort.batch.tasks import Failure
from docsort.output.formats import printable
from docsort.reporting.chosen import NotChosen, run_chosen
from docsort.reporting.thumbnails import thumbnail
from docsort.types import PageResult, Status

# At about 10 kB a picture, the page stays small enough to mail however many pages it reports on.
MOST_THUMBNAILS = 300
MOST_FOR_FIRST_GROUP = 200


@dataclass(frozen=True)
class Card:
    """`lines` are (style, text) pairs under the page's name."""

    page: PageResult
    lines: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Group:
    title: str
    cards: Sequence[int]


def describe(result: PageResult) -> str:
    """An answer in a few words, such as `unsure, perhaps european (Latn, de) 0.61`."""
    if result.label is None:
        return f"{result.status}: {result.reason}" if result.reason else str(result.status)
    details = ", ".join(filter(None, (result.script, "+".join(result.languages))))
    guess = f"{result.label} ({details})" if details else str(result.label)
    guess += "" if result.confidence is None else f" {result.confidence:.2f}"
    return guess if result.status is Status.OK else f"{result.status}, perhaps {guess}"


def gallery(
    cards: Sequence[Card], groups: Mapping[str, Group], folder: Path, batch: Batch
) -> dict[str, object]:
    """The first group has the first call on thumbnails, and the others take turns with what is left."""
    pages = [card.page for card in cards]
    pictures = _thumbnails([pages[at] for at in _by_priority(list(groups.values()))], batch)
    root, lengths = common_folder(pages), Counter(page.path for page in pages)
    return {
        "cards": [
            {
                "name": _name(card.page, root, lengths[card.page.path]),
                "link": _link(card.page, folder),
                "picture": pictures.get((card.page.path, card.page.page)),
                "lines": [(style, printable(text)) for style, text in card.lines],
            }
            for card in cards
        ],
        "groups": {key: {"title": group.title, "cards": group.cards} for key, group in groups.items()},
    }


def common_folder(pages: Sequence[PageResult]) -> Path:
    return Path(os.path.commonpath({Path(page.path).absolute().parent for page in pages} or {Path.cwd()}))


def _name(page: PageResult, root: Path, pages_of_file: int) -> str:
    name = printable(Path(page.path).absolute().relative_to(root).as_posix())
    return f"{name}, page {page.page}" if page.page and (pages_of_file > 1 or page.page > 1) else name


def _link(page: PageResult, folder: Path) -> str | None:
    """Relative, so that it holds when the report and the scans move together."""
    with suppress(ValueError):  # On Windows there is no way from one drive to another.
        path = Path(os.path.relpath(page.path, folder)).as_posix()
        return quote(os.fsencode(path)) + (f"#page={page.page}" if page.page and page.page > 1 else "")
    return None


def _by_priority(groups: Sequence[Group]) -> list[int]:
    in_turns = chain.from_iterable(zip_longest(*(group.cards for group in groups)))
    return [
        at for at in dict.fromkeys(chain(groups[0].cards[:MOST_FOR_FIRST_GROUP], in_turns)) if at is not None
    ]


def _thumbnails(pages: Sequence[PageResult], batch: Batch) -> dict[tuple[str, int | None], str]:
    choice: dict[str, set[int | None]] = {}
    for page in [page for page in pages if page.status is not Status.ERROR][:MOST_THUMBNAILS]:
        if page.path != "-" and Path(page.path).is_file():  # A pipe cannot be read twice.
            choice.setdefault(page.path, set()).add(page.page)
    whole_files = replace(batch, loading=replace(batch.loading, pages=None))
    results = (outcome.result for outcome in run_chosen(thumbnail, choice, whole_files))
    drawn = (result for result in results if not isinstance(result, Failure | NotChosen))
    return {(path, number): picture for path, number, picture in drawn}
