"""From a page to its lines of text."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from docsort import layout
from docsort.reading.frames import Frame
from docsort.reading.lines import Reading, as_text_line, engine_named, read
from docsort.reading.order import reading_order
from docsort.reading.selection import Verdict, is_korean, select
from docsort.types import Direction, Gray, Label, Line, Options, Page, PageResult, Script, Status, TextLine

_TRIAL_LENGTH = 40  # Text heights in all...
_TRIAL_PIECE = 10  # ...and of any one line.
_PLAINLY_KOREAN = 0.45  # Syllables beyond doubt for each text height of the trial.
_FEWEST_SYLLABLES = 4
_CLEARLY_BETTER = 1.5


def read_page(page: Page, result: PageResult, options: Options) -> PageResult:
    """`result`, which says what is known of the page, with the page's lines in reading order."""
    gray = page.decode(1.0)
    frame = Frame.turned(gray, page.size, result.rotate or 0)
    lines = layout.find_lines(frame.gray, result.direction).lines
    expect_korean = result.label is Label.KOREAN
    if (expect_korean or result.status is Status.UNSURE) and (better := _better_turn(frame, gray, lines)):
        expect_korean = True
        frame, lines = better, layout.find_lines(better.gray, Direction.HORIZONTAL).lines
        result = replace(result, rotate=frame.rotate, direction=Direction.HORIZONTAL)
    verdicts = select(frame.gray, lines, engine_named(options.engine), expect_korean=expect_korean)
    if result.status is Status.NO_TEXT:  # It takes unmistakable Hangeul to gainsay the classifier.
        verdicts = [verdict for verdict in verdicts if verdict.reading and is_korean(verdict.reading)]
    return replace(result, size=page.size, lines=_in_order(verdicts, frame))


def read_upright(page: Page, options: Options) -> PageResult | None:
    """Read a page without classifying it; None unless a trial shows plain Korean, the right way up."""
    frame = Frame(page.decode(1.0), page.size, 0)
    found = layout.find_lines(frame.gray, Direction.HORIZONTAL).lines
    if _trial(frame, found) < _PLAINLY_KOREAN:
        return None
    lines = _in_order(select(frame.gray, found, engine_named(options.engine), expect_korean=True), frame)
    return _korean(page, lines, confidence=1.0)


def _korean(page: Page, lines: tuple[TextLine, ...], confidence: float) -> PageResult:
    text = "".join(line.text or "" for line in lines)
    counts = {
        Script.KOREAN: len(re.findall("[가-힣]", text)),
        Script.LATIN: len(re.findall("[A-Za-z]", text)),
    }
    return PageResult(
        page.path,
        page.number,
        Status.OK,
        Label.KOREAN,
        Script.KOREAN,
        confidence,
        rotate=0,
        direction=Direction.HORIZONTAL,
        scripts={script: count / sum(counts.values()) for script, count in counts.items() if count},
        lines=lines,
        size=page.size,
    )


def _in_order(verdicts: Sequence[Verdict], frame: Frame) -> tuple[TextLine, ...]:
    def text_line(verdict: Verdict) -> TextLine:
        if verdict.reading:
            return as_text_line(verdict.reading, frame)
        return TextLine(frame.boxes(verdict.line, [(0, verdict.line.length)])[0], verdict.script, None, None)

    order = reading_order([verdict.line for verdict in verdicts], frame.gray)
    return tuple(text_line(verdicts[place]) for place in order)


def _trial(frame: Frame, lines: Sequence[Line]) -> float:
    """How densely the starts of the longest lines read as Hangeul. The network judges for every engine."""
    syllables, length = 0, 0.0
    for line in sorted(lines, key=lambda line: -line.length / line.height):
        head = layout.part_of(line, 0, min(line.length, _TRIAL_PIECE * line.height))
        found = read(frame.gray, head, engine_named("neural")).sure_syllables
        syllables += found if found > 1 else 0  # Across vertical writing, each syllable passes for a line.
        length += max(head.length / head.height, 1)
        if length > _TRIAL_LENGTH - 1:
            break
    return syllables / length if syllables >= _FEWEST_SYLLABLES else 0


def _better_turn(frame: Frame, gray: Gray, lines: Sequence[Line]) -> Frame | None:
    """The page turned another way, if the classifier's way reads badly and that one clearly better."""
    best, to_beat = None, max(_CLEARLY_BETTER * _trial(frame, lines), _PLAINLY_KOREAN / 2)
    if to_beat < _PLAINLY_KOREAN:
        for rotate in (0, 90, 180, 270):
            turned = Frame.turned(gray, frame.size, rotate)
            found = layout.find_lines(turned.gray, Direction.HORIZONTAL, layout.MOST_LINES).lines
            if (score := _trial(turned, found)) > to_beat:
                best, to_beat = turned, score
    return best


def read_line(page: Page, options: Options) -> PageResult:
    """Read a picture that holds one horizontal line and nothing else."""
    frame = Frame(page.decode(1.0), page.size, 0)
    height, width = frame.gray.shape
    whole = Line(np.array([[0, height / 2], [width, height / 2]], np.float32), height)
    reading = Reading(whole, engine_named(options.engine)([(frame.gray, 0)])[0])
    if not reading.characters:
        reason = "no characters were found"
        return PageResult(page.path, page.number, Status.NO_TEXT, reason=reason, lines=(), size=page.size)
    return _korean(page, (as_text_line(reading, frame),), reading.confidence)
