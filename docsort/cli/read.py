"""`docsort read`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import click

from docsort.batch.runner import Batch
from docsort.batch.work import ENGINES, reading
from docsort.cli.common import batch_options, hanja_option, output_options, paths_argument, reading_options
from docsort.cli.console import counted, say
from docsort.cli.help import SectionedCommand
from docsort.cli.printing import Destination, render
from docsort.cli.running import Run, resume_option
from docsort.output.formats import Column, Record, as_csv, printable
from docsort.output.records import as_record, line_record
from docsort.output.text import plain_text
from docsort.types import Box, Hanja, Options, PageResult

EXAMPLES = """\b
Examples:
  docsort read letter.pdf
  docsort read report.pdf --output report.md
  docsort read invoices/ --output tables.xlsx
  docsort read scans/ --output scans.jsonl --resume
  docsort read page.tif --format hocr --output page.hocr
  docsort read --line crop.png
"""

COLUMNS = (Column("status", 7), Column("rotate", 6), Column("page", 4), Column("path", 0))
LINE_FIELDS = (
    "path", "page", "status", "line", *Box._fields, "script", "language", "engine", "confidence", "text", "reason",
)  # fmt: skip


@click.command("read", cls=SectionedCommand, epilog=EXAMPLES)
@paths_argument
@click.option("--line", is_flag=True, help="Take each image as one line of Korean.")
@click.option(
    "--engine",
    type=click.Choice(ENGINES),
    default=ENGINES[0],
    show_default=True,
    help="What reads Korean: neural is the line network; graph matches stroke graphs, and knows Hangeul alone.",
)
@hanja_option
@reading_options
@output_options(("text", "markdown", "xlsx", "jsonl", "csv", "hocr", "table"))
@resume_option
@batch_options()
def command(
    paths: Sequence[str],
    line: bool,
    engine: str,
    hanja: str,
    options: Options,
    destination: Destination,
    resume: bool,
    batch: Batch,
) -> None:
    """Read the text of pages in any script, with their headings, paragraphs and tables.

    A PATH is an image, a PDF, a folder of them, or - for stdin.
    """
    options = replace(options, read=True, engine=engine, hanja=Hanja(hanja))

    def pieces(results: Iterable[PageResult]) -> Iterator[str | bytes]:
        results = map(_with_notice, results)
        match destination.format:
            case "text":
                yield from _as_text(results, page_break="" if line else "\f\n")
            case "markdown":
                from docsort.output.markdown import markdown

                yield from markdown(results)
            case "xlsx":
                from docsort.output.workbook import tables_workbook

                yield tables_workbook(results)
            case "hocr":
                from docsort.output.markup import hocr

                yield from hocr(results)
            case "csv":
                yield from as_csv((row for result in results for row in _line_rows(result)), LINE_FIELDS)
            case _:
                yield from render(map(as_record, results), destination.format, COLUMNS, LINE_FIELDS)

    run = Run(paths, options, batch, destination, resume, {"--line": line})
    run.execute(reading(options, line=line), pieces).exit()


def _with_notice(result: PageResult) -> PageResult:
    """Say on stderr how many of a page's lines were left unread, and what would read them."""
    if unread := sum(line.text is None for line in result.lines or ()):
        said = f"{result.path}, page {result.page}: {counted(unread, 'line')} left unread"
        say(printable(f"{said}{_remedy(result)}."))
    return result


def _remedy(result: PageResult) -> str:
    from docsort.engines.tesseract_models import install_advice, packages

    if result.missing:
        return f"; to read such text, {install_advice(packages(result.missing))}"
    if result.problem:
        return f": {result.problem}"
    return ", too unclear to make out. `--format jsonl` gives the boxes; a sharper scan may help"


def _as_text(results: Iterable[PageResult], page_break: str) -> Iterator[str]:
    """A page that could not be read keeps its place, empty."""
    for index, result in enumerate(results):
        yield (page_break if index else "") + plain_text(result)


def _line_rows(result: PageResult) -> Iterator[Record]:
    """One row a line, and one for a page that has none."""
    page = {"path": result.path, "page": result.page, "status": result.status, "reason": result.reason}
    for number, line in enumerate(result.lines or (), 1):
        yield page | line_record(line) | {"line": number} | line.box._asdict()
    if not result.lines:
        yield page
