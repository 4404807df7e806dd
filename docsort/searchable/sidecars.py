"""The files beside a PDF. Their boxes are in the pixels of its pages, as those lie in the end."""

from collections.abc import Sequence
from dataclasses import replace

from docsort.batch.tasks import Failure, page_result
from docsort.output.markdown import markdown
from docsort.output.text import plain_text
from docsort.searchable.pages import PdfPage, ReadPage
from docsort.searchable.types import Sidecar
from docsort.structure.typed import with_typed_lines
from docsort.types import PageResult


def finished(page: ReadPage | Failure, *, is_turned: bool) -> PageResult:
    """The page with all its text. `is_turned` is false for the pages of a PDF that could not be changed."""
    if isinstance(page, Failure):
        return page_result(page)
    result = with_typed_lines(page.result, page.origin.kept if isinstance(page.origin, PdfPage) else ())
    return page.placed(result) if is_turned else result


def render(kind: Sidecar, pages: Sequence[PageResult], pdf_name: str) -> bytes:
    pages = [replace(page, path=pdf_name) for page in pages]
    if kind == "xlsx":
        from docsort.output.workbook import tables_workbook

        return tables_workbook(pages)
    if kind == "text":
        return "\f\n".join(map(plain_text, pages)).encode()
    from docsort.output.markup import alto, hocr

    return "".join({"hocr": hocr, "alto": alto, "markdown": markdown}[kind](pages)).encode()
