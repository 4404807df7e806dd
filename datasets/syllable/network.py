"""The convolutional network that reads one syllable, in its two sizes."""

from typing import NamedTuple

import torch
from torch import Tensor, nn

from datasets.layers import convolution
from recognizer.syllable.framing import SIDE
from recognizer.syllable.labels import OUTPUTS

GRID = SIDE // 8


class Size(NamedTuple):
    """The channels of the four stages, and the residual layers of the middle two."""

    widths: tuple[int, int, int, int]
    fine_layers: int
    coarse_layers: int


SIZES = {"quick": Size((16, 48, 96, 192), 1, 2), "careful": Size((32, 64, 128, 320), 2, 3)}


class Network(nn.Module):  # type: ignore[misc, unused-ignore]
    """Each output pools the features from the cells that it attends to.

    So a jamo is read wherever it stands and whatever stands beside it, in unseen syllables too.
    """

    def __init__(self, size: Size) -> None:
        super().__init__()
        stem, fine, coarse, pooled = size.widths
        self.stem = nn.Sequential(convolution(1, stem, 5, 2), convolution(stem, fine, stride=2))
        self.fine = nn.ModuleList(convolution(fine, fine) for _ in range(size.fine_layers))
        self.reduce = convolution(fine, coarse, stride=2)
        self.position = nn.Parameter(0.1 * torch.randn(1, coarse, GRID, GRID))
        self.coarse = nn.ModuleList(convolution(coarse, coarse) for _ in range(size.coarse_layers))
        self.features = convolution(coarse, pooled, 1)
        self.attention = nn.Linear(pooled, len(OUTPUTS))
        self.outputs = nn.ModuleList(nn.Linear(pooled, count) for count in OUTPUTS)

    def forward(self, frames: Tensor) -> tuple[Tensor, Tensor]:
        """The outputs' logits end to end, and the share of each cell of the grid in each output."""
        x = self.stem(frames)
        for layer in self.fine:
            x = x + layer(x)
        x = self.reduce(x) + self.position
        for layer in self.coarse:
            x = x + layer(x)
        features = self.features(x).permute(0, 2, 3, 1).flatten(1, 2)
        attention = self.attention(features).transpose(1, 2).softmax(-1)
        pooled = (attention @ features).unbind(1)
        return torch.cat(
            [output(part) for output, part in zip(self.outputs, pooled, strict=True)], 1
        ), attention
