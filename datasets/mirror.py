"""Trains the network that tells mirror writing, by which show-through differs from faint print."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import click
import torch
from torch import Tensor, nn
from torch.nn import functional

from datasets import training
from datasets.auto.training import ink_of
from datasets.auto.typecase import Typecase
from datasets.auto.windows import batches
from datasets.layers import convolution
from datasets.onnx_files import write_onnx
from datasets.warm_start import warm_start
from docsort.auto.glyphs import STRIP_HEIGHT, Glyph
from docsort.layout.show_through import WEIGHTS

_BATCH = 64
_RATE = 0.012


class MirrorNetwork(nn.Module):  # type: ignore[misc, unused-ignore]
    """Ink from 0 to 1, shaped (n, 1, 32, width), to how much each 8 pixels of it look like true writing."""

    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.Sequential(
            convolution(1, 16, 4, 2),
            convolution(16, 32, 3, 2),
            convolution(32, 64, 3, 2),
            convolution(64, 96, (STRIP_HEIGHT // 8, 3), padding=(0, 1)),
            convolution(96, 96, 1),
        )
        self.head = nn.Conv2d(96, 1, 1)

    def forward(self, strips: Tensor) -> Tensor:
        scores: Tensor = self.head(self.layers(strips))[:, 0, 0]
        return scores


def _steps(network: MirrorNetwork, case: Typecase, seed: int) -> Iterator[training.Step]:
    """Each window must score higher than its mirror image, whichever way up it is."""
    for batch in batches(case, seed, _BATCH):
        ink = ink_of(batch)[torch.from_numpy(batch.labels[..., 0] >= Glyph.NEUTRAL).any(dim=1)]
        ink[::2] = ink[::2].flip(2, 3)
        with training.mixed_precision():
            true, mirrored = network(torch.cat([ink, ink.flip(3)])).float().mean(dim=1).chunk(2)
        yield functional.softplus(mirrored - true).mean(), {"right": (true > mirrored).float().mean().item()}


@click.command(help=__doc__)
@training.options("mirror", WEIGHTS.parent, minutes=10)
def main(minutes: float, wall_minutes: float, from_scratch: bool, checkpoint: Path, out: Path) -> None:
    case, network = Typecase(), MirrorNetwork()
    sample = ink_of(next(batches(case, 0, _BATCH)))
    if not from_scratch:
        warm_start(network, WEIGHTS, sample)
    network.to(memory_format=torch.channels_last)  # type: ignore[call-overload, unused-ignore]
    schedule = training.Schedule(minutes, wall_minutes, _RATE, _RATE / 4, outer_layers=("layers.0", "head"))
    training.train(network, partial(_steps, network, case), checkpoint, schedule)
    write_onnx(network, {"ink": sample[:1]}, ["scores"], {"ink": [3], "scores": [1]}, out / WEIGHTS.name)


if __name__ == "__main__":
    main()
