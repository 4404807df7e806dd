"""Trains the script network on rendered lines, and writes it with its calibration and the maps for fitted models."""

import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from unittest.mock import patch

import click
import numpy as np
import torch

from datasets import training
from datasets.auto import calibration, migration
from datasets.auto.network import ScriptNetwork, export, restore
from datasets.auto.training import BATCH, ink_of, steps
from datasets.auto.typecase import Typecase
from datasets.auto.windows import batches
from datasets.warm_start import average_with
from docsort.auto import adapter, han, network, verdict

_RATE_FROM_SHIPPED, _RATE_FROM_SCRATCH = 0.004, 0.01
_ADAM_LAYERS = ("stem.0", "head", "namer", "speller")
_SAMPLE_BATCHES, _CALIBRATION_BATCHES = 16, 6


@contextmanager
def _using(folder: Path) -> Iterator[None]:
    """Has docsort run the network in a folder instead of the shipped one."""
    with (
        patch.object(network, "WEIGHTS", folder / network.WEIGHTS.name),
        patch.object(han, "HAN_NAMES", folder / han.HAN_NAMES.name),
    ):
        yield


@click.command(help=__doc__)
@click.option("--hand-fonts", type=training.FOLDER, help="A folder of Korean handwriting faces.")
@click.option(
    "--pages", type=training.FOLDER, multiple=True, help="A folder of labelled pages to calibrate on."
)
@click.option("--map-pages", default=2000, show_default=True, help="How many pages to render for the maps.")
@training.options("scripts", network.WEIGHTS.parent, minutes=45)
def main(
    hand_fonts: Path | None,
    pages: tuple[Path, ...],
    map_pages: int,
    minutes: float,
    wall_minutes: float,
    from_scratch: bool,
    checkpoint: Path,
    out: Path,
) -> None:
    case, trained = Typecase(hands=hand_fonts), ScriptNetwork()
    samples = [ink_of(batch) for batch in islice(batches(case, 0, BATCH), _SAMPLE_BATCHES)]
    start = None if from_scratch else restore(trained, torch.cat(samples[:_CALIBRATION_BATCHES]))
    if start:
        trained.stem.requires_grad_(False)  # It has little to learn, and takes a quarter of a step's time.
    trained.to(memory_format=torch.channels_last)  # type: ignore[call-overload, unused-ignore]
    rate = _RATE_FROM_SCRATCH if from_scratch else _RATE_FROM_SHIPPED
    schedule = training.Schedule(minutes, wall_minutes, rate, 0.3 * rate, 0.3, _ADAM_LAYERS)
    training.train(trained, partial(steps, trained, case), checkpoint, schedule)
    if start:
        average_with(trained, start, samples, share=0.4)

    strips, settings = list(migration.rendered_strips(case, map_pages)), verdict.calibration()
    outgoing = migration.profiles(strips)
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        export(trained, samples[:_CALIBRATION_BATCHES], work)
        with _using(work):
            to_outgoing = migration.fit_map(migration.profiles(strips), outgoing)
            settings = calibration.calibrate(list(calibration.examples(pages)), settings)
        maps = [*(earlier @ to_outgoing for earlier in adapter.maps()), to_outgoing]
        np.savez(work / adapter.MAPS.name, *(matrix.astype(np.float16) for matrix in maps))
        (work / verdict.CALIBRATION.name).write_text(json.dumps(settings._asdict(), indent=2) + "\n")
        for file in work.iterdir():
            shutil.copyfile(file, out / file.name)


if __name__ == "__main__":
    main()
