"""The engines that turn a strip, the straight picture of one line, into characters."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from docsort.layout.cutting import whiten
from docsort.types import DocsortError, Gray
from recognizer.line import reader, strips
from recognizer.line.calibration import calibrated
from recognizer.types import Character


@dataclass(frozen=True)
class Engine:
    """`read_strips` wants strips that are `height` pixels high, with text of `text_height` pixels in the middle
    and `margin` pixels of page at either end. `read_picture` finds the text in a loose picture by itself.
    `calibrate` turns the confidences that choose between readings of a line into those that are reported.
    """

    read_strips: Callable[[Sequence[Gray]], list[list[Character]]]
    read_picture: Callable[[Gray], list[Character]]
    height: int
    text_height: int
    margin: int
    calibrate: Callable[[Sequence[Character]], list[Character]] = list


def engine_named(name: str) -> Engine:
    if name == "neural":
        return Engine(
            reader.read_strips,
            lambda gray: reader.read_lines([(gray, 0)])[0],
            strips.HEIGHT,
            strips.TEXT_HEIGHT,
            strips.MARGIN,
            calibrated,
        )
    if name == "graph":
        from recognizer.graph import read_line

        return Engine(lambda many: [read_line(whiten(strip)) for strip in many], read_line, 60, 40, 16)
    raise DocsortError(f"there is no engine {name!r} for reading lines; choose neural or graph")
