"""The batches and the loss. Both networks learn from the same batches, since making them is slow too."""

from collections.abc import Iterator, Sequence

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from datasets.syllable.sources import Sample
from datasets.syllable.stream import Stream
from datasets.training import Step, mixed_precision
from recognizer.syllable.framing import Frame
from recognizer.syllable.labels import OUTPUTS, UNUSED, targets

BATCH = 128
SMOOTHING = 0.01
HARD_LOSS = 0.7
"""A sample that cost more than this is shown once more, augmented afresh: most samples soon teach nothing."""


def steps(networks: nn.ModuleDict, stream: Stream, seed: int) -> Iterator[Step]:
    stream.rng.seed(seed)
    hard: list[tuple[str, Sample]] = []
    while True:
        drawn = hard + [stream.fresh() for _ in range(BATCH - len(hard))]
        frames = tensor([stream.augmented(*item) for item in drawn])
        truths = torch.tensor([targets(sample.text) for _, sample in drawn])
        with mixed_precision():
            logits = {name: network(frames)[0] for name, network in networks.items()}
        losses = {name: _losses(said.float(), truths) for name, said in logits.items()}
        fresh = {name: loss.detach()[len(hard) :] for name, loss in losses.items()}
        costs = zip(drawn[len(hard) :], fresh["careful"].tolist(), strict=True)
        hard = [item for item, cost in costs if cost > HARD_LOSS][: BATCH // 4]
        total = torch.stack(list(losses.values())).mean()
        yield total, {name: loss.mean().item() for name, loss in fresh.items()}


def infer(network: nn.Module, frames: Sequence[Frame]) -> NDArray[np.float32]:
    network.eval()
    with torch.no_grad():
        batches = (tensor(frames[start : start + BATCH]) for start in range(0, len(frames), BATCH))
        return np.concatenate([network(batch)[0].numpy() for batch in batches])


def accuracy(network: nn.Module, frames: Sequence[Frame], texts: Sequence[str]) -> float:
    parts = np.split(infer(network, frames), np.cumsum(OUTPUTS[:-1]), axis=1)
    said = np.stack([part.argmax(axis=1) for part in parts], axis=1)
    truth = np.array(list(map(targets, texts)))
    return float(((said == truth) | (truth == UNUSED)).all(axis=1).mean())


def tensor(frames: Sequence[Frame]) -> Tensor:
    """A batch in channels-last order."""
    return torch.from_numpy(np.stack(frames)[..., None]).permute(0, 3, 1, 2)


def _losses(logits: Tensor, truths: Tensor) -> Tensor:
    losses = [
        functional.cross_entropy(
            part, truth, ignore_index=UNUSED, reduction="none", label_smoothing=SMOOTHING
        )
        for part, truth in zip(torch.split(logits, list(OUTPUTS), 1), truths.unbind(1), strict=True)
    ]
    return torch.stack(losses).sum(0)
