"""`docsort ocr`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path

import click

from docsort.batch.filing.folders import By
from docsort.batch.runner import Batch
from docsort.batch.watching import Arrivals
from docsort.cli import Exit
from docsort.cli.common import batch_options, hanja_option, labels_option, method_options, output_options
from docsort.cli.console import counted, say, with_progress
from docsort.cli.help import SectionedCommand
from docsort.cli.inbox import by_option, watch_option, watched
from docsort.cli.printing import Destination, Tally, render, write
from docsort.engines.tesseract_models import install_advice
from docsort.output.formats import Column, Record, printable
from docsort.searchable.naming import find_files
from docsort.searchable.types import OcrJob, OcrResult, OcrStatus, Sidecar, parse_sidecars
from docsort.types import Hanja, Options

EXAMPLES = """\b
Examples:
  docsort ocr scans searchable
  docsort ocr letter.jpg letter.pdf
  docsort ocr scans searchable --also text,markdown
  docsort ocr inbox archive --by language --drop-blank --watch
  docsort ocr scans searchable --languages de,fr --redo"""

FIELDS = tuple(each.name for each in fields(OcrResult))
COLUMNS = Column("status", 10), Column("pages", 5), Column("languages", 10), Column("path", 0)


@click.command("ocr", cls=SectionedCommand, epilog=EXAMPLES)
@click.argument("source", metavar="IN", type=click.Path(path_type=Path))
@click.argument("target", metavar="OUT", type=click.Path(path_type=Path))
@click.option("--also", metavar="KINDS", multiple=True, help=f"Write beside each PDF: {', '.join(Sidecar)}.")
@by_option(None)
@click.option("--drop-blank", is_flag=True, help="Leave out blank pages, such as the backs of a duplex scan.")
@labels_option
@watch_option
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
    by: By | None,
    drop_blank: bool,
    labels: Path | None,
    watch: bool,
    redo: bool,
    alter_protected: bool,
    hanja: str,
    options: Options,
    batch: Batch,
    destination: Destination,
) -> None:
    """Write an upright, searchable PDF under OUT for each image or PDF under IN.

    Each line is read in its own script and language. IN may also be one file, and OUT then the name of its
    PDF. Only what docsort itself wrote, and nobody has changed, is ever replaced. A run that was cut short is
    finished by running it again.
    """
    from docsort.searchable.run import ocr_files  # The PDF libraries would slow --help down.

    options, kinds = replace(options, hanja=Hanja(hanja)), parse_sidecars(",".join(also))
    job = OcrJob(source, target, kinds, redo, alter_protected, options, by, drop_blank, labels)

    def one_round(batch: Batch, arrivals: Arrivals) -> Iterator[OcrResult]:
        return ocr_files(find_files(job, may_be_empty=True)[0], job, batch, arrivals=arrivals)

    if watch:
        results = watched(source, batch, one_round)
    else:
        files, others = find_files(job)
        if others:
            example = printable(str(others[0]))
            say(f"Passed over {counted(len(others), 'file')} (not scans), starting with {example}")
        results = ocr_files(files, job, batch, with_progress)
    totals, tally = _Totals(), Tally()
    write(
        render(tally.watch(map(totals.record, results)), destination.format, COLUMNS, FIELDS),
        destination,
        tally,
    )
    say(*totals.summary())
    if totals.statuses.keys() - {OcrStatus.OK} and not watch:
        click.get_current_context().exit(Exit.UNREADABLE_INPUT)


@dataclass
class _Totals:
    """Only counts, since a watch may run for years."""

    statuses: Counter[OcrStatus] = field(default_factory=Counter)
    pages: Counter[str] = field(default_factory=Counter)
    written: int = 0
    doubtful: int = 0
    install: set[str] = field(default_factory=set)

    def record(self, result: OcrResult) -> Record:
        self.statuses[result.status] += 1
        self.written += result.action != "none"
        self.doubtful += len(result.doubtful)
        self.install.update(result.install)
        self.pages.update(
            {
                "read": len(result.read),
                "turned upright": len(result.turned),
                "had text already": len(result.had_text),
                "not read": len(result.unread),
                "left out as blank": len(result.dropped),
            }
        )
        return asdict(result) | {
            "path": str(result.path),
            "target": str(result.target) if result.target else None,
            "also": [str(path) for path in result.also],
        }

    def summary(self) -> Iterator[str]:
        pages = ", ".join(f"{counted(count, 'page')} {what}" for what, count in self.pages.items() if count)
        yield f"Wrote {counted(self.written, 'PDF')}: {pages}." if self.written else "No PDF was written."
        failed = self.statuses[OcrStatus.ERROR]
        if earlier := self.statuses.total() - failed - self.written:
            yield f"Kept {counted(earlier, 'PDF')} from an earlier run."
        if failed:
            yield f"{counted(failed, 'file')} got no PDF; the records say why."
        if incomplete := self.statuses[OcrStatus.INCOMPLETE]:
            yield f"Text is lacking in {counted(incomplete, 'PDF')}; the records say why."
        if self.doubtful:
            yield f"The text of {counted(self.doubtful, 'page')} is doubtful; the records say which."
        if self.install:
            yield "Install what is missing, and run the same command again:"
            # The command is set on a line of its own, to be copied.
            yield "  " + install_advice(self.install).removeprefix("run ").replace("`", "")
