"""The printed typefaces that lines are set in, and their cached glyphs."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from random import Random
from typing import NamedTuple, Protocol

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from datasets import fonts, materials
from datasets.line.alphabet import EXTENSION_B
from recognizer.types import Gray

# The canvas that a line is set on, in pixels.
EM = 36
CANVAS_HEIGHT = 72
BASELINE = 49
MIDDLE = 36
SYLLABLE_HEIGHT = 33

HELD_OUT_HAN = ("cwTeXKai", "BIZ UDMincho", "BIZ UDPMincho")
"""Families that are kept out of training, for the report on Hanja."""

_PROBES = "한정각전상할"  # Syllables of full height that every Korean face has.
_SERIF = re.compile("myeongjo|batang|serif|hahmlet|song|shinmun|ming|mincho", re.IGNORECASE)
_ROUND = re.compile("gulim|round|dinaru", re.IGNORECASE)
_PLAIN = re.compile("gothic|dotum|dodum|sans|gulim|pretendard|square|d2coding|graphic|gungseo", re.IGNORECASE)
_EXTREME = re.compile("thin|black|heavy|extra|eco", re.IGNORECASE)
_LATIN = re.compile(
    "Liberation|DejaVu|Free|CMU (Serif|Sans Serif|Typewriter Text)$|Nimbus|Carlito|PT |Courier|Garamond"
    "|Libertine O$|C059|P052|URW|Old Standard|Noto (Sans|Serif)$|Bebas|Comic"
)
_SYMBOLS = re.compile("^(DejaVu Sans|FreeSerif|Noto Sans CJK KR)$")
_UNFIT_HAN = re.compile("Mono|Sousyo|Gyousyo|Aoyagi|kiloji|Seto|UDP|PGothic| HK")  # Cursive, or doubles.
_WEB_HAN = re.compile(r"-(japanese|chinese-traditional)-[2-5]00-normal\.woff$")
_SOME_EXTENSION_B = re.compile("(BabelStone Han|Noto Sans CJK TC) Regular")
_BITMAP_SOURCES = re.compile("^(UnDotum|UnBatang|LexiGulim|NanumGothic(Coding)?|NanumMyeongjo|D2Coding)$")
_PIXEL_FACES = {"Galmuri11": 12, "GalmuriMono11": 12, "Galmuri14": 15, "Galmuri11-Bold": 12, "unifont": 16}


class Glyph(NamedTuple):
    """`left` counts from the pen, and `top` from the top of the canvas."""

    ink: Gray
    left: int
    top: int
    advance: float


class GlyphSource(Protocol):
    def glyph(self, character: str) -> Glyph | None: ...


class Typeface:
    """A font at one size. `zoom` draws it on a canvas that many times as large."""

    def __init__(self, path: Path, index: int = 0, zoom: int = 1) -> None:
        self.zoom, self.lift = zoom, 0
        self.glyphs: dict[str, Glyph | None] = {}
        self.font = ImageFont.truetype(path, zoom * EM, index, layout_engine=ImageFont.Layout.BASIC)
        self._fit_syllables()
        self.missing = self._draw("\U0010fffd")

    def _fit_syllables(self) -> None:
        """Makes syllables fill the same rows in every face; some fill far less of the em than others."""
        if self.font.getmask("한").getbbox() == self.font.getmask("\U0010fffd").getbbox():
            return
        _, top, _, bottom = np.mean([self.font.getbbox(probe, anchor="ls") for probe in _PROBES], axis=0)
        factor = self.zoom * SYLLABLE_HEIGHT / max(bottom - top, EM / 3)
        self.font = self.font.font_variant(size=self.font.size * factor)
        self.lift = round(self.zoom * (BASELINE - MIDDLE) + factor * (top + bottom) / 2)

    def _draw(self, character: str) -> Glyph | None:
        mask, (left, top) = self.font.getmask2(character, "L", anchor="ls")
        if (box := mask.getbbox()) is None:
            return None
        ink = np.asarray(Image.Image()._new(mask).crop(box))[: self.zoom * CANVAS_HEIGHT]
        top += self.zoom * BASELINE - self.lift + box[1]
        return Glyph(ink, left + box[0], top, self.font.getlength(character))

    def glyph(self, character: str) -> Glyph | None:
        """None when the face draws nothing for the character, or only its sign for a missing one."""
        if character not in self.glyphs:
            glyph = self._draw(character)
            absent = glyph and self.missing and np.array_equal(glyph.ink, self.missing.ink)
            self.glyphs[character] = None if absent else glyph
        return self.glyphs[character]


class BitmapTypeface(Typeface):
    """A face on a coarse grid of `dots` to the em, as thermal printers and screens draw it, or as round dots."""

    def __init__(self, path: Path, dots: int, *, dotted: bool) -> None:
        self.dots = dots
        self.cell = np.full((8, 8), 255, np.uint8)
        if dotted:
            self.cell = np.asarray(cv2.circle(0 * self.cell, (4, 4), 3, 255, -1), np.uint8)
        super().__init__(path)

    def _fit_syllables(self) -> None:
        self.font = self.font.font_variant(size=self.dots)
        bitmap, _, top = self._bitmap("한")
        self.pitch = SYLLABLE_HEIGHT / len(bitmap)
        self.lift = round(BASELINE - MIDDLE + self.pitch * (top + len(bitmap) / 2))

    def _bitmap(self, character: str) -> tuple[Gray, int, int]:
        canvas = Image.new("1", (3 * self.dots, 2 * self.dots))
        origin = (self.dots // 2, 3 * self.dots // 2)
        ImageDraw.Draw(canvas).text(origin, character, 1, self.font, anchor="ls")
        box = canvas.getbbox() or (0, 0, 0, 0)
        return np.asarray(canvas.crop(box)).astype(np.uint8), box[0] - origin[0], box[1] - origin[1]

    def _draw(self, character: str) -> Glyph | None:
        bitmap, left, top = self._bitmap(character)
        if not bitmap.size:
            return None
        size = [max(round(side * self.pitch), 1) for side in bitmap.shape[::-1]]
        ink = np.asarray(cv2.resize(np.kron(bitmap, self.cell), size, interpolation=cv2.INTER_AREA), np.uint8)
        top = BASELINE - self.lift + round(top * self.pitch)
        return Glyph(
            ink[:CANVAS_HEIGHT], round(left * self.pitch), top, self.font.getlength(character) * self.pitch
        )


class WideTypeface:
    """A face with Hanja of Extension B, which some families keep in a second file."""

    def __init__(self, main: Typeface, supplement: Typeface, extension_b: Sequence[str]) -> None:
        self.main, self.supplement, self.extension_b = main, supplement, extension_b

    def glyph(self, character: str) -> Glyph | None:
        return (self.supplement if ord(character) in EXTENSION_B else self.main).glyph(character)


class Collection:
    """Faces, and how often each is chosen."""

    def __init__(self, faces: Sequence[Typeface], weights: Sequence[float] | None = None) -> None:
        self.faces = faces
        self.cumulative = list(accumulate(weights or [1.0] * len(faces)))

    def choose(self, random: Random) -> Typeface:
        return random.choices(self.faces, cum_weights=self.cumulative)[0]


def _family_and_weight(family: str, style: str) -> tuple[str, str]:
    """Web fonts name each weight as a family of its own."""
    stem = re.sub(r" (Thin|\w*Light|Medium|\w*Bold|Black)$", "", family)
    return stem, family.removeprefix(stem) + style


def _share(family: str, style: str) -> float:
    """Serif (Batang, Myeongjo) faces are few, but set most of what is printed."""
    if re.search("hahmlet|song|shinmun|yethangul|ligature|_ac", family, re.IGNORECASE):
        return 1.2  # Mannered, or the double of another family.
    usual = (
        5 if _SERIF.search(family) else 4 if _ROUND.search(family) else 2.4 if _PLAIN.search(family) else 0.7
    )
    return usual * (0.4 if _EXTREME.search(family + style) else 0.8 if "bold" in style.lower() else 1)


class Typefaces:
    """Every printed face that training uses, by what it is used for."""

    def __init__(self) -> None:
        printed = [face for face in fonts.faces("Kore") if not face.handwritten]
        listed = [(face.path, face.index, *_family_and_weight(face.family, face.style)) for face in printed]
        kopub = sorted(materials.fetch("npm", "font-kopub").rglob("*.ttf"))
        listed += [(path, 0, *path.stem.partition("-")[::2]) for path in kopub]
        sizes = Counter(family for _, _, family, _ in listed)
        korean = [Typeface(path, index) for path, index, _, _ in listed]
        shares = [_share(family, style) / sizes[family] ** 0.6 for _, _, family, style in listed]
        complete = [all(map(face.glyph, "똠뷁쌰")) for face in korean]
        self.korean = Collection(korean, shares)
        self.complete = Collection(
            korean, [share**0.7 * has for share, has in zip(shares, complete, strict=True)]
        )

        # Korean faces draw the older forms of many Hanja, so they get more than half of the weight.
        foreign = {
            (face.family, face.style): face
            for face in fonts.faces("Hant") + fonts.faces("Jpan")
            if face.family not in HELD_OUT_HAN and not _UNFIT_HAN.search(face.family)
        }.values()
        sizes = Counter(face.family for face in foreign)
        web = _web_han_faces()
        self.han = Collection(
            [*korean, *(Typeface(face.path, face.index) for face in foreign), *web],
            [share * bool(face.glyph("韓")) for share, face in zip(shares, korean, strict=True)]
            + [
                (4 if re.search("Ming|Minc|Serif|Kai|Babel", f.family) else 2) / sizes[f.family]
                for f in foreign
            ]
            + [1.5] * len(web),
        )

        latin = [face for face in fonts.faces("Latn") if _LATIN.search(face.family)]
        self.latin = Collection(
            [Typeface(face.path, face.index) for face in latin],
            [0.2 if re.search("Ital|Obli", face.style) else 1 for face in latin],
        )
        upright = [face for face in latin + printed if face.style in ("Book", "Regular")]
        self.symbols = [Typeface(face.path, face.index) for face in upright if _SYMBOLS.search(face.family)]
        self.bitmap = _bitmap_faces([face.path for face in upright if _BITMAP_SOURCES.search(face.family)])


def _web_han_faces() -> list[Typeface]:
    """Mostly rounded faces, like the Gulim of Korean offices. Debian has few of them with Hanja."""
    files = (path for folder in materials.folders("hanja") for path in sorted(folder.rglob("*.woff")))
    return [Typeface(path) for path in files if _WEB_HAN.search(path.name)]


def wide_faces() -> list[WideTypeface]:
    """The few training faces that draw much of Extension B, or that draw some of it without serifs."""
    wide = []
    for face in fonts.faces("Hant"):
        if _SOME_EXTENSION_B.fullmatch(f"{face.family} {face.style}"):
            whole = Typeface(face.path, face.index)
            drawn = [chr(code) for span in face.spans for code in span if code in EXTENSION_B]
            wide.append(WideTypeface(whole, whole, drawn))
    for style in "kai", "sung":
        folder = materials.fetch("debian", f"fonts-cns11643-{style}")
        main, supplement = (
            Typeface(next(folder.rglob(f"TW-*[a-z]-{part}9*.ttf"))) for part in ("", "Ext-B-")
        )
        wide.append(WideTypeface(main, supplement, list(map(chr, EXTENSION_B))))
    return wide


def _bitmap_faces(outline_fonts: Sequence[Path]) -> Collection:
    grids = [(path, dots) for path in outline_fonts for dots in (16, 20, 24)]
    for folder in materials.fetch("npm", "galmuri"), materials.fetch("debian", "fonts-unifont"):
        files = sorted(folder.rglob("*.[ot]tf"))
        grids += [(path, _PIXEL_FACES[path.stem]) for path in files if path.stem in _PIXEL_FACES]
    faces = [BitmapTypeface(path, dots, dotted=dotted) for path, dots in grids for dotted in (False, True)]
    return Collection(faces, [1, 0.45] * len(grids))
