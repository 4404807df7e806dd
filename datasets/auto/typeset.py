"""Sets clean lines of print and handwriting, and says for every column of pixels what stands there."""

import random
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache

import cv2
import numpy as np
from numpy.typing import NDArray

from datasets.auto import prose
from datasets.auto.typecase import BLACKLETTER, Typecase
from datasets.render import glyphs, handwriting
from datasets.render.glyphs import EAST_ASIAN, UNSHAPED, Galley, text_rows
from docsort.auto.glyphs import Glyph
from docsort.types import Gray

EM = 36
CANVAS = 96
BASELINE = 60
NUMBERS = "Zyyy"
SPELT = "abcdefghijklmnopqrstuvwxyzабвгдежзийклмнопрстуфхцчшщъыьэюяαβγδεζηθικλμνξοπρςστυφχψωאבגדהוזחטיךכלםמןנסעףפץצקרשת"
"""The letters that the network learns to name. That is of no use afterwards, but teaches it what to look at."""
_GLYPHS = {"HIRAGANA": Glyph.KANA, "KATAKANA": Glyph.KANA, "HANGUL": Glyph.HANGEUL, "ORIYA": Glyph.ODIA}
_TURN_WITH_THE_COLUMN = set("ー（）「」《》()[]〜…—-")
_GUEST_SHARE = 0.12  # Of the printed lines in other scripts, those with a Latin word.


@dataclass(frozen=True)
class SetLine:
    """`ink` is 255 on 0, with the text between the rows `top` and `bottom`.

    `labels` has a row for each column: its class, its quarter turns, its Han character's number, and its letter's
    place in `SPELT`. The last two count from 1.
    """

    ink: Gray
    labels: NDArray[np.int64]
    top: int
    bottom: int
    handwritten: bool = False

    @classmethod
    def all_of(cls, glyph: Glyph, ink: Gray, half_height: int) -> "SetLine":
        labels, middle = np.tile([glyph, 0, 0, 0], (ink.shape[1], 1)), len(ink) // 2
        return cls(ink, labels, middle - half_height, middle + half_height)


@cache
def _labels(piece: str) -> tuple[int, int, int, int]:
    first = piece[0]
    if prose.is_han(first):
        return Glyph.HAN, 0, prose.han_numbers().get(first, 0), 0
    if unicodedata.category(first) not in {"Lu", "Ll", "Lo", "Mn", "Mc"} or first in "ºª":
        return Glyph.NEUTRAL, 0, 0, 0
    name = unicodedata.name(first, "?").removeprefix("FULLWIDTH ").removeprefix("HALFWIDTH ").split()[0]
    bare = unicodedata.normalize("NFD", piece.lower())[0] if len(piece) == 1 else "?"
    return _GLYPHS.get(name) or Glyph.__members__.get(name, Glyph.UNKNOWN), 0, 0, SPELT.find(bare) + 1


class _Line(Galley):
    """A galley that keeps the labels of its columns."""

    def __init__(self, em: int, tracking: float, script: str, vertical: bool) -> None:
        super().__init__(CANVAS, 16 * em, BASELINE, em, tracking)
        self.labels = np.zeros((self.canvas.shape[1], 4), np.int64)
        self.neutral, self.vertical = script == NUMBERS, vertical

    def add(self, piece: str, glyph: glyphs.Glyph | None) -> slice | None:
        if glyph is None or not self.fits(glyph):
            return None
        laid_down = self.vertical and piece not in _TURN_WITH_THE_COLUMN and not re.match("[A-Za-z]", piece)
        columns = self.put(glyph.laid_down(piece, self.em) if laid_down else glyph)
        # The letters of a formula belong to no language.
        self.labels[columns] = _labels("0" if self.neutral else piece)
        self.labels[columns, 1] = laid_down
        return columns

    def finished(self, ink: Gray, handwritten: bool) -> SetLine | None:
        top, bottom = text_rows(ink)
        labels = self.labels[: ink.shape[1]].copy()
        return SetLine(ink, labels, top, bottom, handwritten) if bottom - top >= EM // 5 else None


def _text(rng: random.Random, script: str, capitals: float) -> str:
    if script == NUMBERS:
        if rng.random() < 0.45:
            return prose.formula(rng)
        return "".join(prose.number(rng) + " " * rng.randint(1, 5) for _ in range(5))
    text = prose.stretch(rng, script, 14 if script in EAST_ASIAN else 28, capitals)
    return text[: rng.randint(2, 6)] if rng.random() < 0.05 else text


def print_line(rng: random.Random, case: Typecase, script: str, vertical: bool = False) -> SetLine | None:
    """A random line in a random face; None when the face lacks the text."""
    face = case.printing(rng.choice(["Latn", "Latn", "Grek", "Hans"]) if script == NUMBERS else script).draw(
        rng
    )
    latin = case.printing("Latn").draw(rng)
    if script in ("Latn", NUMBERS) or (face.covers("a") and rng.random() < 0.65):
        latin = face
    text = _text(rng, script, 0.22)
    if script == "Latn" and rng.random() < 0.025:
        text = prose.machine_readable_zone(rng)
    elif script == NUMBERS and rng.random() < 0.25:
        text = prose.rule(rng)
    if BLACKLETTER.search(str(face.path)):
        text = re.sub(r"s(?=\w)", "ſ" if face.covers("ſ") else "s", text.capitalize())
    pieces = glyphs.pieces(text, script)
    if script not in ("Latn", NUMBERS, *EAST_ASIAN) and rng.random() < _GUEST_SHARE:
        at = rng.choice([at for at, piece in enumerate(pieces) if piece.isspace()] or [0])
        pieces[at:at] = f" {prose.stretch(rng, 'Latn', rng.randint(4, 14), 0.1)} "
    tracking = rng.choices([rng.gauss(0, 1), rng.uniform(2, 10), rng.uniform(10, 36)], [0.87, 0.1, 0.03])[0]
    line = _Line(EM, tracking - rng.uniform(0, 3) * (script == "Kore"), script, vertical)
    word_space = EM * rng.uniform(0.2, 0.6)
    for piece in pieces:
        if piece.isspace():
            line.pen += word_space
        elif line.pen < 14 * EM:
            shaped = script not in UNSHAPED and not piece.isascii()
            line.add(piece, glyphs.draw(latin if piece.isascii() else face, piece, EM, shaped=shaped))
    return line.finished(line.ink(), face.handwritten)


def write_line(rng: random.Random, case: Typecase, script: str, vertical: bool = False) -> SetLine | None:
    """A random line in a random hand."""
    own = "Latn" if script == NUMBERS else script
    writer = handwriting.Writer(rng, own, case.writing(own), case.writing("Latn"))
    writer.joins &= script != NUMBERS and (vertical or script not in EAST_ASIAN)
    line = _Line(handwriting.EM, rng.uniform(-7, 5) * vertical, script, vertical)
    word_space, before = EM * rng.uniform(0.2, 0.9), None
    for piece in handwriting.hand_pieces(_text(rng, script, 0.04), script):
        line.pen += word_space * piece.isspace()
        columns = None if piece.isspace() else line.add(piece, writer.glyph(piece))
        if before and columns and piece.isalpha():
            writer.join(line.canvas, BASELINE, before, columns)
        before = columns
    return line.finished(writer.finish(line.ink(), BASELINE), handwritten=True)


def dotted(rng: random.Random, line: SetLine) -> SetLine:
    """As a dot-matrix or thermal printer prints it, with strokes a single dot wide or as they come."""
    dense = np.isin(line.labels[:, 0], (Glyph.HAN, Glyph.HANGEUL)).any()
    pitch = rng.choice([2, 2, 3] if dense else [2, 3, 3, 4])
    dot = pitch - (rng.random() < 0.8), pitch - (rng.random() < 0.7)
    ink = handwriting.with_pen(line.ink, rng) if rng.random() < 0.5 else line.ink
    return replace(line, ink=glyphs.dotted(ink, pitch, dot, rng.uniform(0.3, 0.5)))


def with_fractions(rng: random.Random, source: SetLine) -> SetLine:
    """A formula with built-up fractions and indices, whose stacks would otherwise pass for Hangeul."""
    band = source.ink[max(source.top - 3, 0) : source.bottom + 3]
    gaps = np.flatnonzero(~band.any(axis=0))

    def snippet(scale: float) -> Gray:
        start = rng.choice(gaps[gaps < max(band.shape[1] - 2 * EM, 1)].tolist() or [0])
        stop = next(iter(gaps[gaps > start + rng.uniform(0.5, 2.5) * EM]), band.shape[1])
        size = (max(round((stop - start) * scale), 1), round(len(band) * scale))
        return np.asarray(cv2.resize(band[:, start:stop], size, interpolation=cv2.INTER_AREA))

    ink, x, middle = np.zeros((2 * CANVAS, 24 * EM), np.uint8), EM // 4, CANVAS
    scale = rng.uniform(0.6, 0.9)
    while x < 12 * EM:
        kind = rng.choice(["fraction", "fraction", "inline", "index"])
        if kind == "fraction":
            over, under = snippet(scale), snippet(scale)
            parts = [(over, middle - len(over) - 2), (under, middle + 3)]
        else:
            part = snippet(scale if kind == "inline" else 0.6 * scale)
            parts = [(part, middle - (len(part) // 2 if kind == "inline" else rng.choice([0, len(part)])))]
        width = min(max(part.shape[1] for part, _ in parts), 8 * EM)
        for part, top in parts:
            left = x + max(width - part.shape[1], 0) // 2
            ink[top : top + len(part), left : left + min(part.shape[1], width)] = part[:, :width]
        if kind == "fraction":
            ink[middle - 1 : middle + 1, x : x + width] = 255
        x += width + rng.randint(0, EM // 4)
    line = SetLine.all_of(Glyph.NEUTRAL, ink[:, :x].copy(), round(len(band) * scale * rng.uniform(0.7, 1)))
    return replace(line, handwritten=source.handwritten)
