"""Trains the line reader and writes its model files into recognizer/line/model/."""

import math
from pathlib import Path

import click

from datasets import materials

_CHECKPOINT = click.option(
    "--checkpoint", type=click.Path(path_type=Path), default=materials.CACHE / "reader.pt", show_default=True
)


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
@_CHECKPOINT
@click.option("--cpu-minutes", default=75.0, show_default=True, help="In all, earlier runs included.")
@click.option("--wall-minutes", default=math.inf, help="Hurry the schedule so as to end within this time.")
def train(checkpoint: Path, cpu_minutes: float, wall_minutes: float) -> None:
    """Train on rendered lines, or go on from the checkpoint."""
    from datasets.line import training

    training.train(checkpoint, cpu_minutes, wall_minutes)


@main.command()
@_CHECKPOINT
def export(checkpoint: Path) -> None:
    """Write the networks, the alphabet and the language prior."""
    from datasets.line import exporting

    exporting.export(checkpoint)


main()
