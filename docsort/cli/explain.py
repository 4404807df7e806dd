"""`docsort explain`."""

import sys
from collections.abc import Callable, Collection
from contextlib import closing, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from docsort.batch.runner import Batch, run_pages
from docsort.batch.tasks import Failure
from docsort.batch.work import classifying
from docsort.cli import Exit
from docsort.cli.common import batch_options, method_options
from docsort.cli.console import say
from docsort.cli.help import SectionedCommand
from docsort.loading import PageRanges
from docsort.output.file import OutputFile
from docsort.output.formats import printable
from docsort.reporting.explain import explain_image, explain_ink, explain_page
from docsort.reporting.files import is_sealed, sealed
from docsort.types import DocsortError, Options, Page
from recognizer.engines import IMAGE_EXPLAINERS, INK_ENGINES
from recognizer.pen.ink import read_ink

INK_SUFFIXES = (".jsonl", ".json")

EXAMPLES = """\b
Examples:
  docsort explain scan.pdf --page 3 --output why.html
  docsort explain syllable.png --engine graph --output why.html
  docsort explain strokes.jsonl --engine substrokes --output why.html"""


@click.command("explain", cls=SectionedCommand, epilog=EXAMPLES)
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, readable=False))
@click.option(
    "--page",
    "number",
    type=click.IntRange(1),
    metavar="N",
    help="The page, or the line of a file of strokes.  [default: the first]",
)
@click.option(
    "--engine",
    type=click.Choice(list(IMAGE_EXPLAINERS | INK_ENGINES)),
    help="Take FILE as one syllable, and draw what this engine saw. auto and substrokes need strokes.",
)
@click.option(
    "--output",
    "-o",
    required=True,
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="The HTML file to write.",
)
@method_options
@batch_options(without=["pages", "jobs", "scheduler"])
def command(
    file: str, number: int | None, engine: str | None, output: Path, options: Options, batch: Batch
) -> None:
    """Show as pictures how docsort came to its answer for one page or one syllable.

    FILE is an image or PDF, or a .jsonl file of pen strokes as `docsort ink` reads them.
    """
    _check_output(output)
    if Path(file).suffix.lower() in INK_SUFFIXES or (
        file == "-" and engine and engine not in IMAGE_EXPLAINERS
    ):
        html = _from_ink(file, number, _fitting(engine or "auto", INK_ENGINES, "pen strokes"))
    elif engine:
        work = partial(explain_image, engine=_fitting(engine, IMAGE_EXPLAINERS, "an image"))
        html = _from_page(file, number or 1, work, batch)
    else:
        classifying(options)  # A bad --model is a wrong call, not an unreadable page.
        html = _from_page(file, number or 1, partial(explain_page, options=options), batch)
    if isinstance(html, Failure):
        say(printable(f"{file}: {html.reason}"))
        click.get_current_context().exit(Exit.UNREADABLE_INPUT)
    with closing(OutputFile(output)) as target:
        target.write(sealed(html))
        target.finish()
    say(f"Wrote {printable(str(output))}")


def _check_output(output: Path) -> None:
    if not output.parent.is_dir():
        raise DocsortError(f"{output}: there is no such folder; make it, or give --output another place")
    if output.is_file() and output.stat().st_size and not is_sealed(output):
        raise DocsortError(
            f"{output} would be overwritten, but explain did not write it, or it has been changed; "
            "remove it, or give --output another name"
        )


def _fitting(engine: str, engines: Collection[str], kind: str) -> str:
    if engine not in engines:
        raise DocsortError(f"the {engine} engine does not take {kind}; choose from {', '.join(engines)}")
    return engine


def _from_page(file: str, number: int, work: Callable[[Page], str], batch: Batch) -> str | Failure:
    one_page = replace(batch.loading, pages=PageRanges.parse(str(number)))
    (html,) = run_pages(work, [file], replace(batch, loading=one_page))
    return html


def _from_ink(file: str, number: int | None, engine: str) -> str | Failure:
    try:
        with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as stream:
            line = next((line for line in read_ink(stream) if number in (None, line.number)), None)
    except OSError as error:
        return Failure(file, None, f"{error.strerror}; give a JSON Lines file of strokes")
    if line is None:
        return Failure(file, None, f"there are no strokes in line {number or 1}; choose a line with --page")
    if line.error:
        return Failure(file, None, f"line {line.number}: {line.error}")
    return explain_ink(f"{file}, line {line.number}", line.strokes, engine)
