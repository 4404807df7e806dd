"""Options that several commands share. Each decorator hands its command one typed value."""

import functools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from docsort.batch.runner import Batch, all_cores
from docsort.cli.printing import Destination
from docsort.loading import LoadOptions, PageRanges
from docsort.loading.options import LONGEST_WAIT, MAX_PAGES, MAX_PIXELS, MAX_SECONDS
from docsort.routing import parse_among, parse_languages, parse_route
from docsort.types import DocsortError, Hanja, Method, Options, Routes

Command = Callable[..., None]
Decorator = Callable[[Command], Command]

paths_argument = click.argument("paths", metavar="PATH...", nargs=-1, required=True)


def _bundle(name: str, build: Callable[..., object], /, **options: Decorator) -> Decorator:
    """Add `options` to a command, and pass it `build(their values)` as the one parameter `name`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def bundled(*arguments: Any, **values: Any) -> None:
            built = build(**{key: values.pop(key) for key in options})
            command(*arguments, **values, **{name: built})

        result: Command = bundled
        for option in reversed(options.values()):
            result = option(result)
        return result

    return decorate


def _parsed(parse: Callable[[Any], object]) -> Callable[[click.Context, click.Parameter, Any], object]:
    def callback(_context: click.Context, _parameter: click.Parameter, value: Any) -> object:
        try:
            return None if value is None else parse(value)
        except DocsortError as error:
            raise click.BadParameter(str(error)) from error

    return callback


def _parse_routes(texts: Sequence[str]) -> Routes:
    return dict(map(parse_route, texts))


def output_options(formats: Sequence[str] = ("table", "jsonl", "csv", "xlsx")) -> Decorator:
    """`--format`, `--output` and `--excel`, as `destination: Destination`. The first format is the default."""
    usual = "table in a terminal, else jsonl" if formats[0] == "table" else formats[0]
    return _bundle(
        "destination",
        functools.partial(Destination.choose, formats=formats),
        name=click.option(
            "--format",
            "name",
            type=click.Choice(formats),
            help=f"[default: by --output's suffix, or {usual}]",
        ),
        path=click.option(
            "--output",
            "-o",
            "path",
            type=click.Path(dir_okay=False, writable=True, path_type=Path),
            help="Write the records to this file, not to stdout.",
        ),
        excel=click.option(
            "--excel", is_flag=True, help="Write CSV that Excel opens with every script intact."
        ),
    )


_LANGUAGES = {
    "languages": click.option(
        "--languages",
        metavar="TAGS",
        default="",
        callback=_parsed(parse_languages),
        help="Name only these languages, such as de,fr,en. A page in another keeps its script.",
    ),
    "routes": click.option(
        "--route",
        "routes",
        metavar="NAME=MODELS",
        multiple=True,
        callback=_parsed(_parse_routes),
        help="Give a script or language to these Tesseract models, as in Latn=eng or de=deu+eng. May be repeated.",
    ),
}

reading_options = _bundle("options", Options, **_LANGUAGES)
"""`--languages` and `--route`, as `options: Options`."""

method_options = _bundle(
    "options",
    Options,
    method=click.option(
        "--method",
        type=click.Choice([method.value for method in Method]),
        default=Method.AUTO.value,
        show_default=True,
        callback=_parsed(Method),
        help="auto knows 27 scripts, their languages and any rotation; classic is Ding's method of 1999.",
    ),
    model=click.option(
        "--model",
        type=click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path),
        help="A model file made by `docsort fit`.",
    ),
    min_confidence=click.option(
        "--min-confidence",
        type=click.FloatRange(0, 1),
        metavar="P",
        help="Call a page unsure below this confidence.  [default: the method's own]",
    ),
    among=click.option(
        "--among",
        metavar="NAMES",
        default="",
        callback=_parsed(parse_among),
        help="Choose only among these labels or languages, such as korean,european or ko,en.",
    ),
    **_LANGUAGES,
)
"""`--method`, `--model`, `--min-confidence`, `--among`, `--languages` and `--route`, as `options: Options`."""

_LOADING = {
    "pages": click.option(
        "--pages",
        metavar="RANGES",
        callback=_parsed(PageRanges.parse),
        help="Only these pages of each file, such as 1-3,7,10-.",
    ),
    "password": click.option(
        "--password", envvar="DOCSORT_PASSWORD", show_envvar=True, help="The password of protected PDFs."
    ),
    "max_pixels": click.option(
        "--max-pixels",
        type=click.IntRange(1),
        metavar="N",
        default=MAX_PIXELS,
        show_default=True,
        help="Refuse a page with more pixels.",
    ),
    "max_pages": click.option(
        "--max-pages",
        type=click.IntRange(1),
        metavar="N",
        default=MAX_PAGES,
        show_default=True,
        help="Refuse a file with more pages.",
    ),
    "max_seconds": click.option(
        "--max-seconds",
        type=click.FloatRange(0, LONGEST_WAIT, min_open=True),
        metavar="S",
        default=MAX_SECONDS,
        show_default=True,
        help="Give up on a page after this long.",
    ),
}


def _batch(jobs: int | None = None, scheduler: str | None = None, **loading: Any) -> Batch:
    return Batch(LoadOptions(**loading), jobs or all_cores(), scheduler)


def batch_options(*, without: Sequence[str] = ()) -> Decorator:
    """`--jobs`, `--scheduler`, `--pages`, `--password` and the limits, as `batch: Batch`."""
    options = {
        "jobs": click.option(
            "--jobs",
            "-j",
            type=click.IntRange(1),
            metavar="N",
            help="Worker processes.  [default: all cores]",
        ),
        "scheduler": click.option(
            "--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address."
        ),
        **_LOADING,
    }
    return _bundle("batch", _batch, **{key: option for key, option in options.items() if key not in without})


hanja_option = click.option(
    "--hanja",
    type=click.Choice([choice.value for choice in Hanja]),
    default=Hanja.KEEP.value,
    show_default=True,
    help="Keep the Chinese characters in Korean text, or write their readings in Hangeul.",
)

labels_option = click.option(
    "--labels",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A label file with your corrections, which overrule docsort for their pages.",
)
