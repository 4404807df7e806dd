"""Messages and the progress bar, both on stderr."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import TYPE_CHECKING, TypeVar

import click

from docsort.loading import walk
from docsort.output.formats import printable, printable_lines

if TYPE_CHECKING:
    from rich.progress import Progress

    from docsort.batch.runner import Outcome

Result = TypeVar("Result")

# Files counted towards the bar's total at each step, so that a huge share does not delay the first record.
COUNTED_A_STEP = 500
REDRAW_SECONDS = 0.1

_bars: list[Progress] = []


def say(*lines: str) -> None:
    with above_progress():
        print(*map(printable_lines, lines), sep="\n", file=sys.stderr, flush=True)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


@contextmanager
def above_progress() -> Iterator[None]:
    """Wipe the bar, if there is one, while something else is printed."""
    for bar in _bars:
        bar.console.file.write("\r\x1b[2K")
        bar.console.file.flush()
    yield
    for bar in _bars:
        bar.refresh()


def scans(paths: Sequence[str]) -> Iterator[str]:
    """Walk the paths of a command line, and say when the command ends what was passed over."""
    skipped, first, found = 0, "", False

    def note(path: str) -> None:
        nonlocal skipped, first
        skipped, first = skipped + 1, first or path

    def report() -> None:
        if skipped:
            say(f"Passed over {counted(skipped, 'file')} (not scans), starting with {printable(first)}")

    click.get_current_context().call_on_close(report)
    for path in walk(paths, note):
        found = True
        yield path
    if not found:
        say(f"Found no image or PDF in {printable(', '.join(paths))}")


def with_progress(outcomes: Iterable[Outcome[Result]], paths: Sequence[str]) -> Iterator[Outcome[Result]]:
    """Pass the outcomes on, under a bar that counts files when stderr is a terminal."""
    outcomes = iter(outcomes)
    if not sys.stderr.isatty():
        yield from outcomes
        return
    yield from (first := list(islice(outcomes, 1)))
    if not (second := list(islice(outcomes, 1))):  # One page needs no bar, nor the import of rich.
        return
    bar = _start_bar()
    click.get_current_context().call_on_close(_stop_bar)
    task = bar.add_task("", total=None, completed=first[0].ends_file, pages=1)
    uncounted, total, drawn = walk(paths), 0, 0.0
    try:
        for pages, outcome in enumerate(chain(second, outcomes), 2):
            found = len(list(islice(uncounted, COUNTED_A_STEP)))
            total += found
            known_total = total if found < COUNTED_A_STEP else None
            bar.update(task, total=known_total, advance=outcome.ends_file, pages=pages)
            if time.monotonic() - drawn > REDRAW_SECONDS:
                bar.refresh()
                drawn = time.monotonic()
            yield outcome
    finally:
        _stop_bar()


def _start_bar() -> Progress:
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TextColumn("files, {task.fields[pages]} pages"),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,  # It would take a thread, and workers are forked only while there is none.
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.start()
    if bar.console.is_interactive:
        _bars.append(bar)
    return bar


def _stop_bar() -> None:
    while _bars:
        _bars.pop().stop()
