"""An endless supply of training windows: lines as a scanner and the line finder would hand them over."""

import math
import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from datasets import fonts
from datasets.auto import clutter
from datasets.auto.augmentation import cut_window, deface, scan
from datasets.auto.typeset import EAST_ASIAN, NUMBERS, SetLine, set_fractions, set_line
from docsort.auto.glyphs import FRAME_WIDTH, STRIP_HEIGHT, TEXT_HEIGHT, TURNS, Glyph
from docsort.layout.raster import resize
from docsort.types import Gray

WIDTH = 128
_CLUTTER = "Zxxx"
_SHARES = {
    "Latn": 13, "Cyrl": 7, "Grek": 4.5, "Hans": 14, "Hant": 14, "Jpan": 11, "Kore": 11, "Arab": 2, "Hebr": 2.5,
    "Deva": 2.5, "Thai": 2.5, NUMBERS: 5, _CLUTTER: 10, "Beng": 1.2, "Taml": 0.8, "Geor": 1.2, "Armn": 0.6,
}  # fmt: skip
_SHARES |= {script: 0.25 for script in fonts.PROBES if script not in _SHARES}
_VERTICAL_SHARES = {"Hans": 0.15, "Hant": 0.2, "Jpan": 0.3, "Kore": 0.15}
_UPSIDE_DOWN_SHARE = 0.18  # Low, because an upside-down page is turned and looked at again.
_MISTAKE_SHARE = 0.2  # Of the clutter.
_FRACTION_SHARE = 0.3  # Of the numbers.
_POOL = 3000
_WINDOWS_A_LINE = 8
_ZOOM = 1.25  # Windows are composed this much larger than the network sees them.


class Batch(NamedTuple):
    """Windows (n, 32, 128), and for each of their 16 frames what `SetLine` holds for a column."""

    windows: Gray
    glyphs: NDArray[np.int64]
    turns: NDArray[np.int64]
    han: NDArray[np.int64]


def clutter_line(rng: random.Random) -> SetLine:
    """Not text, or what a line finder's mistakes make of it: merged lines, or a cut across them."""
    ink, half = clutter.sheet(rng), rng.randint(10, 36)
    if rng.random() < _MISTAKE_SHARE and (
        line := set_line(rng, rng.choice(["Latn", "Latn", "Cyrl", "Hebr", NUMBERS]))
    ):
        block, height = (
            clutter.paragraph(rng, line.ink[line.top - 1 : line.bottom + 1]),
            line.bottom - line.top,
        )
        crosswise = rng.random() < 0.5
        half = int(height * (rng.uniform(0.4, 1.5) if crosswise else rng.uniform(1.2, 2)))
        ink = resize(np.ascontiguousarray(block.T) if crosswise else block, 0.6)
        half = int(0.6 * half) + 1
    nothing, middle = np.zeros(ink.shape[1], np.int64), len(ink) // 2
    return SetLine(ink, nothing + Glyph.CLUTTER, nothing, nothing, middle - half, middle + half)


def _fresh_line(rng: random.Random) -> SetLine:
    script = rng.choices(list(_SHARES), list(_SHARES.values()))[0]
    if script == _CLUTTER:
        return clutter_line(rng)
    while True:
        vertical = script in EAST_ASIAN and rng.random() < _VERTICAL_SHARES[script]
        stacked = script == NUMBERS and rng.random() < _FRACTION_SHARE
        if line := set_fractions(rng) if stacked else set_line(rng, script, vertical):
            return line


def _frame(rng: random.Random, line: SetLine) -> tuple[Gray, NDArray[np.intp]]:
    """A window on the line, placed as loosely as a line finder would, and the column under each frame."""
    size = (int(WIDTH * _ZOOM), int(STRIP_HEIGHT * _ZOOM))
    height = line.bottom - line.top
    looseness = rng.uniform(1.1, 1.7) if rng.random() < 0.15 else math.exp(rng.gauss(0.02, 0.08))
    step_y = height * looseness / (TEXT_HEIGHT * _ZOOM)
    step_x = step_y * math.exp(rng.gauss(0, 0.25 if rng.random() < 0.2 else 0.07))
    span = step_x * size[0]
    slack = line.ink.shape[1] - span
    x = span / 2 + rng.uniform(min(slack, 0) - 0.1 * span, max(slack, 0) + 0.1 * span)
    y = (line.top + line.bottom) / 2 + height * (
        rng.gauss(0, 0.04) + rng.uniform(-0.4, 0.4) * max(looseness - 1, 0)
    )
    slant = rng.gauss(0, 0.18 if rng.random() < 0.2 else 0.03)
    slope = rng.gauss(0, 0.05 if rng.random() < 0.15 else 0.01)
    linear = np.array([[step_x, slant * step_y], [slope * step_x, step_y]])
    leading = height * rng.uniform(1.05, 1.5) if rng.random() < 0.3 else None
    window = cut_window(rng, line.ink, linear, (x, y), size, leading)
    columns = x + ((np.arange(WIDTH // FRAME_WIDTH) + 0.5) * FRAME_WIDTH / WIDTH - 0.5) * span
    return window, np.clip(columns, 0, line.ink.shape[1] - 1).astype(np.intp)


def _sample(rng: random.Random, noise: np.random.Generator, line: SetLine) -> Batch:
    ink, columns = _frame(rng, line)
    dense = np.isin(line.glyphs[columns], (Glyph.HAN, Glyph.HANGEUL)).any()
    window = scan(rng, noise, deface(rng, noise, ink, blots=not dense), (WIDTH, STRIP_HEIGHT))
    if rng.random() > _UPSIDE_DOWN_SHARE:
        return Batch(window, line.glyphs[columns], line.turns[columns], line.han[columns])
    columns = columns[::-1]
    return Batch(window[::-1, ::-1], line.glyphs[columns], (line.turns[columns] + 2) % TURNS, 0 * columns)


def batches(seed: int, size: int) -> Iterator[Batch]:
    rng, noise = random.Random(seed), np.random.default_rng(seed)
    pool = [_fresh_line(rng) for _ in range(size * 8)]
    while True:
        pool = [*pool[-_POOL:], *(_fresh_line(rng) for _ in range(size // _WINDOWS_A_LINE))]
        samples = [_sample(rng, noise, line) for line in rng.sample(pool, size)]
        yield Batch(*map(np.stack, zip(*samples, strict=True)))
