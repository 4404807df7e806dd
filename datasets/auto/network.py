"""The script network: a strip of any width in, each frame's class and quarter turn out."""

from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from datasets.auto.prose import NUMBERED_HAN, han_numbers, han_shares
from datasets.onnx_files import write_onnx
from docsort.auto.glyphs import STRIP_HEIGHT, TURNS, Glyph

FEATURES = 160


def _convolution(
    inputs: int, outputs: int, kernel: tuple[int, int], stride: int, padding: tuple[int, int], spread: int = 1
) -> nn.Sequential:
    convolution = nn.Conv2d(inputs, outputs, kernel, stride, padding, dilation=(1, spread), bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


class ScriptNetwork(nn.Module):  # type: ignore[misc, unused-ignore]
    """Strides come early, because a page's time is counted in milliseconds. A frame sees about four glyphs."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = nn.Sequential(
            _convolution(1, 24, (4, 4), 2, (1, 1)), _convolution(24, 48, (3, 3), 2, (1, 1))
        )
        self.strokes = _convolution(48, 48, (3, 3), 1, (1, 1))
        self.shrink = _convolution(48, 96, (3, 3), 2, (1, 1))
        self.radicals = _convolution(96, 96, (3, 3), 1, (1, 1))
        self.glyphs = _convolution(96, FEATURES, (STRIP_HEIGHT // 8, 3), 1, (0, 1))
        self.near = _convolution(FEATURES, FEATURES, (1, 3), 1, (0, 1))
        self.far = _convolution(FEATURES, FEATURES, (1, 3), 1, (0, 3), spread=3)
        self.head = nn.Conv2d(FEATURES, len(Glyph) + TURNS, 1)
        self.namer = nn.Linear(FEATURES, NUMBERED_HAN + 1)

    def forward(self, strips: Tensor) -> tuple[Tensor, Tensor]:
        """Ink from 0 to 1, shaped (n, 1, 32, width), to each frame's logits (classes, then turns) and features."""
        x = self.stem(strips)
        x = self.shrink(x + self.strokes(x))
        x = self.glyphs(x + self.radicals(x))
        x = x + self.near(x)
        x = x + self.far(x)
        return self.head(x)[:, :, 0].transpose(1, 2), x[:, :, 0].transpose(1, 2)


def export(network: ScriptNetwork, folder: Path) -> None:
    """Write scripts.onnx, and han.npy with the layer that names Han characters and who writes each."""
    example, free_axes = (
        {"ink": torch.zeros(1, 1, STRIP_HEIGHT, 128)},
        {"ink": [3], "logits": [1], "features": [1]},
    )
    write_onnx(network, example, ["logits", "features"], free_axes, folder / "scripts.onnx")
    # Number 0 stands for no name, and is never taught.
    weights, biases = (values.detach().numpy()[1:] for values in (network.namer.weight, network.namer.bias))
    shares = np.array([han_shares(character) for character in han_numbers()])
    weights = weights.T.astype(np.float16)
    _save_record(folder / "han.npy", version=np.array(1), weights=weights, biases=biases, shares=shares)


def _save_record(path: Path, **arrays: NDArray[np.generic]) -> None:
    """Named arrays as one structured value. An .npz file would have each page's process import `zipfile`."""
    fields = [(name, array.dtype, array.shape) for name, array in arrays.items()]
    np.save(path, np.array(tuple(arrays.values()), fields))
