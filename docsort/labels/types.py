"""What a user has said of a page."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from docsort.types import Label, Script


@dataclass(frozen=True)
class LabelledPage:
    """A page and its truth. Whatever was not given is None.

    `page` None is every page of the file, and `line` is the line of the label file. `language` is a tag, or
    `OTHER_LANGUAGE`. `rotate` is the clockwise turn in degrees that makes the page upright.
    """

    path: Path
    page: int | None
    label: Label | None
    script: Script | None
    line: int | None = None
    language: str | None = None
    rotate: int | None = None
    no_text: bool = False

    def over(self, other: "LabelledPage") -> "LabelledPage":
        """This label, with its writing or its turn taken from `other` if it gives none."""
        writing = self if self.label or self.no_text else other
        return replace(writing, page=self.page, rotate=other.rotate if self.rotate is None else self.rotate)


def by_file(pages: Iterable[LabelledPage]) -> dict[Path, dict[int | None, LabelledPage]]:
    """The labels by file and page. A page's own label is completed from the one for all of its file."""
    files: dict[Path, dict[int | None, LabelledPage]] = {}
    for page in pages:
        files.setdefault(page.path, {})[page.page] = page
    return {
        path: {number: page.over(labels.get(None, page)) for number, page in labels.items()}
        for path, labels in files.items()
    }
