"""What else is on the page around a line: other lines, rules, grids and specks; and pictures with no text."""

from collections.abc import Sequence
from itertools import pairwise
from random import Random

import cv2
import numpy as np

from datasets.line.canvas import CANVAS_HEIGHT, EM, MIDDLE, SIDE, SYLLABLE_HEIGHT, Placed, draw_leader
from datasets.render.damage import noise, swell
from recognizer.types import Gray

_TOP, _BOTTOM = MIDDLE - SYLLABLE_HEIGHT // 2 - 1, MIDDLE + SYLLABLE_HEIGHT // 2 + 1


def add_clutter(ink: Gray, placed: Sequence[Placed], random: Random, *, handwritten: bool) -> Gray:
    width, clean, ink = ink.shape[1], ink, ink.copy()
    if not handwritten and random.random() < 0.02:  # A table's cell or the scanner has clipped the line.
        depth = random.randint(2, 7)
        ink[np.s_[_BOTTOM - depth :] if random.random() < 0.65 else np.s_[: _TOP + depth]] = 0
    if random.random() < 0.3:  # The lines above and below.
        pitch = random.randint(SYLLABLE_HEIGHT, EM + 7)
        other = np.roll(clean, random.randrange(width), axis=1)
        ink[:-pitch] |= other[pitch:] * np.uint8(random.random() < 0.85)
        ink[pitch:] |= other[:-pitch, ::-1] * np.uint8(random.random() < 0.85)
    if random.random() < 0.035 and placed and placed[-1].text not in ".…·-,":
        draw_leader(ink, width - SIDE + random.randint(5, 14), width, random)
    if random.random() < 0.02 and placed and placed[0].text not in ".…·-":
        draw_leader(ink, SIDE - random.randint(5, 14), 0, random)
    if random.random() < 0.04:  # The edge of the next word, where a line was cut in two.
        word, gap = clean[:, SIDE : SIDE + EM], random.randint(12, 22)
        if random.random() < 0.5:
            ink[:, width - SIDE + gap :][:, :EM] |= word
        else:
            ink[:, SIDE - gap - EM : SIDE - gap] |= word[:, ::-1]
    if random.random() < 0.06:
        for _ in range(1 + width // 120):
            x, y, size = random.randrange(width), random.randrange(CANVAS_HEIGHT), random.randint(1, 2)
            ink[y : y + size, x : x + size + random.randint(0, 1)] = 255
    return np.maximum(ink, _rules(width, placed, random, handwritten))


def _rules(width: int, placed: Sequence[Placed], random: Random, handwritten: bool) -> Gray:
    """Underlines and the edges of cells; for handwriting, ruled and squared paper too."""
    rules = np.zeros((CANVAS_HEIGHT, width), np.uint8)
    shade = random.choice([255, 255, random.randint(70, 255)])
    if random.random() < (0.3 if handwritten else 0.1):
        start, end = sorted(random.randrange(-width, 2 * width) for _ in range(2))
        y = _BOTTOM + random.randint(-7 if handwritten else -3, 4)
        cv2.line(rules, (start, y), (end, y + random.choice([0, 0, 0, 3])), shade, random.choice([1, 1, 2]))
    if random.random() < 0.08:
        for y in random.sample(
            [_TOP - random.randint(1, 6), _BOTTOM + random.randint(0, 5)], random.randint(1, 2)
        ):
            rules[y : y + random.randint(1, 3)] = shade
    if random.random() < (0.25 if len(placed) < 9 else 0.1):
        for x in random.sample(
            [SIDE - random.randint(4, 16), width - SIDE + random.randint(2, 14)], random.randint(1, 2)
        ):
            rules[:, x : x + random.randint(1, 3)] = shade
    if random.random() < 0.35 and rules.any():  # Rules may be dotted or dashed.
        pitch = random.randint(4, 10)
        gap = random.randint(2, pitch // 2)
        rules[np.add.outer(np.arange(CANVAS_HEIGHT), np.arange(width)) % pitch < gap] = 0
    gaps = [(a.right, b.left) for a, b in pairwise(placed) if b.left - a.right > 5]
    if handwritten and len(gaps) > 0.7 * len(placed) and random.random() < 0.5:  # A box for each character.
        for left, right in gaps:
            x = int(random.uniform(left + 1, right - 2))
            rules[:, x : x + 1 + shade % 2] = shade
        rules[[_TOP - random.randint(1, 8), _BOTTOM + random.randint(0, 8)]] = shade
    elif handwritten and random.random() < 0.07:  # Graph paper.
        pitch, shade = random.randint(14, 45), random.randint(40, 120)
        rules[random.randrange(pitch) :: pitch] = rules[:, random.randrange(pitch) :: pitch] = shade
    elif gaps and random.random() < 0.05:  # A line that runs through two cells of a table.
        left, right = max(gaps, key=lambda gap: gap[1] - gap[0])
        if right - left > EM / 2:
            rules[:, int(left + right) // 2 :][:, :2] = shade
    return rules


def draw_non_text(random: Random, width: int) -> Gray:
    """Ink that the line detector may take for a line: a piece of a photograph, a drawing, a chart or a stamp."""
    ink = np.zeros((CANVAS_HEIGHT, width), np.uint8)
    if random.random() < 0.5:
        cells = [random.uniform(2, 8), random.uniform(8, 40)]
        field = sum(swell(random, CANVAS_HEIGHT, width, cell) * cell**0.5 for cell in cells) / 5
        return np.asarray(np.clip(field * random.choice([60, 120, 900]) + 60, 0, 255), np.uint8)
    for _ in range(random.randint(2, 3 + width // 25)):
        x, y, thickness = random.randrange(width), random.randrange(CANVAS_HEIGHT), random.randint(1, 4)
        shape, shade = random.random(), random.randint(120, 255)
        if shape < 0.35:
            axes = (random.randint(35, 120), random.randint(10, 90))
            cv2.ellipse(
                ink, (x, y), axes, random.uniform(0, 180), 0, random.uniform(90, 360), shade, thickness
            )
        elif shape < 0.55:
            corner = (x + random.randint(45, 150), y + random.choice([-1, 1]) * random.randint(8, 70))
            cv2.rectangle(ink, (x, y), corner, shade, random.choice([thickness, -1]))
        else:
            path = noise(random, random.randint(3, 9), 2).cumsum(axis=0) * random.uniform(8, 35) + (x, y)
            cv2.polylines(ink, [path.astype(np.int32)], False, shade, thickness)
    return ink
