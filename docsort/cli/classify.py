"""`docsort classify`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import click

from docsort.batch.documents import DocumentResult
from docsort.batch.runner import Batch
from docsort.batch.work import ENGINES, classifying
from docsort.cli.common import batch_options, labels_option, method_options, output_options, paths_argument
from docsort.cli.console import say
from docsort.cli.help import SectionedCommand
from docsort.cli.printing import Destination, render
from docsort.cli.running import Run, resume_option
from docsort.output.formats import Column, Record, as_values, field, plain
from docsort.output.records import DOCUMENT_FIELDS, PAGE_FIELDS, as_record
from docsort.types import Options, PageResult, Script

EXAMPLES = """\b
Examples:
  docsort classify scans/
  docsort classify scans/ --languages de,fr,en --route de=deu+eng
  docsort classify letter.pdf --read --format jsonl
  docsort classify archive/ --output archive.csv --resume
  docsort classify scans/ --labels corrections.csv
  docsort classify inbox/ --per document --among ko,en
  tesseract page.png out -l "$(docsort classify page.png --print ocr.tesseract)"
"""


def _tesseract(record: Record) -> object:
    """Vertical writing shows in the route, as in `jpn_vert`, so the table needs no column for it."""
    return field(record, "ocr.tesseract")


_ANSWER = (
    Column("status", 7),
    Column("label", 8),
    Column("script", 6),
    Column("lang", 4, lambda record: plain(record["language"]).partition("-")[0]),
    Column("conf", 4, lambda record: record["confidence"]),
    Column("rotate", 6),
    Column("tesseract", 11, _tesseract),
)
PAGE_COLUMNS = (*_ANSWER, Column("page", 4), Column("path", 0))
DOCUMENT_COLUMNS = (
    *_ANSWER,
    Column("pages", 5),
    Column("disagreeing", 11, lambda record: plain(record["disagreeing"]).strip("[]").replace(" ", "")),
    Column("path", 0),
)


@click.command("classify", cls=SectionedCommand, epilog=EXAMPLES)
@paths_argument
@labels_option
@method_options
@click.option("--read", is_flag=True, help="Also read the text, as `docsort read` does.")
@click.option(
    "--engine",
    type=click.Choice(ENGINES),
    default=ENGINES[0],
    show_default=True,
    help="What reads Korean for --read.",
)
@click.option(
    "--per",
    type=click.Choice(["page", "document"]),
    default="page",
    show_default=True,
    help="One record a page, or one a file.",
)
@output_options()
@click.option(
    "--print", "shown", metavar="FIELD", help="Print only this field, such as label or ocr.tesseract."
)
@click.option(
    "--report",
    type=click.Path(file_okay=False, writable=True, path_type=Path),
    help="Also write an HTML inventory into this folder.",
)
@resume_option
@batch_options()
def command(
    paths: Sequence[str],
    labels: Path | None,
    options: Options,
    read: bool,
    engine: str,
    per: str,
    destination: Destination,
    shown: str | None,
    report: Path | None,
    resume: bool,
    batch: Batch,
) -> None:
    """Say which script and language each page is in, which way is up, and how to OCR it.

    A PATH is an image, a PDF, a folder of them, or - for stdin.
    """
    options = replace(options, read=read, engine=engine)
    if labels:
        from docsort.batch.corrections import Corrections

        options = replace(options, corrections=Corrections.for_paths(labels, paths))
    per_document = per == "document"
    columns = DOCUMENT_COLUMNS if per_document else PAGE_COLUMNS
    fields = (*(DOCUMENT_FIELDS if per_document else PAGE_FIELDS), *(["text"] if read else []))
    if shown is not None:
        _check_field(shown, fields)
        destination = destination._replace(format="value")
    if report:
        from docsort.reporting.files import prepare_folder

        prepare_folder(report)  # Better to fail now than after a night's run.
    reported: list[PageResult] = []

    def records(results: Iterable[PageResult]) -> Iterator[Record]:
        for result in results:
            if report:
                pages = result.pages if isinstance(result, DocumentResult) else ()
                reported.extend(replace(page, lines=None, blocks=None) for page in pages or [result])
            yield as_record(result)

    def pieces(results: Iterable[PageResult]) -> Iterator[str | bytes]:
        if shown:
            return as_values(records(results), shown)
        return render(records(results), destination.format, columns, fields)

    run = Run(paths, options, batch, destination, resume, {"--per": per, "--print": shown}, per_document)
    tally = run.execute(classifying(options), pieces)
    if report:
        from docsort.reporting.inventory import write_inventory

        say(f"Wrote {write_inventory(reported, report, batch, options.corrections)}")
    tally.exit()


def _check_field(name: str, fields: Sequence[str]) -> None:
    if name not in (*fields, "ocr", *(f"scripts.{script}" for script in Script)):
        hint = "; text needs --read" if name == "text" else ""
        raise click.BadParameter(f"choose from {', '.join(fields)}{hint}", param_hint="--print")
