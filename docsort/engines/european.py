"""docsort's own reader of Latin, Cyrillic and Greek print."""

from collections.abc import Sequence
from dataclasses import dataclass

from docsort.engines.interface import Engine, Writing
from docsort.types import Gray, Label, Script
from recognizer.line import strips
from recognizer.line.calibration import calibrated
from recognizer.line.european import reader
from recognizer.line.european.alphabets import ALPHABETS, BAND
from recognizer.types import Character


@dataclass(frozen=True)
class European(Engine):
    writing: Writing

    name = "docsort-european"
    height, text_height, margin = strips.HEIGHT, BAND, strips.MARGIN
    sure, least = 0.75, 0.3
    is_quick = True

    def read(self, strips: Sequence[Gray]) -> list[list[Character]]:
        return list(map(calibrated, reader.read_strips(strips, self.writing.scripts, self.writing.languages)))


def offer(writing: Writing) -> European | None:
    """Latin letters on a Chinese or Japanese page stand among its own signs, and Fraktur has better engines."""
    among_han = writing.host and writing.host.label in (Label.CHINESE, Label.JAPANESE)
    if writing.fraktur or (among_han and writing.scripts == (Script.LATIN,)):
        return None
    return European(writing) if all(script in ALPHABETS for script in writing.scripts) else None
