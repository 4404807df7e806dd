"""What the script network says of each frame, a narrow slice of a line."""

from enum import IntEnum, auto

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
    OTHER = auto()


ALPHABETS = slice(Glyph.LATIN, Glyph.GREEK + 1)
EAST_ASIAN = slice(Glyph.HAN, Glyph.HANGEUL + 1)
LETTERS = slice(Glyph.LATIN, None)
