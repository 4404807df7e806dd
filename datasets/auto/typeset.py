"""Sets clean lines of text, and says for every column of pixels what stands there."""

import random
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, groupby

import cv2
import numpy as np
from numpy.typing import NDArray

from datasets import fonts
from datasets.auto import prose
from docsort.auto.glyphs import Glyph
from docsort.types import Gray

EM = 36
CANVAS = 72
BASELINE = 48
EAST_ASIAN = ("Hans", "Hant", "Jpan", "Kore")
NUMBERS = "Zyyy"
_GLYPHS = {
    "LATIN": Glyph.LATIN, "CYRILLIC": Glyph.CYRILLIC, "GREEK": Glyph.GREEK, "HIRAGANA": Glyph.KANA,
    "KATAKANA": Glyph.KANA, "HANGUL": Glyph.HANGEUL, "ARABIC": Glyph.ARABIC, "HEBREW": Glyph.HEBREW,
    "DEVANAGARI": Glyph.DEVANAGARI, "THAI": Glyph.THAI,
}  # fmt: skip
_UNSHAPED = {*EAST_ASIAN, "Latn", "Cyrl", "Grek", "Geor", "Armn", "Ethi", "Cher", "Cans", "Tfng", NUMBERS}
_BLACKLETTER = re.compile("unifraktur|blankenburg|gamaliel|gotico")
_EVERYDAY = re.compile(
    "liberation|urw-base35|cmu|oldstandard|noto-cjk|fonts-nanum/|unfonts-core|kai|cwtex-fs|ipaex|gfs"
)
_TURN_WITH_THE_COLUMN = set("ー（）「」《》()[]〜…—-")
_TAIL_SHARE = 0.015  # Of the ink, left above and below the text's measured height, as in the line finder.


@dataclass(frozen=True)
class SetLine:
    """`ink` is 255 on 0. For each column: its class, its quarter turns, and its Han character's number or 0."""

    ink: Gray
    glyphs: NDArray[np.int64]
    turns: NDArray[np.int64]
    han: NDArray[np.int64]
    top: int
    bottom: int


@cache
def _glyph(character: str) -> Glyph:
    if prose.is_han(character):
        return Glyph.HAN
    if character.isspace():
        return Glyph.BLANK
    if unicodedata.category(character) not in {"Lu", "Ll", "Lo", "Mn", "Mc"} or character in "ºª":
        return Glyph.NEUTRAL
    name = unicodedata.name(character, "?").removeprefix("FULLWIDTH ").removeprefix("HALFWIDTH ")
    return _GLYPHS.get(name.split()[0], Glyph.OTHER)


@cache
def _face_urn(script: str) -> tuple[list[fonts.Face], list[float]]:
    """Faces weighted so that a package of many weights does not drown the rest, and common ones lead."""
    faces = fonts.faces(script)
    folders = Counter(face.path.parent for face in faces)

    def weight(face: fonts.Face) -> float:
        favoured = _EVERYDAY.search(str(face.path)) or _BLACKLETTER.search(str(face.path))
        extreme = re.search("Black|Thin|Extra|Heavy", f"{face.family} {face.style}")
        return float((3 if favoured else 1) * (0.3 if extreme else 1) / folders[face.path.parent] ** 0.6)

    return faces, list(accumulate(map(weight, faces)))


def _pick_face(rng: random.Random, script: str) -> fonts.Face:
    faces, weights = _face_urn(script)
    return rng.choices(faces, cum_weights=weights)[0]


def _lay_down(stamp: Gray, character: str) -> Gray:
    """A full-width character as it looks when its column is turned anticlockwise into a strip."""
    middle = (stamp.shape[1] / 2, BASELINE - 0.38 * EM)
    turn = cv2.getRotationMatrix2D(middle, 90, 1)
    if character in "、。，．":
        # Vertical writing sets these in the top right of their square.
        turn = turn - np.array([0, 0, 0.55 * EM])
    turn[0, 2] += (EM * 1.5 - stamp.shape[1]) / 2
    return np.asarray(cv2.warpAffine(stamp, turn, (EM * 3 // 2, CANVAS)), np.uint8)


def _unsteady(rng: random.Random, stamp: Gray) -> Gray:
    middle = (stamp.shape[1] / 2, BASELINE - 0.38 * EM)
    wobble = cv2.getRotationMatrix2D(middle, rng.gauss(0, 5), rng.uniform(0.8, 1.12))
    wobble[1, 2] += rng.gauss(0, 1.5)
    return np.asarray(cv2.warpAffine(stamp, wobble, stamp.shape[::-1]), np.uint8)


def _text(rng: random.Random, script: str, face: fonts.Face) -> tuple[str, bool]:
    """What to set, and whether it is all neutral: the letters of a formula belong to no language."""
    if script == NUMBERS:
        if rng.random() < 0.45:
            return prose.formula(rng), True
        return "".join(prose.number(rng) + " " * rng.randint(1, 5) for _ in range(5)), True
    text = prose.stretch(rng, script, 18 if script in EAST_ASIAN else 36)
    if _BLACKLETTER.search(str(face.path)):
        text = re.sub(r"s(?=\w)", "ſ" if "ſ" in face.characters else "s", text.capitalize())
    if rng.random() < 0.06:
        text = text[: rng.randint(2, 6)]
    return text, False


def set_line(rng: random.Random, script: str, vertical: bool = False) -> SetLine | None:
    """A random line in a random face; None when the face lacks the text."""
    face = _pick_face(rng, rng.choice(["Latn", "Latn", "Grek", "Hans"]) if script == NUMBERS else script)
    companion = _pick_face(rng, "Latn") if rng.random() < 0.4 or "a" not in face.characters else face
    text, neutral = _text(rng, script, face)
    shaped = script not in _UNSHAPED
    pieces = ["".join(run) for _, run in groupby(text, _is_word_part)] if shaped else list(text)
    tracking = rng.choices([rng.gauss(0, 1), rng.uniform(2, 10), rng.uniform(10, 36)], [0.86, 0.1, 0.04])[0]
    if script == "Kore":
        tracking -= rng.uniform(0, 3)
    word_space = EM * rng.uniform(0.2, 0.6)
    unsteady = rng.random() < (0.6 if face.handwritten else 0.04)

    ink = np.zeros((CANVAS, 64 * EM), np.uint8)
    glyphs, turns, han = np.zeros((3, ink.shape[1]), np.int64)
    x = 0.0
    for piece in pieces[::-1] if script in {"Arab", "Hebr"} else pieces:
        own = companion if piece.isascii() and script != "Latn" and script != NUMBERS else face
        if piece.isspace() or not own.characters.issuperset(piece):
            x += word_space * piece.isspace()
            continue
        stamp, advance = fonts.stamp(own, piece, shaped, EM, CANVAS, BASELINE)
        laid_down = (
            vertical and piece not in _TURN_WITH_THE_COLUMN and (not piece.isascii() or piece.isdigit())
        )
        if laid_down:
            stamp, advance = _lay_down(stamp, piece), EM
        if not stamp.any() or x + stamp.shape[1] > ink.shape[1]:
            continue
        if unsteady and not shaped:
            stamp = _unsteady(rng, stamp)
        place = ink[:, int(x) : int(x) + stamp.shape[1]]
        np.maximum(place, stamp, out=place)
        columns = slice(int(x) + EM // 4, int(x + max(tracking, 0) / 2) + EM // 4 + advance + 1)
        glyphs[columns], turns[columns] = Glyph.NEUTRAL if neutral else _glyph(piece[0]), laid_down
        han[columns] = prose.han_numbers().get(piece, 0)
        x += max(advance + tracking * (1 if advance > 0.8 * EM else 0.5), 0)

    width = int(x) + EM // 2
    rows = np.cumsum(ink[:, :width].sum(axis=1))
    top, bottom = np.searchsorted(rows, [rows[-1] * _TAIL_SHARE, rows[-1] * (1 - _TAIL_SHARE)])
    if bottom - top < EM // 4:
        return None
    return SetLine(
        ink[:, :width].copy(),
        glyphs[:width].copy(),
        turns[:width].copy(),
        han[:width].copy(),
        top,
        bottom + 1,
    )


def set_fractions(rng: random.Random) -> SetLine | None:
    """A formula with built-up fractions and indices, whose stacks would otherwise pass for Hangeul."""
    source = set_line(rng, NUMBERS)
    if source is None:
        return None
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
    nothing, half = np.zeros(x, np.int64), round(len(band) * scale * rng.uniform(0.7, 1))
    return SetLine(ink[:, :x].copy(), nothing + Glyph.NEUTRAL, nothing, nothing, middle - half, middle + half)


def _is_word_part(character: str) -> int:
    return 0 if character.isspace() else 1 if unicodedata.category(character)[0] in "LM" else 2
