"""The line detector's batches and loss."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from datasets import training
from datasets.layout import pages
from datasets.layout.network import Detector
from datasets.layout.runs import Style
from datasets.layout.sheet import Image
from docsort.layout import maps

_BATCH = 8
_PATCH = pages.SIDE // 2 // maps.CELL  # In cells.
_POOL = 1200  # Patches that wait to be drawn, so that a batch holds many pages.
_USES = 2  # Seeing a patch again much later teaches almost as much as a new one, and is free.
_BORDERLINE = (5, 7)  # Pixels. Smaller text has no spine, but its height says how far to zoom in.


def patches(styles: Sequence[Style], seed: int, pool_size: int = _POOL) -> Iterator[tuple[Image, Image]]:
    """The network's input and the truth, with the channels last."""
    rng, pool = Random(seed), list[tuple[Image, Image]]()
    earlier = deque([pages.compose(rng, styles)], maxlen=30)
    while True:
        sheet = pages.compose(rng, styles, earlier)
        sample = pages.capture(rng, sheet, earlier[-1])
        earlier.append(sheet)
        cells, truth = maps.dequantised(maps.contrast_cells(sample.gray)), sample.truth.transpose(1, 2, 0)
        for top, left in np.ndindex(2, 2):
            window = np.s_[top * _PATCH : (top + 1) * _PATCH, left * _PATCH : (left + 1) * _PATCH]
            pool += [(cells[window], truth[window])] * _USES
        while len(pool) > pool_size:
            yield pool.pop(rng.randrange(len(pool)))


def _loss(logits: Tensor, truth: Tensor) -> training.Step:
    nearness, size, light = truth[..., :4], truth[..., 4], truth[..., 5]
    is_text = (size > 0).float()
    counted = ((size < _BORDERLINE[0]) | (size > _BORDERLINE[1])).float()
    nearness = nearness * ((size == 0) | (size > _BORDERLINE[1]))[..., None]
    spines = logits[..., :4]
    entropy = functional.binary_cross_entropy_with_logits(spines, nearness, reduction="none")
    odds = spines.sigmoid() * counted[..., None]
    # Dice, patch by patch, so that the one line of a nearly empty patch counts.
    axes = (1, 2, 3)
    dice = (((odds - nearness) ** 2).sum(axes) / ((odds**2 + nearness**2).sum(axes) + 30)).mean()
    weights = (nearness.amax(-1) + 0.15) * is_text
    weights = weights / (weights.sum() + 1)
    height = (weights * (logits[..., maps.HEIGHT] - (size.clamp(min=3) / maps.UNIT).log()).abs()).sum()
    polarity = functional.binary_cross_entropy_with_logits(
        logits[..., maps.LIGHT], light, weights, reduction="sum"
    )
    area = functional.binary_cross_entropy_with_logits(logits[..., maps.TEXT], is_text)
    seal = functional.binary_cross_entropy_with_logits(logits[..., maps.SEAL], truth[..., 6])
    loss = (
        4 * (entropy * counted[..., None]).mean()
        + dice
        + 1.2 * height
        + 0.15 * polarity
        + 0.3 * area
        + 2 * seal
    )
    return loss, {
        "dice": dice.item(),
        "height": height.item(),
        "polarity": polarity.item(),
        "seal": seal.item(),
    }


def batches(styles: Sequence[Style], seed: int, pool_size: int = _POOL) -> Iterator[tuple[Tensor, Tensor]]:
    """The network's input, and the truth with its channels last."""
    source = patches(styles, seed, pool_size)
    while True:
        cells, truth = (
            torch.from_numpy(np.stack(arrays)) for arrays in zip(*islice(source, _BATCH), strict=True)
        )
        yield cells.permute(0, 3, 1, 2), truth


def steps(detector: Detector, styles: Sequence[Style], seed: int) -> Iterator[training.Step]:
    for cells, truth in batches(styles, seed):
        with training.mixed_precision():
            logits = detector(cells)
        yield _loss(logits.float().permute(0, 2, 3, 1), truth)
