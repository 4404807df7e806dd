"""An endless supply of training strips: lines as a scanner and the line finder would hand them over."""

import math
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

import numpy as np

from datasets.language.typesetting import BLACKLETTER, NASTALIQ, SetLine, set_line
from datasets.language.wording import UNREAD
from datasets.render.glyphs import text_rows
from datasets.render.scanner import Scanner
from datasets.render.strips import cut_window, scan_strip
from docsort.language.alphabet import ARABIC_STRETCH, FRAME_WIDTH, STRIP_HEIGHT, TEXT_HEIGHT
from docsort.types import Gray

ROWS, ROW_WIDTH = 4, 2048
_SHARES = dict.fromkeys(UNREAD, 0.3) | {
    "Latn": 34, BLACKLETTER: 4, "Cyrl": 12, "Grek": 2, "Arab": 11, NASTALIQ: 7, "Hebr": 6, "Deva": 13, "Beng": 5,
    "Ethi": 5.5, "Kore": 1, "Jpan": 1, "Hans": 1,
}  # fmt: skip
# All of a page is stretched when it has Arabic on it.
_STRETCHED = {"Arab": 0.95, NASTALIQ: 0.95, "Latn": 0.05}
_POOL = 3000
# Drawing costs as much as learning. Of a batch's 32 strips or so, half are new, and so is one line in four.
_FIRST_LINES, _NEW_LINES, _NEW_STRIPS = 300, 8, 16
_ZOOM = 1.25  # Strips are composed this much larger than the network sees them.
_MAX_WIDTH = 640


class Strip(NamedTuple):
    pixels: Gray
    line: SetLine


class Batch(NamedTuple):
    """Strips end to end in rows of pixels, and each strip with its frames, counted through all the rows."""

    pixels: Gray
    strips: list[tuple[range, Strip]]


def scanned(rng: Random, line: SetLine) -> Strip:
    """The line, framed as loosely as a line finder would."""
    top, bottom = text_rows(line.ink)
    height, length = bottom - top, line.ink.shape[1]
    looseness = rng.uniform(1.1, 1.5) if rng.random() < 0.12 else math.exp(rng.gauss(0.01, 0.09))
    step_y = height * looseness / (TEXT_HEIGHT * _ZOOM)
    stretch = math.exp(rng.gauss(-0.1, 0.25) if rng.random() < 0.25 else rng.gauss(0, 0.08))
    if rng.random() < _STRETCHED.get(line.writing, 0):
        stretch *= ARABIC_STRETCH
    width = int(np.clip(length * stretch / step_y / _ZOOM, 32, _MAX_WIDTH)) // FRAME_WIDTH * FRAME_WIDTH
    size = int(width * _ZOOM), int(STRIP_HEIGHT * _ZOOM)
    step_x = length / size[0]
    y = (top + bottom) / 2 + height * (rng.gauss(0, 0.05) + rng.uniform(-0.4, 0.4) * max(looseness - 1, 0))
    slant = rng.gauss(0, 0.15 if rng.random() < 0.15 else 0.02)
    slope = rng.gauss(0, 0.02 if rng.random() < 0.15 else 0.005)
    linear = np.array([[step_x, slant * step_y], [slope * step_x, step_y]])
    leading = height * rng.uniform(1.1, 1.5) if rng.random() < 0.35 else None
    window = cut_window(rng, line.ink, linear, (length / 2, y), size, leading)
    return Strip(scan_strip(window, rng, (width, STRIP_HEIGHT), Scanner()), line)


def batches(seed: int) -> Iterator[Batch]:
    rng = Random(seed)

    def fresh(count: int) -> list[SetLine]:
        return [set_line(rng, kind) for kind in rng.choices(list(_SHARES), list(_SHARES.values()), k=count)]

    lines, strip = fresh(_FIRST_LINES), None
    strips = [scanned(rng, line) for line in lines]
    while True:
        lines = lines[-_POOL:] + fresh(_NEW_LINES)
        strips = strips[-_POOL:] + [scanned(rng, line) for line in rng.sample(lines, _NEW_STRIPS)]
        batch = Batch(np.full((ROWS, STRIP_HEIGHT, ROW_WIDTH), 255, np.uint8), [])
        for row in range(ROWS):
            x = 0
            while x + (width := (strip := strip or rng.choice(strips)).pixels.shape[1]) <= ROW_WIDTH:
                batch.pixels[row, :, x : x + width] = strip.pixels
                start = (row * ROW_WIDTH + x) // FRAME_WIDTH
                batch.strips.append((range(start, start + width // FRAME_WIDTH), strip))
                x, strip = x + width + FRAME_WIDTH, None
        yield batch
