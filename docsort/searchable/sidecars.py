"""The text, hOCR and ALTO files beside a PDF. Their boxes are in the pixels of its upright pages."""

from collections.abc import Sequence
from dataclasses import replace

from docsort.batch.tasks import Failure, page_result
from docsort.output.alto import alto
from docsort.output.formats import printable_lines
from docsort.output.geometry import upright
from docsort.output.hocr import hocr
from docsort.searchable.pages import ReadPage
from docsort.searchable.types import Sidecar
from docsort.types import PageResult


def finished(page: ReadPage | Failure, *, is_turned: bool) -> PageResult:
    """The page with all its text. `is_turned` is false for the pages of a PDF that could not be changed."""
    if isinstance(page, Failure):
        return page_result(page)
    result = replace(page.result, lines=page.all_lines)
    return upright(result) if is_turned else result


def render(kind: Sidecar, pages: Sequence[PageResult], pdf_name: str) -> bytes:
    pages = [replace(page, path=pdf_name) for page in pages]
    if kind is Sidecar.TEXT:
        return "\f\n".join(printable_lines(page.text or "") + "\n" for page in pages).encode()
    return "".join(hocr(pages) if kind is Sidecar.HOCR else alto(pages)).encode()
