"""`docsort ocr`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, fields, replace
from pathlib import Path

import click

from docsort.batch.runner import Batch
from docsort.cli import Exit
from docsort.cli.common import batch_options, hanja_option, method_options, output_options
from docsort.cli.console import counted, say, with_progress
from docsort.cli.help import SectionedCommand
from docsort.cli.printing import Destination, Tally, render, write
from docsort.output.formats import Column, Record, printable
from docsort.searchable.naming import find_files
from docsort.searchable.types import OcrJob, OcrResult, OcrStatus, parse_sidecars
from docsort.types import Hanja, Options

EXAMPLES = """\b
Examples:
  docsort ocr scans searchable
  docsort ocr letter.jpg letter.pdf
  docsort ocr scans searchable --also text,alto
  docsort ocr scans searchable --languages de,fr --redo"""

FIELDS = tuple(field.name for field in fields(OcrResult))
COLUMNS = Column("status", 10), Column("pages", 5), Column("languages", 10), Column("path", 0)


@click.command("ocr", cls=SectionedCommand, epilog=EXAMPLES)
@click.argument("source", metavar="IN", type=click.Path(path_type=Path))
@click.argument("target", metavar="OUT", type=click.Path(path_type=Path))
@click.option("--also", metavar="KINDS", multiple=True, help="Write text, hocr or alto beside each PDF.")
@click.option("--redo", is_flag=True, help="Also read pages that have text, and replace their hidden text.")
@click.option("--alter-protected", is_flag=True, help="Also change PDFs that are signed or forbid changes.")
@hanja_option
@method_options
@batch_options(without=["pages"])
@output_options()
def command(
    source: Path,
    target: Path,
    also: Sequence[str],
    redo: bool,
    alter_protected: bool,
    hanja: str,
    options: Options,
    batch: Batch,
    destination: Destination,
) -> None:
    """Write an upright, searchable PDF under OUT for each image or PDF under IN.

    docsort reads Korean pages itself, and gives each other page to Tesseract in the page's language. IN may
    also be one file, and OUT then the name of its PDF. Nothing is overwritten, and a run that was cut short
    is finished by running it again.
    """
    from docsort.searchable.run import ocr_files  # The PDF libraries would slow --help down.

    options = replace(options, hanja=Hanja(hanja))
    job = OcrJob(source, target, parse_sidecars(",".join(also)), redo, alter_protected, options)
    files, others = find_files(job)
    if others:
        example = printable(str(others[0]))
        say(f"Passed over {counted(len(others), 'file')} (not scans), starting with {example}")
    done: list[OcrResult] = []
    tally = Tally()
    records = tally.watch(_records(ocr_files(files, job, batch, with_progress), done))
    write(render(records, destination.format, COLUMNS, FIELDS), destination, tally)
    say(*_summary(done))
    if any(result.status is not OcrStatus.OK for result in done):
        click.get_current_context().exit(Exit.UNREADABLE_INPUT)


def _records(results: Iterable[OcrResult], done: list[OcrResult]) -> Iterator[Record]:
    for result in results:
        done.append(result)
        yield asdict(result) | {
            "path": str(result.path),
            "target": str(result.target) if result.target else None,
            "also": [str(path) for path in result.also],
        }


def _summary(results: Sequence[OcrResult]) -> Iterator[str]:
    written = [result for result in results if result.action != "none"]
    counts = {
        "read": sum(len(result.read) for result in written),
        "turned upright": sum(len(result.turned) for result in written),
        "had text already": sum(len(result.had_text) for result in written),
        "not read": sum(len(result.unread) for result in written),
    }
    pages = ", ".join(f"{counted(count, 'page')} {what}" for what, count in counts.items() if count)
    yield f"Wrote {counted(len(written), 'PDF')}: {pages}." if written else "No PDF was written."
    if earlier := sum(result.action == "none" and result.status is OcrStatus.OK for result in results):
        yield f"Kept {counted(earlier, 'PDF')} from an earlier run."
    if failed := sum(result.status is OcrStatus.ERROR for result in results):
        yield f"{counted(failed, 'file')} could not be read or written, and got no PDF."
    if incomplete := sum(result.status is OcrStatus.INCOMPLETE for result in results):
        yield f"Text is lacking in {counted(incomplete, 'PDF')}; the records say why."
    if doubtful := sum(len(result.doubtful) for result in results):
        yield f"The text of {counted(doubtful, 'page')} is doubtful, and may be misread; the records say which."
    if install := sorted({package for result in results for package in result.install}):
        yield "Install what is missing, and run the same command again. On Debian and Ubuntu:"
        yield f"  sudo apt install {' '.join(install)}"
