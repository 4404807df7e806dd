"""Sets short, clean lines in every kind of writing, with their text and the writing of each column of pixels."""

import random
import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate

import cv2
import numpy as np
from numpy.typing import NDArray

from datasets import fonts
from datasets.auto import typeset, windows
from datasets.language import wording
from docsort.auto.glyphs import Glyph
from docsort.language.alphabet import (
    ALPHABETS,
    BLACKLETTER,
    EAST_ASIAN,
    NASTALIQ,
    NOT_LETTERS,
    WRITINGS,
    spell,
)
from docsort.types import Gray

MACHINE_READABLE = "mrz"
_EM, _CANVAS, _BASELINE = 36, 96, 60  # Pixels.
_SCRIPT_OF = {BLACKLETTER: "Latn", NASTALIQ: "Arab", MACHINE_READABLE: "Latn"}
_LANGUAGES_OF = {
    BLACKLETTER: ("de", "de", "de", "de", "da", "da", "sv", "no", "fi", "nl", "et", "cs", "la"),
    NASTALIQ: ("ur", "ur", "ur", "ur", "fa", "pnb"),
}
_CAPITALS = {"Latn": 0.25, "Cyrl": 0.25, "Grek": 0.25, "Armn": 0.12, "Copt": 0.2, BLACKLETTER: 1e-3}
_UNSHAPED = {"Latn", "Cyrl", "Grek", "Geor", "Armn", "Ethi", "Copt"}
_RIGHT_TO_LEFT = {"Arab", "Hebr", "Syrc"}
_UNSPACED = {"Thai", "Laoo", "Khmr", "Tibt", "Mymr", "Java"}
_STYLES = {
    BLACKLETTER: re.compile("fraktur|blankenburg|gamaliel", re.IGNORECASE),
    NASTALIQ: re.compile("nastal|gulzar", re.IGNORECASE),
}
_FIXED_PITCH = re.compile("mono|cour|typewriter|ocr|elite|vt323|3270|inconsolata|dotgothic", re.IGNORECASE)
_OLD_STYLE = re.compile("garamond|fell|junicode|cardo|oldstandard|gotico|baskerville", re.IGNORECASE)
_EVERYDAY = re.compile(
    "liberation|urw-base35|cmu|oldstandard|crosextra|unifraktur|freefont|scheherazade|amiri"
)
_UNFIT = re.compile(
    "fonts-seto|cns11643|babelstone|MathJax_(?!Fraktur)|Hairline|Thin|Outline|Dingbat|Keyboard|Initials|jomolhari-ID|-TSC|TSCu",
    re.IGNORECASE,
)
_SIGNS_OR_WORD = re.compile(r"[\x20-\x40«»“”–]+|[^\x20-\x40«»“”–]+")
_TAIL_SHARE = 0.015  # Of the ink, left above and below the text's measured height, as in the line finder.


@dataclass(frozen=True)
class SetLine:
    """`ink` is 255 on 0, with the text between the rows `top` and `bottom`.

    `writings` indexes `WRITINGS` for each column. `text` is spelt from left to right, or None if it is not read.
    """

    ink: Gray
    writings: NDArray[np.int64]
    text: str | None
    top: int
    bottom: int


@cache
def _face_urn(writing: str, script: str) -> tuple[list[fonts.Face], list[float]]:
    """Faces weighted so that a package of many weights does not drown the rest, and common ones lead."""
    probe = fonts.PROBES.get(script) or wording.letters_of(script)[5:12]
    covering = [
        face
        for face in (*fonts.all_faces(), *fonts.all_faces("language_fonts"))
        if "CJK" not in face.family
        and not _UNFIT.search(f"{face.path} {face.style}")
        and all(any(ord(letter) in span for span in face.spans) for letter in probe)
        and (face.path.stat().st_size < 3e6 or script not in ALPHABETS)
    ]
    style = _FIXED_PITCH if writing == MACHINE_READABLE else _STYLES.get(writing)
    faces = [
        face
        for face in covering
        if (
            style.search(str(face.path))
            if style
            else not any(s.search(str(face.path)) for s in _STYLES.values())
        )
    ]
    folders = Counter(face.path.parent for face in faces)

    def weight(face: fonts.Face) -> float:
        favour = 3 if _EVERYDAY.search(str(face.path)) else 2 if _FIXED_PITCH.search(str(face.path)) else 1
        odd = re.search("Black|Extra|Heavy", f"{face.family} {face.style}")
        slanted = re.search("Italic|Oblique", face.style)
        return float(favour * (0.25 if odd else 0.4 if slanted else 1) / folders[face.path.parent] ** 0.6)

    return faces, list(accumulate(map(weight, faces)))


def _pick_face(rng: random.Random, writing: str, script: str) -> fonts.Face:
    faces, weights = _face_urn(writing, script)
    return rng.choices(faces, cum_weights=weights)[0]


def _tokens(rng: random.Random, writing: str, script: str, face: fonts.Face) -> list[str]:
    if writing == MACHINE_READABLE:
        return [wording.machine_readable_zone(rng)]
    if writing == "Latn" and rng.random() < 0.02:
        return [wording.rule_of_signs(rng), wording.rule_of_signs(rng)]
    drawn = wording.words(rng, script, 9, _LANGUAGES_OF.get(writing, ()))
    tokens = wording.punctuated(rng, drawn, _CAPITALS.get(writing, _CAPITALS.get(script, 0)))
    is_old = writing == BLACKLETTER or (_OLD_STYLE.search(str(face.path)) and rng.random() < 0.4)
    if is_old and "ſ" in face.characters:
        tokens = [re.sub(r"s(?=\w)", "ſ", token) for token in tokens]
    return tokens


def _set_words(rng: random.Random, writing: str) -> SetLine | None:
    """None when the face lacks some of the letters."""
    script = _SCRIPT_OF.get(writing, writing)
    if writing == "Zzzz":
        script = rng.choices(list(wording.UNNAMED_SCRIPTS), list(wording.UNNAMED_SCRIPTS.values()))[0]
    face, latin_face = _pick_face(rng, writing, script), _pick_face(rng, "Latn", "Latn")
    shaped = script not in _UNSHAPED or (writing == BLACKLETTER and rng.random() < 0.5)  # For its ligatures.
    own = WRITINGS.index("Latn" if writing == MACHINE_READABLE else writing)
    tokens = [(token, own) for token in _tokens(rng, writing, script, face)]
    if script != "Latn" and rng.random() < 0.12:
        guest = wording.punctuated(rng, wording.words(rng, "Latn", 1, ("en",)), 0.3)[-1]
        tokens.insert(rng.randrange(3), (guest, WRITINGS.index("Latn")))

    tracking = rng.choices([rng.gauss(0, 0.8), rng.uniform(-2.5, 0), rng.uniform(2, 9)], [84, 9, 7])[0]
    space = fonts.sized(face, _EM, shaped).getlength(" ") if _FIXED_PITCH.search(str(face.path)) else 0
    space = (space or _EM * rng.uniform(0.2, 0.55)) + max(tracking, 0)
    width = round(_EM * rng.uniform(3, 11))
    ink, writings = np.zeros((_CANVAS, width + 8 * _EM), np.uint8), np.zeros(width + 8 * _EM, np.int64)
    x, text = 0.0, ""
    for token, kind in tokens:
        is_own = kind == own and any(map(str.isalpha, token))
        parts = _SIGNS_OR_WORD.findall(token) if shaped and is_own else list(token)
        for part in parts[::-1] if is_own and script in _RIGHT_TO_LEFT else parts:
            is_word = any(map(str.isalpha, part))
            part_face = face if face.characters.issuperset(part) else latin_face
            if is_word and (not part_face.characters.issuperset(part) or (is_own and part_face is not face)):
                return None
            if not part_face.characters.issuperset(part):
                continue
            stamp, advance = fonts.stamp(part_face, part, shaped and is_own, _EM, _CANVAS, _BASELINE)
            if x > width or x + stamp.shape[1] > ink.shape[1]:
                break
            place = ink[:, int(x) : int(x) + stamp.shape[1]]
            np.maximum(place, stamp, out=place)
            if is_word:
                writings[int(x) + _EM // 4 : int(x + max(tracking, 0)) + _EM // 4 + advance + 1] = kind
            text += spell(part)[:: -1 if is_own and script in _RIGHT_TO_LEFT else 1] or " "
            x += max(advance + tracking, 1)
        if x > width:
            break
        tight = script in _UNSPACED and rng.random() < 0.75
        x, text = x + (0 if tight else space), text + " "
    end = min(int(x) + _EM // 2, ink.shape[1])
    rows = np.cumsum(ink[:, :end].sum(axis=1))
    top, bottom = np.searchsorted(rows, [rows[-1] * _TAIL_SHARE, rows[-1] * (1 - _TAIL_SHARE)])
    if bottom - top < _EM // 4:
        return None
    read = " ".join(text.split()) if script in ALPHABETS else None
    return SetLine(ink[:, :end].copy(), writings[:end].copy(), read, top, bottom + 1)


def _borrowed(rng: random.Random, writing: str) -> SetLine | None:
    """East Asian lines, formulas and clutter, as the script network's training sets them."""
    if writing == EAST_ASIAN:
        line = typeset.set_line(rng, rng.choice(typeset.EAST_ASIAN), vertical=rng.random() < 0.1)
    else:
        line = windows.clutter_line(rng) if rng.random() < 0.4 else typeset.set_line(rng, typeset.NUMBERS)
    if line is None:
        return None
    kinds = np.zeros(len(Glyph), np.int64)
    kinds[[Glyph.HAN, Glyph.KANA, Glyph.HANGEUL]] = WRITINGS.index(EAST_ASIAN)
    kinds[Glyph.LATIN] = WRITINGS.index("Latn")
    end = 7 * (line.bottom - line.top)
    return SetLine(line.ink[:, :end], kinds[line.glyphs[:end]], None, line.top, line.bottom)


def _dotted(rng: random.Random, line: SetLine) -> SetLine:
    """The line as a dot-matrix or thermal printer prints it."""
    pitch = rng.choice([2, 3, 3, 4] if line.text else [2, 2, 3])
    rows, columns = (side // pitch for side in line.ink.shape)
    coarse = cv2.resize(
        line.ink[: rows * pitch, : columns * pitch], (columns, rows), interpolation=cv2.INTER_AREA
    )
    dot = np.zeros((pitch, pitch), np.uint8)
    dot[
        : pitch - (rng.random() < 0.75) - (pitch == 4 and rng.random() < 0.5), : pitch - (rng.random() < 0.6)
    ] = 255
    ink = np.kron((coarse > rng.uniform(0.3, 0.5) * coarse.max()).astype(np.uint8), dot)
    return replace(line, ink=ink, writings=line.writings[: ink.shape[1]])


def set_line(rng: random.Random, writing: str) -> SetLine:
    """A random line in one of `WRITINGS`, or of a machine-readable zone."""
    while True:
        line = _borrowed(rng, writing) if writing in (EAST_ASIAN, NOT_LETTERS) else _set_words(rng, writing)
        if line:
            dotted = rng.random() < {"Latn": 0.09, "Cyrl": 0.04, EAST_ASIAN: 0.15}.get(writing, 0.005)
            return _dotted(rng, line) if dotted else line
