"""`docsort sort`."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from docsort.batch.runner import Batch
from docsort.cli import Exit
from docsort.cli.common import batch_options, method_options, output_options
from docsort.cli.console import counted, say, with_progress
from docsort.cli.printing import Destination, Tally, render, write
from docsort.output.formats import Column, Record, plain, printable
from docsort.sorting.folders import By
from docsort.sorting.manifest import NAME
from docsort.sorting.placing import Action
from docsort.sorting.sort import Sorting, find_files, sort_files
from docsort.sorting.steps import Step
from docsort.sorting.undo import undo_moves
from docsort.types import DocsortError, Options

EXAMPLES = """\b
Examples:
  docsort sort scans sorted
  docsort sort scans sorted --by script --split --dry-run
  docsort sort scans sorted --move
  docsort sort --undo sorted"""

FIELDS = "path", "status", "action", "folder", "target", "pages", "reason"


def _path_and_pages(record: Record) -> str:
    pages = f", pages {plain(record['pages']).strip('[]')}" if record["pages"] else ""
    return f"{record['path']}{pages}"


COLUMNS = Column("action", 7), Column("folder", 8), Column("path", 0, _path_and_pages)


@click.command("sort", epilog=EXAMPLES)
@click.argument("folders", metavar="IN OUT", nargs=-1, type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--by",
    type=click.Choice(["label", "script"]),
    default="label",
    show_default=True,
    help="A folder for each label (korean/) or for each script (Kore/).",
)
@click.option("--move", is_flag=True, help="Move the files; the default is to copy them.")
@click.option("--link", is_flag=True, help="Make hard links, or across file systems symbolic ones.")
@click.option("--split", is_flag=True, help="Also write the pages of mixed documents apart.")
@click.option("--dry-run", "-n", is_flag=True, help="Say what would happen, and change nothing.")
@click.option("--undo", is_flag=True, help="Put back the files that were moved into OUT; needs no IN.")
@method_options
@batch_options(without=["pages"])
@output_options()
def command(
    folders: tuple[Path, ...],
    by: By,
    move: bool,
    link: bool,
    split: bool,
    dry_run: bool,
    undo: bool,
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
    if undo:
        steps = undo_moves(folders[-1], dry_run=dry_run)
    else:
        action = Action.MOVE if move else Action.LINK if link else Action.COPY
        steps = _sort(Sorting(folders[0], folders[1], action, by, split, dry_run, options), batch)
    done: list[Step] = []
    tally = Tally()
    write(render(tally.watch(_records(steps, done)), destination.format, COLUMNS, FIELDS), destination, tally)
    say(_summary(done, undo) + (" This was a dry run: nothing has changed." if dry_run else ""))
    if tally.failed:
        say(f"{counted(tally.failed, 'file')} could not be {'put back' if undo else 'read or placed'}.")
        click.get_current_context().exit(Exit.UNREADABLE_INPUT)


def _sort(sorting: Sorting, batch: Batch) -> Iterator[Step]:
    if not sorting.source.is_dir():
        raise DocsortError(f"{sorting.source}: no such folder")
    files, others = find_files(sorting)
    if others:
        example = printable(str(others[0]))
        say(f"Passed over {counted(len(others), 'file')} (not scans), starting with {example}")
    # After a finished move, an empty folder is what a second run should find.
    if not files and not (sorting.destination / NAME).exists():
        raise DocsortError(f"found no image or PDF in {sorting.source}")
    return sort_files(files, sorting, batch, with_progress)


def _records(steps: Iterable[Step], done: list[Step]) -> Iterator[Record]:
    for step in steps:
        done.append(step)
        yield {
            "path": str(step.path),
            "status": "error" if step.failed else "ok",
            "action": step.action,
            "folder": step.folder,
            "target": str(step.target) if step.target else None,
            "pages": step.pages,
            "reason": step.reason,
        }


def _summary(steps: Iterable[Step], undo: bool) -> str:
    folders = Counter(step.folder for step in steps if step.target and not step.pages)
    if undo:
        return f"Restored {counted(folders.total(), 'file')}."
    shares = ", ".join(f"{count:,} {folder}" for folder, count in folders.most_common())
    return f"Sorted {counted(folders.total(), 'file')}: {shares}." if folders else "No file was sorted."
