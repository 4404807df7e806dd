"""From a page to its lines of text."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from docsort import layout
from docsort.reading import lines as line_reading
from docsort.reading.frames import Frame
from docsort.reading.lines import Reading, as_text_line, engine_named
from docsort.reading.order import reading_order
from docsort.reading.selection import Verdict, select
from docsort.types import Direction, Gray, Label, Line, Options, Page, PageResult, Script, Status, TextLine

_TRIAL_LINES = 5
_TRIAL_LENGTH = 14  # Text heights of each trial line.
_READS_WELL = 0.5  # The share of the characters that are syllables beyond doubt.
_CLEARLY_BETTER = 1.5


def read_page(page: Page, result: PageResult, options: Options) -> PageResult:
    """`result`, which says what is known of the page, with the page's lines in reading order."""
    engine = engine_named(options.engine)
    korean = result.label in (Label.KOREAN, None)
    gray = page.decode(1.0)
    frame = Frame.turned(gray, page.size, result.rotate or 0)
    lines = layout.find_lines(frame.gray, result.direction).lines
    verdicts = select(frame.gray, lines, engine, expect_korean=korean)
    if result.label is Label.KOREAN and not _reads_well(verdicts):
        # The classifier may have turned the page wrongly. The network is the judge even for another engine.
        turned, direction = _best_turn(frame, gray, lines)
        if turned is not frame:
            frame, result = turned, replace(result, rotate=turned.rotate, direction=direction)
            verdicts = select(
                frame.gray, layout.find_lines(frame.gray, direction).lines, engine, expect_korean=True
            )
    if result.status is Status.NO_TEXT and not any(
        v.reading and v.reading.sure_syllables > 1 for v in verdicts
    ):
        verdicts = []
    order = reading_order([verdict.line for verdict in verdicts], frame.gray)
    return replace(result, size=page.size, lines=tuple(_text_line(verdicts[i], frame) for i in order))


def _text_line(verdict: Verdict, frame: Frame) -> TextLine:
    if verdict.reading is None:
        return TextLine(frame.boxes(verdict.line, [(0, verdict.line.length)])[0], verdict.script, None, None)
    return as_text_line(verdict.reading, frame)


def _reads_well(verdicts: Sequence[Verdict]) -> bool:
    readings = [verdict.reading for verdict in verdicts if verdict.reading]
    return sum(reading.sure_syllables for reading in readings) > _READS_WELL * sum(
        len(r.printed) for r in readings
    )


def _best_turn(frame: Frame, gray: Gray, lines: Sequence[Line]) -> tuple[Frame, Direction]:
    """`frame` itself, unless a few lines read clearly better with the page turned another way."""

    def merit(trial: Frame, found: Sequence[Line]) -> float:
        longest = sorted(found, key=lambda line: -line.length / line.height)[:_TRIAL_LINES]
        heads = [layout.part_of(line, 0, min(line.length, _TRIAL_LENGTH * line.height)) for line in longest]
        return sum(
            line_reading.read(trial.gray, head, engine_named("neural")).sure_syllables for head in heads
        )

    best, to_beat = frame, _CLEARLY_BETTER * merit(frame, lines) + 2
    if to_beat < _TRIAL_LINES * _TRIAL_LENGTH * _READS_WELL:
        for rotate in sorted({0, 90, 180, 270} - {frame.rotate}):
            trial = Frame.turned(gray, frame.size, rotate)
            found = layout.find_lines(trial.gray, Direction.HORIZONTAL, layout.MOST_LINES).lines
            if (score := merit(trial, found)) > to_beat:
                best, to_beat = trial, score
    return best, Direction.HORIZONTAL


def read_line(page: Page, options: Options) -> PageResult:
    """Read a picture that holds one horizontal line and nothing else."""
    frame = Frame(page.decode(1.0), page.size, 0)
    height, width = frame.gray.shape
    whole = Line(np.array([[0, height / 2], [width, height / 2]], np.float32), height)
    reading = Reading(whole, engine_named(options.engine)(frame.gray, 0))
    result = PageResult(page.path, page.number, Status.NO_TEXT, size=page.size, lines=())
    if not reading.characters:
        return replace(result, reason="no characters were found")
    line = as_text_line(reading, frame)
    return replace(
        result,
        status=Status.OK,
        label=line.script.label if line.script else Label.KOREAN,
        script=line.script or Script.KOREAN,
        confidence=line.confidence,
        rotate=0,
        direction=Direction.HORIZONTAL,
        lines=(line,),
    )
