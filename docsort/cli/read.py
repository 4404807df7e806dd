"""`docsort read`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import click

from docsort.batch.runner import Batch
from docsort.batch.work import ENGINES, reading
from docsort.cli.common import batch_options, hanja_option, output_options, paths_argument
from docsort.cli.console import counted, say
from docsort.cli.printing import Destination, render
from docsort.cli.running import Run, resume_option
from docsort.output.formats import Column, Record, as_csv, printable, printable_lines
from docsort.output.records import as_record, line_record
from docsort.routing import tesseract_languages
from docsort.types import Box, Hanja, Options, PageResult

EXAMPLES = """\b
Examples:
  docsort read letter.pdf
  docsort read scans/ --output scans.jsonl --resume
  docsort read page.tif --format hocr --output page.hocr
  docsort read --line crop.png
"""

COLUMNS = (Column("status", 7), Column("rotate", 6), Column("page", 4), Column("path", 0))
LINE_FIELDS = ("path", "page", "status", "line", *Box._fields, "script", "confidence", "text", "reason")


@click.command("read", epilog=EXAMPLES)
@paths_argument
@click.option("--line", is_flag=True, help="Take each image as one line of text.")
@click.option(
    "--engine",
    type=click.Choice(ENGINES),
    default=ENGINES[0],
    show_default=True,
    help="neural is the line network; graph matches stroke graphs, and knows Hangeul alone.",
)
@hanja_option
@output_options(("text", "table", "jsonl", "csv", "hocr"))
@resume_option
@batch_options()
def command(
    paths: Sequence[str],
    line: bool,
    engine: str,
    hanja: str,
    destination: Destination,
    resume: bool,
    batch: Batch,
) -> None:
    """Read printed or handwritten Korean, with the Hanja, Latin letters, digits and symbols among it.

    A PATH is an image, a PDF, a folder of them, or - for stdin.
    """
    options = Options(read=True, engine=engine, hanja=Hanja(hanja))

    def pieces(results: Iterable[PageResult]) -> Iterable[str]:
        results = map(_with_notice, results)
        match destination.format:
            case "text":
                return _as_text(results, page_break="" if line else "\f\n")
            case "csv":
                return as_csv((row for result in results for row in _line_rows(result)), LINE_FIELDS)
            case "hocr":
                from docsort.output.hocr import hocr

                return hocr(results)
        return render(map(as_record, results), destination.format, COLUMNS, LINE_FIELDS)

    run = Run(paths, options, batch, destination, resume, {"--line": line})
    run.execute(reading(options, line=line), pieces).exit()


def _with_notice(result: PageResult) -> PageResult:
    """Say on stderr how many of a page's lines were left unread, and what would read them."""
    unread = Counter(line.script for line in result.lines or () if line.text is None)
    if not unread:
        return result
    from docsort.reading.scripts import OWN_SCRIPTS, is_foreign

    said = f"{result.path}, page {result.page}: {counted(unread.total(), 'line')} left unread"
    # A whole page tells its script more surely than one line does.
    foreign = is_foreign(result)
    script = result.script if foreign else unread.most_common(1)[0][0]
    if script is None or script in OWN_SCRIPTS:
        said += ", too unclear to make out. `--format jsonl` gives the boxes; a sharper scan may help."
    else:
        route = (
            result.ocr and result.ocr.tesseract
            if foreign
            else "+".join(tesseract_languages(script, {}, vertical=False))
        )
        said += f", in {script} script. `docsort read` reads Korean; use `docsort ocr`"
        said += f", or Tesseract with -l {route}." if route else " or another OCR engine."
    say(printable(said))
    return result


def _as_text(results: Iterable[PageResult], page_break: str) -> Iterator[str]:
    """A page that could not be read keeps its place, empty."""
    for index, result in enumerate(results):
        yield (page_break if index else "") + printable_lines(result.text or "") + "\n"


def _line_rows(result: PageResult) -> Iterator[Record]:
    """One row a line, and one for a page that has none."""
    page = {"path": result.path, "page": result.page, "status": result.status, "reason": result.reason}
    for number, line in enumerate(result.lines or (), 1):
        yield page | line_record(line) | {"line": number} | line.box._asdict()
    if not result.lines:
        yield page
