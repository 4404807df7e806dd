"""Cuts lines out of a page and has an engine read them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, groupby

from docsort.layout.cutting import straighten, whiten
from docsort.reading.engines import Engine
from docsort.reading.scripts import letter_counts
from docsort.reading.vertical import side_by_side
from docsort.types import Direction, Gray, Line, Script
from recognizer.types import Character

_GROUP_LENGTH = 2000  # Text heights that go to the engine together; this bounds the memory.
_SURE = 0.9
_DOUBTFUL = 0.85  # A line with a lower confidence gets a second look.
_CLEARLY_BETTER = 1.05
_OTHER_HEIGHTS = (0.85, 1.18)


@dataclass(frozen=True, eq=False)
class Reading:
    """A line's characters; their `left` and `right` are distances along its spine."""

    line: Line
    characters: Sequence[Character]
    direction: Direction = Direction.HORIZONTAL

    @cached_property
    def printed(self) -> list[Character]:
        return [character for character in self.characters if character.text != " "]

    @cached_property
    def confidence(self) -> float:
        """The share of the characters that is expected to be right."""
        return sum(character.confidence for character in self.printed) / max(len(self.printed), 1)

    @cached_property
    def merit(self) -> float:
        """The length that was read with confidence, for choosing between ways to read the same ink."""
        return sum((c.right - c.left) * c.confidence**2 for c in self.printed if c.text.isalnum())

    @cached_property
    def is_korean(self) -> bool:
        """Whether the line holds unmistakable Hangeul."""
        sure = len([c for c in self.printed if "가" <= c.text <= "힣" and c.confidence > _SURE])
        return sure >= max(2, 0.2 * len(self.printed))

    @cached_property
    def letter_counts(self) -> dict[Script, int]:
        return letter_counts("".join(character.text for character in self.printed))

    @property
    def script(self) -> Script | None:
        """The script that the characters show; None for figures and signs alone."""
        return next(iter(self.letter_counts), None)


@dataclass(frozen=True)
class Recogniser:
    """Reads lines of the page `gray`."""

    gray: Gray
    engine: Engine
    looks_again: bool = True

    def read(self, lines: Sequence[Line]) -> list[Reading]:
        """Lines whose characters follow one another along the spine, side by side."""
        readings = list(self._read(lines))
        return [self._second_look(reading) for reading in readings] if self.looks_again else readings

    def read_crosswise(self, lines: Sequence[Line]) -> list[Reading]:
        """Lines that run down the upright page: vertical writing, or horizontal lines turned either way."""
        return [self._best_way(line) for line in lines]

    def _read(self, lines: Sequence[Line]) -> Iterator[Reading]:
        engine = self.engine
        ends = accumulate(line.length / line.height for line in lines)
        for _, numbered in groupby(zip(ends, lines, strict=True), lambda pair: pair[0] // _GROUP_LENGTH):
            group = [(line, line.height / engine.text_height) for _, line in numbered]
            strips = [
                straighten(self.gray, line, engine.height, step, engine.margin * step) for line, step in group
            ]
            for (line, step), characters in zip(group, engine.read_strips(strips), strict=True):
                yield Reading(line, _along(characters, step, engine.margin))

    def _second_look(self, first: Reading) -> Reading:
        """The detector may have misjudged the height of a line that reads badly, or its polarity."""
        if first.confidence >= _DOUBTFUL:
            return first
        line = first.line
        variants = [replace(line, height=line.height * factor) for factor in _OTHER_HEIGHTS]
        others = self._read([*variants, replace(line, light_on_dark=not line.light_on_dark)])
        best = max(others, key=lambda reading: reading.merit)
        return best if best.merit > _CLEARLY_BETTER * first.merit else first

    def _best_way(self, line: Line) -> Reading:
        engine, step = self.engine, line.height / self.engine.text_height
        column = whiten(straighten(self.gray, line, engine.height, step, engine.margin * step))
        row, in_column = side_by_side(column, engine.text_height, engine.margin)
        stacked = Reading(
            line, _along(in_column(engine.read_strips([row])[0]), step, engine.margin), Direction.VERTICAL
        )
        if stacked.confidence > _SURE and len(stacked.printed) > 2:
            return stacked
        turned = self._read([line, replace(line, spine=line.spine[::-1])])
        return max(stacked, *turned, key=lambda reading: reading.merit)


def _along(characters: Sequence[Character], step: float, margin: float) -> list[Character]:
    return [
        Character(c.text, (c.left - margin) * step, (c.right - margin) * step, c.confidence)
        for c in characters
    ]
