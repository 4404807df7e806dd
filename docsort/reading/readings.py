"""Cuts lines out of a page and has one engine read them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby
from typing import NamedTuple

from docsort.engines.interface import Engine
from docsort.layout.cutting import straighten, without_tints
from docsort.types import Direction, Gray, Line
from recognizer.types import Character

_GROUP_LENGTH = 4000  # Text heights that go to the engine together; this bounds the memory.
_FLAW = 0.6  # A confidence.
_LONE_MARGIN = 0.3  # A bit of a picture often passes for one character, and seldom for many.


class Attempt(NamedTuple):
    """One way to read a line. Its spine runs the way that it is to be read."""

    line: Line
    direction: Direction
    engine: Engine


@dataclass(frozen=True, eq=False)
class Reading:
    """An attempt's characters; their `left` and `right` are distances along the spine."""

    line: Line
    direction: Direction
    engine: Engine
    characters: Sequence[Character]

    @cached_property
    def printed(self) -> list[Character]:
        return [character for character in self.characters if character.text != " "]

    @cached_property
    def text(self) -> str:
        return " ".join("".join(character.text for character in self.characters).split())

    @cached_property
    def confidence(self) -> float:
        """The share of the characters that is expected to be right."""
        right = sum(character.confidence * len(character.text) for character in self.printed)
        return right / max(sum(len(character.text) for character in self.printed), 1)

    @cached_property
    def merit(self) -> float:
        """The length that was read with confidence, for choosing between ways to read the same ink."""
        return sum(
            (c.right - c.left) * c.confidence**2 for c in self.printed if any(map(str.isalnum, c.text))
        )

    @property
    def is_sure(self) -> bool:
        return self.confidence >= self.engine.sure

    @property
    def is_flawless(self) -> bool:
        """A word in another script would be a flaw, however well the rest of its line was read."""
        flaws = sum(c.right - c.left for c in self.printed if c.confidence < _FLAW)
        return self.is_sure and self.is_text and flaws < self.line.height

    @property
    def is_text(self) -> bool:
        # A strip reaches a little past its line, so an empty one may show the edges of its neighbours.
        if not any(0 < (c.left + c.right) / 2 < self.line.length for c in self.printed):
            return False
        return self.confidence >= self.engine.least + _LONE_MARGIN / len(self.text.replace(" ", ""))


def read_together(gray: Gray, attempts: Sequence[Attempt]) -> Iterator[Reading]:
    """The attempts have one engine and one direction."""
    engine, direction = attempts[0].engine, attempts[0].direction
    read = engine.read_columns if direction is Direction.VERTICAL else engine.read
    ends = accumulate(attempt.line.length / attempt.line.height for attempt in attempts)
    for _, numbered in groupby(zip(ends, attempts, strict=True), lambda pair: pair[0] // _GROUP_LENGTH):
        group = [(attempt.line, attempt.line.height / engine.text_height) for _, attempt in numbered]
        strips = [straighten(gray, line, engine.height, step, engine.margin * step) for line, step in group]
        found = read([without_tints(strip) for strip in strips] if engine.needs_even_light else strips)
        for (line, step), characters in zip(group, found, strict=True):
            yield Reading(line, direction, engine, _along(characters, step, engine.margin))


def _along(characters: Sequence[Character], step: float, margin: float) -> list[Character]:
    return [
        Character(c.text, (c.left - margin) * step, (c.right - margin) * step, c.confidence)
        for c in characters
    ]
