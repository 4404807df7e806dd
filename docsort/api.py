"""The Python API, which mirrors the commands."""

import functools
import inspect
import os
from collections.abc import Callable, Generator, Iterable, Mapping
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Literal, ParamSpec, TypeVar, cast

from PIL import Image

from docsort.batch.documents import documents
from docsort.batch.inputs import IN_MEMORY, FilePath, Input, each_input, run_inputs
from docsort.batch.runner import Batch
from docsort.batch.tasks import page_result
from docsort.batch.work import classifying, reading
from docsort.loading import LoadOptions, PageRanges, load_page
from docsort.loading.options import MAX_PAGES, MAX_PIXELS, MAX_SECONDS
from docsort.routing import parse_among, parse_languages, parse_route
from docsort.types import DocsortError, Hanja, Label, Method, Options, PageResult, Script

if TYPE_CHECKING:
    from docsort.searchable.types import OcrResult
    from docsort.sorting.steps import SortStep

Choice = TypeVar("Choice", bound=StrEnum)
Arguments = ParamSpec("Arguments")
Pages = str | int | Iterable[int] | None
Routes = Mapping[Script, str] | Mapping[str, str] | None


def iter_classify(
    source: Input,
    *,
    method: Method | str = Method.AUTO,
    read: bool = False,
    engine: str = "neural",
    model: FilePath | None = None,
    min_confidence: float | None = None,
    among: Iterable[Label | str] = (),
    routes: Routes = None,
    pages: Pages = None,
    password: str | None = None,
    max_pixels: int = MAX_PIXELS,
    max_pages: int = MAX_PAGES,
    max_seconds: float = MAX_SECONDS,
    jobs: int | None = None,
    scheduler: str | None = None,
    per: Literal["page", "document"] = "page",
    hanja: Hanja | str = Hanja.KEEP,
    languages: Iterable[str] = (),
    labels: FilePath | None = None,
) -> Generator[PageResult, None, None]:
    """Say which script and language each page is in, as `docsort classify` does; the keywords are its options.

    `classify` returns the results as a list, and `iter_classify` yields each as soon as it is ready.

    An input that cannot be read gives a result with the status `error`. Only a wrong call raises, with
    `DocsortError`. With `per="document"` each result is a `DocumentResult`.

    The work is done in the calling thread unless `jobs` or `scheduler` is given. Only with one of those does
    `max_seconds` hold, and a decoder's crash cost no more than its file.
    """
    _check_choice("unit", per, "page", "document")
    options = _options(method, model, min_confidence, among, languages, routes)
    options = replace(options, read=read, engine=engine, hanja=_choice(Hanja, hanja))
    loading = LoadOptions(_ranges(pages), password, max_pixels, max_pages, max_seconds)
    if labels is not None:
        from docsort.batch.corrections import Corrections

        source = list(each_input(source))
        paths = [item for item in source if isinstance(item, str | os.PathLike)]
        options = replace(options, corrections=Corrections.for_paths(Path(labels), paths))
    outcomes = run_inputs(classifying(options), source, Batch(loading, jobs, scheduler))
    if per == "document":
        return (document for document in documents(outcomes, options))
    return (page_result(outcome.result) for outcome in outcomes)


def iter_read(
    source: Input,
    *,
    line: bool = False,
    engine: str = "neural",
    pages: Pages = None,
    password: str | None = None,
    max_pixels: int = MAX_PIXELS,
    max_pages: int = MAX_PAGES,
    max_seconds: float = MAX_SECONDS,
    jobs: int | None = None,
    scheduler: str | None = None,
    hanja: Hanja | str = Hanja.KEEP,
    languages: Iterable[str] = (),
    routes: Routes = None,
) -> Generator[PageResult, None, None]:
    """Read each page, as `docsort read` does; `line` takes each image as one line of text.

    `read` returns the results as a list, and `iter_read` yields each as soon as it is ready. Each has `text`,
    `lines` and `blocks`. Errors and processes are as for `classify`.
    """
    options = _options(Method.AUTO, None, None, (), languages, routes)
    work = reading(replace(options, read=True, engine=engine, hanja=_choice(Hanja, hanja)), line=line)
    loading = LoadOptions(_ranges(pages), password, max_pixels, max_pages, max_seconds)
    return (
        page_result(outcome.result) for outcome in run_inputs(work, source, Batch(loading, jobs, scheduler))
    )


def _listed(
    stream: Callable[Arguments, Iterable[PageResult]], name: str
) -> Callable[Arguments, list[PageResult]]:
    """The function that takes the same arguments, and returns a list."""

    @functools.wraps(stream)
    def listed(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> list[PageResult]:
        return list(stream(*arguments, **keywords))

    listed.__name__ = listed.__qualname__ = name
    listed.__signature__ = inspect.signature(stream).replace(return_annotation=list[PageResult])  # type: ignore[attr-defined]
    return listed


classify = _listed(iter_classify, "classify")
read = _listed(iter_read, "read")


def upright_image(result: PageResult, *, password: str | None = None) -> Image.Image:
    """The page of a result at its full size, turned upright, to hand to an OCR engine. It is grey or RGB."""
    if result.page is None or result.path == IN_MEMORY:
        cause = "this result is for a whole file" if result.page is None else "this page came from memory"
        raise DocsortError(f"{result.path}: {cause}; pass the result for one page of a file on disk")
    page = load_page(result.path, result.page, LoadOptions(password=password))
    colour = page.decode_colour()
    image = Image.fromarray(page.decode(1) if colour is None else colour).rotate(
        -(result.rotate or 0), expand=True
    )
    if page.dpi:
        image.info["dpi"] = page.dpi, page.dpi
    return image


def sort(
    source: FilePath,
    destination: FilePath,
    *,
    action: Literal["copy", "move", "link"] = "copy",
    by: Literal["label", "script", "language"] = "label",
    split: bool = False,
    sidecars: bool = False,
    dry_run: bool = False,
    method: Method | str = Method.AUTO,
    model: FilePath | None = None,
    min_confidence: float | None = None,
    among: Iterable[Label | str] = (),
    languages: Iterable[str] = (),
    password: str | None = None,
    max_pixels: int = MAX_PIXELS,
    max_pages: int = MAX_PAGES,
    max_seconds: float = MAX_SECONDS,
    jobs: int | None = None,
    scheduler: str | None = None,
    labels: FilePath | None = None,
) -> "list[SortStep]":
    """Put each scan under the folder `source` into a subfolder of `destination`, as `docsort sort` does.

    A file that cannot be read or placed gives a result that has `failed` set. A wrong call raises
    `DocsortError`, and a full disk `OSError`.
    """
    from docsort.batch.filing.placing import Action
    from docsort.sorting.job import Sorting
    from docsort.sorting.sort import sort_folder

    _check_choice("way to sort", by, "label", "script", "language")
    options = _options(method, model, min_confidence, among, languages, None)
    sorting = Sorting(
        Path(source),
        Path(destination),
        _choice(Action, action),
        by,
        split,
        dry_run,
        options,
        sidecars,
        _path(labels),
    )
    loading = LoadOptions(None, password, max_pixels, max_pages, max_seconds)
    return list(sort_folder(sorting, Batch(loading, jobs, scheduler)))


def undo_sort(destination: FilePath, *, dry_run: bool = False) -> "list[SortStep]":
    """Put back the files that were moved into `destination`, as `docsort sort --undo` does."""
    from docsort.sorting.undo import undo_moves

    return list(undo_moves(Path(destination), dry_run=dry_run))


def ocr(
    source: FilePath,
    destination: FilePath,
    *,
    also: Iterable[str] = (),
    by: Literal["label", "script", "language"] | None = None,
    drop_blank: bool = False,
    redo: bool = False,
    alter_protected: bool = False,
    hanja: Hanja | str = Hanja.KEEP,
    method: Method | str = Method.AUTO,
    model: FilePath | None = None,
    min_confidence: float | None = None,
    among: Iterable[Label | str] = (),
    languages: Iterable[str] = (),
    routes: Routes = None,
    password: str | None = None,
    max_pixels: int = MAX_PIXELS,
    max_pages: int = MAX_PAGES,
    max_seconds: float = MAX_SECONDS,
    jobs: int | None = None,
    scheduler: str | None = None,
    labels: FilePath | None = None,
) -> "list[OcrResult]":
    """Write an upright, searchable PDF for each scan under `source`, as `docsort ocr` does.

    `source` may also be one file, and `destination` then the name of its PDF. A file that cannot be read gives
    a result with the status `error`. A wrong call raises `DocsortError`, and a full disk `OSError`.
    """
    from docsort.searchable.naming import find_files
    from docsort.searchable.run import ocr_files
    from docsort.searchable.types import OcrJob, parse_sidecars

    options = _options(method, model, min_confidence, among, languages, routes)
    options = replace(options, hanja=_choice(Hanja, hanja))
    if by is not None:
        _check_choice("way to sort", by, "label", "script", "language")
    job = OcrJob(
        Path(source),
        Path(destination),
        parse_sidecars(also),
        redo,
        alter_protected,
        options,
        by,
        drop_blank,
        _path(labels),
    )
    # A program that names one file has finished it, though a temporary file is often still open.
    job = replace(job, is_complete=not job.source.is_dir())
    loading = LoadOptions(None, password, max_pixels, max_pages, max_seconds)
    return list(ocr_files(find_files(job)[0], job, Batch(loading, jobs, scheduler)))


def _options(
    method: Method | str,
    model: FilePath | None,
    min_confidence: float | None,
    among: Iterable[Label | str],
    languages: Iterable[str],
    routes: Routes,
) -> Options:
    return Options(
        method=_choice(Method, method),
        model=None if model is None else Path(model).absolute(),
        min_confidence=min_confidence,
        among=parse_among(among),
        routes=dict(parse_route(f"{key}={models}") for key, models in (routes or {}).items()),
        languages=parse_languages(languages),
    )


def _path(path: FilePath | None) -> Path | None:
    return None if path is None else Path(path)


def _choice(kind: type[Choice], name: str) -> Choice:
    _check_choice(kind.__name__.lower(), name, *kind)
    return kind(name)


def _check_choice(what: str, name: str, *choices: str) -> None:
    if name not in choices:
        raise DocsortError(f"{name!r} is no {what}; choose from {', '.join(choices)}")


def _ranges(pages: Pages) -> PageRanges | None:
    if pages is None:
        return None
    is_list = isinstance(pages, Iterable) and not isinstance(pages, str)
    return PageRanges.parse(",".join(map(str, cast(Iterable[int], pages))) if is_list else str(pages))
