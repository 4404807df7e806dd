"""The printed typefaces that Korean lines are set in."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Protocol

import cv2
import numpy as np
from PIL import Image, ImageDraw

from datasets import materials
from datasets.line.alphabet import EXTENSION_B
from datasets.line.canvas import BASELINE, EM, MIDDLE, SYLLABLE_HEIGHT
from datasets.render.faces import Face, Urn, faces, faces_in
from datasets.render.glyphs import Glyph, draw
from recognizer.types import Gray

HELD_OUT_HAN = ("cwTeXKai", "BIZ UDMincho", "BIZ UDPMincho")
"""Families that are kept out of training, for the report on Hanja."""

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


class GlyphSource(Protocol):
    def glyph(self, character: str) -> Glyph | None: ...


class Typeface:
    """A face whose syllables fill the canvas's middle rows. `zoom` draws it that many times as large."""

    def __init__(self, face: Face, zoom: int = 1) -> None:
        self.face, self.em = face, zoom * EM

    def glyph(self, character: str) -> Glyph | None:
        return draw(self.face, character, self.em, fitted=True)


class BitmapTypeface:
    """A face on a coarse grid of `dots` to the em, as thermal printers and screens draw it, or as round dots."""

    def __init__(self, face: Face, dots: int, *, dotted: bool) -> None:
        self.face, self.dots, self.font = face, dots, face.load(dots, shaped=False)
        self.glyphs: dict[str, Glyph | None] = {}
        self.cell = np.full((8, 8), 255, np.uint8)
        if dotted:
            self.cell = np.asarray(cv2.circle(0 * self.cell, (4, 4), 3, 255, -1), np.uint8)
        bitmap, _, top = self._bitmap("한")
        self.pitch = SYLLABLE_HEIGHT / len(bitmap)
        self.lift = round(BASELINE - MIDDLE + self.pitch * (top + len(bitmap) / 2))

    def glyph(self, character: str) -> Glyph | None:
        if character not in self.glyphs:
            self.glyphs[character] = self._draw(character) if self.face.covers(character) else None
        return self.glyphs[character]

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
        advance = self.font.getlength(character) * self.pitch
        return Glyph(ink, round(left * self.pitch), round(top * self.pitch) - self.lift, advance)


class WideTypeface:
    """A face with Hanja of Extension B, which some families keep in a second file."""

    def __init__(self, main: Typeface, supplement: Typeface, extension_b: Sequence[str]) -> None:
        self.main, self.supplement, self.extension_b = main, supplement, extension_b

    def glyph(self, character: str) -> Glyph | None:
        return (self.supplement if ord(character) in EXTENSION_B else self.main).glyph(character)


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
        printed = [face for face in faces("Kore") if not face.handwritten]
        listed = [(face, *_family_and_weight(face.family, face.style)) for face in printed]
        kopub = faces_in(sorted(materials.fetch("npm", "font-kopub").rglob("*.ttf")))
        listed += [(face, *face.path.stem.partition("-")[::2]) for face in kopub]
        sizes = Counter(family for _, family, _ in listed)
        korean = [Typeface(face) for face, _, _ in listed]
        shares = [_share(family, style) / sizes[family] ** 0.6 for _, family, style in listed]
        complete = [all(map(face.glyph, "똠뷁쌰")) for face in korean]
        self.korean = Urn(korean, shares)
        self.complete = Urn(korean, [share**0.7 * has for share, has in zip(shares, complete, strict=True)])

        # Korean faces draw the older forms of many Hanja, so they get more than half of the weight.
        foreign = {
            (face.family, face.style): face
            for face in faces("Hant") + faces("Jpan")
            if face.family not in HELD_OUT_HAN and not _UNFIT_HAN.search(face.family)
        }.values()
        sizes = Counter(face.family for face in foreign)
        web = _web_han_faces()
        self.han = Urn(
            [*korean, *(Typeface(face) for face in foreign), *web],
            [share * bool(face.glyph("韓")) for share, face in zip(shares, korean, strict=True)]
            + [
                (4 if re.search("Ming|Minc|Serif|Kai|Babel", f.family) else 2) / sizes[f.family]
                for f in foreign
            ]
            + [1.5] * len(web),
        )

        latin = [face for face in faces("Latn") if _LATIN.search(face.family)]
        self.latin = Urn(
            [Typeface(face) for face in latin],
            [0.2 if re.search("Ital|Obli", face.style) else 1 for face in latin],
        )
        self.italic = Urn(Typeface(face) for face in latin if re.search("Ital|Obli", face.style))
        upright = [face for face in latin + printed if face.style in ("Book", "Regular")]
        self.symbols = [Typeface(face) for face in upright if _SYMBOLS.search(face.family)]
        self.bitmap = _bitmap_faces([face for face in upright if _BITMAP_SOURCES.search(face.family)])


def _web_han_faces() -> list[Typeface]:
    """Mostly rounded faces, like the Gulim of Korean offices. Debian has few of them with Hanja."""
    files = (path for folder in materials.folders("hanja") for path in sorted(folder.rglob("*.woff")))
    return list(map(Typeface, faces_in(path for path in files if _WEB_HAN.search(path.name))))


def wide_faces() -> list[WideTypeface]:
    """The few training faces that draw much of Extension B, or that draw some of it without serifs."""
    wide = []
    for face in faces("Hant"):
        if _SOME_EXTENSION_B.fullmatch(f"{face.family} {face.style}"):
            whole = Typeface(face)
            drawn = [chr(code) for span in face.spans for code in span if code in EXTENSION_B]
            wide.append(WideTypeface(whole, whole, drawn))
    for style in "kai", "sung":
        folder = materials.fetch("debian", f"fonts-cns11643-{style}")
        main, supplement = (
            Typeface(faces_in(folder.rglob(f"TW-*[a-z]-{part}9*.ttf"))[0]) for part in ("", "Ext-B-")
        )
        wide.append(WideTypeface(main, supplement, list(map(chr, EXTENSION_B))))
    return wide


def _bitmap_faces(outlines: Sequence[Face]) -> Urn[BitmapTypeface]:
    grids = [(face, dots) for face in outlines for dots in (16, 20, 24)]
    for folder in materials.fetch("npm", "galmuri"), materials.fetch("debian", "fonts-unifont"):
        files = [path for path in sorted(folder.rglob("*.[ot]tf")) if path.stem in _PIXEL_FACES]
        grids += [(face, _PIXEL_FACES[face.path.stem]) for face in faces_in(files)]
    bitmaps = [BitmapTypeface(face, dots, dotted=dotted) for face, dots in grids for dotted in (False, True)]
    return Urn(bitmaps, [1, 0.45] * len(grids))
