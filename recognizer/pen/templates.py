"""The pen strokes of each letter in native order, and syllables written with them."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from recognizer.hangeul.layouts import LETTERS, Box, place, read_table
from recognizer.types import Ink, Stroke

_VERSION = 1
_GRID = 10
_ARC_POINTS = 25
_ROUNDINGS = 2
_THIN = 0.2  # ㅡ and ㅣ are thinner than this share of their length, and are not stretched across


@dataclass(frozen=True, eq=False)
class Form:
    """One way to write a letter, in about the unit square."""

    letter: str
    strokes: Ink
    cursive: bool


@cache
def forms(letter: str) -> tuple[Form, ...]:
    """The ways to write one of `layouts.LETTERS`; the first is the one taught in school."""
    return tuple(form for form in all_forms() if form.letter == letter)


@cache
def all_forms() -> tuple[Form, ...]:
    table = read_table(Path(__file__).with_suffix(".toml"), _VERSION)
    return tuple(
        Form(letter, tuple(map(_parse_stroke, text.split("|"))), style == "cursive")
        for letter in LETTERS
        for style in ("printed", "cursive")
        for text in table[style].get(letter, ())
    )


def write(text: str) -> Ink:
    """A syllable or lone jamo as it is taught in school, in the unit square."""
    return tuple(stroke for letter, box in place(text) for stroke in fit(forms(letter)[0].strokes, box))


def fit(strokes: Ink, box: Box) -> Ink:
    """The strokes stretched to fill the box."""
    points = np.concatenate(strokes)
    low, high = points.min(axis=0), points.max(axis=0)
    corner, opposite = np.array(box[:2]), np.array(box[2:])
    scale = (opposite - corner) / np.maximum(high - low, _THIN * (high - low).max())
    return tuple((stroke - (low + high) / 2) * scale + (corner + opposite) / 2 for stroke in strokes)


def round_corners(stroke: Stroke) -> Stroke:
    """Chaikin's corner cutting, which keeps both ends."""
    for _ in range(_ROUNDINGS):
        near, far = 0.75 * stroke[:-1] + 0.25 * stroke[1:], 0.25 * stroke[:-1] + 0.75 * stroke[1:]
        stroke = np.vstack([stroke[:1], np.hstack([near, far]).reshape(-1, 2), stroke[-1:]])
    return stroke


def _parse_stroke(text: str) -> Stroke:
    words = text.split()
    points = np.array([word.split(",") for word in words if "," in word], np.float64)
    if words[0] == "O":
        centre, radii, (start, turn) = points
        angles = np.radians(np.linspace(start, start + turn, _ARC_POINTS))
        points = centre + radii * np.column_stack([np.cos(angles), -np.sin(angles)])
    elif words[0] == "~":
        points = round_corners(points)
    return points / _GRID
