"""Sets paragraphs as a clean page, and has the scanners for such pages."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from datasets.render import glyphs
from datasets.render.faces import Face
from datasets.render.scanner import Risk, Scanner, always
from docsort.types import Gray

FLATBED = Scanner.only(
    spread=Risk(0.5, 1, 1.5),
    fading=always(0.06),
    pallor=always(0.04, 0.3),
    skew=always(-2, 2),
    blur=always(0.4, 0.9),
    grain=always(0.01, 0.04),
    dust=always(0, 1e-4),
    bilevel=Risk(0.3, 0.33, 0.4),
    gutter=always(0, 0.17),
    dimness=always(0.02, 0.2),
)
"""An ordinary scan of an ordinary book."""

# A line may break after each East Asian character, with its closing marks, or else after a word.
_BREAKABLE = re.compile(r"[\u2e80-\ud7ff\uff00-\uffef][、。，．）」.,]* ?|[^ \u2e80-\ud7ff\uff00-\uffef]+ ?")


@dataclass(frozen=True)
class Setting:
    """The shape of a block of text. Every length is in ems; `length` runs along the lines."""

    lines: int = 20
    length: float = 30
    leading: float = 1.7
    tracking: float = 0
    indent: float = 1
    margin: float = 2.5
    vertical: bool = False


def set_page(paragraphs: Iterable[str], face: Face, em: float, setting: Setting) -> Gray:
    """Fills one block with as much of the text as fits, in ink of 255 on 0. Vertical text needs Raqm in Pillow."""
    along = round((setting.length + 2 * setting.margin) * em)
    across = round((setting.lines * setting.leading + 2 * setting.margin) * em)
    page = np.zeros((along, across) if setting.vertical else (across, along), np.uint8)
    drop = glyphs.SQUARE_MIDDLE * em
    for number, line in enumerate(islice(_lines(paragraphs, face, em, setting), setting.lines)):
        middle = (setting.margin + (number + 0.5) * setting.leading) * em
        for start, glyph in line:
            pen = setting.margin * em + start
            x, y = (across - middle - glyph.advance / 2, pen + em / 2) if setting.vertical else (pen, middle)
            glyphs.paste(page, glyph.ink, round(x + glyph.left), round(y + drop + glyph.top))
    return page


def _lines(
    paragraphs: Iterable[str], face: Face, em: float, setting: Setting
) -> Iterator[list[tuple[float, glyphs.Glyph]]]:
    """Each line's glyphs, with where they start in pixels."""
    form, space = "vert" if setting.vertical else "", glyphs.space_width(face, em)
    for paragraph in paragraphs:
        line: list[tuple[float, glyphs.Glyph]] = []
        pen = setting.indent * em
        for piece in _BREAKABLE.findall(paragraph):
            drawn = [
                glyphs.draw(face, character, em, shaped=setting.vertical, form=form) for character in piece
            ]
            steps = [(glyph.advance if glyph else space) + setting.tracking * em for glyph in drawn]
            if line and pen + sum(steps[: len(piece.rstrip(" 、。，"))]) > setting.length * em:
                yield line
                line, pen = [], 0
            for glyph, step in zip(drawn, steps, strict=True):
                line += [(pen, glyph)] if glyph else []
                pen += step
        yield line
