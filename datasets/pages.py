"""Sets paragraphs as a clean page; `datasets.degrade` makes a scan of it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

import numpy as np
from PIL import Image, ImageDraw
from PIL.ImageFont import FreeTypeFont

from docsort.types import Gray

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


def set_page(paragraphs: Iterable[str], font: FreeTypeFont, setting: Setting) -> Gray:
    """Fill one block with as much of the text as fits, black on white. Vertical text needs Raqm in Pillow."""
    along = round((setting.length + 2 * setting.margin) * font.size)
    across = round((setting.lines * setting.leading + 2 * setting.margin) * font.size)
    page = Image.new("L", (across, along) if setting.vertical else (along, across), 255)
    for number, line in enumerate(islice(_lines(paragraphs, font, setting), setting.lines)):
        middle = (setting.margin + (number + 0.5) * setting.leading) * font.size
        for start, character in line:
            glyph, (left, top) = _glyph(font, character, setting.vertical)
            position = setting.margin * font.size + start
            x, y = (across - middle, position) if setting.vertical else (position, middle)
            page.paste(0, (round(x + left), round(y + top)), glyph)
    return np.asarray(page)


def _lines(
    paragraphs: Iterable[str], font: FreeTypeFont, setting: Setting
) -> Iterator[list[tuple[float, str]]]:
    """Each line's characters, with where they start in pixels."""
    for paragraph in paragraphs:
        line: list[tuple[float, str]] = []
        pen = setting.indent * font.size
        for piece in _BREAKABLE.findall(paragraph):
            steps = [_advance(font, character) + setting.tracking * font.size for character in piece]
            if line and pen + sum(steps[: len(piece.rstrip(" 、。，"))]) > setting.length * font.size:
                yield line
                line, pen = [], 0
            for character, step in zip(piece, steps, strict=True):
                line.append((pen, character))
                pen += step
        yield line


@lru_cache(maxsize=20_000)
def _advance(font: FreeTypeFont, character: str) -> float:
    return font.getlength(character)


@lru_cache(maxsize=20_000)
def _glyph(font: FreeTypeFont, character: str, vertical: bool) -> tuple[Image.Image, tuple[float, float]]:
    """A character's coverage, and its offset from the pen on the middle of the line."""
    direction, anchor = ("ttb", "mt") if vertical else (None, "lm")
    size = round(2 * font.size)
    pen = (size // 2, size // 4) if vertical else (size // 4, size // 2)
    glyph = Image.new("L", (size, size))
    if vertical:
        # The anchor "t" is the top of the ink, so a full-height character first holds the pen in place.
        pen, character = (pen[0], pen[1] - 2 * round(font.size)), "国\u3000" + character
    ImageDraw.Draw(glyph).text(pen, character, fill=255, font=font, anchor=anchor, direction=direction)
    return glyph, (-(size // 2), -(size // 4)) if vertical else (-(size // 4), -(size // 2))
