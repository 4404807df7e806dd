"""Trains a locator and a classifier together, for either reader.

Rendering knows where each character is, so both networks learn from exact places and need no CTC.
"""

import json
import unicodedata
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple, TypeVar

import torch
from torch.nn import functional
from torch.nn.utils import parametrize

from datasets import training
from datasets.line.batches import IGNORED, Batch, Places, Renderer, batch, true_places
from datasets.line.exporting import export_lines
from datasets.line.network import LineNetworks, SharedParts
from datasets.line.runs import Run
from datasets.warm_start import State, average_with, warm_start
from recognizer.line.european.alphabets import shape_of
from recognizer.line.strips import Floats

ROWS = 36
_OUTER_LAYERS = ("trunk.0.", "marks", "heads", "place")
_ECHO_DELAY = 60
_AVERAGING_BATCHES = 20

_Batch = TypeVar("_Batch")
Placing = Callable[[Batch, Floats], Places]
"""A batch and the locator's marks for it -> where the classifier is trained."""


class Course(NamedTuple):
    """What one reader learns. `heads` has the sizes of the classifier's heads, and `parts` those of each kind."""

    renderer: Renderer
    kinds: str
    heads: Sequence[int]
    placing: Placing
    matrix_rate: float
    parts: Callable[[str], Sequence[str]] = lambda _: ()


def echoed(batches: Iterable[_Batch]) -> Iterator[_Batch]:
    """Each batch comes twice, far apart: that teaches almost as much as a new one, and is free."""
    waiting: deque[_Batch] = deque()
    for fresh in batches:
        waiting.append(fresh)
        yield fresh
        if len(waiting) > _ECHO_DELAY:
            yield waiting.popleft()


def _restore(networks: LineNetworks, folder: Path, renderer: Renderer, kinds: str) -> tuple[State, State]:
    """Loads the model files in `folder`, and returns copies of the locator's and the classifier's weights.

    The files may be of another alphabet. A kind that they lack starts as a less likely copy of its bare shape.
    """
    old = json.loads((folder / "alphabet.json").read_text(encoding="utf8"))["kinds"]
    stand_ins = ((kind, shape_of(unicodedata.normalize("NFD", kind)[0]), "\ufffd") for kind in kinds)
    outputs = [next(old.index(c) for c in candidates if c in old) for candidates in stand_ins]
    outputs += range(len(old), len(old) + sum(networks.heads[1:]))
    lines = batch(renderer, ROWS)
    ink, places = torch.from_numpy(lines.ink), true_places(lines.lines, renderer.random)
    locator = warm_start(networks.locator, folder / "locator.onnx", ink)
    marked = networks.locator(ink)[0], torch.from_numpy(places.rows), torch.from_numpy(places.centres)
    classifier = warm_start(
        networks.classifier, folder / "classifier.onnx", *marked, outputs={"heads.1": outputs}
    )
    with torch.no_grad():
        networks.classifier.last.bias[: len(kinds)] -= torch.tensor([2.0 * (k not in old) for k in kinds])
    # The first layer only finds edges, and leaving it as it is saves a fifth of a step.
    networks.locator.trunk[0].requires_grad_(False)
    return locator, classifier


def _step(networks: LineNetworks, lines: Batch, placing: Placing) -> training.Step:
    with training.mixed_precision():
        features, marks = networks.locator(
            torch.from_numpy(lines.ink).contiguous(memory_format=torch.channels_last)
        )
        marks = marks.float()
        rows, centres, labels = map(torch.from_numpy, placing(lines, marks.detach().numpy()))
        logits = networks.classifier(features, rows, centres)
    heat, heads, labels = (
        torch.from_numpy(lines.heat),
        logits.float().split(networks.heads, 1),
        labels[centres > 0].T,
    )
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
        "wrong characters": (wrong[0] | wrong[2:].any(0)).float().mean(),
        "wrong spaces": wrong[1].float().mean(),
    }
    loss = (classifying + locating + 0.15 * sizing) / labels.shape[1]
    return loss, {name: figure.item() for name, figure in figures.items()}


def train(course: Course, run: Run, keep: float) -> None:
    """Trains, goes the share `keep` of the way back to the weights that it started from, and exports."""
    torch.manual_seed(0)
    networks, renderer = LineNetworks(course.heads), course.renderer
    starts = _restore(networks, run.start_from, renderer, course.kinds) if run.start_from else None
    parts = [*map(course.parts, course.kinds), *[()] * sum(course.heads[1:])]
    parametrize.register_parametrization(networks.classifier.last, "weight", SharedParts(parts))

    def steps(seed: int) -> Iterator[training.Step]:
        renderer.random.seed(seed)
        batches = echoed(batch(renderer, ROWS) for _ in count())
        return (_step(networks, lines, course.placing) for lines in batches)

    rate = course.matrix_rate
    training.train(networks, steps, run.checkpoint, run.schedule(rate, rate / 4.5, _OUTER_LAYERS))
    parametrize.remove_parametrizations(networks.classifier.last, "weight")
    if starts and keep:
        inks = (torch.from_numpy(batch(renderer, ROWS).ink) for _ in range(_AVERAGING_BATCHES))
        average_with(networks.locator, starts[0], inks, keep)
        average_with(networks.classifier, starts[1], (), keep)
    export_lines(networks, course.kinds, batch(renderer, ROWS).ink, run.out)
