"""From a page to its lines of text."""

from dataclasses import replace

import numpy as np

from docsort import layout
from docsort.reading import lines as line_reading
from docsort.reading.frames import Frame
from docsort.reading.lines import Reading, as_text_line, engine_named
from docsort.reading.order import reading_order
from docsort.types import Direction, Label, Line, Options, Page, PageResult, Script, Status


def read_page(page: Page, result: PageResult, options: Options) -> PageResult:
    """`result`, which says how the page is turned, with the page's lines in reading order."""
    engine = engine_named(options.engine)
    frame = Frame.turned(page.decode(1.0), page.size, result.rotate or 0)
    found = layout.find_lines(frame.gray, result.direction)
    readings = [line_reading.read(frame.gray, line, engine) for line in found.lines]
    readings = [reading for reading in readings if reading.confidence > 0.4]
    order = reading_order([reading.line for reading in readings], frame.gray)
    return replace(result, size=page.size, lines=tuple(as_text_line(readings[i], frame) for i in order))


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
