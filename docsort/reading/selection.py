"""Decides what each of the line finder's lines is: text that we read, text in another script, or no text."""

from collections.abc import Sequence
from dataclasses import dataclass

from docsort import learned
from docsort.reading.lines import Engine, Reading, read
from docsort.reading.mending import mend
from docsort.types import Gray, Label, Line, Script
from recognizer.neural.line import UNREADABLE

_READABLE = (Script.KOREAN, Script.LATIN, None)
_EAST_ASIAN = (Label.CHINESE, Label.JAPANESE)
_MIN_CONFIDENCE = 0.4
_MIN_LATIN_CONFIDENCE = 0.7
_MIN_LONE_CONFIDENCE = 0.85  # Bits of pictures often pass for a character or two, seldom for many.
_FEW = 3
_MIN_UNREAD_LENGTH = 3.5  # Text heights. The script of a shorter line is a guess, and it may be no text.
_STROKES = frozenset("lIiㅣㅡㅇoO")  # Alone, these are more often a piece of a rule or a drawing.
_BULLETS = frozenset("※○●◎□■△▲▶◇◆★☞")
_BULLET_REACH = 4  # Text heights from a bullet to its line.


@dataclass(frozen=True, eq=False)
class Verdict:
    """A line of text with its reading, or else with the script that we cannot read."""

    line: Line
    reading: Reading | None
    script: Script | None = None


def select(gray: Gray, lines: Sequence[Line], engine: Engine, *, expect_korean: bool) -> list[Verdict]:
    """The lines that are text. Whichever of reading and naming the script should settle most goes first."""
    readings: dict[Line, Reading] = {}
    if expect_korean:
        mended = mend([read(gray, line, engine) for line in lines], lambda line: read(gray, line, engine))
        readings = {reading.line: reading for reading in mended}
        lines = list(readings)
    doubtful = [line for line in lines if line not in readings or not is_korean(readings[line])]
    scripts = dict(zip(doubtful, learned.line_scripts(gray, doubtful), strict=True))
    verdicts, bullets = [], []
    for line in lines:
        script = scripts.get(line, Script.KOREAN)
        # A short sample can miss the Hangeul of a line that begins in Hanja, so those lines are read too.
        worth_reading = script in _READABLE or (script is not None and script.label in _EAST_ASIAN)
        reading = readings.get(line) or (read(gray, line, engine) if worth_reading else None)
        if reading and _is_text(reading, script):
            verdicts.append(Verdict(reading.line, reading))
        elif reading and [c.text in _BULLETS for c in reading.printed] == [True]:
            bullets.append(reading)
        elif script and line.length > _MIN_UNREAD_LENGTH * line.height:
            verdicts.append(Verdict(line, None, script))
    return verdicts + [Verdict(r.line, r) for r in bullets if any(_leads(r.line, v.line) for v in verdicts)]


def is_korean(reading: Reading) -> bool:
    return reading.sure_syllables >= max(2, 0.3 * len(reading.printed))


def _is_text(reading: Reading, script: Script | None) -> bool:
    if is_korean(reading):
        return True
    if script in (Script.CYRILLIC, Script.GREEK):  # Their capitals read all too well as Latin ones.
        return False
    known = [character for character in reading.printed if character.text != UNREADABLE]
    letters = [character for character in known if character.text.isalnum()]
    if not letters or (len(letters) < _FEW and all(letter.text in _STROKES for letter in letters)):
        return False
    if script not in (Script.KOREAN, Script.LATIN):
        return reading.confidence >= _MIN_LONE_CONFIDENCE - 0.03 * min(len(letters) - 1, 6)
    if script is Script.LATIN:
        return reading.confidence >= _MIN_LATIN_CONFIDENCE
    return sum(character.confidence for character in known) >= _MIN_CONFIDENCE * len(known)


def _leads(bullet: Line, line: Line) -> bool:
    dx, dy = line.spine[0] - bullet.spine[-1]
    return bool(0 < dx < _BULLET_REACH * line.height and abs(dy) < line.height / 2)
