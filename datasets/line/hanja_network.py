"""The Hanja network, which names a Hanja or kana from its crop.

Two Hanja may differ by one stroke, and a page without them never runs this network, so it is the deepest.
"""

import torch
from torch import Tensor, nn
from torch.nn import functional
from torch.nn.utils.rnn import pad_sequence

from datasets.layers import convolution
from datasets.line.alphabet import glyph_classes, rival_hanja
from datasets.line.components import numbered_components
from datasets.line.network import EMBEDDING


class _Residual(nn.Module):  # type: ignore[misc, unused-ignore]
    """Adds the result of some layers to their input. The last one starts at zero."""

    def __init__(self, *layers: nn.Module) -> None:
        super().__init__()
        self.layers = nn.Sequential(*layers)
        for weights in layers[-1].parameters():
            nn.init.zeros_(weights)

    def forward(self, features: Tensor) -> Tensor:
        added: Tensor = self.layers(features)
        return features + added


def _block(channels: int, inner: int) -> _Residual:
    narrowing = nn.Conv2d(inner, channels, 1, bias=False)
    return _Residual(*convolution(channels, inner), narrowing, nn.BatchNorm2d(channels))


class ComponentSums(nn.Module):  # type: ignore[misc, unused-ignore]
    """The last layer. Each glyph class, and then each rival, has the sum of its components' weights."""

    def __init__(self) -> None:
        super().__init__()
        described = [torch.tensor(parts) for parts in numbered_components(glyph_classes(), rival_hanja())]
        self.padding = max(int(parts.max()) for parts in described) + 1
        self.makeup = pad_sequence(described, batch_first=True, padding_value=self.padding)
        self.weights = nn.Parameter(0.01 * torch.randn(self.padding + 1, EMBEDDING + 1))

    def forward(self, classes: Tensor | slice = slice(None)) -> tuple[Tensor, Tensor]:
        """The weights and the biases of some classes."""
        sums = functional.embedding_bag(
            self.makeup[classes], self.weights, mode="sum", padding_idx=self.padding
        )
        return sums[:, :-1], sums[:, -1]


class HanjaNetwork(nn.Module):  # type: ignore[misc, unused-ignore]
    """Square crops -> the embeddings that `classes` scores."""

    def __init__(self) -> None:
        super().__init__()
        self.trunk = nn.Sequential(
            convolution(1, 24, 4, (2, 2)),
            _block(24, 48),
            convolution(24, 64, 4, (2, 2)),
            _block(64, 128),
            convolution(64, 64),
            convolution(64, 128, 3, (2, 2)),
            _block(128, 256),
            convolution(128, 128),
        ).to(memory_format=torch.channels_last)  # type: ignore[call-overload, unused-ignore]
        self.embed = nn.Sequential(nn.Linear(4 * 4 * 128, EMBEDDING, bias=False), nn.BatchNorm1d(EMBEDDING))
        self.think = _Residual(nn.Linear(EMBEDDING, 1024), nn.ReLU(inplace=True), nn.Linear(1024, EMBEDDING))
        self.classes = ComponentSums()

    def forward(self, crops: Tensor) -> Tensor:
        embeddings: Tensor = self.think(self.embed(self.trunk(crops).permute(0, 2, 3, 1).flatten(1)))
        return embeddings
