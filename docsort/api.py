"""The Python API, which mirrors the commands."""

import os
from collections.abc import Iterable, Mapping
from enum import StrEnum
from pathlib import Path
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from docsort.batch.documents import documents
from docsort.batch.runner import Batch, Outcome, run_batch
from docsort.batch.tasks import Failure, page_result
from docsort.batch.work import Work, classifying, reading
from docsort.loading import LoadOptions, PageRanges, Source, walk
from docsort.loading.images import page_of_pixels
from docsort.loading.options import MAX_PAGES, MAX_PIXELS, MAX_SECONDS
from docsort.routing import parse_route
from docsort.types import DocsortError, Hanja, Label, Method, Options, PageResult, Script

Choice = TypeVar("Choice", bound=StrEnum)
FilePath = str | os.PathLike[str]
Input = FilePath | Iterable[FilePath] | bytes | NDArray[np.generic] | Image.Image
"""A file or a folder, several of them, a file's bytes, or one page's pixels (grey, RGB or RGBA)."""

IN_MEMORY = "-"


def classify(
    source: Input,
    *,
    method: Method | str = Method.AUTO,
    read: bool = False,
    engine: str = "neural",
    model: FilePath | None = None,
    min_confidence: float | None = None,
    among: Iterable[Label | str] = (),
    routes: Mapping[Script, str] | Mapping[str, str] | None = None,
    pages: str | Iterable[int] | None = None,
    password: str | None = None,
    max_pixels: int = MAX_PIXELS,
    max_pages: int = MAX_PAGES,
    max_seconds: float = MAX_SECONDS,
    jobs: int | None = None,
    scheduler: str | None = None,
    per: Literal["page", "document"] = "page",
    hanja: Hanja | str = Hanja.KEEP,
) -> list[PageResult]:
    """Say which script each page is in, as `docsort classify` does; the keywords are its options.

    An input that cannot be read gives a result with the status `error`. Only a wrong call raises, with
    `DocsortError`. With `per="document"` each result is a `DocumentResult`.

    The work is done in the calling thread unless `jobs` or `scheduler` is given. Only with one of those does
    `max_seconds` hold, and a decoder's crash cost no more than its file.
    """
    if per not in ("page", "document"):
        raise DocsortError(f"{per!r} is not a unit; choose from page, document")
    options = Options(
        method=_choice(Method, method),
        model=None if model is None else Path(model).absolute(),
        min_confidence=min_confidence,
        among=frozenset(
            _choice(Label, name) for name in (among.split(",") if isinstance(among, str) else among)
        ),
        routes=dict(parse_route(f"{script}={languages}") for script, languages in (routes or {}).items()),
        read=read,
        engine=engine,
        hanja=_choice(Hanja, hanja),
    )
    loading = LoadOptions(_ranges(pages), password, max_pixels, max_pages, max_seconds)
    outcomes = _run(classifying(options), source, Batch(loading, jobs, scheduler))
    if per == "document":
        return list(documents(outcomes, options))
    return [page_result(outcome.result) for outcome in outcomes]


def read(
    source: Input,
    *,
    line: bool = False,
    engine: str = "neural",
    pages: str | Iterable[int] | None = None,
    password: str | None = None,
    max_pixels: int = MAX_PIXELS,
    max_pages: int = MAX_PAGES,
    max_seconds: float = MAX_SECONDS,
    jobs: int | None = None,
    scheduler: str | None = None,
    hanja: Hanja | str = Hanja.KEEP,
) -> list[PageResult]:
    """Read each page as Korean, as `docsort read` does; `line` takes each image as one line of text.

    Each result has `text` and `lines`. Errors and processes are as for `classify`.
    """
    work = reading(Options(read=True, engine=engine, hanja=_choice(Hanja, hanja)), line=line)
    loading = LoadOptions(_ranges(pages), password, max_pixels, max_pages, max_seconds)
    return [page_result(outcome.result) for outcome in _run(work, source, Batch(loading, jobs, scheduler))]


def _run(work: Work, source: Input, batch: Batch) -> Iterable[Outcome[PageResult]]:
    if isinstance(source, np.ndarray | Image.Image):
        try:
            return [Outcome(work(page_of_pixels(source, IN_MEMORY, batch.loading)), ends_file=True)]
        except DocsortError as error:
            return [Outcome(Failure(IN_MEMORY, None, str(error)), ends_file=True)]
    if isinstance(source, bytes | bytearray | memoryview):
        return run_batch(work, [Source(IN_MEMORY, bytes(source))], batch)
    return run_batch(work, walk([source] if isinstance(source, str | os.PathLike) else source), batch)


def _choice(kind: type[Choice], name: str) -> Choice:
    try:
        return kind(name)
    except ValueError:
        raise DocsortError(
            f"{name!r} is not a {kind.__name__.lower()}; choose from {', '.join(kind)}"
        ) from None


def _ranges(pages: str | Iterable[int] | None) -> PageRanges | None:
    if pages is None:
        return None
    return PageRanges.parse(pages if isinstance(pages, str) else ",".join(map(str, pages)))
