"""Reads one line of a page, and gathers its characters into words."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from docsort.layout.cutting import cut_line
from docsort.reading.frames import Frame, around
from docsort.reading.vertical import read_downwards
from docsort.types import Direction, DocsortError, Gray, Line, Script, TextLine, Word
from recognizer.hangeul.jamo import is_syllable
from recognizer.line import reader as neural
from recognizer.types import Character

Engine = Callable[[Sequence[tuple[Gray, float]]], list[list[Character]]]
"""Takes pictures of lines, each with the least height that its text can have, in pixels."""

_MARGIN = 0.3  # Text heights of paper around a line that is cut out.
_STRIP_HEIGHTS = (32, 48)  # Within these a line is cut at its own resolution.
_GROUP = 24  # Lines that go to the engine together.
_SURE = 0.9
_DOUBTFUL = (0.35, 0.85)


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
        printed = self.printed
        return sum(character.confidence for character in printed) / max(len(printed), 1)

    @cached_property
    def sure_syllables(self) -> int:
        return sum(is_syllable(c.text) and c.confidence > _SURE for c in self.characters)

    @cached_property
    def merit(self) -> float:
        """The length that was read with confidence, for choosing between ways to read the same ink."""
        return sum((c.right - c.left) * c.confidence**2 for c in self.printed if c.text.isalnum())


@dataclass(frozen=True, eq=False)
class _Cut:
    """A line's picture, with `margin` text heights of paper around it and `step` page pixels to its own."""

    line: Line
    strip: Gray
    margin: float
    step: float

    @classmethod
    def of(cls, gray: Gray, line: Line, margin: float) -> "_Cut":
        room = line.height * (1 + 2 * margin)
        height = int(min(max(room, _STRIP_HEIGHTS[0]), _STRIP_HEIGHTS[1]))
        return cls(line, cut_line(gray, line, height, margin), margin, room / height)

    @property
    def min_height(self) -> float:
        return 0.6 * (self.line.height / self.step)

    def along(self, characters: Sequence[Character]) -> Reading:
        step, start = self.step, self.margin * self.line.height
        moved = [
            Character(c.text, c.left * step - start, c.right * step - start, c.confidence) for c in characters
        ]
        return Reading(self.line, moved)


def engine_named(name: str) -> Engine:
    if name == "neural":
        return neural.read_lines
    if name == "graph":
        from recognizer import graph

        return lambda lines: [graph.read_line(gray) for gray, _min_height in lines]
    raise DocsortError(f"there is no engine {name!r} for reading lines; choose neural or graph")


def read(gray: Gray, line: Line, engine: Engine) -> Reading:
    return next(read_each(gray, [line], engine))


def read_each(gray: Gray, lines: Sequence[Line], engine: Engine) -> Iterator[Reading]:
    """A line that reads badly gets a second look with more room, in case its top or bottom was cut off."""
    for start in range(0, len(lines), _GROUP):
        group = lines[start : start + _GROUP]
        for line, first in zip(group, _read(gray, group, engine, _MARGIN), strict=True):
            if len(first.printed) < 2 or not _DOUBTFUL[0] < first.confidence < _DOUBTFUL[1]:
                yield first
            else:
                (second,) = _read(gray, [line], engine, 2 * _MARGIN)
                yield second if second.merit > 1.15 * first.merit else first


def _read(gray: Gray, lines: Sequence[Line], engine: Engine, margin: float) -> list[Reading]:
    cuts = [_Cut.of(gray, line, margin) for line in lines]
    found = engine([(cut.strip, cut.min_height) for cut in cuts])
    return [
        _best_way(cut, characters, engine) if cut.line.runs_down else cut.along(characters)
        for cut, characters in zip(cuts, found, strict=True)
    ]


def _best_way(cut: _Cut, forwards: Sequence[Character], engine: Engine) -> Reading:
    """A line that runs down may be vertical writing, or a horizontal line turned either way."""

    def read_strip(strip: Gray) -> list[Character]:
        return engine([(strip, cut.min_height)])[0]

    upwards = replace(cut, line=replace(cut.line, spine=cut.line.spine[::-1]))
    backwards = upwards.along(read_strip(np.ascontiguousarray(cut.strip[::-1, ::-1])))
    upright = cut.along(read_downwards(cut.strip, cut.line.height / cut.step, read_strip))
    upright = replace(upright, direction=Direction.VERTICAL)
    return max(upright, cut.along(forwards), backwards, key=lambda reading: reading.merit)


def script_of(reading: Reading) -> Script | None:
    """The script that the characters show; None for figures and signs alone."""
    texts = [character.text for character in reading.characters]
    if any(is_syllable(text) or "ㄱ" <= text <= "ㅣ" for text in texts):
        return Script.KOREAN
    return Script.LATIN if any(text.isascii() and text.isalpha() for text in texts) else None


def as_text_line(reading: Reading, frame: Frame) -> TextLine:
    """A word's confidence is the probability that all of it is right."""
    runs = [
        list(run) for is_space, run in groupby(reading.characters, lambda c: c.text == " ") if not is_space
    ]
    boxes = frame.boxes(reading.line, [(run[0].left, run[-1].right) for run in runs])
    words = [
        Word(box, "".join(c.text for c in run), math.prod(c.confidence for c in run))
        for box, run in zip(boxes, runs, strict=True)
    ]
    box = around(word.box for word in words)
    text = " ".join(word.text for word in words)
    angle = frame.angle(reading.line, reading.direction)
    return TextLine(box, script_of(reading), text, reading.confidence, tuple(words), reading.direction, angle)
