"""Open a file, whatever its format, and hand out its pages."""

import io
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, Protocol

from docsort.loading.errors import decoding
from docsort.loading.folders import Source
from docsort.loading.options import LoadOptions
from docsort.loading.reopening import ReopeningFile
from docsort.loading.signatures import HEAD_BYTES, format_of
from docsort.types import DocsortError, Page, Rgb

DEFAULTS = LoadOptions()


class Document(Protocol):
    """An open file. A page can be decoded until the next is asked for or the file is closed."""

    count: int

    def page(self, number: int) -> Page: ...

    def close(self) -> None: ...


@contextmanager
def open_document(source: Source, options: LoadOptions = DEFAULTS) -> Iterator[Document]:
    """Open a file by its content. Errors give the cause and the remedy, and leave the name to the caller."""
    with open_releasable(source, options) as (document, _):
        yield document


@contextmanager
def open_releasable(source: Source, options: LoadOptions) -> Iterator[tuple[Document, Callable[[], None]]]:
    """Also gives a function that lets go of the file until the document next needs it."""
    with ExitStack() as stack:
        with decoding():
            file = stack.enter_context(_open(source.content))
            document = stack.enter_context(closing(_parse(file, source.name, options)))
        options.check_pages(document.count)
        raw = getattr(file, "raw", None)
        yield document, raw.release if isinstance(raw, ReopeningFile) else lambda: None


def _open(content: Path | bytes) -> BinaryIO:
    if isinstance(content, bytes):
        return io.BytesIO(content)
    if content.is_dir():
        os.scandir(content).close()  # A walk yields the folders that it cannot list; this raises the cause.
    return io.BufferedReader(ReopeningFile(content))


def _parse(file: BinaryIO, name: str, options: LoadOptions) -> Document:
    head = file.read(HEAD_BYTES)
    file.seek(0)
    if not head:
        raise DocsortError("the file is empty; restore it or scan it again")
    match format_of(head):
        case None:
            raise DocsortError("not an image or a PDF; convert it to PNG, JPEG, TIFF or PDF")
        case "PDF":
            from docsort.loading.pdf import PdfDocument

            return PdfDocument(file, name, options)
        case "TIFF":
            from docsort.loading.tiff import TiffDocument

            return TiffDocument(file, name, options)
        case image_format:
            from docsort.loading.images import ImageDocument

            return ImageDocument(file, image_format, name, options)


def load_pages(path: str | os.PathLike[str], options: LoadOptions = DEFAULTS) -> Iterator[Page]:
    """The chosen pages of one file; decode each before asking for the next."""
    with _naming(path), open_document(Source.of(path), options) as document:
        for number in options.chosen(document.count):
            yield document.page(number)


def load_page(path: str | os.PathLike[str], number: int = 1, options: LoadOptions = DEFAULTS) -> Page:
    """One page, decoded at once at full size, so that it outlives its file. Its colours are read on demand."""
    source = Source.of(path)

    def decode_colour() -> Rgb | None:
        with _naming(path), open_document(source, options) as document:
            return document.page(number).decode_colour()

    with _naming(path), open_document(source, options) as document:
        if not 1 <= number <= document.count:
            raise DocsortError(f"there is no page {number}; the last is page {document.count}")
        page = document.page(number)
        pixels = page.decode(1)
    return replace(page, decode=lambda _scale: pixels, decode_colour=decode_colour)


@contextmanager
def _naming(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except DocsortError as error:
        raise DocsortError(f"{os.fspath(path)}: {error}") from error
