"""The scripts of text that has been read."""

import unicodedata
from collections import Counter
from functools import cache

from docsort.types import Script

# By the first word of a letter's Unicode name, where that is not the name of its `Script`.
_NAMED = {
    "HANGUL": Script.KOREAN, "HIRAGANA": Script.JAPANESE, "KATAKANA": Script.JAPANESE, "CJK": Script.HAN,
    "ORIYA": Script.ODIA,
}  # fmt: skip


def letter_counts(text: str) -> dict[Script, int]:
    """How many letters each script has in the text, if any; the commonest first."""
    counts = Counter(map(_script_of_letter, filter(str.isalpha, text)))
    return {script: count for script, count in counts.most_common() if script}


def script_of_text(text: str, page: Script | None) -> Script | None:
    """None for figures and signs alone. Latin terms are at home in any script, and Han characters in three."""
    counts = letter_counts(text)
    own = [script for script in (Script.KOREAN, Script.JAPANESE) if script in counts]
    script = next(iter([*own, *(script for script in counts if script is not Script.LATIN), *counts]), None)
    is_pages_own = script is Script.HAN and page in (Script.SIMPLIFIED, Script.TRADITIONAL, Script.JAPANESE)
    return page if is_pages_own else script


@cache
def _script_of_letter(letter: str) -> Script | None:
    word = unicodedata.name(letter, "").partition(" ")[0]
    return _NAMED.get(word) or Script.__members__.get(word)
