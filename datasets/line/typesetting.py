"""Sets a line of text from cached glyphs, and knows where each character went."""

import re
from collections import Counter
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from datasets import fonts, materials
from datasets.line.alphabet import SMALL, VARIANTS
from recognizer.types import Gray

EM = 36
CANVAS_HEIGHT = 72
BASELINE = 49
SIDE = 24
_MAY_BE_WIDE = ("‘’“”", "「」『』", "「」『』", "·")
_MAX_CACHED = 6000  # Glyphs a face.

# Shares of the lines, by family. Serif (Batang, Myeongjo) faces are few, but set most of what is printed.
_SERIF = re.compile("myeongjo|batang|serif|hahmlet|song|shinmun", re.IGNORECASE)
_ROUND = re.compile("gulim|round|dinaru", re.IGNORECASE)
_PLAIN = re.compile("gothic|dotum|dodum|sans|gulim|pretendard|square|d2coding|graphic|gungseo", re.IGNORECASE)
_EXTREME = re.compile("thin|black|heavy|extra|eco", re.IGNORECASE)
_LATIN = re.compile(
    "Liberation|DejaVu|Free|CMU (Serif|Sans Serif|Typewriter Text)$|Nimbus|Carlito|PT |Courier|Garamond"
    "|Libertine O$|C059|P052|URW|Old Standard|Noto (Sans|Serif)$"
)


class Glyph(NamedTuple):
    ink: Gray
    left: int
    top: int
    advance: float


class Placed(NamedTuple):
    """A character and the columns that its ink spans."""

    text: str
    left: float
    right: float
    after_space: bool


class Typeface:
    def __init__(self, font: ImageFont.FreeTypeFont) -> None:
        self.font = font
        self.glyphs: dict[str, Glyph | None] = {}
        self.missing = self._draw("\U0010fffd")

    def _draw(self, character: str) -> Glyph | None:
        canvas = Image.new("L", (2 * EM, CANVAS_HEIGHT))
        ImageDraw.Draw(canvas).text((EM // 3, BASELINE), character, 255, self.font, anchor="ls")
        box = canvas.getbbox()
        if box is None:
            return None
        return Glyph(np.asarray(canvas.crop(box)), box[0] - EM // 3, box[1], self.font.getlength(character))

    def glyph(self, character: str) -> Glyph | None:
        """None when the face draws nothing for the character, or only its sign for a missing one."""
        if character in self.glyphs:
            return self.glyphs[character]
        glyph = self._draw(character)
        if glyph and self.missing and np.array_equal(glyph.ink, self.missing.ink):
            glyph = None
        if len(self.glyphs) < _MAX_CACHED:
            self.glyphs[character] = glyph
        return glyph


def open_face(path: str, index: int = 0) -> Typeface:
    """Hangeul faces are sized by their syllables, since some fill far less of the em than others."""

    def at(size: float) -> Typeface:
        return Typeface(ImageFont.truetype(path, size, index, layout_engine=ImageFont.Layout.BASIC))

    face = at(EM)
    probe = face.glyph("한")
    return at(EM * 0.9 * EM / len(probe.ink)) if probe and len(probe.ink) < 0.8 * EM else face


def _family_and_weight(family: str, style: str) -> tuple[str, str]:
    """Web fonts name each weight as a family of its own."""
    stem = re.sub(r" (Thin|\w*Light|Medium|\w*Bold|Black)$", "", family)
    return stem, family.removeprefix(stem) + style


def _weight(family: str, style: str) -> float:
    if re.search("hahmlet|song|shinmun|yethangul|ligature|_ac", family, re.IGNORECASE):
        return 1.2  # Mannered, or the double of another family.
    usual = (
        5 if _SERIF.search(family) else 4 if _ROUND.search(family) else 2 if _PLAIN.search(family) else 0.35
    )
    return usual * (0.25 if _EXTREME.search(family + style) else 0.6 if "bold" in style.lower() else 1)


@dataclass(frozen=True)
class _Style:
    """Lengths are in pixels."""

    korean: Typeface
    latin: Typeface
    han: Typeface
    spare: Typeface
    tracking: float
    space: float
    script_gap: float  # Word processors add this between Hangeul and ASCII.
    wide_marks: str  # These take a whole em, as in Windows' Korean faces.
    latin_size: float
    latin_drop: int
    stop_size: float  # Of commas and full stops, which differ more between faces than letters do.
    stop_drop: int
    jitter: float


class Typesetter:
    def __init__(self, random: Random) -> None:
        self.random = random
        listed = [
            (str(face.path), face.index, face.family, face.style)
            for face in fonts.faces("Kore")
            if not face.handwritten
        ]
        kopub = sorted(materials.fetch("npm", "font-kopub").rglob("*.ttf"))
        listed += [(str(path), 0, *path.stem.partition("-")[::2]) for path in kopub]
        listed = [(path, index, *_family_and_weight(family, style)) for path, index, family, style in listed]
        sizes = Counter(family for _, _, family, _ in listed)
        self.korean = [open_face(path, index) for path, index, _, _ in listed]
        self.weights = [_weight(family, style) / sizes[family] ** 0.6 for _, _, family, style in listed]
        self.full_weights = [
            weight**0.7 * all(map(face.glyph, "똠뷁쌰"))
            for face, weight in zip(self.korean, self.weights, strict=True)
        ]
        self.complete = [face for face in self.korean if face.glyph("똠") and face.glyph("韓")]
        han = [face for face in fonts.faces("Hant") + fonts.faces("Jpan") if not face.handwritten]
        self.han = [open_face(str(face.path), face.index) for face in han if "Noto" not in face.family]
        latin = [face for face in fonts.faces("Latn") if _LATIN.search(face.family)]
        self.latin = [open_face(str(face.path), face.index) for face in latin]
        self.latin_weights = [0.2 if re.search("Ital|Obli", face.style) else 1 for face in latin]

    def _style(self, every_syllable: bool) -> _Style:
        random = self.random
        korean, second = random.choices(
            self.korean, self.full_weights if every_syllable else self.weights, k=2
        )
        latin = random.choices([korean, second, *random.choices(self.latin, self.latin_weights)], [5, 2, 3])[
            0
        ]
        tracking = random.choices(
            [random.gauss(-0.03, 0.045), random.uniform(-0.2, 0.36), -0.13], [78, 16, 6]
        )[0]
        spaces = random.choices([(0.2, 0.38), (0.38, 0.65), (0.65, 1.3), (0.1, 0.2)], [48, 36, 8, 8])[0]
        # Tracking is added to the space too, and a line is only set very tight to save room.
        space = random.uniform(*((0.09, 0.3) if tracking < -0.1 else spaces)) + max(tracking, 0)
        return _Style(
            korean,
            latin,
            han=random.choice([korean, random.choice(self.han)]),
            spare=random.choice(self.complete),
            tracking=EM * tracking,
            space=EM * space,
            script_gap=EM * min(random.uniform(0.05, 0.28), 0.5 * space) * (random.random() < 0.15),
            wide_marks="".join(marks for marks in _MAY_BE_WIDE if random.random() < 0.2),
            latin_size=random.choice([1, 1, random.uniform(0.82, 1.15)]),
            latin_drop=random.choice([0, 0, 0, -1, 1, -2, 2]),
            stop_size=random.choice([1, random.uniform(0.6, 1.15)]),
            stop_drop=random.choice([0, 0, random.randint(-3, 3)]),
            jitter=random.choice([0.1, 0.1, 0.3, 0.8]),
        )

    def _glyph(self, character: str, style: _Style) -> Glyph | None:
        random = self.random
        if character in VARIANTS and random.random() < 0.15:
            glyph = style.korean.glyph(random.choice(VARIANTS[character]))
            if glyph:
                return glyph
        western = character < "ԯ" and character not in "·°±×÷"
        face = style.latin if western or character in "‘’“”" else style.korean
        if "一" <= character <= "鿿":
            face = style.han
        if character in "\\`":  # Korean faces draw the won sign for these.
            face = random.choice(self.latin)
        glyph = face.glyph(character) or style.spare.glyph(character)
        if glyph is None:
            return None
        if character in style.wide_marks:
            free = EM - glyph.ink.shape[1]
            left = free // 2 if character == "·" else free - 2 if character in "‘“「『" else 2
            return glyph._replace(left=left, advance=EM)
        if character in ",.":
            return _resized(glyph, style.stop_size, style.stop_drop)
        return _resized(glyph, style.latin_size, style.latin_drop) if western else glyph

    def set(self, text: str, limit: int, *, every_syllable: bool) -> tuple[Gray, list[Placed]]:
        """The ink (255) of as much of `text` as fits into `limit` pixels, with SIDE pixels on either side."""
        random, style = self.random, self._style(every_syllable)
        canvas = np.zeros((CANVAS_HEIGHT, limit + 2 * SIDE + 3 * EM), np.uint8)
        placed: list[Placed] = []
        pen, after_space, small = float(SIDE), False, False
        small_size, small_drop = random.uniform(0.55, 0.75), random.choice([-11, -9, -7, 0])
        for character in text:
            after_space |= character == " " and bool(placed)
            small ^= character == SMALL
            glyph = None if character in (" ", SMALL) else self._glyph(character, style)
            if glyph is None:
                continue
            if small:
                glyph = _resized(glyph, small_size, small_drop)
            if after_space:
                pen += style.space * random.uniform(0.95, 1.05) + (random.random() < 0.015) * EM
            elif placed and _changes_script(placed[-1].text, character):
                pen += style.script_gap
            high, wide = glyph.ink.shape
            left = max(round(pen + glyph.left + random.gauss(0, style.jitter)), 0)
            if placed:
                left = max(left, int(placed[-1].right) - min(4, wide // 5))
                if left + wide > limit + SIDE:
                    break
            top = min(max(glyph.top + round(random.gauss(0, style.jitter)), 0), CANVAS_HEIGHT - high)
            patch = canvas[top : top + high, left : left + wide]
            np.maximum(patch, glyph.ink, out=patch)
            placed.append(Placed(character, left, left + wide, after_space))
            narrow = character.isascii() or glyph.advance < 0.6 * EM
            pen += glyph.advance + style.tracking * (0.45 if narrow else 1)
            after_space = False
        return canvas[:, : int(placed[-1].right if placed else SIDE) + SIDE], placed


def _resized(glyph: Glyph, factor: float, drop: int) -> Glyph:
    """The glyph scaled about its origin on the baseline, and moved down."""
    if factor == 1:
        return glyph._replace(top=glyph.top + drop)
    size = [max(round(side * factor), 2) for side in glyph.ink.shape[::-1]]
    ink = np.asarray(cv2.resize(glyph.ink, size, interpolation=cv2.INTER_AREA), np.uint8)
    top = BASELINE + round((glyph.top - BASELINE) * factor) + drop
    return Glyph(ink[:CANVAS_HEIGHT], round(glyph.left * factor), top, glyph.advance * factor)


def _changes_script(first: str, second: str) -> bool:
    return (first + second).isascii() != (first.isascii() or second.isascii())
