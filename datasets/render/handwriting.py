"""Makes handwriting of typefaces: letters from several faces, joined, warped, and drawn again with one pen.

No script may get a face or a kind of damage that its relatives lack, or a network tells them apart by that. So
Cyrillic and Greek borrow the letters that they share with cursive Latin, for which there are far more faces.
"""

import math
from functools import cache, lru_cache
from random import Random

import cv2
import numpy as np
import regex

from datasets.render import damage
from datasets.render.faces import Face, Urn
from datasets.render.glyphs import EAST_ASIAN, RIGHT_TO_LEFT, Glyph, draw
from docsort.types import Gray

EM = 40
BODY = 18  # Pixels: the height of a letter without ascender or descender.
_BODY_LETTERS = {"Latn": "o", "Cyrl": "о", "Grek": "ο", "Hebr": "ס", "Armn": "ո", "Geor": "ი"}
_STEM_LETTERS = {"Latn": "nhmu", "Cyrl": "нпши", "Grek": "ηιπμ"}
_LATIN_TWINS = dict(zip("аеорсухиптдАЕОСХМКНВ", "aeopcyxunmgAEOCXMKHB", strict=True))
_LATIN_TWINS |= zip("αοιυνηκρχωγτάίόύήΑΒΕΚΜΝΟΤ", "aoıvvnupxwyláíóúńABEKMNOT", strict=True)
_CURSIVE_FORMS = dict(zip("πθβκ", "ϖϑϐϰ", strict=True))
_JOINING = {"Latn": 0.6, "Cyrl": 0.65, "Grek": 0.4, "Armn": 0.4, "Geor": 0.3, "Jpan": 0.3}  # Of the writers.
_HEADLINED = {"Deva": 0.15, "Beng": 0.5, "Guru": 0.15}  # The share of the writers who neglect the headline.
_ARABIC_PART = regex.compile(r"[^\W\dاأإآدذرزژوؤةڈڑے]*[اأإآدذرزژوؤةڈڑے]\p{M}*|[^\W\d]+|.")
_NEIGHBOURS = np.array([[8, 4, 2], [16, 0, 1], [32, 64, 128]], np.float32)  # Anticlockwise from the right.


def hand_pieces(text: str, script: str) -> list[str]:
    """What a hand writes without lifting the pen, from left to right."""
    parts: list[str]
    if script in ("Syrc", "Mong"):
        parts = regex.findall(r"\w+|.", text)
    else:
        parts = _ARABIC_PART.findall(text) if script == "Arab" else regex.findall(r"\X", text)
    return parts[::-1] if script in RIGHT_TO_LEFT else parts


@cache
def _measures(face: Face, script: str) -> tuple[float, float]:
    """The em at which a face's letters have the common height, and its slant."""
    body = draw(face, _BODY_LETTERS[script], EM) if script in _BODY_LETTERS else None
    stems = [glyph for letter in _STEM_LETTERS.get(script, "") if (glyph := draw(face, letter, EM))]

    def uprightness(slant: float) -> float:
        upright = (glyph.mapped(np.array([[1, slant], [0, 1]]), (0, 0), (0, 0)) for glyph in stems)
        return sum(float(np.square(glyph.ink.sum(axis=0, dtype=np.float32)).sum()) for glyph in upright)

    slant = max(np.arange(0, 0.8, 0.1).tolist(), key=uprightness)
    return min(round(EM * BODY / len(body.ink)), 1.8 * EM) if body else EM, slant


@lru_cache(maxsize=100_000)
def _upright(face: Face, text: str, script: str) -> Glyph | None:
    em, slant = _measures(face, script)
    glyph = draw(face, text, em, shaped=len(text) > 1, fitted=script in EAST_ASIAN)
    return glyph.mapped(np.array([[1, slant], [0, 1]]), (0, 0), (0, 0)) if glyph and slant else glyph


class Writer:
    """One person, who takes each letter from one of a few `faces` and never draws it the same way twice."""

    def __init__(self, rng: Random, script: str, faces: Urn[Face], latin_faces: Urn[Face]) -> None:
        self.rng, self.script = rng, script
        self.faces = [faces.draw(rng) for _ in range(4)]
        self.latin_face = latin_faces.draw(rng)
        self.mixing = rng.choice([0, 0.3, 0.7] if script in (*_BODY_LETTERS, *EAST_ASIAN) else [0, 0, 0.3])
        self.borrowing = rng.choice([0, 0.5, 0.9] if script == "Cyrl" else [0, 0.3, 0.7])
        self.forms = rng.choice([{}, _CURSIVE_FORMS])
        self.unevenness = rng.uniform(0.15, 1.15)
        self.joins = rng.random() < _JOINING.get(script, 0)
        self.spacing = rng.uniform(-1, 6) if self.joins else rng.gauss(0, 2) * (script != "Syrc")

    def glyph(self, text: str) -> Glyph | None:
        rng, spread = self.rng, self.unevenness
        if text in _LATIN_TWINS and rng.random() < self.borrowing:
            glyph = _upright(self.latin_face, _LATIN_TWINS[text], "Latn")
        else:
            faces = rng.sample(self.faces, len(self.faces)) if rng.random() < self.mixing else self.faces
            forms = self.forms.get(text, text), text
            glyph = next(
                filter(None, (_upright(face, form, self.script) for face in faces for form in forms)), None
            )
        if glyph is None:
            return None
        zoom, breadth = math.exp(rng.gauss(0, 0.09 * spread)), math.exp(rng.gauss(0, 0.12 * spread))
        lean, rise = (
            rng.gauss(0, 0.1 * spread),
            rng.gauss(0, 0.07 * spread * min(EM / (glyph.advance + 1), 1)),
        )
        advance, middle = glyph.advance * zoom * breadth, -BODY / 2
        linear = zoom * np.array([[breadth, lean], [rise, 1]])
        moved = glyph.mapped(
            linear, (glyph.advance / 2, middle), (advance / 2, middle + rng.gauss(0, spread))
        )
        return moved._replace(advance=advance + self.spacing + rng.gauss(0, spread))

    def join(self, canvas: Gray, baseline: int, before: slice, after: slice) -> None:
        """Draws the stroke that leads from one letter's columns to the next's, if this writer makes it."""
        if not self.joins or self.rng.random() < 0.2:
            return
        ends = []
        for columns, last, top in ((before, -1, BODY // 2), (after, 0, self.rng.choice([BODY, BODY // 2]))):
            xs, ys = np.nonzero(canvas[baseline - top : baseline - top + BODY // 2, columns].T > 127)
            if not len(xs):
                return
            ends.append((columns.start + xs[last], baseline - top + ys[last]))
        sag = np.add(np.mean(ends, axis=0), (0, self.rng.uniform(0, 3)))
        cv2.polylines(canvas, [np.array([ends[0], sag, ends[1]], np.int32)], False, 255, 2)

    def finish(self, ink: Gray, baseline: int) -> Gray:
        """A line of this writer's glyphs, as it comes out on paper."""
        rng = self.rng
        if rng.random() < _HEADLINED.get(self.script, 0):
            ink = _with_broken_headline(ink, rng)
        reach = rng.uniform(0.85, 2 if self.joins else 1.5) if self.script in _BODY_LETTERS else 1
        ink = _warped(ink, rng, baseline, reach, self.unevenness)
        return with_pen(ink, rng) if rng.random() < (0.5 if self.script in EAST_ASIAN else 0.8) else ink


def _with_broken_headline(ink: Gray, rng: Random) -> Gray:
    row, ink = int(ink.sum(axis=1).argmax()), ink.copy()
    gaps = damage.swell(rng, 1, ink.shape[1], 12)[0] > rng.uniform(-1.2, 0.4)
    ink[max(row - 3, 0) : row + 4, gaps & (ink[min(row + 4, len(ink) - 1)] < 128)] = 0
    return ink


def _warped(ink: Gray, rng: Random, baseline: int, reach: float, unevenness: float) -> Gray:
    """Strokes bend, the baseline wanders, and ascenders and descenders grow `reach` times as long."""
    height, width = ink.shape
    rows = np.arange(height, dtype=np.float32)
    body = rows.clip(baseline - BODY - 2, baseline + 2)

    def bends() -> np.ndarray:
        return unevenness * (
            0.9 * damage.swell(rng, height, width, 9) + 1.8 * damage.swell(rng, height, width, 22)
        )

    xs = np.arange(width, dtype=np.float32) + bends()
    ys = (body + (rows - body) / reach)[:, None] + bends() + 1.5 * damage.swell(rng, 1, width, 70)
    return np.asarray(cv2.remap(ink, xs, ys, cv2.INTER_LINEAR), np.uint8)


@cache
def _survivors() -> list[Gray]:
    """For each of the two passes of Guo and Hall's thinning (1989, A1), 1 for the neighbourhoods that stay."""
    x = (np.arange(256)[:, None] >> np.arange(8) & 1).astype(np.bool_)
    sides, corners, next_sides = x[:, ::2], x[:, 1::2], np.roll(x[:, ::2], -1, axis=1)
    crossings = (~sides & (corners | next_sides)).sum(axis=1)
    count = np.minimum((sides | corners).sum(axis=1), (corners | next_sides).sum(axis=1))
    simple = (crossings == 1) & (count >= 2) & (count <= 3)
    facing = [(x[:, at + 1] | x[:, at + 2] | ~x[:, at - 1]) & x[:, at] for at in (0, 4)]
    return [np.asarray(~simple | kept, np.uint8) for kept in facing]


def with_pen(ink: Gray, rng: Random) -> Gray:
    """Strokes are thinned to their middle lines, and drawn again with a round pen or a broad nib."""
    path = np.asarray(ink > 70, np.uint8)
    for survivors in _survivors() * 3:
        path &= np.asarray(cv2.LUT(cv2.filter2D(path, -1, _NEIGHBOURS), survivors), np.uint8)
    if rng.random() < 0.15:
        nib = np.zeros((5, 5), np.uint8)
        cv2.line(
            nib, *rng.choice([((0, 3), (3, 0)), ((1, 4), (3, 0)), ((0, 1), (3, 3)), ((0, 2), (3, 1))]), 1
        )
        path = np.asarray(cv2.dilate(path, nib), np.uint8)
    radius = rng.uniform(1.4, 2.1) if rng.random() < 0.06 else rng.triangular(0.5, 1.45, 0.65)
    pressure = 1 + rng.uniform(0, 0.3) * damage.swell(rng, len(ink), ink.shape[1], 14)
    level = damage.blurred(path.astype(np.float32), radius) * pressure * (radius * rng.uniform(2.5, 3.9))
    return np.asarray(np.clip(level * 290 - 35, 0, 255), np.uint8)
