"""The reference database (section 2.3): variants of every jamo, and where in a syllable each slot lies."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache, cached_property
from pathlib import Path

import numpy as np

from recognizer.graph.distance import Attributes, attributes
from recognizer.graph.lines import Indices
from recognizer.graph.linetypes import DATA
from recognizer.graph.nodes import Floats, nodes_of
from recognizer.graph.sketch import projection, sketches
from recognizer.graph.structure import Structure
from recognizer.hangeul.jamo import FINALS, INITIALS, LONE_JAMO, is_syllable, split
from recognizer.hangeul.layouts import FLAT_VOWELS, LAYOUTS, UPRIGHT_VOWELS, letters_of

VERSION = 1
REFERENCES = DATA / "references.json"


class Slot(IntEnum):
    """A compound vowel fills two slots, which is the nesting that section 4.1 proposes."""

    INITIAL = 0
    FLAT = 1
    UPRIGHT = 2
    FINAL = 3
    LONE = 4


JAMO = (INITIALS, tuple(FLAT_VOWELS), tuple(UPRIGHT_VOWELS), FINALS[1:], LONE_JAMO)
"""What each slot can hold."""
FILLED = np.array([(True, bool(one.flat), bool(one.upright), bool(one.final)) for one in LAYOUTS])
"""The slots that each layout fills."""


def slots_of(text: str) -> dict[Slot, str]:
    if not is_syllable(text):
        return {Slot.LONE: text}
    initial, medial, *final = split(text)
    vowels = {Slot.FLAT if vowel in FLAT_VOWELS else Slot.UPRIGHT: vowel for vowel in letters_of(medial)}
    return {Slot.INITIAL: initial, **vowels, **dict(zip([Slot.FINAL], final, strict=False))}


@dataclass(frozen=True, eq=False)
class Variant:
    slot: Slot
    jamo: str
    structure: Structure


@dataclass(frozen=True, eq=False)
class Bank:
    """One slot's variants in the order of `JAMO`: jamo i has those from `starts[i]` to `starts[i + 1]`."""

    variants: list[Variant]
    starts: Indices
    nodes: Attributes
    projection: Floats
    sketches: Floats

    def estimates(self, rows: Floats) -> Floats:
        """The squared distance from each of these sketches to that of each variant."""
        projected = rows @ self.projection
        distances = (-2 * projected) @ self.sketches.T
        distances += self._squares
        distances += (projected**2).sum(axis=1)[:, None]
        return np.asarray(distances, np.float32)

    def nearest(self, estimates: Floats, jamo: int, count: int) -> Indices:
        """The `count` variants of a jamo with the least estimates, repeated if it has fewer."""
        start, end = self.starts[jamo : jamo + 2].tolist()
        return np.asarray(start + estimates[start:end].argsort().take(range(count), mode="wrap"), np.intp)

    def with_types(self, jamo: int, types: list[str]) -> list[int]:
        """The variants of a jamo that are made of exactly these types of line."""
        return self._by_types.get((jamo, *sorted(types)), [])

    @cached_property
    def _squares(self) -> Floats:
        return np.asarray((self.sketches**2).sum(axis=1), np.float32)

    @cached_property
    def _by_types(self) -> dict[tuple[object, ...], list[int]]:
        index: dict[tuple[object, ...], list[int]] = {}
        for number, variant in enumerate(self.variants):
            key = JAMO[variant.slot].index(variant.jamo), *sorted(variant.structure.types)
            index.setdefault(key, []).append(number)
        return index


@dataclass(frozen=True, eq=False)
class References:
    """`places` and `leeway` are the mean and deviation of `search.places`, by layout and slot."""

    banks: list[Bank]
    places: Floats
    leeway: Floats


def bank_of(slot: Slot, variants: Sequence[Variant]) -> Bank:
    own = sorted((v for v in variants if v.slot is slot), key=lambda variant: JAMO[slot].index(variant.jamo))
    jamo = np.array([JAMO[slot].index(variant.jamo) for variant in own])
    nodes = nodes_of([variant.structure.strokes for variant in own])
    rows = sketches(nodes)
    matrix = projection(rows, jamo)
    return Bank(
        own, np.searchsorted(jamo, range(len(JAMO[slot]) + 1)), attributes(nodes), matrix, rows @ matrix
    )


@cache
def load(path: Path = REFERENCES) -> References:
    table = json.loads(path.read_text(encoding="utf-8"))
    if table.get("version") != VERSION:
        raise ValueError(f"{path} is not of version {VERSION}; reinstall docsort")
    variants = [Variant(Slot[slot.upper()], jamo, _parsed(lines)) for slot, jamo, lines in table["variants"]]
    places, leeway = (np.array(table[key], np.float32) for key in ("places", "leeway"))
    return References([bank_of(slot, variants) for slot in Slot], places, leeway)


def save(references: References, path: Path) -> None:
    """One variant a row, so that the file can be read, edited and compared."""
    rows = [
        json.dumps([v.slot.name.lower(), v.jamo, _printed(v.structure)], ensure_ascii=False)
        for bank in references.banks
        for v in bank.variants
    ]
    places, leeway = (a.astype(float).round(3).tolist() for a in (references.places, references.leeway))
    head = f'"version": {VERSION},\n"places": {places},\n"leeway": {leeway}'
    path.write_text("{" + head + ',\n"variants": [\n' + ",\n".join(rows) + "\n]}\n", encoding="utf-8")


def _printed(structure: Structure) -> str:
    """Such as "horizontal 2 40 93 40 | vertical 48 40 48 93"."""
    return " | ".join(
        " ".join([kind, *(f"{point.real:.0f} {point.imag:.0f}" for point in line)])
        for kind, line in zip(structure.types, structure.lines, strict=True)
    )


def _parsed(text: str) -> Structure:
    rows = [line.split() for line in text.split("|")]
    lines = [[complex(int(x), int(y)) for x, y in zip(row[1::2], row[2::2], strict=True)] for row in rows]
    return Structure(lines, [row[0] for row in rows])
