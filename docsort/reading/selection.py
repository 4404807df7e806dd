"""Decides what each of the line finder's lines is: text that we read, text in another script, or no text."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from statistics import median

from docsort import auto
from docsort.reading.lines import Engine, Reading, read, read_each, script_of
from docsort.reading.mending import drop_doubles, join_pieces, split_at_gutters, untangle
from docsort.types import Gray, Line, Script
from recognizer.hangeul.jamo import is_syllable
from recognizer.line.reader import UNREADABLE

_READABLE = (Script.KOREAN, Script.LATIN, None)
_HAN = (Script.HAN, Script.SIMPLIFIED, Script.TRADITIONAL, Script.JAPANESE)
_PATIENCE = 60  # Lines in a row.
_MIN_CONFIDENCE = 0.4
_MIN_LATIN_CONFIDENCE = 0.7
_MIN_LONE_CONFIDENCE = 0.85  # Bits of pictures often pass for a character or two, seldom for many.
_BEYOND_DOUBT = 0.9
_FEW = 3
_FEW_LINES = 10
_LARGE = 2.5  # Times the height of most lines.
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
    if expect_korean:
        reader = partial(read, gray, engine=engine)
        found = join_pieces(_read_while_fruitful(gray, lines, engine), reader)
        found = drop_doubles(split_at_gutters(untangle(gray, found, reader)))
        readings = {reading.line: reading for reading in found}
        lines = list(readings)
        scripts = _scripts(gray, [line for line in lines if not is_korean(readings[line])])
    else:
        scripts = _scripts(gray, lines)
        # The classifier's sample can miss the Hangeul of a line that begins in Hanja, so those are read too.
        likely = [line for line in lines if scripts[line] in _READABLE]
        mixed = [line for line in lines if scripts[line] in _HAN]
        found = _read_while_fruitful(gray, likely, engine) + _read_while_fruitful(gray, mixed, engine)
        readings = {reading.line: reading for reading in found}

    text_size = median(line.height for line in lines) if lines else 0
    # Among many marks and no Korean line, a few are bound to pass for a character or two.
    strict = len(lines) > _FEW_LINES and not any(map(is_korean, readings.values()))
    verdicts, bullets = [], []
    for line in lines:
        script, reading = scripts.get(line, Script.KOREAN), readings.get(line)
        if reading and _is_text(reading, script, text_size) and not (strict and _is_stray(reading)):
            verdicts.append(Verdict(reading.line, reading))
        elif reading and [c.text in _BULLETS for c in reading.printed] == [True]:
            bullets.append(reading)
        elif script and line.length > _MIN_UNREAD_LENGTH * line.height:
            verdicts.append(Verdict(line, None, script))
    return verdicts + [Verdict(r.line, r) for r in bullets if any(_leads(r.line, v.line) for v in verdicts)]


def _read_while_fruitful(gray: Gray, lines: Sequence[Line], engine: Engine) -> list[Reading]:
    """Longest first, giving up where nothing more reads: noise or a halftone has thousands of false lines."""
    readings, barren = [], 0
    for reading in read_each(gray, sorted(lines, key=lambda line: -line.length / line.height), engine):
        readings.append(reading)
        barren = 0 if reading.confidence > _MIN_LATIN_CONFIDENCE and reading.merit else barren + 1
        if barren > _PATIENCE:
            break
    return readings


def _scripts(gray: Gray, lines: Sequence[Line]) -> dict[Line, Script | None]:
    return dict(zip(lines, auto.line_scripts(gray, lines), strict=True))


def is_korean(reading: Reading) -> bool:
    return reading.sure_syllables >= max(2, 0.3 * len(reading.printed))


def _is_text(reading: Reading, script: Script | None, text_size: float) -> bool:
    if is_korean(reading):
        return True
    if script in (Script.CYRILLIC, Script.GREEK):  # Their capitals read all too well as Latin ones.
        return reading.confidence > _BEYOND_DOUBT
    known = [character for character in reading.printed if character.text != UNREADABLE]
    letters = [character for character in known if character.text.isalnum()]
    if not letters or (len(letters) < _FEW and all(letter.text in _STROKES for letter in letters)):
        return False
    if len(letters) == 1 and not is_syllable(letters[0].text) and reading.line.height > _LARGE * text_size:
        return False  # A round stamp or a logo.
    if script is Script.KOREAN and script_of(reading) is Script.KOREAN:
        return sum(character.confidence for character in known) >= _MIN_CONFIDENCE * len(known)
    if sum(c.confidence for c in letters if is_syllable(c.text)) > max(0.35 * len(reading.printed), _FEW):
        return True  # Blotted Hangeul looks like Hanja to the classifier.
    if script is Script.LATIN:
        return reading.confidence >= _MIN_LATIN_CONFIDENCE
    return reading.confidence >= _MIN_LONE_CONFIDENCE - 0.03 * min(len(letters) - 1, 6)


def _is_stray(reading: Reading) -> bool:
    script = script_of(reading)
    return script is Script.KOREAN or (script is Script.LATIN and len(reading.printed) < _FEW)


def _leads(bullet: Line, line: Line) -> bool:
    dx, dy = line.spine[0] - bullet.spine[-1]
    return bool(0 < dx < _BULLET_REACH * line.height and abs(dy) < line.height / 2)
