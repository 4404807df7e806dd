"""Trains the locator and the classifier together.

Rendering knows where each character is, so both networks learn from exact places and need no CTC.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path
from random import Random
from typing import TypeVar

import torch
from torch.nn import functional

from datasets import training
from datasets.line import warm_start
from datasets.line.batches import IGNORED, Batch, batch
from datasets.line.network import HEADS, LineNetworks
from datasets.line.rendering import Renderer

ROWS = 36
_ECHO_DELAY = 60
_OUTER_LAYERS = ("trunk.0.", "marks", "heads", "place")

_Batch = TypeVar("_Batch")


def echoed(batches: Iterable[_Batch]) -> Iterator[_Batch]:
    """Each batch comes twice, far apart: that teaches almost as much as a new one, and is free."""
    waiting: deque[_Batch] = deque()
    for fresh in batches:
        waiting.append(fresh)
        yield fresh
        if len(waiting) > _ECHO_DELAY:
            yield waiting.popleft()


def _step(networks: LineNetworks, lines: Batch) -> training.Step:
    heat, centres = torch.from_numpy(lines.heat), torch.from_numpy(lines.centres)
    with training.mixed_precision():
        features, marks = networks.locator(
            torch.from_numpy(lines.ink).contiguous(memory_format=torch.channels_last)
        )
        logits = networks.classifier(features, torch.from_numpy(lines.rows), centres)
    marks, heads = marks.float(), logits.float().split(HEADS, 1)
    labels = torch.from_numpy(lines.labels)[centres > 0].T
    floor = functional.binary_cross_entropy(heat, heat, reduction="sum")
    locating = functional.binary_cross_entropy_with_logits(marks[..., 0], heat, reduction="sum") - floor
    sizing = (heat * (marks[..., 1] - torch.from_numpy(lines.log_widths)).abs()).sum()
    classifying = sum(
        functional.cross_entropy(head, truth, reduction="sum", label_smoothing=0.002)
        for head, truth in zip(heads, labels, strict=True)
    )
    wrong = (torch.stack([head.argmax(1) for head in heads]) != labels) & (labels != IGNORED)
    figures = {
        "locating": locating / labels.shape[1],
        "wrong syllables": wrong[2:].any(0).sum() / (labels[2] != IGNORED).sum(),
        "wrong kinds": wrong[0].float().mean(),
        "wrong spaces": wrong[1].float().mean(),
    }
    loss = (classifying + locating + 0.15 * sizing) / labels.shape[1]
    return loss, {name: figure.item() for name, figure in figures.items()}


def train(
    checkpoint: Path,
    handwriting: Path | None,
    start_from: Path | None,
    cpu_minutes: float,
    wall_minutes: float,
) -> None:
    """Goes on from the checkpoint; failing that from the model files in `start_from`, or from nothing."""
    torch.manual_seed(0)
    networks, renderer = LineNetworks(), Renderer(Random(0), handwriting)
    # The first layer only finds edges, and leaving it as it is saves a fifth of a step.
    networks.locator.trunk[0].requires_grad_(start_from is None)
    if start_from and not checkpoint.exists():
        warm_start.restore_lines(networks, start_from, torch.from_numpy(batch(renderer, ROWS).ink))

    def steps(seed: int) -> Iterator[training.Step]:
        renderer.random.seed(seed)
        return (_step(networks, lines) for lines in echoed(batch(renderer, ROWS) for _ in count()))

    schedule = training.Schedule(cpu_minutes, wall_minutes, 0.006, 0.0015, outer_layers=_OUTER_LAYERS)
    training.train(networks, steps, checkpoint, schedule)
