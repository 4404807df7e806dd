"""From a page's lines to its text."""

import math
from dataclasses import replace
from itertools import groupby

import numpy as np

from docsort.layout.regions import Regions
from docsort.reading import geometry
from docsort.reading.engines import Engine, engine_named
from docsort.reading.gutters import split_at_gutters
from docsort.reading.letter_spacing import join_spaced_labels
from docsort.reading.recognition import Reading, Recogniser
from docsort.reading.scripts import is_foreign
from docsort.reading.selection import Unread, select
from docsort.types import (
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
    page: Page, regions: Regions, result: PageResult, options: Options
) -> list[tuple[Line, TextLine]]:
    """Each line that is writing, with its text. `result` gives script and turn."""
    gray = regions.gray
    engine = engine_named(options.engine)
    # On a page in another script every line reads badly, and a second look would mend none.
    recogniser = Recogniser(gray, engine, looks_again=not is_foreign(result))
    readings = join_spaced_labels(gray, split_at_gutters(recogniser.read(regions.across)))
    readings += recogniser.read_crosswise(regions.down)
    selected = select(gray, readings, result)
    zoom = page.size[0] / gray.shape[1]
    return [(each.line, _text_line(each, engine, zoom, page.size, options.hanja)) for each in selected]


def read_line(page: Page, options: Options) -> PageResult:
    """Read a picture that holds one horizontal line and nothing else. The confidence is the reading's."""
    gray = page.decode(1.0)
    height, width = gray.shape
    whole = Line(np.array([[0, height / 2], [width, height / 2]], np.float32), height)
    engine = engine_named(options.engine)
    reading = Reading(whole, engine.read_picture(gray))
    blank = PageResult(page.path, page.number, Status.NO_TEXT, lines=(), size=page.size, dpi=page.dpi)
    if not reading.printed:
        return replace(blank, reason="no characters were found")
    counts = reading.letter_counts
    line = _text_line(reading, engine, page.size[0] / width, page.size, options.hanja)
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
    found: Reading | Unread, engine: Engine, zoom: float, size: tuple[int, int], hanja: Hanja
) -> TextLine:
    """A word's confidence is the probability that all of it is right."""
    line = found.line
    if isinstance(found, Unread):
        return TextLine(geometry.boxes(line, [(0, line.length)], zoom, size)[0], found.script, None, None)
    found = replace(found, characters=engine.calibrate(found.characters))
    runs = [list(run) for is_space, run in groupby(found.characters, lambda c: c.text == " ") if not is_space]
    text = " ".join("".join(character.text for character in run) for run in runs)
    if hanja == Hanja.HANGEUL:
        from recognizer.line.hanja import to_hangeul

        text = to_hangeul(text)
    boxes = geometry.boxes(line, [(run[0].left, run[-1].right) for run in runs], zoom, size)
    words = tuple(
        Word(box, word, math.prod(character.confidence for character in run))
        for box, word, run in zip(boxes, text.split(" "), runs, strict=True)
    )
    angle = geometry.angle(line, found.direction)
    return TextLine(
        geometry.around(boxes), found.script, text, found.confidence, words, found.direction, angle
    )
