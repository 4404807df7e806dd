"""What a line finder picks up that is not a line of text: photographs, music, drawings, specks and patterns."""

import random
from collections.abc import Callable

import cv2
import numpy as np

from datasets.render.photographs import photograph
from docsort.types import Gray

SHEET = (96, 640)


def _photograph(rng: random.Random) -> Gray:
    """The busiest of a few crops, as ink: a line finder ignores the smooth parts."""
    crops = [photograph(rng, *SHEET[::-1]) for _ in range(3)]
    crop = max(crops, key=lambda crop: cv2.norm(crop[:, 2:], crop[:, :-2], cv2.NORM_L1))
    crop = np.asarray(cv2.normalize(crop, np.empty_like(crop), 0, 255, cv2.NORM_MINMAX), np.uint8)
    return np.asarray(255 - crop if rng.random() < 0.7 else crop, np.uint8)


def _music(rng: random.Random) -> Gray:
    """A stave, or a cut across several: music looks most like text when it is taken for columns."""
    stave = _stave(rng)
    if rng.random() < 0.6:
        return stave
    cuts = [stave[:, x : x + SHEET[0]] for x in rng.sample(range(SHEET[1] - SHEET[0]), 7)]
    return np.ascontiguousarray(np.rot90(np.vstack(cuts)))


def _stave(rng: random.Random) -> Gray:
    sheet = np.zeros(SHEET, np.uint8)
    gap = rng.randint(6, 16)
    top = SHEET[0] // 2 - 2 * gap + rng.randint(-20, 20)
    for line in range(5):
        cv2.line(sheet, (0, top + line * gap), (SHEET[1], top + line * gap), 255, rng.choice([1, 1, 2]))
    x, pitch, spacing = 0, rng.randint(0, 8), rng.uniform(1.6, 4.5)
    while x < SHEET[1]:
        up, tips = rng.choice([-1, 1]), []
        hollow = rng.random() < 0.15
        for _ in range(rng.choice([1, 1, 2, 4, 4])):
            x, pitch = x + int(gap * spacing), min(max(pitch + rng.randint(-2, 2), -3), 11)
            y = top + pitch * gap // 2
            for below in range(rng.choice([1, 1, 1, 2, 3])):
                head = (int(gap * 0.65), gap * 9 // 20)
                cv2.ellipse(sheet, (x, y + below * gap), head, -20, 0, 360, 255, 2 if hollow else -1)
            tips.append((x + up * gap * 6 // 10, y - up * gap * 3))
            cv2.line(sheet, (tips[-1][0], y), tips[-1], 255, 1 + gap // 12)
        for beam in range(rng.randint(1, 2) * (len(tips) > 1)):
            ends = [(tip[0], tip[1] + up * beam * gap * 3 // 4) for tip in (tips[0], tips[-1])]
            cv2.line(sheet, ends[0], ends[1], 255, gap // 2)
        if rng.random() < 0.3:
            x += gap * 2
            cv2.line(sheet, (x, top), (x, top + 4 * gap), 255, 2)
    return sheet


def _drawing(rng: random.Random) -> Gray:
    sheet = np.zeros(SHEET, np.uint8)
    pen, reach = rng.randint(1, 5), rng.choice([40, 80, 200])
    for _ in range(rng.randint(6, 40)):
        x, y, shade = rng.randrange(SHEET[1]), rng.randrange(SHEET[0]), rng.choice([255, 255, 255, 120])
        dx, dy = rng.randint(-reach, reach), rng.randint(-reach, reach)
        shape = rng.random()
        if shape < 0.55:
            start, width = rng.uniform(0, 360), -1 if rng.random() < 0.06 else pen
            cv2.ellipse(
                sheet, (x, y), (abs(dx), abs(dy)), start, start, start + rng.uniform(60, 360), shade, width
            )
        elif shape < 0.85:
            cv2.line(sheet, (x, y), (x + dx, y + dy), shade, pen)
        else:
            cv2.rectangle(sheet, (x, y), (x + dx, y + dy), shade, pen)
    return sheet


def _pattern(rng: random.Random) -> Gray:
    """Grids, hatching, bar codes, dotted leaders and halftones."""
    y, x = np.indices(SHEET, dtype=np.float32)
    period, angle = rng.uniform(5, 45), rng.choice([0, 0, rng.gauss(0, 0.05), rng.uniform(0, 3.14)])
    u, v = (x * np.cos(angle) + y * np.sin(angle)) / period, (y * np.cos(angle) - x * np.sin(angle)) / period
    duty = rng.uniform(0.08, 0.5)
    bars = np.array([rng.random() < 0.5 for _ in range(SHEET[1])])[(x / rng.uniform(2, 5)).astype(int)]
    dots = (u % 1 < duty + 0.1) & (v % 1 < duty + 0.1)
    bricks = (v * 2 % 1 < duty) | ((u + np.floor(v * 2) / 2) % 1 < duty / 2)
    marks = rng.choice(
        [bricks, (u % 1 < duty / 2) | (v % 1 < duty / 2), u % 1 < duty, v % 1 < duty, bars, dots]
    )
    return np.asarray(marks & (abs(y - SHEET[0] / 2) < rng.choice([6, 20, 99, 99])), np.uint8) * np.uint8(255)


def _blotches(rng: random.Random) -> Gray:
    """Specks, stains, marbling and grain."""
    noise = np.random.default_rng(rng.getrandbits(32)).standard_normal(SHEET, dtype=np.float32)
    grain = rng.uniform(1, 7)
    field = cv2.GaussianBlur(noise, (0, 0), grain * rng.uniform(0.5, 2.5), sigmaY=grain)
    field = cv2.warpAffine(
        field, np.array([[1, rng.uniform(-1.5, 1.5), 0], [0, 1, 0]]), SHEET[::-1], borderMode=cv2.BORDER_WRAP
    )
    level = (field / field.std() - rng.uniform(-0.5, 2.2)) * rng.choice([60, 200, 2000])
    return np.asarray(np.clip(level + 100, 0, 255), np.uint8)


def _ornament(rng: random.Random) -> Gray:
    """A border or a row of flowers: one mirrored motif, repeated."""
    width, height = rng.randint(8, 40), rng.randint(10, SHEET[0] // 2)
    source = rng.choice([_drawing, _blotches, _photograph])(rng)
    motif = cv2.resize(source[:, : rng.randint(50, 200)], (width, height), interpolation=cv2.INTER_AREA)
    motif = np.vstack([motif, motif[::-1, :: rng.choice([1, -1])]])
    band = np.tile(np.hstack([motif, motif[:, ::-1]]), (1, SHEET[1] // width))[:, : SHEET[1]]
    return np.pad(band, ((SHEET[0] // 2 - height,) * 2, (0, 0))).astype(np.uint8)


def _holes(rng: random.Random) -> Gray:
    """The holes of a binder, a spiral or a tractor feed: dark, or showing only their rims."""
    sheet, middle = np.zeros(SHEET, np.uint8), SHEET[0] // 2
    high = rng.randint(9, 30)
    wide = round(high * rng.choice([1, 1, 1, rng.uniform(0.6, 1.8)]))
    pitch, rim, square = wide * rng.uniform(2.3, 8), rng.choice([-1, -1, -1, 2, 4]), rng.random() < 0.25
    for x in np.arange(rng.uniform(0, pitch), SHEET[1], pitch).astype(int).tolist():
        if square:
            cv2.rectangle(sheet, (x - wide, middle - high), (x + wide, middle + high), 255, rim)
        else:
            arc = 360 if rim < 0 else rng.choice([360, 360, 220])
            cv2.ellipse(sheet, (x, middle + rng.randint(-1, 1)), (wide, high), 0, 0, arc, 255, rim)
    if rng.random() < 0.25:
        edge = middle + rng.choice([-1, 1]) * (high + rng.randint(3, 15))
        cv2.line(sheet, (0, edge), (SHEET[1], edge), 255, rng.randint(1, 9))
    return sheet


_KINDS: dict[Callable[[random.Random], Gray], float] = {
    _photograph: 0.35, _music: 0.25, _drawing: 0.18, _pattern: 0.1, _blotches: 0.2, _ornament: 0.15,
    _holes: 0.15,
}  # fmt: skip


def paragraph(rng: random.Random, line: Gray) -> Gray:
    """One tightly cropped line, repeated at random shifts into a block of text."""
    long = np.tile(line, (1, SHEET[1] // line.shape[1] + 1))
    spaced = np.pad(long, ((0, int(len(line) * rng.uniform(0.1, 0.6))), (0, 0)))
    rows = [np.roll(spaced, rng.randrange(SHEET[1]), axis=1) for _ in range(SHEET[1] // len(spaced) + 1)]
    return np.vstack(rows)[: SHEET[1], : SHEET[1]]


def sheet(rng: random.Random) -> Gray:
    """A random piece of clutter, 255 on 0 like a set line."""
    return rng.choices(list(_KINDS), list(_KINDS.values()))[0](rng)
