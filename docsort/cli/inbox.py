"""What `sort` and `ocr` share: `--by`, and `--watch`."""

import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from typing import TypeVar, get_args

import click

from docsort.batch.filing.folders import By
from docsort.batch.runner import Batch
from docsort.batch.watching import Arrivals, watch_folder
from docsort.cli.common import Decorator
from docsort.cli.console import say
from docsort.output.formats import printable
from docsort.types import DocsortError

Result = TypeVar("Result")

watch_option = click.option(
    "--watch", is_flag=True, help="Keep running, and take each new file in IN once it is complete."
)


def by_option(default: By | None) -> Decorator:
    return click.option(
        "--by",
        type=click.Choice(get_args(By)),
        default=default,
        show_default=True,
        help="A folder for each label (european/), script (Latn/) or language (de/).",
    )


def watched(
    folder: Path, batch: Batch, work: Callable[[Batch, Arrivals], Iterable[Result]]
) -> Iterator[Result]:
    """The results of every round. Ctrl-C or SIGTERM is how a watch is meant to end."""
    if not folder.is_dir():
        raise DocsortError(f"{folder}: no such folder; --watch needs one")

    is_printing = is_stopping = False

    def stop(_signal: int, _frame: object) -> None:
        """A record that is being printed is finished first, unless the signal is repeated."""
        nonlocal is_stopping
        if is_stopping or not is_printing:
            raise KeyboardInterrupt
        is_stopping = True

    def results() -> Iterator[Result]:
        nonlocal is_printing
        for number in signal.SIGINT, signal.SIGTERM:
            signal.signal(number, stop)
        with suppress(KeyboardInterrupt), batch.kept_running() as running:
            say(printable(f"Watching {folder}. Press Ctrl-C to stop."))
            with closing(watch_folder(folder, partial(work, running))) as rounds:
                for result in rounds:
                    is_printing = True
                    yield result
                    is_printing = False
                    if is_stopping:
                        break

    return results()
