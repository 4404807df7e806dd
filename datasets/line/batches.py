"""Training batches: worn lines that went through the reader's own normalisation, packed into rows."""

from dataclasses import dataclass
from random import Random

import numpy as np
from numpy.typing import NDArray

from datasets.line import augmentation
from datasets.line.alphabet import kind_of
from datasets.line.typesetting import EM, Placed, Typesetter
from datasets.line.wording import Wording
from recognizer.hangeul.jamo import is_syllable, to_indices
from recognizer.line.normalisation import HEIGHT, MARGIN, TEXT_HEIGHT, Floats, normalise
from recognizer.line.reader import CELL

ROW_WIDTH = 576
IGNORED = -100  # torch's mark for a label that takes no part in the loss.
_RARE_SHARE = 0.36  # Of the lines; most of the 11,172 syllables are met nowhere else.
_MIN_ROOM = 56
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


class Lines:
    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        self.wording = Wording(self.random)
        self.typesetter = Typesetter(self.random)

    def line(self, room: int) -> tuple[Floats, list[Placed]] | None:
        """A strip that is probably no wider than `room`, and its characters."""
        random = self.random
        rare = random.random() < _RARE_SHARE
        rough = random.random() < (0.15 if rare else 0.55)  # With no context, a blurred syllable is a guess.
        stretch = random.choices([random.gauss(0.97, 0.06), random.uniform(0.62, 1.3)], [72, 28])[0]
        limit = int((room - 2 * MARGIN) * 0.88 * EM / TEXT_HEIGHT / stretch)
        if random.random() < 0.2:
            limit = min(limit, random.randint(EM, 7 * EM))
        placed: list[Placed] = []
        if random.random() < 0.04:
            ink = augmentation.draw_non_text(random, min(limit, random.randint(60, 300)))
        else:
            text = (self.wording.rare_line if rare else self.wording.line)(limit // 17)
            ink, placed = self.typesetter.set(text, limit, every_syllable=rare)
            ink = augmentation.add_clutter(ink, random)
        bent, columns = augmentation.bend(ink, random, stretch, rough)
        gray = augmentation.print_and_scan(bent, random, rough)
        strip = normalise(gray, min_height=0.4 * len(gray))
        if strip is None:
            return None
        edges = np.interp([(p.left - 0.5, p.right - 0.5) for p in placed], columns, np.arange(len(columns)))
        edges = ((edges + 0.5) * gray.shape[1] / len(columns) - strip.origin) * strip.scale
        moved = [
            Placed(p.text, left, right, p.after_space)
            for p, (left, right) in zip(placed, edges.tolist(), strict=True)
        ]
        moved = [p for p in moved if 0 < (p.left + p.right) / 2 < strip.ink.shape[1]]
        if strip.ink.shape[1] <= room:
            return strip.ink, moved
        kept = [p for p in moved if p.right < room - MARGIN]
        cut = strip.ink[:, :room].copy()
        if len(kept) < len(moved):
            cut[:, max(int(moved[len(kept)].left), 0) :] = 0
        return cut, kept

    def batch(self, size: int) -> Batch:
        ink = np.zeros((size, 1, HEIGHT, ROW_WIDTH), np.float32)
        heat, log_widths = np.zeros((2, size, ROW_WIDTH // CELL), np.float32)
        lines: list[tuple[int, int, list[Placed]]] = []
        for row in range(size):
            start = 0
            while ROW_WIDTH - start >= _MIN_ROOM:
                if made := self.line(ROW_WIDTH - start):
                    strip, placed = made
                    ink[row, 0, :, start : start + strip.shape[1]] = strip
                    if placed:
                        lines.append((row, start, placed))
                    start += strip.shape[1] + MARGIN

        centres = np.zeros((len(lines), max(len(placed) for _, _, placed in lines)), np.float32)
        labels = np.full((*centres.shape, 5), IGNORED, np.int64)
        cells = (np.arange(heat.shape[1]) + 0.5) * CELL
        for line, (row, start, placed) in enumerate(lines):
            left, right = np.array([(p.left, p.right) for p in placed]).T + start
            middle, width = (left + right) / 2, np.maximum(right - left, 2)
            bumps = np.exp(-0.5 * ((cells - middle[:, None]) / (1.1 + width[:, None] / 14)) ** 2)
            higher = bumps.max(axis=0) > heat[row]
            heat[row, higher] = bumps.max(axis=0)[higher]
            log_widths[row, higher] = np.log(width / TEXT_HEIGHT)[bumps.argmax(axis=0)][higher]
            centres[line, : len(placed)] = [x + self.random.gauss(0, _PLACING_ERROR) for x in middle]
            labels[line, : len(placed)] = [_labels(p) for p in placed]
            labels[line, 0, 1] = IGNORED
        return Batch(ink, heat, log_widths, np.array([row for row, _, _ in lines]), centres, labels)


def _labels(placed: Placed) -> tuple[int, ...]:
    jamo = to_indices(placed.text) if is_syllable(placed.text) else (IGNORED,) * 3
    return kind_of(placed.text), placed.after_space, *jamo
