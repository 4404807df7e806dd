"""Trains the line detector on rendered pages, and writes it with 8-bit weights."""

from functools import partial
from itertools import islice
from pathlib import Path

import click
import torch

from datasets import training
from datasets.layout import exporting, runs
from datasets.layout.network import Detector
from datasets.layout.training import batches, steps
from datasets.warm_start import average_with
from docsort.layout.maps import WEIGHTS

_RATE_FROM_SHIPPED, _RATE_FROM_SCRATCH = 0.004, 0.008
_NORMALISATION_BATCHES = 40


@click.command(help=__doc__)
@click.option("--hand-fonts", type=training.FOLDER, help="A folder of Korean handwriting faces.")
@training.options("detector", WEIGHTS.parent, minutes=30)
def main(
    hand_fonts: Path | None,
    minutes: float,
    wall_minutes: float,
    from_scratch: bool,
    checkpoint: Path,
    out: Path,
) -> None:
    styles = runs.styles(sorted(hand_fonts.glob("*.[otw][to]f*")) if hand_fonts else [])
    detector, samples = (
        Detector(),
        [cells for cells, _ in islice(batches(styles, 0, 80), _NORMALISATION_BATCHES)],
    )
    start = None if from_scratch else exporting.restore(detector, WEIGHTS, torch.cat(samples[:8]))
    rate = _RATE_FROM_SCRATCH if from_scratch else _RATE_FROM_SHIPPED
    schedule = training.Schedule(minutes, wall_minutes, rate, 0.375 * rate, 0.15, ("head",))
    training.train(detector, partial(steps, detector, styles), checkpoint, schedule)
    if start:
        average_with(detector, start, samples)
    exporting.export(detector, styles, out / WEIGHTS.name)


if __name__ == "__main__":
    main()
