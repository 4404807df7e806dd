"""Training batches of the line networks: rendered strips, packed into rows as the reader packs them."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from datasets.line.canvas import Placed
from datasets.line.cutting import Line
from datasets.render.damage import noise
from recognizer.line.networks import peaks
from recognizer.line.strips import CELL, GAP, HEIGHT, TEXT_HEIGHT, Floats, to_ink

ROW_WIDTH = 576
IGNORED = -100  # torch's mark for a label that takes no part in the loss.
_MIN_ROOM = 80
_ROUNDING = 32
_PLACING_ERROR = 0.7  # Pixels; about how far the centres that the network finds are off.


class Renderer(Protocol):
    random: Random

    def line(self, room: int) -> Line: ...

    def labels(self, placed: Placed) -> tuple[int, ...]:
        """The right answer of each of the classifier's heads. The first two are the kind and the space."""


class Marked(NamedTuple):
    """One line of a batch. `spans` has each character's left and right in the row, and `labels` its answers."""

    row: int
    columns: range
    spans: Floats
    labels: NDArray[np.int64]


@dataclass(frozen=True)
class Batch:
    ink: Floats
    heat: Floats
    log_widths: Floats
    lines: list[Marked]


class Places(NamedTuple):
    """Where the classifier is to look and what it should say. Each array has a row for each line."""

    rows: NDArray[np.int64]
    centres: Floats
    labels: NDArray[np.int64]


def _fitted(renderer: Renderer, room: int) -> tuple[Floats, list[Placed]]:
    """A line's ink and characters, cut between two characters if it came out wider than `room`."""
    strip, placed = renderer.line(room)
    if strip.shape[1] > room:
        kept = [p for p in placed if p.right < room - 2]
        end = min(int(placed[len(kept)].left), room) if len(kept) < len(placed) else room
        strip, placed = strip[:, : max(end, 1)], kept
    return to_ink(strip), placed


def batch(renderer: Renderer, size: int) -> Batch:
    ink = np.zeros((size, 1, HEIGHT, ROW_WIDTH), np.float32)
    heat, log_widths = np.zeros((2, size, ROW_WIDTH // CELL), np.float32)
    lines: list[Marked] = []
    for row in range(size):
        start = 0
        while ROW_WIDTH - start >= _MIN_ROOM:
            strip, placed = _fitted(renderer, ROW_WIDTH - start)
            ink[row, 0, :, start : start + strip.shape[1]] = strip
            spans = np.array([(p.left, p.right) for p in placed], np.float32).reshape(-1, 2) + start
            labels = np.array([renderer.labels(p) for p in placed], np.int64)
            lines.append(Marked(row, range(start, start + strip.shape[1]), spans, labels))
            if placed:
                labels[0, 1] = IGNORED
                _mark(heat[row], log_widths[row], spans)
            start += strip.shape[1] + GAP
    return Batch(ink, heat, log_widths, lines)


def _mark(heat: Floats, log_widths: Floats, spans: Floats) -> None:
    """Adds a bump for each character to the locator's targets for one row."""
    middle, width = spans.mean(axis=1), np.maximum(spans[:, 1] - spans[:, 0], 2)
    cells = (np.arange(len(heat), dtype=np.float32) + 0.5) * CELL
    distances = np.abs(cells - middle[:, None]) / (1.1 + width[:, None] / 14)
    bumps = np.exp(-0.5 * np.minimum(distances.min(axis=0), 8) ** 2)
    higher = bumps > heat
    heat[higher] = bumps[higher]
    log_widths[higher] = np.log(width / TEXT_HEIGHT)[distances.argmin(axis=0)][higher]


def true_places(lines: Sequence[Marked], random: Random) -> Places:
    """The characters' own centres, a little off as the locator's are."""
    lines = [line for line in lines if len(line.spans)]
    centres = [
        line.spans.mean(axis=1) + _PLACING_ERROR * noise(random, 1, len(line.spans))[0] for line in lines
    ]
    return _padded([line.row for line in lines], centres, [line.labels for line in lines])


def found_places(lines: Sequence[Marked], marks: Floats, min_mark: float, nothing: int) -> Places:
    """The centres that the locator has found. Each character goes to the nearest, and the rest are `nothing`."""
    found = [peaks(row, min_mark)[0] for row in marks]
    rows, centres, labels = [], [], []
    for line in lines:
        within = found[line.row][
            (found[line.row] >= line.columns.start) & (found[line.row] < line.columns.stop)
        ]
        if not len(within):
            continue
        answers = np.tile([nothing, IGNORED], (len(within), 1))
        if len(line.spans):
            distances = np.abs(line.spans.mean(axis=1)[:, None] - within)
            nearest, distance = distances.argmin(axis=1), distances.min(axis=1)
            order = np.argsort(-distance)  # Of two characters with one mark, the nearer is written last.
            order = order[(distance < np.ptp(line.spans, axis=1) / 2 + CELL)[order]]
            answers[nearest[order]] = line.labels[order]
        rows.append(line.row)
        centres.append(within)
        labels.append(answers)
    return _padded(rows, centres, labels)


def _padded(rows: list[int], centres: Sequence[Floats], labels: Sequence[NDArray[np.int64]]) -> Places:
    """Sizes are rounded up, with a last line of unlabelled places: torch compiles a kernel for each new shape."""
    shape = _rounded_up(len(rows) + 1, 8), _rounded_up(max(_ROUNDING, *map(len, centres)), 8)
    table, answers = np.zeros(shape, np.float32), np.full((*shape, labels[0].shape[1]), IGNORED, np.int64)
    table[-1, : -sum(map(len, centres)) % _ROUNDING] = 1
    for line, places in enumerate(centres):
        table[line, : len(places)] = np.maximum(places, 1)
        answers[line, : len(places)] = labels[line]
    return Places(np.array(rows + [0] * (len(table) - len(rows))), table, answers)


def _rounded_up(count: int, step: int) -> int:
    return -(-count // step) * step
