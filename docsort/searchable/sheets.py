"""A page as it comes back from its worker: read, and judged as far as the job needs."""

from collections.abc import Sequence
from typing import NamedTuple

from docsort import pipeline
from docsort.batch.documents import combine
from docsort.batch.filing.folders import By, folder_of
from docsort.batch.tasks import Failure, page_result
from docsort.loading import LoadOptions
from docsort.searchable.blank import is_blank
from docsort.searchable.pages import ReadPage, read_page
from docsort.searchable.types import OcrJob
from docsort.types import Options, Page, PageResult


class Sheet(NamedTuple):
    """`answer` is what `classify` says of the page, where the job files its PDFs."""

    page: ReadPage | Failure
    answer: PageResult | None = None
    is_blank: bool = False


def read_sheet(page: Page, job: OcrJob, loading: LoadOptions) -> Sheet:
    read = read_page(page, job.options, loading, redo=job.redo)
    # The reading's own answer would not do: it knows only the lines that lacked text.
    answer = pipeline.analyse(page, job.options) if job.by else None
    return Sheet(read, answer, job.drop_blank and is_blank(page, read))


def folder_for(sheets: Sequence[Sheet], by: By, options: Options) -> str:
    answers = [
        page_result(sheet.page) if isinstance(sheet.page, Failure) else sheet.answer for sheet in sheets
    ]
    return folder_of(combine([answer for answer in answers if answer], options), by)


def blank_pages(sheets: Sequence[Sheet]) -> tuple[int, ...]:
    """The numbers of the pages to leave out. A PDF needs a page, so the first stays if all are blank."""
    numbers = tuple(number for number, sheet in enumerate(sheets, 1) if sheet.is_blank)
    return numbers[1:] if len(numbers) == len(sheets) else numbers
