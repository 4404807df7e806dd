"""The line detector: a U-shaped network that works on cells of 4 x 4 pixels."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from datasets.layers import convolution
from docsort.layout.maps import CELL, OUTPUTS

_WIDTHS = (32, 48, 64, 64)


class Detector(nn.Module):  # type: ignore[misc, unused-ignore]
    """Contrast, with each cell's pixels as channels -> the logits that `docsort.layout.maps` describes."""

    def __init__(self) -> None:
        super().__init__()
        a, b, c, d = _WIDTHS
        self.encoder = nn.ModuleList(
            [
                nn.Sequential(convolution(CELL * CELL, a), convolution(a, a)),
                nn.Sequential(convolution(a, b, stride=2), convolution(b, b)),
                nn.Sequential(convolution(b, c, stride=2), convolution(c, c)),
                nn.Sequential(convolution(c, d, stride=2), convolution(d, d), convolution(d, d, dilation=2)),
            ]
        )
        self.narrow = nn.ModuleList([convolution(d, c, 1), convolution(c, b, 1), convolution(b, a, 1)])
        self.decoder = nn.ModuleList(
            [nn.Sequential(convolution(c, c), convolution(c, c)), convolution(b, b), convolution(a, a)]
        )
        self.head = nn.Conv2d(a, OUTPUTS, 1)
        self.to(memory_format=torch.channels_last)  # type: ignore[call-overload, unused-ignore]

    def features(self, features: Tensor) -> Tensor:
        skips = []
        for stage in self.encoder:
            features = stage(features)
            skips.append(features)
        for narrow, stage, skip in zip(self.narrow, self.decoder, skips[-2::-1], strict=True):
            features = stage(skip + functional.interpolate(narrow(features), scale_factor=2))
        return features

    def forward(self, cells: Tensor) -> Tensor:
        logits: Tensor = self.head(self.features(cells))
        return logits
