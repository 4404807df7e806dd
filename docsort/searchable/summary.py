"""One record for a file, from what became of its pages."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from docsort.batch.filing.names import name_pages
from docsort.batch.tasks import Failure
from docsort.engines.tesseract_models import PROGRAM, install_advice, packages
from docsort.searchable.pages import ReadPage, languages_of
from docsort.searchable.types import OcrResult, OcrStatus
from docsort.types import PageResult, Status


def summarise(path: Path, pages: Sequence[ReadPage | Failure]) -> OcrResult:
    numbered = dict(enumerate(pages, 1))
    good = {number: page for number, page in numbered.items() if isinstance(page, ReadPage)}
    had_text = [number for number, page in good.items() if page.left_alone]
    read = [number for number, page in good.items() if _was_read(page)]
    unsure = [number for number, page in good.items() if page.result.status is Status.UNSURE]
    troubles = defaultdict(list)
    for number, page in numbered.items():
        if trouble := _trouble(page):
            troubles[trouble].append(number)
    reasons = [
        trouble if len(pages) == 1 else f"{_named(found)}: {trouble}" for trouble, found in troubles.items()
    ]
    return OcrResult(
        path,
        OcrStatus.INCOMPLETE if troubles else OcrStatus.OK,
        "ocr",
        pages=len(pages),
        read=tuple(read),
        had_text=tuple(had_text),
        unread=tuple(sorted(numbered.keys() - {*read, *had_text})),
        unsure=tuple(unsure),
        turned=tuple(number for number, page in good.items() if page.result.rotate),
        doubtful=tuple(number for number in read if good[number].result.doubtful),
        languages=languages_of(page.result for page in good.values()),
        install=tuple(packages(model for page in good.values() for model in page.result.missing)),
        reason="; ".join(reasons) or None,
    )


def _was_read(page: ReadPage) -> bool:
    return page.has_new_text or not (page.left_alone or _trouble(page))


def _trouble(page: ReadPage | Failure) -> str | None:
    return page.reason if isinstance(page, Failure) else lack_of_text(page.result)


def lack_of_text(result: PageResult) -> str | None:
    """Why some of a page's writing was not read, and what to do about it."""
    if result.problem or not (missing := result.missing):
        return result.problem
    outcome = "read only in part" if result.text else "not read"
    cause = "Tesseract is not installed" if PROGRAM in missing else f"Tesseract lacks {', '.join(missing)}"
    return f"{outcome}, since {cause}; {install_advice(packages(missing))}"


def _named(numbers: Sequence[int]) -> str:
    return f"{'page' if len(numbers) == 1 else 'pages'} {name_pages(numbers).removeprefix('p')}"
