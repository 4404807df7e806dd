"""The three alphabets, and the letters that look the same in more than one."""
# ruff: noqa: SIM905

import unicodedata
from pathlib import Path

MODEL = Path(__file__).with_name("model")
ALPHABETS = ("Latn", "Cyrl", "Grek")
NOTHING_KIND, UNKNOWN_KIND = range(2)
"""The classifier's first two kinds: a mark that is on no character, and a character of another script."""
BAND = 24
"""The rows in the middle of a strip that 0.93 em fill. They leave room for stacked accents and for tails."""
MIN_MARK = 0.15
"""Even faint marks go to the classifier, which has the last word on them."""

# Each has a letter of each alphabet in turn, or a dash.
_TWINS = """AАΑ BВΒ CС- EЕΕ HНΗ IІΙ JЈ- KКΚ MМΜ N-Ν OОΟ PРΡ SЅ- TТΤ XХΧ YҮΥ Z-Ζ -ГΓ -ПΠ -ФΦ ËЁ- ÏЇΪ ƏӘ-
    aа- cс- eе- hһ- iі- jј- oоο pр- sѕ- v-ν xх- yу- -кκ ëё- ïї- èѐ- ó-ό ò-ὸ əә- µ-μ""".split()
_TWINS_OF = {letter: twins for twins in _TWINS for letter in twins if letter != "-"}
_NAMES = {"LATIN": "Latn", "MICRO": "Latn", "CYRILLIC": "Cyrl", "GREEK": "Grek"}


def alphabet_of(character: str) -> str | None:
    """None for figures and signs."""
    return _NAMES.get(unicodedata.name(character, "").partition(" ")[0]) if character.isalpha() else None


def twin_in(alphabet: str, character: str) -> str | None:
    """The character that a word of this alphabet has in that shape, if there is one."""
    if alphabet_of(character) in (alphabet, None):
        return character
    twin = _TWINS_OF.get(character, "---")[ALPHABETS.index(alphabet)]
    return None if twin == "-" else twin


def shape_of(character: str) -> str:
    """One letter that stands for all its twins."""
    return _TWINS_OF[character].lstrip("-")[0] if character in _TWINS_OF else character
