"""Handwriting for lines: faces made from people's hands, people's own syllables, and invented hands.

Glyphs are kept at twice the canvas's size, so that a pen can be made thinner and a glyph turned without loss.
"""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from random import Random

import cv2
import numpy as np

from datasets.line.canvas import BASELINE, MIDDLE, SYLLABLE_HEIGHT
from datasets.line.typefaces import GlyphSource, Typeface
from datasets.render.faces import faces, faces_in
from datasets.render.glyphs import Glyph
from datasets.syllable import synthetic_hands
from recognizer.hangeul.jamo import is_syllable, to_indices
from recognizer.types import Gray

ZOOM = 2
_CENTRE = MIDDLE - BASELINE
_HOLD_OUT_EVERY = 10
_NEW_INVENTIONS = 0.25  # The share of invented syllables that are written anew, and not taken from the cache.
_MAX_INVENTIONS = 12  # Kept for each syllable.
_CROSS = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))
_UNFIT_LATIN = ("Z003", "Joscelyn", "Ecolier_court", "Kristi")


def hand_fonts(folder: Path, *, held_out: bool) -> list[Typeface]:
    """Every tenth face is kept out of training, for the report on handwriting."""
    files = enumerate(sorted(folder.glob("*.woff2")))
    return [
        Typeface(face, ZOOM)
        for face in faces_in(p for i, p in files if (i % _HOLD_OUT_EVERY == 0) == held_out)
    ]


def _as_glyph(ink: Gray, syllable: str) -> Glyph:
    """A syllable that was written alone, at the size that it would have in a line."""
    left, top, width, height = cv2.boundingRect((ink > 60).astype(np.uint8))
    has_final = to_indices(syllable)[2] > 0
    factor = ZOOM * SYLLABLE_HEIGHT * (1.03 if has_final else 0.86) / max(height, 0.85 * width, 1)
    size = max(round(width * factor), 2), max(round(height * factor), 2)
    ink = np.asarray(cv2.resize(ink[top : top + height + 1, left : left + width + 1], size), np.uint8)
    return Glyph(ink, 3, ZOOM * _CENTRE - size[1] // 2, size[0] + 6)


class WrittenSyllables:
    """People's syllables from an npz file of `images` (dark on light) and `labels`."""

    def __init__(self, file: Path, random: Random) -> None:
        self.random = random
        self.glyphs: defaultdict[str, list[Glyph]] = defaultdict(list)
        with np.load(file) as data:
            for image, label in zip(data["images"], data["labels"].tolist(), strict=True):
                ink = np.asarray(cv2.normalize(~image, image, -25, 280, cv2.NORM_MINMAX), np.uint8)
                if is_syllable(label):
                    self.glyphs[label].append(_as_glyph(ink, label))

    def glyph(self, character: str) -> Glyph | None:
        return self.random.choice(self.glyphs[character]) if character in self.glyphs else None


class InventedSyllables:
    def __init__(self, random: Random) -> None:
        self.random = random
        self.glyphs: defaultdict[str, list[Glyph]] = defaultdict(list)

    def glyph(self, character: str) -> Glyph | None:
        if not is_syllable(character):
            return None
        random, kept = self.random, self.glyphs[character]
        if kept and random.random() > _NEW_INVENTIONS:
            return random.choice(kept)
        kept.append(
            _as_glyph(synthetic_hands.draw(synthetic_hands.write(character, random, {}), random), character)
        )
        del kept[:-_MAX_INVENTIONS]
        return kept[-1]


def _with_pen(ink: Gray, width: float) -> Gray:
    """The glyph with strokes about `width` pixels wide, so that glyphs from several sources match."""
    area = cv2.sumElems(ink)[0]
    outline = area - cv2.sumElems(cv2.erode(ink, _CROSS, borderValue=0))[0]
    present = 2.2 * area / max(outline, 1)
    change = max(round(width - present), -int(0.45 * present))
    if not change:
        return ink
    reshape = cv2.dilate if change > 0 else cv2.erode
    return np.asarray(reshape(ink, np.ones((min(abs(change), 3) + 1,) * 2, np.uint8)), np.uint8)


class Hand:
    """One writer, who never draws a character the same way twice. The first source that has a glyph gives it."""

    def __init__(self, sources: Sequence[GlyphSource], random: Random) -> None:
        self.sources, self.random = sources, random
        self.unevenness = random.uniform(0.2, 1.1)
        self.slant, self.rise = random.gauss(0, 0.07), random.gauss(0.02, 0.05)
        self.width = random.lognormvariate(0, 0.12)
        self.figure_size = random.uniform(0.85, 1.4)
        self.figure_gap = random.choice(
            [None, random.uniform(-1, 5)]
        )  # Faces space their digits evenly; people do not.
        self.pen_width = random.triangular(2.8, 8, 3.6)

    def glyph(self, character: str) -> Glyph | None:
        glyph = next(filter(None, (source.glyph(character) for source in self.sources)), None)
        if glyph is None:
            return None
        ink = _with_pen(glyph.ink, self.pen_width)
        noise, spread = self.random.gauss, self.unevenness
        scale = noise(1, 0.07 * spread) * (self.figure_size if character.isdigit() else 1) / ZOOM
        wide, high = scale * self.width * noise(1, 0.06 * spread), scale * noise(1, 0.05 * spread)
        lean, rise = -scale * noise(self.slant, 0.06 * spread), -scale * noise(self.rise, 0.05 * spread)
        rows, columns = ink.shape
        width = int(wide * columns + abs(lean) * rows) + 2
        height = int(high * rows + abs(rise) * columns) + 2
        shift = (width - wide * columns - lean * rows) / 2, (height - rise * columns - high * rows) / 2
        ink = np.asarray(
            cv2.warpAffine(ink, np.array([[wide, lean, shift[0]], [rise, high, shift[1]]]), (width, height)),
            np.uint8,
        )
        centre = _CENTRE + (glyph.top + rows / 2 - ZOOM * _CENTRE) * high
        if character.isdigit() and self.figure_gap is not None:
            return Glyph(ink, 0, round(centre - height / 2), width - 2 + self.figure_gap)
        left = (glyph.left + columns / 2) * wide - width / 2
        return Glyph(ink, round(left), round(centre - height / 2), glyph.advance * wide)


class Hands:
    """`folder` holds `hand-fonts/` and `handwriting-train.npz`; without it, only free faces and invented hands."""

    def __init__(self, random: Random, folder: Path | None) -> None:
        self.random = random
        self.free = [Typeface(face, ZOOM) for face in faces("Kore") if face.handwritten]
        self.latin = [
            Typeface(f, ZOOM) for f in faces("Latn") if f.handwritten and f.family not in _UNFIT_LATIN
        ]
        self.invented = InventedSyllables(random)
        self.faces = hand_fonts(folder / "hand-fonts", held_out=False) if folder else self.free
        self.written = WrittenSyllables(folder / "handwriting-train.npz", random) if folder else self.invented

    def choose(self) -> Hand:
        """People's faces lack most syllables, so other faces and invented hands fill in."""
        random = self.random
        firsts: list[GlyphSource] = [
            random.choice(self.faces),
            random.choice(self.free),
            self.written,
            self.invented,
        ]
        first = random.choices(firsts, [50, 12, 20, 18])[0]
        latin = [_OnlyAscii(random.choice(self.latin))] if random.random() < 0.2 else []
        return Hand(
            [*latin, first, *random.sample(self.faces, 6), self.invented, random.choice(self.free)], random
        )


class _OnlyAscii:
    def __init__(self, face: Typeface) -> None:
        self.face = face

    def glyph(self, character: str) -> Glyph | None:
        return self.face.glyph(character) if character.isascii() else None
