"""Sets a line of Korean text, and knows where each character went."""

from dataclasses import dataclass, replace
from random import Random

import numpy as np

from datasets.line.alphabet import KANA, VARIANTS, is_han
from datasets.line.canvas import (
    BASELINE,
    CANVAS_HEIGHT,
    EM,
    LEADER,
    MIDDLE,
    SIDE,
    SMALL,
    Placed,
    draw_leader,
    in_cell,
    marked_zero,
    resized,
)
from datasets.line.typefaces import GlyphSource, Typefaces
from datasets.render.glyphs import Glyph, paste
from recognizer.types import Gray

_MAY_BE_WIDE = ("‘’“”", "「」『』", "「」『』", "·")
_MAX_OVERSHOOT = 6 * EM


@dataclass(frozen=True)
class Style:
    """Lengths are in pixels."""

    korean: GlyphSource
    latin: GlyphSource
    han: GlyphSource
    spare: GlyphSource
    tracking: float = 0
    space: float = EM / 2
    script_gap: float = 0  # Word processors add this between Hangeul and ASCII.
    wide_marks: str = ""  # These take a whole em, as in Windows' Korean faces.
    size: float = 1
    han_size: float = 1
    latin_size: float = 1
    latin_drop: int = 0
    stop_size: float = 1  # Of commas and full stops, which differ more between faces than letters do.
    stop_drop: int = 0
    jitter: float = 0.1
    cell: float = 0  # The fixed width of every ASCII character, if there is one.
    zero: str = ""  # What is drawn inside a zero: "/", "." or nothing.
    handwritten: bool = False


class Typesetter:
    def __init__(self, random: Random) -> None:
        self.random = random
        self.faces = Typefaces()

    def printed_style(self, *, every_syllable: bool = False) -> Style:
        random, faces = self.random, self.faces
        korean = (faces.complete if every_syllable else faces.korean).draw(random)
        latin = random.choices([korean, faces.korean.draw(random), faces.latin.draw(random)], [5, 2, 3])[0]
        tracking = random.choices(
            [random.gauss(-0.03, 0.045), random.uniform(-0.2, 0.36), -0.13], [78, 16, 6]
        )[0]
        spaces = random.choices([(0.2, 0.38), (0.38, 0.65), (0.65, 1.3), (0.1, 0.2)], [48, 36, 8, 8])[0]
        # Tracking is added to the space too, and a line is only set very tight to save room.
        space = random.uniform(*((0.09, 0.3) if tracking < -0.1 else spaces)) + max(tracking, 0)
        style = Style(
            korean,
            latin,
            han=faces.han.draw(random),
            spare=faces.complete.draw(random),
            tracking=EM * tracking,
            space=EM * space,
            script_gap=EM * min(random.uniform(0.05, 0.28), 0.5 * space) * (random.random() < 0.15),
            wide_marks="".join(marks for marks in _MAY_BE_WIDE if random.random() < 0.2),
            han_size=random.choice([1, 1, random.uniform(0.92, 1.14)]),
            latin_size=random.choice([1, 1, random.uniform(0.82, 1.2)]),
            latin_drop=random.choice([0, 0, 0, -1, 1, -2, 2]),
            stop_size=random.choice([1, random.uniform(0.6, 1.15)]),
            stop_drop=random.choice([0, 0, random.randint(-3, 3)]),
            jitter=random.choice([0.1, 0.1, 0.3, 0.8]),
        )
        return self._monospaced(style) if random.random() < 0.06 else style

    def cell_style(self) -> Style:
        """Tables often set their figures in italics, or all at one width, which leaves room around a 1."""
        random, style = self.random, self.printed_style()
        latin = self.faces.italic.draw(random) if random.random() < 0.2 else style.latin
        style = replace(style, latin=latin, tracking=min(style.tracking, 0.15 * EM))
        style = replace(style, space=EM * random.uniform(0.33, 0.55) + max(style.tracking, 0))
        return self._monospaced(style) if random.random() < 0.18 else style

    def receipt_style(self) -> Style:
        face = self.faces.bitmap.draw(self.random)
        style = replace(self.printed_style(), korean=face, latin=face, stop_size=1, jitter=0.1)
        return self._monospaced(style) if self.random.random() < 0.7 else style

    def _monospaced(self, style: Style) -> Style:
        random = self.random
        cell = EM * random.uniform(0.48, 0.62)
        zero, tracking = random.choice(["", "/", "/", "."]), random.uniform(-1, 4)
        return replace(style, cell=cell, space=cell, zero=zero, tracking=tracking, script_gap=0)

    def handwritten_style(self, hand: GlyphSource) -> Style:
        random = self.random
        tracking = random.choices([random.gauss(0.03, 0.09), random.uniform(0.15, 0.5)], [85, 15])[0]
        return Style(
            hand,
            hand,
            han=self.faces.han.draw(random),
            spare=self.faces.complete.draw(random),
            tracking=EM * tracking,
            space=EM * (random.uniform(0.3, 0.8) + max(tracking, 0)),
            stop_drop=random.randint(-2, 3),
            jitter=random.uniform(0.5, 2.2),
            handwritten=True,
        )

    def _glyph(self, character: str, style: Style) -> Glyph | None:
        random = self.random
        if "가" <= character <= "힣":
            return style.korean.glyph(character) or style.spare.glyph(character)
        if is_han(character) or character in KANA:
            others = (self.faces.han.draw(random).glyph(character) for _ in range(6))
            glyph = style.han.glyph(character) or next(filter(None, others), None)
            drop = round((style.han_size - 1) * (BASELINE - MIDDLE))  # Keeps its middle where it was.
            return glyph and resized(glyph, style.han_size, drop)
        shape = character
        if (
            character in VARIANTS
            and not style.handwritten
            and random.random() < (0.3 if shape == "-" else 0.15)
        ):
            shape = random.choice(VARIANTS[character])
        western = shape < "ԯ" and shape not in "·°±×÷"
        face = style.latin if western or shape in "‘’“”" else style.korean
        if shape in "\\`" or (shape == "…" and random.random() < 0.5):
            # Korean faces draw the won sign for the first two, and lift the ellipsis off the baseline.
            face = self.faces.latin.draw(random)
        glyph = (
            face.glyph(shape) or style.spare.glyph(shape) or random.choice(self.faces.symbols).glyph(shape)
        )
        if glyph is None:
            return None
        if character in style.wide_marks:
            free = EM - glyph.ink.shape[1]
            left = free // 2 if character == "·" else free - 2 if character in "‘“「『" else 2
            return glyph._replace(left=left, advance=EM)
        if character == "…":
            glyph = resized(glyph, style.stop_size, 0)
        elif character in ",.":
            glyph = resized(glyph, style.stop_size, style.stop_drop)
        elif western:
            glyph = resized(glyph, style.latin_size, style.latin_drop)
        if character == "0" and style.zero:
            glyph = marked_zero(glyph, style.zero)
        if style.cell and shape.isascii():  # A narrow character stands left of the middle as often as in it.
            return in_cell(glyph, style.cell - 2, 0.5 if int(style.cell) % 2 else 0.33)._replace(
                advance=style.cell
            )
        return glyph

    def set(
        self, text: str, limit: int, style: Style, second: Style | None = None
    ) -> tuple[Gray, list[Placed]]:
        """The ink (255) of as much of `text` as fits into `limit` pixels, with SIDE pixels on either side.

        The `second` style takes turns with the first, as bold words or a form's entries do.
        """
        random = self.random
        canvas = np.zeros((CANVAS_HEIGHT, limit + 2 * SIDE + _MAX_OVERSHOOT), np.uint8)
        placed: list[Placed] = []
        pen, after_space, small, leader = float(SIDE), False, False, False
        small_size, small_drop = random.uniform(0.52, 0.75), random.choice([-13, -11, -9, -7, 0])
        for character in text:
            if character in (" ", LEADER, SMALL):
                after_space |= character != SMALL and bool(placed)
                small ^= character == SMALL
                leader |= character == LEADER and bool(placed)
                if second and random.random() < 0.45:
                    style, second = second, style
                continue
            if (glyph := self._glyph(character, style)) is None:
                continue
            if small or style.size != 1:
                glyph = resized(glyph, *((small_size, small_drop) if small else (style.size, -1)))
            if leader:
                pen += random.uniform(2.8, 6) * EM
            elif after_space:
                unevenness = 0.3 if style.handwritten else 0.05
                pen += style.space * random.uniform(1 - unevenness, 1 + unevenness)
                pen += (random.random() < 0.015) * random.uniform(0.5, 2.5) * EM
            elif placed and _changes_script(placed[-1].text, character):
                pen += style.script_gap
            wide = glyph.ink.shape[1]
            left = max(round(pen + glyph.left + random.gauss(0, style.jitter)), 0)
            if placed:
                left = max(left, int(placed[-1].right) - min(6 if style.handwritten else 4, wide // 5))
                if left + wide > limit + SIDE:
                    break
            if leader:
                draw_leader(canvas, int(placed[-1].right) + 8, left - 8, random)
            paste(canvas, glyph.ink, left, BASELINE + glyph.top + round(random.gauss(0, style.jitter)))
            placed.append(Placed(character, left, left + wide, after_space))
            narrow = character.isascii() or glyph.advance < 0.6 * EM
            pen += glyph.advance + style.tracking * (0.45 if narrow else 1)
            after_space = leader = False
        return canvas[:, : int(placed[-1].right if placed else SIDE) + SIDE], placed


def _changes_script(first: str, second: str) -> bool:
    return (first + second).isascii() != (first.isascii() or second.isascii())
