"""The data behind a report's cards of pages, which the scripts in templates/ draw and let the user correct."""

import hashlib
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from docsort.batch.runner import Batch
from docsort.labels.names import OTHER_LANGUAGE
from docsort.language.catalogue import LANGUAGES, TOLD_BY_LETTERS
from docsort.output.formats import csv_cell, printable
from docsort.reporting import wording
from docsort.reporting.pictures import browsers_show, pictures
from docsort.reporting.verdicts import given_language
from docsort.types import Correction, Label, PageResult, Script, Status


class Note(NamedTuple):
    """A line under a page's name. `style` is a class of report.css."""

    style: str
    text: str
    confidence: str = ""


@dataclass(frozen=True)
class Card:
    """`given` is what the user's labels already say of the page."""

    page: PageResult
    notes: Sequence[Note]
    given: Correction | None = None


@dataclass(frozen=True)
class Group:
    title: str
    cards: Sequence[int]


def answer_note(result: PageResult, style: str, confidence: float | None) -> Note:
    return Note(style, wording.answer(result), "" if confidence is None else wording.decimal(confidence))


def gallery(
    cards: Sequence[Card], groups: Mapping[str, Group], folder: Path, batch: Batch
) -> dict[str, object]:
    """The group `all` orders the cards. A *writing* is the cells `label,script,language` of a label file."""
    pages = [card.page for card in cards]
    drawn = pictures([pages[at] for at in groups["all"].cards], batch)
    root, lengths = common_folder(pages), Counter(page.path for page in pages)
    choices = dict(_writing(*choice) for choice in _choices())
    names = dict(choices)

    def named(label: Label | None, script: Script | None, language: str | None) -> str:
        cells, name = _writing(label, script, language)
        names[cells] = name
        return cells

    def data(card: Card) -> dict[str, object]:
        page, given = card.page, card.given or Correction()
        picture = drawn.get((page.path, page.page))
        has_guess = page.label or page.status is Status.NO_TEXT
        fields = {
            "id": _identity(page),
            "file": csv_cell(printable(page.path)),
            "page": page.page,
            "name": _name(page, root, lengths[page.path]),
            "link": _link(page, folder),
            "linked": browsers_show(page) or None,
            "picture": picture and picture.uri,
            "focus": picture and picture.focus,
            "excerpt": picture and picture.excerpt,
            "notes": [(style, printable(text), confidence) for style, text, confidence in card.notes],
            "guess": named(page.label, page.script, page.language) if has_guess else None,
            "turn": page.rotate or None,
            "givenWriting": named(given.label, given.script, given_language(given))
            if given.label or given.no_text
            else None,
            "givenTurn": given.rotate,
        }
        return {name: value for name, value in fields.items() if value is not None}

    return {
        "cards": list(map(data, cards)),
        "groups": {key: {"title": group.title, "cards": group.cards} for key, group in groups.items()},
        "choices": list(choices),
        "names": names,
    }


def common_folder(pages: Sequence[PageResult]) -> Path:
    return Path(os.path.commonpath({Path(page.path).absolute().parent for page in pages} or {Path.cwd()}))


def _choices() -> list[tuple[Label | None, Script | None, str | None]]:
    """What a page can be given: each language, each script that settles none, and no text."""
    return [
        *((language.script.label, language.script, tag) for tag, language in LANGUAGES.items()),
        *((script.label, script, None) for script in Script if not script.language),
        *((script.label, script, OTHER_LANGUAGE) for script in TOLD_BY_LETTERS),
        (None, None, None),
    ]


def _writing(label: Label | None, script: Script | None, language: str | None) -> tuple[str, str]:
    """Its cells, and its name."""
    return f"{label or Status.NO_TEXT},{script or ''},{language or ''}", wording.writing(
        label, script, language
    )


def _identity(page: PageResult) -> str:
    """The browser keeps a correction under this. A new scan that takes an old one's name must not inherit it."""
    path, size = Path(page.path).absolute(), None
    with suppress(OSError, ValueError):
        size = path.stat().st_size
    return hashlib.sha256(ascii((str(path), size, page.page)).encode()).hexdigest()[:12]


def _name(page: PageResult, root: Path, pages_of_file: int) -> str:
    name = printable(Path(page.path).absolute().relative_to(root).as_posix())
    return f"{name}, page {page.page}" if page.page and (pages_of_file > 1 or page.page > 1) else name


def _link(page: PageResult, folder: Path) -> str | None:
    """Relative, so that it holds when the report and the scans move together."""
    with suppress(ValueError):  # On Windows there is no way from one drive to another.
        path = Path(os.path.relpath(page.path, folder)).as_posix()
        return quote(os.fsencode(path)) + (f"#page={page.page}" if page.page and page.page > 1 else "")
    return None
