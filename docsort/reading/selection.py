"""Decides which lines are read, which are in a script that docsort cannot read, and which are no text."""

from collections.abc import Sequence
from dataclasses import dataclass

from docsort.auto import line_scripts
from docsort.reading.recognition import Reading
from docsort.reading.scripts import OWN_SCRIPTS
from docsort.types import Gray, Label, Line, PageResult, Script, Status

_READABLE = (*OWN_SCRIPTS, None)
_IN_KOREAN_TEXT = (Script.HAN, Script.TRADITIONAL, Script.SIMPLIFIED, Script.JAPANESE)
_LOOK_LATIN = (Script.CYRILLIC, Script.GREEK)
_KOREAN_LINES = 2
_BEYOND_DOUBT = 0.93
_MIN_CONFIDENCE = 0.4
_MIN_LONE_CONFIDENCE = 0.7  # A bit of a picture often passes for one character, and seldom for many.
_MIN_UNREAD_LENGTH = 3.5  # Text heights. The script of a shorter line is a guess, and it may be no text.


@dataclass(frozen=True, eq=False)
class Unread:
    """A line of writing that was not read. `script` is None when even that could not be made out."""

    line: Line
    script: Script | None


def select(gray: Gray, readings: Sequence[Reading], page: PageResult) -> list[Reading | Unread]:
    """The readings that can be trusted, and the other lines that are writing."""
    korean_page = _is_korean(page, readings)
    doubted = [r for r in readings if not r.is_korean and not (korean_page and r.confidence > _BEYOND_DOUBT)]
    scripts = dict(zip(doubted, line_scripts(gray, [reading.line for reading in doubted]), strict=True))
    selected: list[Reading | Unread] = []
    for reading in readings:
        line, script = reading.line, _in_the_light_of(page, scripts.get(reading, Script.KOREAN), reading)
        if _is_trusted(reading, script, korean_page):
            selected.append(reading)
        elif line.length > _MIN_UNREAD_LENGTH * line.height or (
            script and script is page.script and not korean_page
        ):
            selected.append(Unread(line, script))
    return selected


def _in_the_light_of(page: PageResult, script: Script | None, reading: Reading) -> Script | None:
    """A line's script. The page as a whole tells look-alike alphabets apart, and knows more scripts."""
    if script is Script.LATIN and page.script in _LOOK_LATIN:
        return page.script
    if script is Script.UNKNOWN and page.label is Label.OTHER:
        return page.script
    if script is None and reading.script is Script.LATIN and reading.confidence < _BEYOND_DOUBT:
        return next((other for other in page.scripts if other in _LOOK_LATIN), None)
    return script


def _is_korean(page: PageResult, readings: Sequence[Reading]) -> bool:
    """Korean that is mostly in Hanja is classified as Chinese, and handwriting often as nothing in particular."""
    may_be = page.status is Status.UNSURE or page.label is Label.CHINESE
    least = 1 if page.status is Status.UNSURE else _KOREAN_LINES
    return page.label is Label.KOREAN or (may_be and sum(reading.is_korean for reading in readings) >= least)


def _is_trusted(reading: Reading, script: Script | None, korean_page: bool) -> bool:
    # A strip reaches a little past its line, so an empty one may show the edges of its neighbours.
    if not any(0 < (c.left + c.right) / 2 < reading.line.length for c in reading.printed):
        return False
    if korean_page:
        foreign = script in _LOOK_LATIN and reading.script is Script.LATIN
    else:
        foreign = script not in _READABLE or reading.script in _IN_KOREAN_TEXT
        foreign |= reading.script is Script.KOREAN and script is not Script.KOREAN
    if foreign:
        return script in _LOOK_LATIN and reading.confidence > _BEYOND_DOUBT
    return reading.confidence >= _MIN_CONFIDENCE + (_MIN_LONE_CONFIDENCE - _MIN_CONFIDENCE) / len(
        reading.printed
    )
