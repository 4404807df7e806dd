"""What the script network says of each frame, a narrow slice of a line."""

from enum import IntEnum

STRIP_HEIGHT = 32
TEXT_HEIGHT = 26  # Of the text within a strip, in pixels.
FRAME_WIDTH = 8
TURNS = 4  # A glyph lies 0 to 3 quarter turns anticlockwise from upright, within its strip.


class Glyph(IntEnum):
    """The network's classes.

    A Han character is shared out between SIMPLIFIED, TRADITIONAL and KANJI by how often each of the three
    writes it, so the few characters that decide speak loudly and the many shared ones say nothing.
    """

    BLANK = 0
    CLUTTER = 1  # Pictures, music, rules, noise.
    NEUTRAL = 2  # Digits, punctuation, formulas.
    LATIN = 3
    CYRILLIC = 4
    GREEK = 5
    SIMPLIFIED = 6
    TRADITIONAL = 7
    KANJI = 8
    KANA = 9
    HANGEUL = 10
    ARABIC = 11
    HEBREW = 12
    DEVANAGARI = 13
    THAI = 14
    OTHER = 15


HAN = slice(Glyph.SIMPLIFIED, Glyph.KANJI + 1)
ALPHABETS = slice(Glyph.LATIN, Glyph.GREEK + 1)
LETTERS = slice(Glyph.LATIN, None)
