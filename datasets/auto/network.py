"""The script network: a strip of any width in, each frame's class and quarter turn out."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from datasets.auto.prose import NUMBERED_HAN, han_numbers, han_shares
from datasets.auto.typeset import SPELT
from datasets.layers import convolution
from datasets.onnx_files import fold_first_convolution, nodes_of, quantise, write_onnx
from datasets.warm_start import State, warm_start
from docsort.auto.glyphs import STRIP_HEIGHT, TURNS, Glyph
from docsort.auto.han import HAN_NAMES
from docsort.auto.network import WEIGHTS

FEATURES = 224


class ScriptNetwork(nn.Module):  # type: ignore[misc, unused-ignore]
    """Strides come early, because a page's time is counted in milliseconds. A frame sees about five glyphs."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = nn.Sequential(convolution(1, 24, 4, 2), convolution(24, 48, 3, 2))
        self.strokes = convolution(48, 48)
        self.shrink = convolution(48, 96, 3, 2)
        self.radicals = convolution(96, 96)
        self.glyphs = convolution(96, FEATURES, (STRIP_HEIGHT // 8, 3), padding=(0, 1))
        self.near = convolution(FEATURES, FEATURES, (1, 3))
        self.far = convolution(FEATURES, FEATURES, (1, 3), dilation=(1, 3))
        self.words = convolution(FEATURES, FEATURES, (1, 3), dilation=(1, 2))
        self.head = nn.Conv2d(FEATURES, len(Glyph) + TURNS + 1, 1)
        self.namer = nn.Linear(FEATURES, NUMBERED_HAN + 1)
        self.speller = nn.Linear(FEATURES, len(SPELT) + 1)

    def forward(self, strips: Tensor) -> tuple[Tensor, Tensor]:
        """Ink from 0 to 1, shaped (n, 1, 32, width), to each frame's logits and features.

        The logits are those of the classes, of the turns, and of being handwritten.
        """
        x = self.stem(strips)
        x = self.shrink(x + self.strokes(x))
        x = self.glyphs(x + self.radicals(x))
        for layer in (self.near, self.far, self.words):
            x = x + layer(x)
        return self.head(x)[:, :, 0].transpose(1, 2), x[:, :, 0].transpose(1, 2)


def restore(network: ScriptNetwork, samples: Tensor) -> State:
    """Load the shipped weights, and return a copy of them. `samples` is a batch of training windows."""
    start = warm_start(network, WEIGHTS, samples, fresh=["namer", "speller"])
    stored = np.load(HAN_NAMES)
    with torch.no_grad():
        network.namer.weight[1:] = torch.tensor(stored["weights"].T.astype(np.float32))
        network.namer.bias[1:] = torch.tensor(stored["biases"].copy())
    return {**start, **{f"namer.{part}": value.clone() for part, value in network.namer.state_dict().items()}}


def export(network: ScriptNetwork, samples: Sequence[Tensor], folder: Path) -> None:
    """Write scripts.onnx with 8-bit weights and activations, whose ranges come from batches of `samples`, and
    han.npy with the layer that names Han characters and who writes each.
    """
    path, free_axes = folder / WEIGHTS.name, {"ink": [3], "logits": [1], "features": [1]}
    write_onnx(network, {"ink": samples[0][:1]}, ["logits", "features"], free_axes, path)
    feeds = ({"ink": np.concatenate(batch.numpy()[:, None], axis=-1)} for batch in samples)
    quantise(path, path, feeds, [node for node in nodes_of(path) if node.name != "/head/Conv"])
    fold_first_convolution(path, STRIP_HEIGHT)
    # Number 0 stands for no name, and is never taught.
    weights, biases = (values.detach().numpy()[1:] for values in (network.namer.weight, network.namer.bias))
    shares = np.array([han_shares(character) for character in han_numbers()])
    weights = weights.T.astype(np.float16)
    _save_record(folder / HAN_NAMES.name, weights=weights, biases=biases, shares=shares)


def _save_record(path: Path, **arrays: NDArray[np.generic]) -> None:
    """Named arrays as one structured value. An .npz file would have each page's process import `zipfile`."""
    fields = [(name, array.dtype, array.shape) for name, array in arrays.items()]
    np.save(path, np.array(tuple(arrays.values()), fields))
