"""The script network: a strip of any width in, each frame's class and quarter turn out."""

from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from datasets.scripts.prose import NUMBERED_HAN, han_numbers, han_shares
from docsort.learned.glyphs import STRIP_HEIGHT, TURNS, Glyph

FEATURES = 160
_HAN_FLOOR = 0.02  # One misread character can only say so much.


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


class _Shipped(nn.Module):  # type: ignore[misc, unused-ignore]
    """Adds each frame's log-likelihood of Simplified, Traditional and Japanese writing.

    It comes from naming the character and looking up who writes it, which works far better than a class for each
    kind. Squaring the probabilities of the names silences the guesses.
    """

    def __init__(self, network: ScriptNetwork) -> None:
        super().__init__()
        self.network = network
        table = np.log(np.array([np.ones(3), *map(han_shares, han_numbers())]) + _HAN_FLOOR)
        self.kinds = torch.tensor(table - table.mean(axis=1, keepdims=True), dtype=torch.float32)

    def forward(self, strips: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        logits, features = self.network(strips)
        names = self.network.namer(features).softmax(-1)
        return logits, (names * names) @ self.kinds, features


def export(network: ScriptNetwork, path: Path) -> None:
    outputs = ["logits", "han", "features"]
    torch.onnx.export(
        _Shipped(network).eval(),
        (torch.zeros(1, 1, STRIP_HEIGHT, 128),),
        path,
        input_names=["ink"],
        output_names=outputs,
        dynamic_axes={"ink": {3: "width"}} | {name: {1: "frames"} for name in outputs},
        dynamo=False,
    )
