"""Composes whole pages from blocks, and captures them as a scanner or a phone would."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random

import cv2
import numpy as np

from datasets.layout import blocks, distractors
from datasets.layout.runs import Style
from datasets.layout.sheet import ACROSS, DOWN, LIGHT, SEAL, SIZE, Image, Pen, Sheet
from datasets.layout.writer import Writer
from datasets.render import damage
from datasets.render.photographs import photograph
from datasets.render.scanner import NEVER, Risk, Scanner, always
from docsort.layout.maps import CELL
from docsort.types import Gray

SIDE = 576
_SCANNER = Scanner(
    blur=Risk(0.25, 0.4, 1),
    shake=Risk(0.01, 2, 3),
    sharpening=Risk(0.25, 0.3, 1.2),
    grain=Risk(0.6, 0.002, 0.035),
    dust=Risk(0.06, 0, 0.004),
    lighting=Risk(0.57, 0, 0.14),
    shadow=Risk(0.08, 0.2, 0.6),
    dimness=Risk(0.4, 0, 0.68),
    jpeg=Risk(0.2, 40, 90),
    # These would wipe out faint lines that the truth still holds.
    gamma=NEVER,
    bilevel=NEVER,
)


@dataclass(frozen=True, eq=False)
class Sample:
    """`truth` has a value for each cell: two halves of across, two of down, the text's height, light, seal."""

    gray: Gray
    truth: Image


def _smooth_noise(rng: Random, shape: tuple[int, ...], rows: int, columns: int) -> Image:
    return damage.resized(damage.noise(rng, rows, columns), shape[1], shape[0], cv2.INTER_CUBIC)


def _regions(rng: Random, sheet: Sheet, size: float, depth: int = 0) -> Iterator[Sheet]:
    upright = rng.random() < 0.4
    length, gap = (
        sheet.width if upright else sheet.height,
        size * rng.uniform(0.7, 1.6) * (1 if upright else 0.4),
    )
    if length < (16 if upright else 7) * size or rng.random() < 0.17 * (depth + 1):
        yield sheet
        return
    cut = length * rng.uniform(0.25, 0.75)
    for start, stop in ((0, cut - gap), (cut + gap, length)):
        part = (
            sheet.part(start, 0, stop, sheet.height) if upright else sheet.part(0, start, sheet.width, stop)
        )
        yield from _regions(rng, part, size, depth + 1)


def _with_ground(sheet: Sheet, writer: Writer) -> Writer:
    """Lays a panel, a photograph or a texture, and picks an ink that shows on it."""
    rng, kind = writer.rng, writer.rng.random()
    if kind < 0.12:
        writer = writer.on(rng.uniform(0, 255))
        sheet.tone[:] = writer.ground + _smooth_noise(rng, sheet.tone.shape, 2, 2) * rng.choice([0, 0, 10])
    elif kind < 0.2:
        backdrop = photograph(rng, sheet.width, sheet.height).astype(np.float32)
        if rng.random() < 0.3:
            backdrop = 140 + 40 * _smooth_noise(rng, backdrop.shape, rng.randint(3, 30), rng.randint(3, 30))
        if rng.random() < 0.5:
            sheet.tone[:], tone = backdrop, rng.choice([255, 255, 220, 0])
            return replace(
                writer, pen=replace(writer.pen, tone=tone, light=tone > 0, outline=255 * (tone == 0))
            )
        writer = writer.on(rng.uniform(30, 235))
        depth = abs(writer.pen.tone - writer.ground) * rng.uniform(0.05, 0.25)
        sheet.tone[:] = writer.ground + (backdrop - backdrop.mean()) * (depth / (backdrop.std() + 8))
    elif kind < 0.225:  # Hollow letters.
        return replace(writer, pen=replace(writer.pen, tone=255, light=True, outline=rng.uniform(0, 70)))
    return writer


def _fill(sheet: Sheet, writer: Writer) -> None:
    rng, kind = writer.rng, writer.rng.random()
    if kind < 0.2:
        others = [distractors.picture, distractors.icons, distractors.holes]
        rng.choices(others, [4.5, 4, 1.5])[0](sheet, writer)
        return
    stretch = rng.choices([rng.gauss(0.98, 0.05), rng.uniform(0.5, 0.9), rng.uniform(1, 1.4)], [15, 4, 1])[0]
    dots, slant = (
        rng.choice([2, 3, 4]) * (rng.random() < 0.03 + writer.size / 400),
        rng.uniform(0.15, 0.4) * (rng.random() < 0.04),
    )
    size = min(max(writer.size * math.exp(rng.gauss(0, 0.2)), 4), 60)
    pen = replace(writer.pen, size=size, stretch=stretch, dot_pitch=dots, slant=slant)
    writer = _with_ground(sheet, replace(writer.restyled(), pen=pen).on(writer.ground))
    block = rng.choices(list(blocks.SHARES), list(blocks.SHARES.values()))[0]
    quarters = 1 if block is blocks.vertical_writing else rng.choices([0, 1, 3], [50, 1, 1])[0]
    margins = [size * rng.choice([0.2, 0.5, rng.uniform(0, 4)]) for _ in range(4)]
    inner = sheet.part(margins[0], margins[1], sheet.width - margins[2], sheet.height - margins[3])
    if min(inner.tone.shape) < 1.5 * size:
        return
    turned = inner.turned(quarters) if quarters else inner
    block(turned, writer)
    if quarters:
        back = turned.turned(-quarters)
        inner.tone[:], inner.truth[:] = back.tone, back.truth
    if rng.random() < 0.2 and writer.ground > 150 and writer.style.square:
        distractors.seal(inner, writer)


def _fill_faintly(sheet: Sheet, writer: Writer) -> None:
    """Faint print, or show-through, which is paler, softer and in mirror writing."""
    rng = writer.rng
    front = Sheet.blank(sheet.width, sheet.height, 255)
    dots = rng.choice([2, 3, 4]) * (rng.random() < 0.12)
    own = replace(writer.restyled(), ground=255, pen=Pen(writer.size, 0, False, dot_pitch=dots))
    rng.choice([blocks.paragraphs] * 3 + [blocks.table, blocks.receipt, blocks.headings])(front, own)
    ink = 1 - front.tone / 255
    if rng.random() < 0.5 and not dots:
        sigma = max(writer.size * rng.uniform(0.02, 0.09), 0.3)
        sheet.tone[:] = damage.showing_through(sheet.tone, ink, sigma, rng.uniform(0.05, 0.22))
    else:
        sheet.tone[:] *= 1 - ink * rng.uniform(0.15 + 0.1 * bool(dots), 0.4)
        sheet.truth[:] = front.truth


def _miniatures(rng: Random, sheet: Sheet, earlier: Sequence[Sheet]) -> None:
    """Pages as the coarse levels of the pyramid show them, where a paragraph could pass for one large line."""
    top = 0
    while top < sheet.height:
        side = round(SIDE / rng.choice([rng.uniform(2.8, 5), rng.uniform(4, 14)]))
        for left in range(0, sheet.width, side + 8):
            source, place = rng.choice(earlier), sheet.part(left, top, left + side, top + side)
            window = np.s_[: place.height, : place.width]
            place.tone[:] = cv2.resize(source.tone, (side, side), interpolation=cv2.INTER_AREA)[window]
            for layer, truth in zip(place.truth, source.truth, strict=True):
                layer[:] = cv2.resize(truth, (side, side), interpolation=cv2.INTER_NEAREST_EXACT)[window]
            place.truth[SIZE] *= side / SIDE
        top += side + 8


def compose(rng: Random, styles: Sequence[Style], earlier: Sequence[Sheet] = ()) -> Sheet:
    paper = rng.choices([255, rng.uniform(190, 255), rng.uniform(0, 190)], [5, 4, 1.3])[0]
    size = rng.choices([rng.lognormvariate(2.62, 0.24), rng.uniform(18, 48), rng.uniform(4, 9)], [81, 16, 3])[
        0
    ]
    writer = Writer(rng, styles, styles[0], Pen(size, 0, False), paper).on(paper)
    sheet, sparse = Sheet.blank(SIDE, SIDE, paper), rng.choice([0, 0, 0, 0, 0.1, 0.5])
    faint = rng.choice([0] * 7 + [0.2, 0.4, 1]) * (paper > 170)
    for region in _regions(rng, sheet, size):
        if earlier and rng.random() < 0.05:
            _miniatures(rng, region, earlier)
        elif rng.random() < faint and min(region.tone.shape) > 3 * size:
            _fill_faintly(region, writer)
        elif rng.random() > sparse:
            _fill(region, writer)
    if paper > 170 and not faint and not sparse and rng.random() < 0.3:
        distractors.watermark(sheet, writer)
    return sheet


def _warp(rng: Random) -> tuple[Image, Image]:
    """For a coarse grid over the photograph, the places on the flat sheet that it shows."""
    count = SIDE // CELL
    y, x = (np.indices((count, count), np.float32) + 0.5) * (2 / count) - 1
    angle = rng.choices([rng.gauss(0, 0.02), rng.gauss(0, 0.09), rng.uniform(-0.55, 0.55)], [5, 4, 1])[0]
    if rng.random() < 0.4:  # Wrapped round a bottle, or curling into a binding.
        y = y + rng.gauss(0, 0.09) * (x - rng.uniform(-1, 1)) ** 2 * (1 + rng.gauss(0, 0.4) * y)
        x = x + rng.uniform(0, 0.25) * x**3
    if rng.random() < 0.3:
        y = y + _smooth_noise(rng, y.shape, 4, rng.randint(4, 9)) * rng.uniform(0.003, 0.014)
    depth = 1 + rng.choice([0, 1]) * (rng.gauss(0, 0.07) * x + rng.gauss(0, 0.07) * y)
    x, y = x * math.cos(angle) - y * math.sin(angle), x * math.sin(angle) + y * math.cos(angle)
    return (x / depth + 1) * (SIDE / 2) - 0.5, (y / depth + 1) * (SIDE / 2) - 0.5


def _warped(rng: Random, sheet: Sheet) -> Sheet:
    xs, ys = _warp(rng)
    zoom = 1 / np.hypot(np.gradient(xs, axis=0), np.gradient(ys, axis=0)) * CELL
    xs, ys, zoom = (np.asarray(cv2.resize(grid, (SIDE, SIDE)), np.float32) for grid in (xs, ys, zoom))
    table = (
        128 + 25 * _smooth_noise(rng, xs.shape, rng.randint(3, 200), rng.randint(3, 20)) + rng.gauss(0, 40)
    )
    tone = cv2.remap(sheet.tone, xs, ys, cv2.INTER_LINEAR, dst=table, borderMode=cv2.BORDER_TRANSPARENT)
    methods = cv2.INTER_LINEAR, cv2.INTER_LINEAR, *[cv2.INTER_NEAREST] * 3
    truth = np.stack([cv2.remap(m, xs, ys, method) for m, method in zip(sheet.truth, methods, strict=True)])
    truth[SIZE] *= zoom
    return Sheet(np.asarray(tone, np.float32), np.asarray(truth, np.float32))


def _show_through(rng: Random, tone: Image, verso: Sheet) -> Image:
    ink, sigma = np.clip(1 - verso.tone / (np.median(verso.tone[::8, ::8]) + 1), 0, 1), rng.uniform(0.35, 1.5)
    return np.asarray(
        damage.showing_through(tone, ink, sigma, rng.uniform(0.03, 0.17 + 0.2 * sigma)), np.float32
    )


def capture(rng: Random, sheet: Sheet, verso: Sheet) -> Sample:
    scanner = _SCANNER
    if rng.random() < 0.05:  # Out of focus. It differs from show-through in being dark.
        sigma = float(np.clip(sheet.truth[SIZE].max() * rng.uniform(0.06, 0.12), 1, 2.4))
        scanner = scanner._replace(blur=always(sigma))
    elif rng.random() < 0.3:
        # In a book, the lines of both sides are in register.
        sheet = Sheet(_show_through(rng, sheet.tone, rng.choice([verso, sheet])), sheet.truth)
    if rng.random() < 0.5:
        sheet = _warped(rng, sheet)
    if rng.random() < 0.12:
        sheet = sheet.turned(rng.randint(1, 3))
    return Sample(scanner.captured(sheet.tone * np.float32(1 / 255), rng), _in_cells(sheet.truth))


def _in_cells(truth: Image) -> Image:
    count, half = SIDE // CELL, CELL // 2
    across = cv2.resize(truth[ACROSS], (count, 2 * count), interpolation=cv2.INTER_AREA)
    down = cv2.resize(truth[DOWN], (2 * count, count), interpolation=cv2.INTER_AREA)
    others = truth[[SIZE, LIGHT, SEAL], half::CELL, half::CELL]
    return np.stack([across[::2], across[1::2], down[:, ::2], down[:, 1::2], *others]).astype(np.float32)
