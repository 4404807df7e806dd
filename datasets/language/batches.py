"""An endless supply of training strips: lines as a scanner and the line finder would hand them over."""

import math
import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from datasets.auto.augmentation import cut_window, deface, scan
from datasets.language.typesetting import MACHINE_READABLE, SetLine, set_line
from docsort.language import alphabet
from docsort.language.alphabet import FRAME_WIDTH, STRIP_HEIGHT, TEXT_HEIGHT, WRITINGS
from docsort.types import Gray

ROWS, ROW_WIDTH = 4, 2048
_SHARES = dict.fromkeys(WRITINGS, 1.9) | {
    "Latn": 30, alphabet.BLACKLETTER: 4.5, "Cyrl": 13, "Grek": 3.5, "Arab": 7, alphabet.NASTALIQ: 2.5,
    alphabet.EAST_ASIAN: 3, alphabet.NOT_LETTERS: 3, "Zzzz": 7.5, MACHINE_READABLE: 1.8, "Deva": 2.8,
}  # fmt: skip
# A page is stretched when the script network takes it for Arabic, as it does Syriac.
_STRETCHED = {"Arab": 0.85, alphabet.NASTALIQ: 0.85, "Zzzz": 0.4}
_UPSIDE_DOWN_SHARE = 0.06
_POOL = 3000
# Drawing costs as much as learning. Of a batch's 32 strips or so, half are new, and so is one line in four.
_NEW_LINES, _NEW_STRIPS = 8, 16
_ZOOM = 1.25  # Strips are composed this much larger than the network sees them.
_MAX_WIDTH = 640


class Strip(NamedTuple):
    """`writings` has an entry for each frame. `text` is None when it is not to be read."""

    pixels: Gray
    writings: NDArray[np.int64]
    text: str | None
    upside_down: bool


class Batch(NamedTuple):
    """Strips end to end in rows of pixels, and each strip with its first frame, counted through all the rows."""

    pixels: Gray
    strips: list[tuple[int, Strip]]


def _frame(rng: random.Random, line: SetLine) -> tuple[Gray, NDArray[np.intp]]:
    """The line, framed as loosely as a line finder would, and the column under each frame."""
    height = line.bottom - line.top
    looseness = rng.uniform(1.1, 1.5) if rng.random() < 0.12 else math.exp(rng.gauss(0.01, 0.09))
    step_y = height * looseness / (TEXT_HEIGHT * _ZOOM)
    stretch = math.exp(rng.gauss(-0.1, 0.25) if rng.random() < 0.25 else rng.gauss(0, 0.08))
    if rng.random() < _STRETCHED.get(WRITINGS[line.writings.max()], 0):
        stretch *= alphabet.ARABIC_STRETCH
    length = line.ink.shape[1]
    frames = int(np.clip(length * stretch / step_y / _ZOOM, 32, _MAX_WIDTH)) // FRAME_WIDTH
    size = (int(frames * FRAME_WIDTH * _ZOOM), int(STRIP_HEIGHT * _ZOOM))
    step_x = length / size[0]
    y = (line.top + line.bottom) / 2 + height * (
        rng.gauss(0, 0.05) + rng.uniform(-0.4, 0.4) * max(looseness - 1, 0)
    )
    slant = rng.gauss(0, 0.15 if rng.random() < 0.15 else 0.02)
    slope = rng.gauss(0, 0.02 if rng.random() < 0.15 else 0.005)
    linear = np.array([[step_x, slant * step_y], [slope * step_x, step_y]])
    leading = height * rng.uniform(1.1, 1.5) if rng.random() < 0.35 else None
    ink = cut_window(rng, line.ink, linear, (length / 2, y), size, leading)
    return ink, ((np.arange(frames) + 0.5) * length / frames).astype(np.intp)


def augmented(rng: random.Random, noise: np.random.Generator, line: SetLine) -> Strip:
    ink, columns = _frame(rng, line)
    size = (len(columns) * FRAME_WIDTH, STRIP_HEIGHT)
    pixels = scan(rng, noise, deface(rng, noise, ink, blots=rng.random() < 0.6), size)
    if rng.random() < _UPSIDE_DOWN_SHARE:
        return Strip(pixels[::-1, ::-1], line.writings[columns[::-1]], None, upside_down=True)
    return Strip(pixels, line.writings[columns], line.text, upside_down=False)


def batches(seed: int) -> Iterator[Batch]:
    rng, noise = random.Random(seed), np.random.default_rng(seed)

    def fresh(count: int) -> list[SetLine]:
        return [set_line(rng, kind) for kind in rng.choices(list(_SHARES), list(_SHARES.values()), k=count)]

    lines, strip = fresh(900), None
    strips = [augmented(rng, noise, line) for line in lines]
    while True:
        lines = lines[-_POOL:] + fresh(_NEW_LINES)
        strips = strips[-_POOL:] + [augmented(rng, noise, line) for line in rng.sample(lines, _NEW_STRIPS)]
        batch = Batch(np.full((ROWS, STRIP_HEIGHT, ROW_WIDTH), 255, np.uint8), [])
        for row in range(ROWS):
            x = 0
            while x + (strip := strip or rng.choice(strips)).pixels.shape[1] <= ROW_WIDTH:
                batch.pixels[row, :, x : x + strip.pixels.shape[1]] = strip.pixels
                batch.strips.append(((row * ROW_WIDTH + x) // FRAME_WIDTH, strip))
                x, strip = x + strip.pixels.shape[1] + FRAME_WIDTH, None
        yield batch
