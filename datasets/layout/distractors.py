"""Marks that are not lines of text, though a rule-based line finder takes them for such."""

from functools import cache
from random import Random

import cv2
import numpy as np

from datasets.auto import clutter
from datasets.layout.runs import BAND, Content
from datasets.layout.sheet import SEAL, SIZE, Sheet
from datasets.layout.writer import Writer, contrasting
from datasets.render import damage
from datasets.render.photographs import photograph
from docsort.types import Gray


@cache
def _clutter() -> list[Gray]:
    rng = Random(0)
    return [clutter.sheet(rng) for _ in range(1500)]


def picture(sheet: Sheet, writer: Writer) -> None:
    """A photograph, music, a drawing, a pattern or a two-dimensional bar code."""
    rng, kind = writer.rng, writer.rng.random()
    if kind < 0.35:
        sheet.tone[:] = photograph(rng, sheet.width, sheet.height)
    elif kind < 0.42:
        count, side = rng.randint(12, 33), min(sheet.width, sheet.height, rng.randint(30, 130))
        modules = np.random.default_rng(rng.getrandbits(32)).integers(0, 2, (count, count), np.uint8) * 255
        code = cv2.resize(modules, (side, side), interpolation=cv2.INTER_NEAREST)
        sheet.paint(np.asarray(code), 0, 0, writer.pen.tone)
    elif kind < 0.55:  # Graph paper.
        pitch, weight = rng.uniform(3, 16), rng.uniform(0.2, 0.9)
        for i, place in enumerate(np.arange(0, max(sheet.tone.shape), pitch).round()):
            writer.rule(sheet, place, 0, 0, sheet.height, weight * (1 if i % 5 else 2))
            writer.rule(sheet, 0, place, sheet.width, 0, weight * (1 if i % 5 else 2))
    else:
        zoom, motifs = rng.choice([rng.uniform(0.15, 0.5), rng.uniform(0.4, 1.2)]), _clutter()
        motifs = rng.sample(motifs, rng.choice([1, 1, 8]))
        for top in range(
            0, sheet.height, int(clutter.SHEET[0] * zoom * rng.choice([1, rng.uniform(0.7, 1.5)]))
        ):
            ink = np.asarray(
                cv2.resize(rng.choice(motifs), None, fx=zoom, fy=zoom, interpolation=cv2.INTER_AREA)
            )
            sheet.paint(np.tile(ink, (1, 6)), -rng.randrange(40), top, writer.pen.tone)


def icons(sheet: Sheet, writer: Writer) -> None:
    """Small drawings, arrows and the outlines of diagrams."""
    rng = writer.rng
    for _ in range(rng.randint(1, 8)):
        centre = np.array([rng.randrange(sheet.width), rng.randrange(sheet.height)])
        reach, weight = (
            writer.size * rng.choice([rng.uniform(0.7, 1.2), rng.uniform(0.7, 3)]),
            rng.choice([1, 1, 2, 3, -1]),
        )
        for _ in range(rng.randint(1, 6)):
            a, b = (
                (centre + np.array([rng.gauss(0, reach / 2) for _ in "xy"])).astype(int).tolist()
                for _ in "ab"
            )
            tone, shape = rng.choice([writer.pen.tone, writer.pen.tone, rng.uniform(0, 255)]), rng.random()
            if shape < 0.45:
                axes = round(reach * rng.uniform(0.3, 1)), round(reach * rng.uniform(0.3, 1))
                cv2.ellipse(sheet.tone, a, axes, rng.uniform(0, 180), 0, rng.choice([200, 360]), tone, weight)
            elif shape < 0.65:
                cv2.rectangle(sheet.tone, a, b, tone, weight)
            else:
                tip = [3 * b[0] - 2 * a[0], rng.choice([a[1], 3 * b[1] - 2 * a[1]])]
                cv2.arrowedLine(sheet.tone, a, tip, tone, abs(weight), tipLength=rng.choice([0.01, 0.15]))


def holes(sheet: Sheet, writer: Writer) -> None:
    """The holes of a binder, a spiral or tractor-fed paper, in a row or a column."""
    rng, fine = writer.rng, 4
    radius = rng.uniform(2.5, 14)
    hole = np.zeros((round(2 * fine * radius) + 2 * fine,) * 2, np.uint8)
    if rng.random() < 0.7:
        cv2.circle(hole, (len(hole) // 2,) * 2, round(fine * radius), 255, rng.choice([-1, -1, -1, fine]))
    else:
        hole[fine:-fine, fine : rng.randint(len(hole) // 2, len(hole))] = 255
    ink = np.asarray(cv2.resize(hole, None, fx=1 / fine, fy=1 / fine, interpolation=cv2.INTER_AREA))
    down, tone = rng.random() < 0.6, contrasting(rng, writer.ground)
    length, depth = (sheet.height, sheet.width) if down else (sheet.width, sheet.height)
    across = rng.uniform(0, max(depth - len(ink), 0))
    for along in np.arange(
        0, length - len(ink), radius * rng.choice([rng.uniform(2.5, 5), rng.uniform(4, 14)])
    ):
        left, top = (across, along) if down else (along, across)
        sheet.paint(np.asarray(ink, np.uint8), left, top, tone)


def watermark(sheet: Sheet, writer: Writer) -> None:
    """A word in large grey letters, slanting across the text. It is no line, and breaks none."""
    rng = writer.rng
    word = writer.restyled().style.runs[Content.PROSE].cut(rng, BAND * rng.uniform(3, 6))
    bold = cv2.dilate(word, np.ones((rng.randint(2, 5),) * 2, np.uint8)).astype(np.float32) / 255
    zoom = max(writer.size * rng.uniform(4, 12) / BAND, 2)
    sheet.tone[:] *= 1 - rng.uniform(0.2, 0.6) * damage.watermark(bold, rng, zoom, sheet.tone.shape)


def seal(sheet: Sheet, writer: Writer) -> None:
    """A red seal, which is mid-grey here, stamped over whatever is there. Its own characters are not lines."""
    rng, count, side = writer.rng, writer.rng.choice([2, 3, 3]), 144
    ink, cell = np.zeros((side, side), np.uint8), 120 // count
    for row, column in np.ndindex(count, count):
        letter = writer.style.runs[Content.LETTERS].cut(rng, 0)[7:-7]
        ink[12 + row * cell :, 12 + column * cell :][:cell, :cell] = cv2.resize(letter, (cell, cell))
    if rng.random() < 0.6:
        cv2.rectangle(ink, (4, 4), (side - 5, side - 5), 255, rng.randint(3, 7))
    else:
        ink[cv2.circle(np.zeros_like(ink), (side // 2,) * 2, side // 2 - 6, 255, -1) == 0] = 0
        cv2.circle(ink, (side // 2,) * 2, side // 2 - 5, 255, rng.randint(3, 7))
    size = round(writer.size * rng.uniform(2.2, 5.5))
    turn = cv2.getRotationMatrix2D((side / 2,) * 2, rng.gauss(0, 6), 0.92)
    stamp = cv2.resize(cv2.warpAffine(ink, turn, ink.shape), (size, size), interpolation=cv2.INTER_AREA)
    left, top = rng.randint(0, max(sheet.width - size, 0)), rng.randint(0, max(sheet.height - size, 0))
    rows, columns = np.nonzero(sheet.truth[SIZE, ::4, ::4])
    if len(rows) and rng.random() < 0.7:  # Over a line, as on the name under a certificate.
        i = rng.randrange(len(rows))
        left, top = max(4 * columns[i] - rng.randint(0, size // 2), 0), max(4 * rows[i] - size // 2, 0)
    part = sheet.part(left, top, left + size, top + size)
    place, part.truth[SEAL] = part.tone, 1
    place *= 1 - stamp[: len(place), : place.shape[1]] * np.float32(rng.uniform(0.3, 0.75) / 255)
