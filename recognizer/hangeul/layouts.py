"""The six ways in which jamo are arranged in a syllable, and the letters that jamo are made of.

A letter is a jamo that is not a pair of others: ㄺ is the letters ㄹ and ㄱ, ㅘ is ㅗ and ㅏ.
"""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from recognizer.hangeul.jamo import LONE_JAMO, compose, is_syllable, split

Box = tuple[float, float, float, float]
"""Left, top, right, bottom."""

CONSONANTS = "ㄱㄴㄷㄹㅁㅂㅅㅇㅈㅊㅋㅌㅍㅎ"
FLAT_VOWELS = "ㅗㅛㅜㅠㅡ"
UPRIGHT_VOWELS = "ㅏㅐㅑㅒㅓㅔㅕㅖㅣ"
LETTERS = CONSONANTS + FLAT_VOWELS + UPRIGHT_VOWELS

_VERSION = 1
_PAIR_SHARE = 0.44  # of the width, for each consonant of a pair
_WHOLE = (0.0, 0.0, 1.0, 1.0)


@dataclass(frozen=True)
class Layout:
    """Boxes as shares of the syllable's own. `flat` and `upright` map each vowel letter to its box."""

    name: str
    initial: Box
    flat: Mapping[str, Box]
    upright: Mapping[str, Box]
    final: Box | None


def read_table(path: Path, version: int) -> dict[str, Any]:
    """One of the package's TOML files."""
    table = tomllib.loads(path.read_text(encoding="utf-8"))
    if table.get("version") != version:
        raise ValueError(f"{path} is not of version {version}; reinstall docsort")
    return table


def _layout(entry: dict[str, Any]) -> Layout:
    flat, upright = (
        {letter: tuple(box) for letters, box in entry.get(part, {}).items() for letter in letters}
        for part in ("flat", "upright")
    )
    final = tuple(entry["final"]) if "final" in entry else None
    return Layout(entry["name"], tuple(entry["initial"]), flat, upright, final)


_TABLE = read_table(Path(__file__).with_suffix(".toml"), _VERSION)
LAYOUTS = tuple(map(_layout, _TABLE["layout"]))
PAIRS: Mapping[str, str] = _TABLE["pairs"]


def letters_of(text: str) -> str:
    """The letters of a syllable or jamo, in writing order."""
    return "".join(PAIRS.get(jamo, jamo) for jamo in split(text))


def layout_of(syllable: str) -> Layout:
    if not is_syllable(syllable):
        raise ValueError(f"{syllable!r} is not a Hangeul syllable")
    _, medial, *final = split(syllable)
    vowels = set(letters_of(medial))
    kind = bool(vowels & set(FLAT_VOWELS)), bool(vowels & set(UPRIGHT_VOWELS)), bool(final)
    return next(one for one in LAYOUTS if (bool(one.flat), bool(one.upright), bool(one.final)) == kind)


def place(text: str) -> list[tuple[str, Box]]:
    """Each letter of a syllable or lone jamo with its box in the unit square, in writing order."""
    if text in LONE_JAMO:
        if letters_of(text)[0] in CONSONANTS:
            return place_consonant(text, _WHOLE)
        return place(compose("ㅇ", text))[1:]
    layout = layout_of(text)
    initial, medial, *final = split(text)
    placed = place_consonant(initial, layout.initial)
    placed += [(letter, {**layout.flat, **layout.upright}[letter]) for letter in letters_of(medial)]
    return placed + (place_consonant(final[0], layout.final) if layout.final else [])


def place_consonant(jamo: str, box: Box) -> list[tuple[str, Box]]:
    if jamo not in PAIRS:
        return [(jamo, box)]
    left, top, right, bottom = box
    width = _PAIR_SHARE * (right - left)
    first, second = tuple(PAIRS[jamo])
    return [(first, (left, top, left + width, bottom)), (second, (right - width, top, right, bottom))]
