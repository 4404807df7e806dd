"""The line readers' networks, but for the one that names Hanja.

The locator runs along the whole strip and marks where characters are centred. The classifier runs only at those
marks, a fifth of the frames, so it can afford wide layers and a recurrent view of the line. The glyph network
runs only on Hanja, kana and doubtful syllables, so it can afford to be deeper than both.
"""

from collections.abc import Sequence
from typing import cast

import torch
from torch import Tensor, nn

from datasets.layers import convolution
from recognizer.hangeul.jamo import FINALS, INITIALS, MEDIALS
from recognizer.line.strips import STRIDE, TEXT_HEIGHT

JAMO_HEADS = (len(INITIALS), len(MEDIALS), len(FINALS))
GLYPH_HEADS = (2, *JAMO_HEADS)  # The first says whether the character is a Hanja or kana.
EMBEDDING = 256
_FEATURES = 4 * 96
_WINDOW = (-3, -1, 0, 1, 3)  # The frames around its centre that a character is read from.
_WIDTH = 256
_MEMORY = 64


class Locator(nn.Module):  # type: ignore[misc, unused-ignore]
    """Strips -> features for each frame, and two cells a frame of (centre logit, log width)."""

    def __init__(self) -> None:
        super().__init__()
        self.trunk = nn.Sequential(
            convolution(1, 16, 4, (2, 2)),
            convolution(16, 48, 4, (2, 2)),
            convolution(48, 64),
            convolution(64, 96, 3, (2, 1)),
        )
        self.squeeze = convolution(96, 80, (4, 1), padding=0)
        self.context = nn.ModuleList(
            convolution(80, 80, (1, 3), dilation=(1, dilation)) for dilation in (1, 3, 2)
        )
        self.marks = nn.Conv2d(80, 4, 1)

    def forward(self, ink: Tensor) -> tuple[Tensor, Tensor]:
        maps = self.trunk(ink)
        frames = self.squeeze(maps)
        for layer in self.context:
            frames = frames + layer(frames)
        marks = self.marks(frames).permute(0, 3, 2, 1).reshape(ink.shape[0], -1, 2)
        return maps.permute(0, 3, 2, 1).flatten(2), marks


class Classifier(nn.Module):  # type: ignore[misc, unused-ignore]
    """Features and character centres (0 past a line's end) -> the logits of the `heads`, side by side."""

    def __init__(self, heads: Sequence[int]) -> None:
        super().__init__()
        self.look = nn.Linear(len(_WINDOW) * _FEATURES, _WIDTH)
        self.place = nn.Linear(5, _WIDTH)
        self.think = nn.Sequential(
            nn.LayerNorm(_WIDTH), nn.Linear(_WIDTH, 384), nn.ReLU(inplace=True), nn.Linear(384, _WIDTH)
        )
        self.rethink = nn.Sequential(
            nn.LayerNorm(_WIDTH), nn.Linear(_WIDTH, 384), nn.ReLU(inplace=True), nn.Linear(384, _WIDTH)
        )
        self.summary = nn.Sequential(nn.LayerNorm(_WIDTH), nn.Linear(_WIDTH, 96))
        self.line = nn.LSTM(96 + 5, _MEMORY, batch_first=True, bidirectional=True)
        self.recall = nn.Linear(2 * _MEMORY, _WIDTH)
        self.decide = nn.Sequential(
            nn.LayerNorm(_WIDTH), nn.Linear(_WIDTH, _WIDTH), nn.ReLU(inplace=True), nn.Linear(_WIDTH, _WIDTH)
        )
        self.heads = nn.Sequential(nn.LayerNorm(_WIDTH), nn.Linear(_WIDTH, sum(heads)))

    @property
    def last(self) -> nn.Linear:
        return cast(nn.Linear, self.heads[1])

    def forward(self, features: Tensor, rows: Tensor, centres: Tensor) -> Tensor:
        present = centres > 0
        frames = (centres / STRIDE).floor()
        gaps = ((centres[:, 1:] - centres[:, :-1]) / TEXT_HEIGHT).clamp(0, 2.5) * present[:, 1:]
        edge = torch.zeros_like(centres[:, :1])
        before, after = torch.cat([edge, gaps], 1), torch.cat([gaps, edge], 1)
        offset = centres / STRIDE - frames - 0.5
        geometry = torch.stack([4 * before - 3, 4 * after - 3, offset, before.sign(), after.sign()], 2)

        # The wide layers skip the padding; only the recurrent one needs lines side by side.
        real = present.flatten().nonzero()[:, 0]
        length = features.shape[1]
        window = (frames.long()[..., None] + torch.tensor(_WINDOW)).clamp(0, length - 1)
        window = (window + rows[:, None, None] * length).flatten(0, 1)[real]
        seen = features.flatten(0, 1).index_select(0, window.flatten()).reshape(-1, self.look.in_features)
        geometry = geometry.flatten(0, 1)[real]
        state = self.look(seen).float() + 0.3 * self.place(geometry)
        state = state + self.think(state)
        state = state + self.rethink(state)
        brief = torch.cat([self.summary(state).float(), geometry], 1)
        padded = brief.new_zeros(centres.numel(), self.line.input_size).index_put((real,), brief)
        context, _ = self.line(padded.reshape(centres.shape[0], -1, self.line.input_size))
        state = state + self.recall(context.flatten(0, 1).index_select(0, real))
        logits: Tensor = self.heads(state + self.decide(state))
        return logits


class LineNetworks(nn.Module):  # type: ignore[misc, unused-ignore]
    def __init__(self, heads: Sequence[int]) -> None:
        super().__init__()
        self.heads = list(heads)
        self.locator = Locator().to(memory_format=torch.channels_last)  # type: ignore[call-overload, unused-ignore]
        self.classifier = Classifier(heads)


class SharedParts(nn.Module):  # type: ignore[misc, unused-ignore]
    """Adds to each output's weights those of its parts, so that a rare letter learns from the common ones."""

    makeup: Tensor

    def __init__(self, parts: Sequence[Sequence[str]]) -> None:
        super().__init__()
        names = sorted({name for own in parts for name in own})
        self.register_buffer(
            "makeup", torch.tensor([[float(name in own) for name in names] for own in parts])
        )
        self.weights = nn.Parameter(torch.zeros(len(names), _WIDTH))

    def forward(self, own: Tensor) -> Tensor:
        return own + self.makeup @ self.weights


class GlyphNetwork(nn.Module):  # type: ignore[misc, unused-ignore]
    """Square crops -> the logits of GLYPH_HEADS, side by side."""

    def __init__(self) -> None:
        super().__init__()
        self.trunk = nn.Sequential(
            convolution(1, 24, 4, (2, 2)),
            convolution(24, 64, 4, (2, 2)),
            convolution(64, 64),
            convolution(64, 128, 3, (2, 2)),
            convolution(128, 128),
        ).to(memory_format=torch.channels_last)  # type: ignore[call-overload, unused-ignore]
        self.embed = nn.Sequential(nn.Linear(4 * 4 * 128, EMBEDDING, bias=False), nn.BatchNorm1d(EMBEDDING))
        self.heads = nn.Sequential(
            nn.Linear(EMBEDDING, 512), nn.ReLU(inplace=True), nn.Linear(512, sum(GLYPH_HEADS))
        )

    def forward(self, crops: Tensor) -> Tensor:
        logits: Tensor = self.heads(self.embed(self.trunk(crops).permute(0, 2, 3, 1).flatten(1)))
        return logits
