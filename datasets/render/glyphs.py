"""Draws characters and words, and sets them along a line. Ink is 255 on 0."""

import math
import unicodedata
from functools import cache, lru_cache
from itertools import groupby
from random import Random
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFont

from datasets.render.faces import Face
from docsort.types import Gray

SQUARE_HEIGHT, SQUARE_MIDDLE = 33 / 36, 13 / 36
"""In ems: the height of an East Asian character's ink, and that of its middle above the baseline."""
EAST_ASIAN = ("Hans", "Hant", "Jpan", "Kore")
UNSHAPED = {
    *EAST_ASIAN,
    "Latn",
    "Cyrl",
    "Grek",
    "Geor",
    "Armn",
    "Ethi",
    "Copt",
    "Cher",
    "Cans",
    "Tfng",
    "Zyyy",
}
"""The scripts that can be set one character at a time. The letters of the others join or change places."""
RIGHT_TO_LEFT = {"Arab", "Hebr", "Syrc"}

_FULL_SQUARES = ("한정각전상할", "中本年事")
_TAIL_SHARE = 0.015  # Of the ink, left above and below the text's measured height, as in the line finder.


class Glyph(NamedTuple):
    """A character or word, cropped to its ink. `left` and `top` count from the pen on the baseline."""

    ink: Gray
    left: int
    top: int
    advance: float

    def mapped(
        self, linear: NDArray[np.floating], about: tuple[float, float], to: tuple[float, float]
    ) -> "Glyph":
        """Turned, slanted or resized by a 2 x 2 matrix about one point, which moves to another."""
        height, width = self.ink.shape
        shift = linear @ (self.left - about[0], self.top - about[1]) + to
        corners = linear @ ((-1, width, -1, width), (-1, -1, height, height)) + shift[:, None]
        start = np.floor(corners.min(axis=1))
        size = (np.ceil(corners.max(axis=1)) - start + 1).astype(int).tolist()
        ink = np.asarray(cv2.warpAffine(self.ink, np.column_stack([linear, shift - start]), size), np.uint8)
        x, y, width, height = cv2.boundingRect(ink)
        if not width:
            return self
        return Glyph(ink[y : y + height, x : x + width], int(start[0]) + x, int(start[1]) + y, self.advance)

    def unsteady(self, rng: Random, em: float) -> "Glyph":
        """As a hand would write it this time."""
        angle, zoom = math.radians(rng.gauss(0, 5)), rng.uniform(0.8, 1.12)
        cosine, sine = zoom * math.cos(angle), zoom * math.sin(angle)
        x, y = self.advance / 2, -SQUARE_MIDDLE * em
        return self.mapped(
            np.array([[cosine, sine], [-sine, cosine]]), (x, y), (x, y + rng.gauss(0, em / 24))
        )

    def laid_down(self, character: str, em: float) -> "Glyph":
        """As it looks when a column of vertical writing is turned anticlockwise into a line."""
        y = -round(SQUARE_MIDDLE * em)
        corner = round(0.55 * em) * (character in "、。，．")  # These stand in the top right of their square.
        about, to = (self.advance // 2, y), (em // 2 - corner, y - corner)
        return self.mapped(np.array([[0.0, 1], [-1, 0]]), about, to)._replace(advance=em)


@cache
def _font(face: Face, em: float, shaped: bool, fitted: bool) -> tuple[ImageFont.FreeTypeFont, int]:
    """The font, and the rows by which to lower its glyphs."""
    font = face.load(em, shaped=shaped)
    for probes in filter(face.covers, _FULL_SQUARES) if fitted else ():
        _, top, _, bottom = np.mean([font.getbbox(probe, anchor="ls") for probe in probes], axis=0)
        if bottom - top > em / 3:  # Some faces list characters that they leave blank.
            zoom = SQUARE_HEIGHT * em / (bottom - top)
            return face.load(em * zoom, shaped=shaped), -round(SQUARE_MIDDLE * em + zoom * (top + bottom) / 2)
    return font, 0


@lru_cache(maxsize=400_000)
def draw(
    face: Face, text: str, em: float, *, shaped: bool = False, fitted: bool = False, form: str = ""
) -> Glyph | None:
    """None when the face lacks some of the text, or draws nothing for it.

    Some East Asian faces fill far less of the em than others; `fitted` makes them all fill the same rows.
    With `shaped`, `form` names an OpenType feature, such as `onum`, or a language with its own letters, such as `bg`.
    """
    if not face.covers(text):
        subset = next((subset for subset in face.subsets if subset.covers(text)), None)
        return draw(subset, text, em, shaped=shaped, fitted=fitted, form=form) if subset else None
    font, drop = _font(face, em, shaped, fitted)
    features, language = ([form], None) if len(form) == 4 else (None, form or None)
    try:
        mask, (left, top) = font.getmask2(text, "L", features=features, language=language, anchor="ls")
    except ValueError:  # Shaping has left no glyph, as it may of a lone joiner.
        return None
    if (box := mask.getbbox()) is None:
        return None
    ink = np.asarray(Image.Image()._new(mask).crop(box))
    return Glyph(ink, left + box[0], top + box[1] + drop, font.getlength(text, "", None, features, language))


def on_white(face: Face, character: str, em: float, side: int) -> Gray:
    """A character in the middle of a white square."""
    square = np.zeros((side, side), np.uint8)
    if glyph := draw(face, character, em):
        height, width = glyph.ink.shape
        paste(square, glyph.ink, (side - width) // 2, (side - height) // 2)
    return ~square


def space_width(face: Face, em: float) -> float:
    return _font(face, em, False, False)[0].getlength(" ")


def pieces(text: str, script: str) -> list[str]:
    """What is drawn at one go, from left to right: characters, or a shaped script's words, signs and spaces."""

    def kind(character: str) -> tuple[bool, bool]:
        return character.isspace(), unicodedata.category(character)[0] in "LM"

    parts = list(text) if script in UNSHAPED else ["".join(run) for _, run in groupby(text, kind)]
    return parts[::-1] if script in RIGHT_TO_LEFT else parts


def paste(canvas: Gray, ink: Gray, left: int, top: int) -> None:
    """Adds ink to a canvas, leaving out what falls outside it."""
    place = canvas[max(top, 0) : max(top + len(ink), 0), max(left, 0) : max(left + ink.shape[1], 0)]
    np.maximum(place, ink[max(-top, 0) :, max(-left, 0) :][: len(place), : place.shape[1]], out=place)


class Galley:
    """A line that is being set. `pen` is the column of the next glyph, and `tracking` is added after each."""

    def __init__(self, rows: int, columns: int, baseline: int, em: float, tracking: float = 0) -> None:
        self.canvas = np.zeros((rows, columns), np.uint8)
        self.baseline, self.em, self.tracking = baseline, em, tracking
        self.pen = em / 4

    def fits(self, glyph: Glyph) -> bool:
        return self.pen + max(glyph.advance, glyph.left + glyph.ink.shape[1]) < self.canvas.shape[1]

    def put(self, glyph: Glyph) -> slice:
        """Sets a glyph and moves on. Returns the columns that the pen has passed."""
        start = int(self.pen)
        paste(self.canvas, glyph.ink, start + glyph.left, self.baseline + glyph.top)
        self.pen += max(glyph.advance + self.tracking * (1 if glyph.advance > 0.8 * self.em else 0.5), 0)
        return slice(start, int(self.pen) + 1)

    def ink(self) -> Gray:
        """What has been set so far, with a quarter em of room at either end."""
        return self.canvas[:, : int(self.pen + self.em / 4)].copy()


def text_rows(ink: Gray) -> tuple[int, int]:
    """The top and the bottom of a line's text, as the line finder would measure them."""
    rows = np.cumsum(ink.sum(axis=1))
    top, bottom = np.searchsorted(rows, [rows[-1] * _TAIL_SHARE, rows[-1] * (1 - _TAIL_SHARE)])
    return int(top), int(bottom) + 1


def dotted(ink: Gray, pitch: int, dot: tuple[int, int], level: float = 0.4) -> Gray:
    """As a dot-matrix or thermal printer prints it, with a dot of these rows and columns every `pitch` pixels.

    A dot is printed where the ink reaches `level` of its darkest.
    """
    whole = np.pad(ink, [(0, -side % pitch) for side in ink.shape])
    cells = cv2.resize(whole, None, fx=1 / pitch, fy=1 / pitch, interpolation=cv2.INTER_AREA)
    cell = np.zeros((pitch, pitch), np.uint8)
    cell[: dot[0], : dot[1]] = 255
    return np.asarray(np.kron(cells > level * cells.max(), cell)[: len(ink), : ink.shape[1]], np.uint8)
