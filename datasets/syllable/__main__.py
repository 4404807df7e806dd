"""Trains one of the two single-syllable networks and writes it into the package."""

from functools import partial
from pathlib import Path
from random import Random

import click
import cv2
import torch

from datasets import materials
from datasets.syllable import checks, export, pieces, sources, train
from datasets.syllable.network import SIZES
from datasets.syllable.stream import Stream, is_held_out
from recognizer.syllable import engine

STEPS = {"quick": 28_000, "careful": 27_000}
CUT_STEP = 1500
"""By now the network reads well enough to say where people's syllables part."""


@click.command()
@click.argument("name", type=click.Choice(list(SIZES)))
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--steps", type=click.IntRange(1), help="For a shorter or longer run than the shipped one.")
@click.option(
    "--work",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    default=materials.CACHE,
    help="Holds the checkpoint, from which training goes on.",
)
def main(name: str, data: Path, steps: int | None, work: Path) -> None:
    """Train on one core. DATA is a folder with handwriting-train.npz and ink-jamo-train.jsonl."""
    steps, checkpoint = steps or STEPS[name], work / f"{name}.pt"
    cv2.setNumThreads(1)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    written = sources.handwriting(data / "handwriting-train.npz")
    people = [sample for sample in written if not is_held_out(sample.text)]
    stream = Stream(people, sources.copied_jamo(data / "ink-jamo-train.jsonl"), Random())
    unseen = checks.unseen_samples() | {"people": [sample for sample in written if is_held_out(sample.text)]}
    validation = {name: checks.framed(samples) for name, samples in unseen.items()}

    train_until = partial(train.train, SIZES[name], stream, validation, checkpoint, steps)
    network = train_until(min(steps, CUT_STEP))
    if train.steps_done(checkpoint) < steps:
        cuts = [cut for sample in people if (cut := pieces.cut(sample, partial(train.infer, network)))]
        print(f"cut {len(cuts)} of {len(people)} handwritten syllables into jamo", flush=True)
        stream.recombine = pieces.Recombiner(cuts)
        network = train_until(steps)

    frames = [frame for check in validation.values() for frame in check[0]]
    texts = [text for check in validation.values() for text in check[1]]
    temperature = export.fit_temperature(train.infer(network, frames), texts)
    export.export(network, frames, temperature, engine.FOLDER / f"{name}.onnx")


if __name__ == "__main__":
    main()
