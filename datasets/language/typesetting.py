"""Sets short, clean lines in every kind of writing, with the text that the letter network should read in them."""

import re
from functools import cache
from random import Random
from typing import NamedTuple

from datasets.language import wording
from datasets.render import glyphs, handwriting
from datasets.render.faces import Face, Urn, commonness, face_urn, faces
from docsort.language.alphabet import spell
from docsort.types import Gray

BLACKLETTER, NASTALIQ = "Latf", "Aran"
_EM, _ROWS, _BASELINE = 36, 96, 60  # Pixels.
_SCRIPT_OF = {BLACKLETTER: "Latn", NASTALIQ: "Arab"}
_LANGUAGES_OF = {
    BLACKLETTER: ("de", "de", "de", "de", "da", "da", "sv", "no", "fi", "nl", "et", "cs", "la"),
    NASTALIQ: ("ur", "ur", "ur", "ur", "fa", "fa", "ar", "ar", "pnb"),
}
_STYLES = {
    BLACKLETTER: re.compile("fraktur|blankenburg|gamaliel", re.IGNORECASE),
    NASTALIQ: re.compile("nastal|gulzar", re.IGNORECASE),
}
# The share of the lines. Without Arabic hands, the network would take whatever is hard to read for Urdu.
_HANDWRITTEN = {"Arab": 0.3, NASTALIQ: 0.3, "Hebr": 0.15}
_SELDOM_HANDWRITTEN = 0.07
_CAPITALS = {"Latn": 0.25, "Cyrl": 0.25, "Grek": 0.25, "Armn": 0.12, BLACKLETTER: 1e-3}
_DOTTED = {"Latn": 0.09, "Cyrl": 0.04}
_UNSPACED = {"Thai", "Laoo", "Khmr", "Tibt", "Mymr", "Hans", "Jpan"}
_FIXED_PITCH = re.compile("mono|cour|typewriter|ocr|elite|vt323|3270|inconsolata|dotgothic", re.IGNORECASE)
_OLD_STYLE = re.compile("garamond|fell|junicode|cardo|oldstandard|gotico|baskerville", re.IGNORECASE)
_UNFIT = re.compile("MathJax_(?!Fraktur)|Hairline|Thin|Outline|Dingbat|jomolhari-ID|-TSC|TSCu", re.IGNORECASE)


class SetLine(NamedTuple):
    """`ink` is 255 on 0. `text` is spelt from left to right, and leaves out the scripts that are not read."""

    ink: Gray
    writing: str
    text: str


@cache
def _urn(writing: str, handwritten: bool) -> Urn[Face]:
    def style(face: Face) -> str | None:
        return next((name for name, pattern in _STYLES.items() if pattern.search(str(face.path))), None)

    def favour(face: Face) -> float:
        slanted = re.search("Italic|Oblique", face.style)
        return commonness(face) * (2 if _FIXED_PITCH.search(str(face.path)) else 1) * (0.4 if slanted else 1)

    fit = [
        face
        for face in faces(_SCRIPT_OF.get(writing, writing), "fonts", "language_fonts", "hand_fonts")
        if style(face) == (writing if writing in _STYLES else None)
        and not _UNFIT.search(f"{face.path} {face.style}")
    ]
    return face_urn([face for face in fit if face.handwritten == handwritten] or fit, favour)


def _tokens(rng: Random, writing: str, face: Face, by_hand: bool) -> list[str]:
    languages = (
        ("ar", "ar", "fa", "ur") if by_hand and writing == NASTALIQ else _LANGUAGES_OF.get(writing, ())
    )
    drawn = wording.words(rng, _SCRIPT_OF.get(writing, writing), 9, languages)
    tokens = wording.punctuated(rng, drawn, _CAPITALS.get(writing, 0))
    is_old = writing == BLACKLETTER or (_OLD_STYLE.search(str(face.path)) and rng.random() < 0.4)
    return [re.sub(r"s(?=\w)", "ſ", token) for token in tokens] if is_old and face.covers("ſ") else tokens


def _set_words(rng: Random, writing: str) -> SetLine | None:
    """None when the face lacks some of the letters."""
    script = _SCRIPT_OF.get(writing, writing)
    by_hand = rng.random() < _HANDWRITTEN.get(writing, _SELDOM_HANDWRITTEN)
    face = _urn(writing, by_hand and rng.random() < 0.7).draw(rng)
    latin_face = _urn("Latn", False).draw(rng)
    tokens = [(token, writing, face) for token in _tokens(rng, writing, face, by_hand)]
    if script != "Latn" and rng.random() < 0.12:
        guest = wording.punctuated(rng, wording.words(rng, "Latn", 1, ("en",)), 0.3)[-1]
        tokens.insert(rng.randrange(3), (guest, "Latn", latin_face))

    tracking = rng.choices([rng.gauss(0, 1.6), rng.uniform(-5, 0), rng.uniform(4, 18)], [84, 9, 7])[0]
    space = (
        glyphs.space_width(face, _EM) if _FIXED_PITCH.search(str(face.path)) else _EM * rng.uniform(0.2, 0.55)
    )
    width = _EM * rng.uniform(3, 11)
    galley, text = glyphs.Galley(_ROWS, 20 * _EM, _BASELINE, _EM, tracking), ""
    for token, kind, own_face in tokens:
        # Blackletter is shaped too, for its ligatures.
        shaped = kind not in glyphs.UNSHAPED and any(map(str.isalpha, token))
        order = -1 if shaped and _SCRIPT_OF.get(kind, kind) in glyphs.RIGHT_TO_LEFT else 1
        for part in glyphs.pieces(token, "Arab" if kind == NASTALIQ else kind) if shaped else token:
            is_word = any(map(str.isalpha, part))
            glyph = glyphs.draw(own_face, part, _EM, shaped=shaped)
            if not glyph and is_word:
                return None
            glyph = glyph or glyphs.draw(latin_face, part, _EM)
            if glyph and galley.pen < width and galley.fits(glyph):
                galley.put(glyph)
                text += spell(part)[::order] or " "
        if galley.pen >= width:
            break
        if script not in _UNSPACED or rng.random() < 0.25:
            galley.pen += space + max(tracking / 2, 0)
        text += " "
    ink = galley.ink()
    if by_hand and ink.any():
        ink = handwriting.Writer(rng, script, Urn([face]), Urn([latin_face])).finish(ink, _BASELINE)
    top, bottom = glyphs.text_rows(ink)
    return SetLine(ink, writing, " ".join(text.split())) if bottom - top > _EM // 4 else None


def set_line(rng: Random, writing: str) -> SetLine:
    """A random line in an ISO 15924 script."""
    while not (line := _set_words(rng, writing)):
        pass
    if rng.random() < _DOTTED.get(writing, 0.005):
        pitch = rng.choice([2, 3, 3, 4] if writing in _DOTTED else [2, 2, 3])
        dot = pitch - (rng.random() < 0.75), pitch - (rng.random() < 0.6)
        return line._replace(ink=glyphs.dotted(line.ink, pitch, dot, rng.uniform(0.3, 0.5)))
    return line
