"""Which folder a file, or each of its pages, belongs in."""

from collections import defaultdict
from pathlib import Path
from typing import Literal

from docsort.batch.documents import DocumentResult
from docsort.batch.filing.names import portable
from docsort.language.catalogue import LANGUAGES
from docsort.types import Label, PageResult, Script, Status

By = Literal["label", "script", "language"]

MIXED = "mixed"
FOLDERS = frozenset({*Label, *Script, *LANGUAGES, *Status, MIXED} - {Status.OK})


def folder_of(document: DocumentResult, by: By) -> str:
    """Only sure pages can disagree: a blank back or a doubtful cover does not make a document mixed."""
    sure = {_folder(page, document, by) for page in document.pages if page.status is Status.OK}
    return MIXED if len(sure) > 1 else _folder(document, document, by)


def filed_under(folder: str, relative: Path, *, in_place: bool) -> Path:
    """When a folder is filed in place, what lies in `korean/` does not go to `korean/korean/`."""
    is_there = in_place and len(relative.parts) > 1 and relative.parts[0] == folder
    return relative if is_there else folder / portable(relative)


def pages_by_folder(document: DocumentResult, by: By) -> dict[str, list[int]]:
    pages = defaultdict(list)
    for page in document.pages:
        if page.page:
            pages[_folder(page, document, by)].append(page.page)
    return pages


def _folder(page: PageResult, document: DocumentResult, by: By) -> str:
    if page.status is not Status.OK:
        return str(page.status)
    sure = [other for other in document.pages if other.status is Status.OK]
    script = page.script
    if script is Script.HAN:
        # A page with no telling character is of the same kind as the document's other Chinese pages.
        kinds = {other.script for other in sure} & {Script.SIMPLIFIED, Script.TRADITIONAL}
        script = kinds.pop() if len(kinds) == 1 else script
    if by == "language":
        # So is a page too short to show its language, such as a cover.
        languages = {other.language for other in sure if other.script is script and other.language}
        if language := page.language or (languages.pop() if len(languages) == 1 else None):
            return language
    return str(script if by != "label" and script else page.label)
