"""`docsort sort`."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import tee
from pathlib import Path

import click

from docsort.batch.filing.folders import By
from docsort.batch.filing.placing import Action
from docsort.batch.runner import Batch
from docsort.cli import Exit
from docsort.cli.common import batch_options, labels_option, method_options, output_options
from docsort.cli.console import counted, say, with_progress
from docsort.cli.help import SectionedCommand
from docsort.cli.inbox import by_option, watch_option, watched
from docsort.cli.printing import Destination, Tally, render, write
from docsort.output.formats import Column, Record, plain, printable
from docsort.sorting.job import Sorting
from docsort.sorting.sidecars import is_sidecar
from docsort.sorting.sort import sort_folder
from docsort.sorting.steps import SortStep
from docsort.sorting.undo import undo_moves
from docsort.types import Options

EXAMPLES = """\b
Examples:
  docsort sort scans sorted
  docsort sort scans sorted --by language --split --dry-run
  docsort sort scans sorted --move --sidecars
  docsort sort scans sorted --labels corrections.csv
  docsort sort inbox sorted --move --watch
  docsort sort --undo sorted"""

FIELDS = "path", "status", "action", "folder", "target", "pages", "reason", "corrected"


def _path_and_pages(record: Record) -> str:
    pages = f", pages {plain(record['pages']).strip('[]')}" if record["pages"] else ""
    return f"{record['path']}{pages}"


COLUMNS = Column("action", 7), Column("folder", 8), Column("path", 0, _path_and_pages)


@click.command("sort", cls=SectionedCommand, epilog=EXAMPLES)
@click.argument("folders", metavar="IN OUT", nargs=-1, type=click.Path(file_okay=False, path_type=Path))
@by_option("label")
@click.option("--move", is_flag=True, help="Move the files; the default is to copy them.")
@click.option("--link", is_flag=True, help="Make hard links, or across file systems symbolic ones.")
@click.option("--split", is_flag=True, help="Also write the pages of mixed documents apart.")
@click.option(
    "--sidecars", is_flag=True, help="Take along files such as a.xmp and a.txt with the scan a.jpg."
)
@click.option("--dry-run", "-n", is_flag=True, help="Say what would happen, and change nothing.")
@click.option("--undo", is_flag=True, help="Put back the files that were moved into OUT; needs no IN.")
@labels_option
@watch_option
@method_options
@batch_options(without=["pages"])
@output_options()
def command(
    folders: tuple[Path, ...],
    by: By,
    move: bool,
    link: bool,
    split: bool,
    sidecars: bool,
    dry_run: bool,
    undo: bool,
    labels: Path | None,
    watch: bool,
    options: Options,
    batch: Batch,
    destination: Destination,
) -> None:
    """Put each scan under IN into OUT/<label>/, keeping its relative path.

    Documents whose pages disagree go to mixed/, and the rest to unsure/, no_text/ or error/. Nothing is
    overwritten, and a run that was cut short is finished by running it again.
    """
    if move and link:
        raise click.UsageError("Choose one of --move and --link.")
    if len(folders) not in ((1, 2) if undo else (2,)):
        raise click.UsageError("Name OUT, the sorted folder." if undo else "Name two folders, IN and OUT.")
    if watch and (undo or dry_run):
        raise click.UsageError("--watch goes with neither --undo nor --dry-run.")
    action = Action.MOVE if move else Action.LINK if link else Action.COPY
    sorting = Sorting(folders[0], folders[-1], action, by, split, dry_run, options, sidecars, labels)
    others: list[Path] = []
    if undo:
        steps = undo_moves(sorting.destination, dry_run=dry_run)
    elif watch:
        steps = watched(
            sorting.source, batch, lambda batch, arrivals: sort_folder(sorting, batch, arrivals=arrivals)
        )
    else:
        steps = sort_folder(sorting, batch, with_progress, others.append)
    steps, done = (steps, iter(())) if watch else tee(steps)
    totals, tally = _Totals(), Tally()
    write(
        render(tally.watch(map(totals.record, steps)), destination.format, COLUMNS, FIELDS),
        destination,
        tally,
    )
    if others:
        say(
            f"Passed over {counted(len(others), 'file')} (not scans), starting with {printable(str(others[0]))}"
        )
    if move and not sidecars and (left := _sidecars_left(done, others)):
        say(
            f"{counted(left, 'sidecar')} stayed behind. To take such files along, run this again with --sidecars."
        )
    say(totals.summary(undo) + (" This was a dry run: nothing has changed." if dry_run else ""))
    if tally.failed:
        say(f"{counted(tally.failed, 'file')} could not be {'put back' if undo else 'read or placed'}.")
    if tally.failed and not watch:
        click.get_current_context().exit(Exit.UNREADABLE_INPUT)


def _sidecars_left(steps: Iterable[SortStep], others: Iterable[Path]) -> int:
    names = {name for step in steps for name in (step.path, step.path.with_suffix(""))}
    return sum(is_sidecar(file) and file.with_suffix("") in names for file in others)


@dataclass
class _Totals:
    """Only counts, since a watch may run for years."""

    folders: Counter[str | None] = field(default_factory=Counter)
    sidecars: int = 0
    last: Path | None = None

    def record(self, step: SortStep) -> Record:
        if step.is_sidecar:
            self.sidecars += step.path != self.last  # One that scans share has a step for each.
        elif step.target and not step.pages:
            self.folders[step.folder] += 1
        self.last = step.path
        return {
            "path": str(step.path),
            "status": "error" if step.failed else "ok",
            "action": step.action,
            "folder": step.folder,
            "target": str(step.target) if step.target else None,
            "pages": step.pages,
            "reason": step.reason,
            "corrected": step.corrected,
        }

    def summary(self, undo: bool) -> str:
        files = counted(self.folders.total(), "file")
        if undo:
            return f"Restored {files}."
        shares = ", ".join(f"{count:,} {folder}" for folder, count in self.folders.most_common())
        summary = f"Sorted {files}: {shares}." if shares else "No file was sorted."
        return f"{summary} Took along {counted(self.sidecars, 'sidecar')}." if self.sidecars else summary
