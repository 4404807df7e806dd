"""What the script network says of each frame, a narrow slice of a line."""

from enum import IntEnum, auto

from docsort.types import Script

STRIP_HEIGHT = 32
TEXT_HEIGHT = 26  # Of the text within a strip, in pixels.
FRAME_WIDTH = 8
TURNS = 4  # A glyph lies 0 to 3 quarter turns anticlockwise from upright, within its strip.


class Glyph(IntEnum):
    """The network's classes, in the order of its outputs."""

    BLANK = 0
    CLUTTER = auto()  # Pictures, music, rules, noise.
    NEUTRAL = auto()  # Digits, punctuation, formulas.
    LATIN = auto()
    CYRILLIC = auto()
    GREEK = auto()
    HAN = auto()
    KANA = auto()
    HANGEUL = auto()
    ARABIC = auto()
    HEBREW = auto()
    DEVANAGARI = auto()
    THAI = auto()
    UNKNOWN = auto()  # Any script that has no class of its own.
    BENGALI = auto()
    TAMIL = auto()
    TELUGU = auto()
    KANNADA = auto()
    MALAYALAM = auto()
    GUJARATI = auto()
    GURMUKHI = auto()
    ODIA = auto()
    SINHALA = auto()
    KHMER = auto()
    LAO = auto()
    MYANMAR = auto()
    TIBETAN = auto()
    ETHIOPIC = auto()
    GEORGIAN = auto()
    ARMENIAN = auto()


EAST_ASIAN = slice(Glyph.HAN, Glyph.HANGEUL + 1)
LETTERS = slice(Glyph.LATIN, None)
TEXT = slice(Glyph.NEUTRAL, None)

_SYLLABARIES = {Glyph.KANA: Script.JAPANESE, Glyph.HANGEUL: Script.KOREAN}
SCRIPTS = {glyph: _SYLLABARIES.get(glyph) or Script[glyph.name] for glyph in list(Glyph)[LETTERS]}
