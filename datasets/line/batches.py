"""Training batches of the line networks: rendered strips, packed into rows as the reader packs them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from datasets.line.alphabet import kind_of
from datasets.line.rendering import Renderer
from datasets.line.typesetting import Placed
from recognizer.hangeul.jamo import is_syllable, to_indices
from recognizer.line.strips import CELL, GAP, HEIGHT, TEXT_HEIGHT, Floats, to_ink

ROW_WIDTH = 576
IGNORED = -100  # torch's mark for a label that takes no part in the loss.
_MIN_ROOM = 80
_ROUNDING = 32
_PLACING_ERROR = 0.7  # Pixels; about how far the centres that the network finds are off.


@dataclass(frozen=True)
class Batch:
    """`centres` and `labels` have a row for each line; `labels` holds kind, space and the three jamo."""

    ink: Floats
    heat: Floats
    log_widths: Floats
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
    lines: list[tuple[int, int, list[Placed]]] = []
    for row in range(size):
        start = 0
        while ROW_WIDTH - start >= _MIN_ROOM:
            strip, placed = _fitted(renderer, ROW_WIDTH - start)
            ink[row, 0, :, start : start + strip.shape[1]] = strip
            if placed:
                lines.append((row, start, placed))
            start += strip.shape[1] + GAP

    # Sizes are rounded up, with a last line of unlabelled places: torch compiles a kernel for each new shape.
    longest = max(_ROUNDING, *(len(placed) for _, _, placed in lines))
    centres = np.zeros((_rounded_up(len(lines) + 1, 8), _rounded_up(longest, 8)), np.float32)
    centres[-1, : -sum(len(placed) for _, _, placed in lines) % _ROUNDING] = 1
    labels = np.full((*centres.shape, 5), IGNORED, np.int64)
    cells = (np.arange(heat.shape[1]) + 0.5) * CELL
    for line, (row, start, placed) in enumerate(lines):
        left, right = np.array([(p.left, p.right) for p in placed]).T + start
        middle, width = (left + right) / 2, np.maximum(right - left, 2)
        bumps = np.exp(-0.5 * ((cells - middle[:, None]) / (1.1 + width[:, None] / 14)) ** 2)
        higher = bumps.max(axis=0) > heat[row]
        heat[row, higher] = bumps.max(axis=0)[higher]
        log_widths[row, higher] = np.log(width / TEXT_HEIGHT)[bumps.argmax(axis=0)][higher]
        centres[line, : len(placed)] = [max(x + renderer.random.gauss(0, _PLACING_ERROR), 1) for x in middle]
        labels[line, : len(placed)] = [_labels(p) for p in placed]
        labels[line, 0, 1] = IGNORED
    return Batch(
        ink,
        heat,
        log_widths,
        np.array([row for row, _, _ in lines] + [0] * (len(centres) - len(lines))),
        centres,
        labels,
    )


def _rounded_up(count: int, step: int) -> int:
    return -(-count // step) * step


def _labels(placed: Placed) -> tuple[int, ...]:
    jamo = to_indices(placed.text) if is_syllable(placed.text) else (IGNORED,) * 3
    return kind_of(placed.text), placed.after_space, *jamo
