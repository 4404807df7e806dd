"""docsort's own reader of Korean, with the Latin letters, Hanja and kana in it."""

from collections.abc import Sequence
from dataclasses import dataclass

from docsort.engines.interface import KoreanEngine, Writing
from docsort.types import Gray, Script
from recognizer.line import reader, strips
from recognizer.line.calibration import calibrated
from recognizer.types import Character

_SCRIPTS = {Script.KOREAN, Script.LATIN}


@dataclass(frozen=True)
class Korean(KoreanEngine):
    name = "docsort-korean"
    height, text_height, margin = strips.HEIGHT, strips.TEXT_HEIGHT, strips.MARGIN
    sure, least = 0.85, 0.2
    is_quick = True

    def read(self, strips: Sequence[Gray]) -> list[list[Character]]:
        return [calibrated(line) for line in reader.read_strips(strips)]

    def read_picture(self, gray: Gray) -> list[Character]:
        return calibrated(reader.read_lines([(gray, 0)])[0])


def offer(writing: Writing) -> Korean | None:
    is_korean = Script.KOREAN in (*writing.scripts, writing.host)
    return Korean() if is_korean and _SCRIPTS.issuperset(writing.scripts) else None
