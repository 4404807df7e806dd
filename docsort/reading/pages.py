"""From a page's lines to its text."""

import math
from dataclasses import replace
from itertools import groupby

import numpy as np

from docsort.engines.choice import korean_engine
from docsort.layout.regions import Regions
from docsort.reading import geometry
from docsort.reading.dispatch import dispatch
from docsort.reading.readings import Reading
from docsort.reading.scripts import letter_counts, script_of_text
from docsort.types import (
    Box,
    Direction,
    Hanja,
    Label,
    Line,
    Options,
    Page,
    PageResult,
    Script,
    Status,
    TextLine,
    Word,
)


def read_lines(
    regions: Regions, result: PageResult, options: Options
) -> tuple[PageResult, list[tuple[Line, TextLine]]]:
    """The result with what kept text from being read, and each line that is writing with its text."""
    assert result.size
    size, zoom = result.size, result.size[0] / regions.gray.shape[1]
    outcome = dispatch(regions, result, options)
    lines = [(each.line, _text_line(each, result.script, zoom, size, options.hanja)) for each in outcome.read]
    for guess in outcome.unread:
        line, script = guess.ways[0].line, guess.writings[0].scripts[0] if guess.is_certain else None
        (box,) = geometry.boxes(line, [(0, line.length)], zoom, size)
        lines.append((line, TextLine(box, script, None, None)))
    return replace(result, doubtful=outcome.doubtful, missing=outcome.missing, problem=outcome.problem), lines


def read_line(page: Page, options: Options) -> PageResult:
    """Read a picture that holds one horizontal line of Korean. The confidence is the reading's."""
    gray = page.decode(1.0)
    height, width = gray.shape
    whole = Line(np.array([[0, height / 2], [width, height / 2]], np.float32), height)
    engine = korean_engine(options)
    reading = Reading(whole, Direction.HORIZONTAL, engine, engine.read_picture(gray))
    blank = PageResult(page.path, page.number, Status.NO_TEXT, lines=(), size=page.size, dpi=page.dpi)
    if not reading.printed:
        return replace(blank, reason="no characters were found")
    counts = letter_counts(reading.text)
    line = _text_line(reading, Script.KOREAN, page.size[0] / width, page.size, options.hanja)
    return PageResult(
        page.path,
        page.number,
        Status.OK,
        Label.KOREAN,
        Script.KOREAN,
        line.confidence,
        rotate=0,
        direction=Direction.HORIZONTAL,
        scripts={script: count / sum(counts.values()) for script, count in counts.items()},
        lines=(line,),
        size=page.size,
        dpi=page.dpi,
    )


def _text_line(
    found: Reading, host: Script | None, zoom: float, size: tuple[int, int], hanja: Hanja
) -> TextLine:
    """A word's confidence is the probability that all of it is right."""
    runs = [list(run) for is_space, run in groupby(found.characters, lambda c: c.text == " ") if not is_space]
    text, script = found.text, script_of_text(found.text, host)
    if hanja == Hanja.HANGEUL and Script.KOREAN in (script, host):
        from recognizer.line.hanja import to_hangeul

        text = to_hangeul(text)
    spans = [(min(c.left for c in run), max(c.right for c in run)) for run in runs]
    boxes = geometry.boxes(found.line, spans, zoom, size)
    words = tuple(
        Word(box, word, math.prod(character.confidence for character in run))
        for box, word, run in zip(boxes, text.split(" "), runs, strict=True)
    )
    angle = geometry.angle(found.line, found.direction)
    box = Box.around(boxes)
    return TextLine(
        box, script, text, found.confidence, words, found.direction, angle, engine=found.engine.name
    )
