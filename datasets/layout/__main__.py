"""Trains the line detector and writes it into docsort/layout/model/."""

import math
from functools import partial
from pathlib import Path

import click

from datasets import materials, training
from datasets.layout import runs
from datasets.layout.network import Detector
from datasets.layout.training import steps

_CHECKPOINT = click.option(
    "--checkpoint",
    type=click.Path(path_type=Path),
    default=materials.CACHE / "detector.pt",
    show_default=True,
)
_HAND_FONTS = click.option(
    "--hand-fonts", type=click.Path(exists=True, path_type=Path), help="A folder of Korean handwriting faces."
)


def _styles(hand_fonts: Path | None) -> list[runs.Style]:
    return runs.styles(sorted(hand_fonts.glob("*.[otw][to]f*")) if hand_fonts else [])


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
@_CHECKPOINT
@_HAND_FONTS
@click.option("--cpu-minutes", default=55.0, show_default=True, help="In all, earlier runs included.")
@click.option("--wall-minutes", default=math.inf, help="Hurry the schedule so as to end within this time.")
def train(checkpoint: Path, hand_fonts: Path | None, cpu_minutes: float, wall_minutes: float) -> None:
    """Train on rendered pages, or go on from the checkpoint."""
    detector = Detector()
    schedule = training.Schedule(
        cpu_minutes, wall_minutes, matrix_rate=0.008, steady_share=0.15, outer_layers=("head",)
    )
    training.train(detector, partial(steps, detector, _styles(hand_fonts)), checkpoint, schedule)


@main.command()
@_CHECKPOINT
@_HAND_FONTS
def export(checkpoint: Path, hand_fonts: Path | None) -> None:
    """Write the network with 8-bit weights."""
    from datasets.layout import exporting

    exporting.export(checkpoint, _styles(hand_fonts))


main()
