"""One record for a file, from what became of its pages."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from docsort.batch.tasks import Failure
from docsort.searchable.pages import ReadPage, languages_of
from docsort.searchable.tesseract import PROGRAM, packages
from docsort.searchable.types import OcrResult, OcrStatus
from docsort.sorting.splitting import name_pages
from docsort.types import Status


def summarise(path: Path, pages: Sequence[ReadPage | Failure]) -> OcrResult:
    numbered = dict(enumerate(pages, 1))
    good = {number: page for number, page in numbered.items() if isinstance(page, ReadPage)}
    had_text = [number for number, page in good.items() if page.left_alone]
    read = [number for number, page in good.items() if page.result.lines is not None]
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
        turned=tuple(number for number, page in good.items() if page.changes_pdf and page.result.rotate),
        languages=languages_of(good.values()),
        install=tuple(packages(model for page in good.values() for model in page.recognition.missing)),
        reason="; ".join(reasons) or None,
    )


def _trouble(page: ReadPage | Failure) -> str | None:
    if isinstance(page, Failure):
        return page.reason
    missing = page.recognition.missing
    if page.recognition.problem or not missing:
        return page.recognition.problem
    outcome = "not read" if page.result.lines is None else "read only in part"
    cause = "Tesseract is not installed" if PROGRAM in missing else f"Tesseract lacks {', '.join(missing)}"
    return f"{outcome}, since {cause}; install {' '.join(packages(missing))}"


def _named(numbers: Sequence[int]) -> str:
    return f"{'page' if len(numbers) == 1 else 'pages'} {name_pages(numbers).removeprefix('p')}"
