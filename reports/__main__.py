"""Make the reports again: `python -m reports [TOPIC...] [--data DIR]`."""

import importlib
import subprocess
import sys
from pathlib import Path

import click

from reports.measure.common import FOLDER


@click.command()
@click.argument("topics", nargs=-1)
@click.option(
    "--data",
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    help="The evaluation set of real pages, which most reports need.",
)
def main(topics: tuple[str, ...], data: Path | None) -> None:
    """Measure docsort and rewrite reports/TOPIC.md. Without a TOPIC, rewrite every report."""
    known = sorted(
        path.stem for path in FOLDER.glob("measure/*.py") if "\ndef main(data" in path.read_text("utf-8")
    )
    if unknown := set(topics) - set(known):
        raise click.UsageError(f"no report on {', '.join(sorted(unknown))}; choose from {', '.join(known)}")
    if len(topics) == 1:
        importlib.import_module(f"reports.measure.{topics[0]}").main(data)
        return
    # Each in a process of its own: a child's peak memory counts what its parent held.
    options = ["--data", str(data)] if data else []
    failed = [
        topic
        for topic in topics or known
        if subprocess.run([sys.executable, "-m", "reports", topic, *options]).returncode
    ]
    if failed:
        raise click.ClickException(f"not made: {', '.join(failed)}")


main()
