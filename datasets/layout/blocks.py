"""The blocks of text that pages are made of. Each fills a sheet, and says what counts as one line."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from random import Random

import cv2
import numpy as np

from datasets.layout.runs import Content
from datasets.layout.sheet import Sheet
from datasets.layout.writer import Writer
from datasets.render import damage
from docsort.types import Gray


def _rows(sheet: Sheet, size: float, pitch: float) -> list[float]:
    return list(np.arange(0.6 * size, sheet.height - 0.5 * size, pitch * size).tolist())


def _pitch(rng: Random) -> float:
    return rng.choices([rng.uniform(0.97, 1.25), rng.uniform(1.25, 2.2), rng.uniform(2, 4)], [3, 6, 1])[0]


def paragraphs(sheet: Sheet, writer: Writer, content: Content = Content.PROSE) -> None:
    rng, size = writer.rng, writer.size
    count = max(rng.choice([1, 2, 2, 3]) if sheet.width > 18 * size else 1, int(sheet.width / size / 45) + 1)
    gutter, pitch = size * rng.choice([rng.uniform(1, 1.7), rng.uniform(1.2, 3)]), _pitch(rng)
    width = (sheet.width - (count - 1) * gutter) / count
    ragged, align = rng.choice([0.15, 0.15, 0.5, 1]), rng.choice([0, 0, 0, 0, 0.5])
    highlighted = rng.choice([0.02] * 9 + [0.5])
    if writer.style.typed:
        ragged, align, pitch = 0.5, 0, rng.choice([rng.uniform(0.95, 1.2), pitch])
    underlined, ruled = rng.choice([0.02] * 8 + [0.5, 1]), rng.random() < 0.3 * writer.style.handwritten
    for left in np.arange(count) * (width + gutter):
        if left and rng.random() < 0.25:
            period, weight = rng.choice([sheet.height, round(pitch * size)]), rng.uniform(0.25, 0.9)
            for top in range(0, sheet.height, period):
                writer.rule(sheet, left - gutter / 2, top, 0, top + period * rng.uniform(0.4, 1.1), weight)
        shift = rng.choice([0, 0, rng.uniform(0, size)])
        for middle in _rows(sheet, size + shift / 2, pitch * size / (size + shift / 2)):
            if rng.random() < 0.06:
                continue
            length = width * (rng.uniform(0.03, 1) if rng.random() < ragged else 1)
            ink = writer.sentence(length) if content is Content.PROSE else writer.text(length, content)
            if ink.shape[1] > 0.87 * width and ragged < 0.5:  # Justified.
                ink = np.asarray(cv2.resize(ink, (int(width), len(ink))))
            start = left + align * (width - ink.shape[1])
            first, last = sorted(start + ink.shape[1] * min(max(rng.uniform(-1, 2), 0), 1) for _ in range(2))
            if rng.random() < highlighted:
                tone = writer.ground + rng.uniform(0.1, 0.45) * (writer.pen.tone - writer.ground)
                sheet.fill(first, middle - 0.6 * size, last, middle + 0.6 * size, tone)
            writer.place(sheet, ink, left, left + width, middle, align)
            if ruled or rng.random() < underlined:
                ends = (0, sheet.width) if ruled else (first, last)
                writer.rule(sheet, ends[0], middle + size * rng.uniform(0.42, 0.6), ends[1], 0, size / 16)
            elif rng.random() < 0.02 and last - first < 8 * size:  # A few words reversed out of a bar.
                bar = sheet.part(first, middle - 0.55 * size, last, middle + 0.55 * size).tone
                bar[:] = writer.ground + writer.pen.tone - bar


def vertical_writing(sheet: Sheet, writer: Writer) -> None:
    """To be turned clockwise."""
    while not writer.style.square:
        writer = writer.restyled()
    writer = replace(writer, pen=replace(writer.pen, stretch=writer.rng.uniform(0.85, 1.05), slant=0))
    rng, size = writer.rng, writer.size
    longest, gap = rng.choice([sheet.width, 9 * size]), rng.choice([0, 0, 0.12, 0.2, rng.uniform(0.1, 0.7)])
    pitch, columns = rng.uniform(1.35, 2.6), rng.choice([1, 2, 2, 3, 99, 99])
    if rng.random() < 0.3:  # Set solid, as in a gazette.
        longest, gap, pitch, columns = sheet.width, 0, rng.uniform(1.08, 1.4), 99
    for middle in _rows(sheet, size, pitch)[:columns]:
        length = max(min(longest, sheet.width) * rng.choice([1, rng.uniform(0.3, 1)]), 2.6 * size)
        ink = writer.text(length, Content.STACKED)
        if gap:  # On a grid, where a space takes a whole square.
            count = max(int(length / size / (1.4 + gap)), 2)
            gaps = rng.choices([gap, 2 * gap + 1], [3, gap < 0.3], k=count)
            ink = writer.joined([writer.text(0, Content.STACKED) for _ in range(count)], gaps)
        writer.place(sheet, ink, 0, sheet.width, middle, 0)


def _cell(writer: Writer, width: float, kind: str) -> Gray:
    rng = writer.rng
    if kind == "label" and writer.style.square and width > 2.5 * writer.size:
        return writer.spaced(width, min(rng.choice([2, 2, 3, 4]), int(width / writer.size)))
    if kind == "figures":
        return writer.text(min(width, writer.size * rng.choice([0.5, 1, 2, 3, 5])), Content.FIGURES)
    if kind == "mark":
        return writer.text(0, Content.MARKS)
    return writer.sentence(width * (1 if kind == "full" else rng.uniform(0.2, 1)))


def table(sheet: Sheet, writer: Writer) -> None:
    rng, size = writer.rng, writer.size
    rules = rng.choice(["all", "all", "all", "across", "none"])
    padding = size * (
        rng.choice([rng.uniform(0.08, 0.4), rng.uniform(0.4, 1)]) if rules == "all" else rng.uniform(0.9, 2)
    )
    edges, weight = [0.0], rng.choice([0.3, 0.6, 1, 1, 1 + size / 14])
    while edges[-1] + 2 * padding + 2 * size < sheet.width:
        width = 2 * padding + size * rng.choice([rng.uniform(1.5, 4), rng.uniform(3, 7), rng.uniform(6, 22)])
        edges.append(min(edges[-1] + width, sheet.width - 2))
    kinds = rng.choices(["words", "full", "figures", "label", "mark"], [4, 2, 3, 2, 0.5], k=len(edges))
    aligns, hand = rng.choices([0, 0.5, 0.5, 1], k=len(edges)), writer.restyled(handwritten=True)
    filled, shaded_side, zebra = rng.random() < 0.12, rng.random() < 0.2, rng.random() < 0.12
    banded = writer.on(rng.choice([rng.uniform(20, 190), writer.ground * rng.uniform(0.75, 0.95)]))
    dither = rng.choice([0, 0, rng.uniform(5, 35)])  # What a scan in black and white makes of grey cells.
    room, pitch = (
        size * rng.choice([rng.uniform(0.05, 0.4), rng.uniform(0.3, 1.6)]),
        size * rng.uniform(1, 1.6),
    )
    top, row, has_header = 0.0, 0, rng.random() < 0.6
    while (bottom := top + room + (depth := rng.choice([1, 1, 1, 1, 2, 3])) * pitch) < sheet.height:
        for column, (left, right) in enumerate(pairwise(edges)):
            own = hand if filled and column % 2 else writer
            if (has_header and row == 0) or (shaded_side and column == 0) or (zebra and row % 2 == 0):
                own = banded
                sheet.fill(left, top, right, bottom, own.ground)
                ground = sheet.part(left, top, right, bottom).tone
                ground += dither * damage.noise(rng, len(ground), ground.shape[1])
            count = rng.choice([1, depth]) * (rng.random() > 0.1)
            for middle in (top + bottom) / 2 + (np.arange(count) - (count - 1) / 2) * pitch:
                ink = _cell(own, right - left - 2 * padding, kinds[column])
                own.place(sheet, ink, left + padding, right - padding, middle, aligns[column])
        for y in (top, bottom) if rules != "none" else ():
            writer.rule(sheet, 0, y, edges[-1], 0, weight)
        for x in edges if rules == "all" else ():
            writer.rule(sheet, x, top, 0, bottom, weight)
        top, row = bottom, row + 1


def figures(sheet: Sheet, writer: Writer) -> None:
    """Columns of short figures and lone signs. However close the rows are, each cell is a line that runs across."""
    rng, size = writer.rng, writer.size
    longest, gap = size * rng.choice([0.6, 1.2, 2, 3, 4.5]), size * rng.uniform(1.5, rng.choice([2.5, 5]))
    pitch, align = rng.uniform(1.05, rng.choice([1.5, 2.4])), rng.choice([0.5, 1, 1])
    first, signs = rng.choice([0, size * rng.uniform(4, 9)]), rng.choice([0, 0.1, 0.4])
    lefts = np.arange(first + gap / 2, sheet.width - longest - gap / 2, longest + gap).tolist()
    across, down = rng.random() < 0.5, rng.random() < 0.3
    dash = writer.dots(size * rng.uniform(0.3, 0.6), 1, rng.uniform(0, 0.1), 1)
    for middle in _rows(sheet, size, pitch) if lefts else ():
        if first:
            writer.place(sheet, writer.text((first - size) * rng.uniform(0.4, 1)), 0, first - size, middle, 0)
        for left in lefts:
            ink = writer.text(longest * rng.uniform(0.6, 1), Content.FIGURES)
            if rng.random() < signs:
                ink = rng.choice([dash, dash, writer.text(0, Content.MARKS), writer.text(0, Content.FIGURES)])
            writer.place(sheet, ink, left, left + longest, middle, align)
        if across and pitch > 1.3:
            writer.rule(sheet, 0, middle + pitch * size / 2, sheet.width, 0, 0.6)
    for left in lefts if down else ():
        writer.rule(sheet, left - gap / 2, 0, 0, sheet.height, 0.6)


def contents(sheet: Sheet, writer: Writer) -> None:
    """A title and its page number are two lines, and the leader between them is none."""
    rng, size = writer.rng, writer.size
    pitch = rng.uniform(0.2, 0.7)
    leader = pitch, rng.choice([0, 0, 0.35]), rng.choice([0.1, 0.14, 0.18, 0.6 * pitch])
    gaps = size * rng.uniform(0.05, 0.9), size * rng.uniform(0.05, 1.2)
    for middle in _rows(sheet, size, rng.uniform(1.2, 2.8)):
        title = writer.sentence(min(rng.uniform(2, 16) * size, sheet.width - 6 * size))
        number = writer.text(size * rng.uniform(0.5, 1.8), Content.FIGURES)
        start = title.shape[1] + gaps[0]
        dots = writer.dots(sheet.width - number.shape[1] - gaps[1] - start, *leader)
        sheet.write(title, 0, middle, writer.pen)
        if dots.shape[1] > 2 * size:
            sheet.paint(dots, start, middle - len(dots) / 2, writer.pen.tone)
            writer.place(sheet, number, 0, sheet.width, middle, 1)


def receipt(sheet: Sheet, writer: Writer) -> None:
    """Also a menu or a price list."""
    rng, top = writer.rng, 0.0
    width, pitch = min(sheet.width, writer.size * rng.uniform(14, 28)), rng.choice([1, 1.1, 1.3, 1.5, 1.9])
    label = writer.size * rng.uniform(3, 7)
    while True:
        own = rng.choices(
            [writer, writer.resized(1.9, 0.52), writer.resized(1, 2), writer.resized(1.8)], [20, 3, 1, 1]
        )[0]
        size, kind = own.size, rng.random()
        middle, top = top + 0.55 * size, top + size + (pitch - 1) * writer.size
        if middle + size / 2 > sheet.height:
            return
        if kind < 0.14:
            for drop in [0.0] if rng.random() < 0.67 else [-0.12, 0.12]:
                sheet.paint(own.dots(width, 0.55, drop, 0.4), 0, middle - 0.75 * size, own.pen.tone)
        elif kind < 0.35:
            own.place(
                sheet, own.sentence(width * rng.uniform(0.3, 1)), 0, width, middle, rng.choice([0, 0, 0.5])
            )
        else:
            name = _cell(own, label if kind < 0.55 else 0.5 * width, "label" if kind < 0.55 else "words")
            sheet.write(name, 0, middle, own.pen)
            right = width
            for _ in range(rng.choice([1, 1, 1, 3])):
                amount = _cell(own, 0.3 * width, "figures")
                if right - amount.shape[1] > name.shape[1] + 1.8 * writer.size:
                    own.place(sheet, amount, 0, right, middle, 1)
                right -= amount.shape[1] + writer.size * rng.uniform(1.8, 3)


def form(sheet: Sheet, writer: Writer) -> None:
    """A label, its colon and its value make one line."""
    rng, size = writer.rng, writer.size
    label, colon = size * rng.uniform(3, 6.5), rng.uniform(0.2, 1.4)
    value = writer.restyled(handwritten=True) if rng.random() < 0.3 else writer
    stop = np.maximum(*(writer.dots(0.15 * size + 1, 1, drop, 0.13) for drop in (-0.15, 0.3)))
    for middle in _rows(sheet, size, rng.uniform(1.4, 3.2)):
        pieces = [_cell(writer, label, "label"), stop]
        room = min(sheet.width - label - 2.5 * size, size * rng.uniform(1, 16))
        if room > size and rng.random() < 0.85:
            pieces.append(value.text(room, rng.choice([Content.PROSE, Content.PROSE, Content.FIGURES])))
        writer.place(sheet, writer.joined(pieces, [colon, rng.uniform(0.2, 0.9)]), 0, sheet.width, middle, 0)
        if rng.random() < 0.25:
            writer.rule(sheet, label + 2 * size, middle + 0.55 * size, label + 14 * size, 0, 0.8)


def squared_paper(sheet: Sheet, writer: Writer) -> None:
    """A character in each square of manuscript paper, or of a form's comb."""
    rng, size = writer.rng, writer.size
    writer = writer.restyled(handwritten=True) if rng.random() < 0.8 else writer
    cell, weight = round(size * rng.uniform(1.2, 2.1)), rng.choice([0, 0.3, 0.6, 1])
    count, pitch = min(sheet.width // cell, rng.randint(5, 24)), cell + rng.choice([0, 0, cell // 3])
    for top in range(0, sheet.height - cell if count > 1 else 0, pitch):
        for x in range(0, count * cell + 1, cell):
            writer.rule(sheet, x, top, 0, top + cell, weight)
        for y in (top, top + cell):
            writer.rule(sheet, 0, y, count * cell, 0, weight)
        letters = [writer.text(0, Content.LETTERS) for _ in range(rng.choice([count, rng.randint(2, count)]))]
        line, column = np.zeros((len(letters[0]), (count + 1) * cell), np.uint8), 0
        for letter in letters:
            if column < count:
                line[:, column * cell :][:, : min(letter.shape[1], cell)] = letter[:, :cell]
                end, column = column * cell + letter.shape[1], column + rng.choice([1, 1, 1, 2])
        sheet.write(line[:, :end], (cell - size) / 2, top + cell / 2, writer.pen)


def headings(sheet: Sheet, writer: Writer) -> None:
    """A few short lines of various sizes with room around them, as on a slide, a sign or a diagram."""
    rng, top = writer.rng, 0.0
    while True:
        own = writer.restyled().resized(rng.choice([1, 1, rng.uniform(0.7, 2.6)]))
        size, align = own.size, rng.choice([0, 0.5, 0.5, rng.random()])
        middle = top + size * rng.uniform(0.55, 1.5)
        if middle + 0.6 * size > sheet.height or size > 64 or sheet.width < 1.5 * size:
            return
        width = min(sheet.width, size * rng.choice([1.2, 2.5, 4, 6, 9, 14]))
        ink = _cell(own, width, rng.choices(["full", "figures", "label"], [6, 1.5, 1.5])[0])
        if rng.random() < 0.06 and own.style.square:
            ink = own.spaced(min(sheet.width, 10 * size), min(rng.randint(3, 6), int(sheet.width / size)))
        left, top = align * (sheet.width - ink.shape[1]), middle + size * rng.uniform(0.5, 1.2)
        if rng.random() < 0.3:  # On a plate, or in a frame.
            own, pad = own.on(rng.uniform(0, 255)) if rng.random() < 0.7 else own, size * rng.uniform(0.1, 1)
            corners = (
                (round(left - pad), round(middle - 0.65 * size)),
                (round(left + ink.shape[1] + pad), round(middle + 0.65 * size)),
            )
            sheet.fill(*corners[0], *corners[1], own.ground)
            if rng.random() < 0.5:
                cv2.rectangle(sheet.tone, *corners, own.pen.tone, 1)
            top += 0.2 * size
        own.place(sheet, ink, 0, sheet.width, middle, align)


def page_numbers(sheet: Sheet, writer: Writer) -> None:
    """A figure or two alone on the paper, often between dashes."""
    rng, size = writer.rng, writer.size
    for middle in _rows(sheet, size, rng.uniform(4, 8)):
        for left in np.arange(0, sheet.width - 4 * size, size * rng.uniform(10, 20)).tolist():
            own = writer.restyled(handwritten=False)
            ink = own.text(size * rng.choice([0, 0, 0, 1.2]), Content.FIGURES)
            if rng.random() < 0.65:
                dash = own.dots(size * rng.uniform(0.3, 0.9), 1, rng.uniform(0, 0.1), 1)
                ink = own.joined([dash, ink, dash], [rng.uniform(0.15, 0.7)] * 2)
            sheet.write(ink, left + size * rng.uniform(0, 2), middle, own.pen)


Block = Callable[[Sheet, Writer], None]
SHARES: dict[Block, float] = {
    paragraphs: 38, table: 19, headings: 20, receipt: 8, vertical_writing: 10, form: 8, contents: 5, squared_paper: 2.5,
    page_numbers: 7, figures: 8,
}  # fmt: skip
