"""Trains the two single-syllable networks and writes them into the package."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from random import Random

import click
import cv2
import torch

from datasets import training
from datasets.syllable import checks, export, pieces, sources, train
from datasets.syllable.network import SIZES, Network
from datasets.syllable.sources import Sample
from datasets.syllable.stream import Stream, is_held_out
from datasets.warm_start import average_with, warm_start
from recognizer.syllable import engine

RATE_FROM_SHIPPED, RATE_FROM_SCRATCH = 0.004, 0.016
OUTER_LAYERS = ("stem.0.", "position", "attention", "outputs")
SAMPLES_TO_CUT = 12_000
NORMALISATION_SAMPLES, NORMALISATION_BATCH = 4096, 512


@click.command()
@click.argument("data", type=training.FOLDER)
@training.options("syllable", engine.FOLDER, minutes=30)
def main(
    data: Path, minutes: float, wall_minutes: float, from_scratch: bool, checkpoint: Path, out: Path
) -> None:
    """Train on one core, going on from the checkpoint if there is one.

    DATA is a folder with handwriting-train.npz, ink-jamo-train.jsonl and hand-fonts/.
    """
    cv2.setNumThreads(1)
    torch.set_num_threads(1)
    torch.manual_seed(0)
    fonts, held_out_fonts = checks.split_hand_fonts(data / "hand-fonts")
    if not held_out_fonts:
        raise click.UsageError(f"{data / 'hand-fonts'} must hold at least five .woff2 files")
    people = sources.handwriting(data / "handwriting-train.npz")
    stream = _stream(
        {"people": people, "hand fonts": [sample for file in fonts for sample in sources.hand_font(file)]},
        data / "ink-jamo-train.jsonl",
    )

    networks = {name: Network(size) for name, size in SIZES.items()}
    starts = {}
    if not from_scratch:
        frames = train.tensor([stream.augmented(*stream.fresh()) for _ in range(NORMALISATION_SAMPLES)])
        batches = torch.split(frames, NORMALISATION_BATCH)
        for name, network in networks.items():
            starts[name] = warm_start(network, engine.FOLDER / f"{name}.onnx", batches[0], filter_norm=1)
    both = torch.nn.ModuleDict(networks)
    both.to(memory_format=torch.channels_last)  # type: ignore[call-overload, unused-ignore]
    rate = RATE_FROM_SCRATCH if from_scratch else RATE_FROM_SHIPPED
    schedule = training.Schedule(minutes, wall_minutes, rate, rate / 4, 0.15, OUTER_LAYERS)
    training.train(both, partial(train.steps, both, stream), checkpoint, schedule)
    for name, start in starts.items():
        average_with(networks[name], start, batches)

    validation = checks.unseen_samples() | {
        "people": [sample for sample in people if is_held_out(sample.text)],
        "hand fonts": [sample for file in held_out_fonts for sample in sources.hand_font(file)[::8]],
    }
    _release(networks, {name: checks.framed(samples) for name, samples in validation.items()}, out)


def _stream(written: Mapping[str, list[Sample]], copied_jamo: Path) -> Stream:
    rng = Random(0)
    seen = {name: [s for s in samples if not is_held_out(s.text)] for name, samples in written.items()}
    cuts = {
        name: list(filter(None, map(pieces.cut, rng.sample(samples, min(len(samples), SAMPLES_TO_CUT)))))
        for name, samples in seen.items()
    }
    return Stream(seen, cuts, sources.copied_jamo(copied_jamo), rng)


def _release(networks: Mapping[str, Network], validation: Mapping[str, checks.Labelled], out: Path) -> None:
    """Print each network's accuracy, calibrate it, and write it."""
    frames = [frame for check in validation.values() for frame in check[0]]
    texts = [text for check in validation.values() for text in check[1]]
    temperatures = {}
    for name, network in networks.items():
        scores = (f"{kind} {train.accuracy(network, *check):.1%}" for kind, check in validation.items())
        print(f"{name}: {', '.join(scores)}")
        temperatures[name] = export.fit_temperature(train.infer(network, frames), texts)
        export.export(network, frames, out / f"{name}.onnx")
    export.write_settings(temperatures, out)


if __name__ == "__main__":
    main()
