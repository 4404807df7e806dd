"""The line detector: a U-shaped network that works on cells of 4 x 4 pixels."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from docsort.layout.maps import CELL, OUTPUTS

_WIDTHS = (32, 48, 64, 64)


def _conv(inputs: int, outputs: int, kernel: int = 3, stride: int = 1, dilation: int = 1) -> nn.Sequential:
    padding = (kernel - stride + 1) // 2 * dilation
    convolution = nn.Conv2d(inputs, outputs, kernel, stride, padding, dilation, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


class Detector(nn.Module):  # type: ignore[misc, unused-ignore]
    """Contrast, with each cell's pixels as channels -> the logits that `docsort.layout.maps` describes."""

    def __init__(self) -> None:
        super().__init__()
        a, b, c, d = _WIDTHS
        self.encoder = nn.ModuleList(
            [
                nn.Sequential(_conv(CELL * CELL, a), _conv(a, a)),
                nn.Sequential(_conv(a, b, stride=2), _conv(b, b)),
                nn.Sequential(_conv(b, c, stride=2), _conv(c, c)),
                nn.Sequential(_conv(c, d, stride=2), _conv(d, d), _conv(d, d, dilation=2)),
            ]
        )
        self.narrow = nn.ModuleList([_conv(d, c, 1), _conv(c, b, 1), _conv(b, a, 1)])
        self.decoder = nn.ModuleList([nn.Sequential(_conv(c, c), _conv(c, c)), _conv(b, b), _conv(a, a)])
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
