"""Sets a European line as a press, a typewriter or a till would, and knows where each character went."""

import re
from dataclasses import dataclass, field, replace
from random import Random

import cv2
import numpy as np

from datasets.line import canvas
from datasets.line.canvas import BASELINE, CANVAS_HEIGHT, EM, LEADER, SIDE, SMALL, Placed
from datasets.line.european import typefaces
from datasets.line.european.alphabet import VARIANTS
from datasets.line.european.typefaces import Typeface
from datasets.render.glyphs import Glyph, paste, space_width
from recognizer.types import Gray

_LETTERS = re.compile(".", re.DOTALL)
_LIGATURES = re.compile("ff[il]|f[filt]|t[it]|.", re.DOTALL)
_KERNED = re.compile("[TVWYFPГТУРΤΥΓΡ][aceosuyrAаеоруиАαεουΑ.,]|[ALАΑ][TVWYТΤΥ]")
_LONG_S = re.compile(r"s(?=\w)")
_RAMP = np.linspace(-2, 2, 2 * CANVAS_HEIGHT, dtype=np.float32)[:, None]
_MAX_OVERSHOOT = 3 * EM


@dataclass(frozen=True)
class Style:
    """Lengths are in pixels."""

    face: Typeface
    tracking: float = 0
    space: float = EM / 4
    jitter: float = 0
    ligatures: bool = False
    kerning: float = 0
    small_capitals: float = 0  # Their size, if small letters are set so.
    old_figures: bool = False
    long_s: bool = False
    language: str = ""  # Bulgarian and Serbian have letters of their own shapes.
    mark_gap: float = 0  # Older and French print has this before a colon or the like.
    cell: float = 0  # The fixed width of every character, if there is one.
    zero: str = ""
    unevenness: float = 0  # Of the force that the letters are struck or inked with.
    faults: dict[str, tuple[float, float, float]] = field(default_factory=dict)
    """Each type bar's own offset to the right and down, and how much harder its foot strikes than its head."""


class Typesetter:
    def __init__(self, random: Random) -> None:
        self.random = random

    def style(self, kind: str, face: Typeface, language: str) -> Style:
        random = self.random
        if kind in ("typed", "receipt"):
            cell = EM * random.uniform(0.56, 0.7)
            style = Style(face, space=cell, cell=cell)
            if kind == "receipt":
                return replace(style, zero=random.choice(["", "/", "."]))
            return replace(style, jitter=random.uniform(0.1, 0.8), unevenness=random.uniform(0.03, 0.24))
        tracking = random.choices([random.gauss(0, 0.012), random.uniform(-0.06, 0.3)], [91, 9])[0]
        spaces = random.choices([(0.2, 0.33), (0.33, 0.6), (0.6, 1.3), (0.12, 0.2)], [58, 26, 7, 9])[0]
        old = kind != "modern"
        natural = space_width(face.face, face.em) / EM
        return Style(
            face,
            tracking=EM * tracking,
            space=EM * (max(random.uniform(*spaces), natural * (natural > 0.45)) + max(tracking, 0)),
            jitter=random.uniform(0.1, 0.55) if old else random.choice([0, 0, 0, 0.3]),
            ligatures=abs(tracking) < 0.04 and random.random() < (0.9 if old else 0.45),
            kerning=EM * random.uniform(0.03, 0.11) * (not old and random.random() < 0.6),
            small_capitals=random.uniform(0.72, 0.84) * (kind != "fraktur" and random.random() < 0.025),
            old_figures=random.random() < (0.3 if old else 0.05),
            long_s=kind == "fraktur" or (old and random.random() < 0.06),
            language=language if language in ("bg", "sr") and random.random() < 0.5 else "",
            mark_gap=EM * random.uniform(0.03, 0.13) * (old and random.random() < 0.6),
            unevenness=random.uniform(0, 0.13) * old,
        )

    def emphasis(self, style: Style) -> Style:
        """The style of some words in a line: bold, italic, letter-spaced or in small capitals."""
        random = self.random
        chance = random.random()
        if chance < 0.12 and not style.cell:
            tracking = EM * random.uniform(0.1, 0.25)
            return replace(style, tracking=tracking, space=style.space + 1.5 * tracking, ligatures=False)
        if chance < 0.2 and not style.cell:
            return replace(style, small_capitals=random.uniform(0.72, 0.84))
        return replace(style, face=typefaces.relative(random, style.face))

    def _glyph(self, text: str, style: Style, *, within_word: bool) -> Glyph | None:
        random, shape, size = self.random, text, 1.0
        if style.small_capitals and text.islower() and len(text.upper()) == 1:
            shape, size = text.upper(), style.small_capitals
        elif text == "s" and style.long_s and within_word and style.face.glyph("ſ"):
            shape = "ſ"
        elif text in VARIANTS and random.random() < 0.2 and not style.cell:
            shape = random.choice(VARIANTS[text])
        glyph = style.face.glyph(shape, "onum" if style.old_figures and text.isdigit() else style.language)
        if glyph is None:
            spares = typefaces.spares()[random.random() < 0.5 :]
            glyph = next(filter(None, (spare.glyph(shape) for spare in spares)), None)
        if glyph is None:
            return None
        if size != 1:
            glyph = canvas.resized(glyph, size)
            glyph = glyph._replace(advance=glyph.advance + 1.5)
        if text == "0" and style.zero:
            glyph = canvas.marked_zero(glyph, style.zero)
        if style.cell:
            glyph = canvas.in_cell(glyph, style.cell)
        return self._struck(text, glyph, style) if style.unevenness else glyph

    def _struck(self, text: str, glyph: Glyph, style: Style) -> Glyph:
        random, uneven = self.random, style.unevenness
        if text not in style.faults:
            crooked = style.jitter * bool(style.cell)
            style.faults[text] = (
                random.gauss(0, 1.6 * crooked),
                random.gauss(0, crooked),
                random.gauss(0, 4 * uneven),
            )
        right, down, tilt = style.faults[text]
        force = 0.7 * max(1 + random.gauss(0, uneven), 0.5)
        rows = _RAMP[(len(_RAMP) - len(glyph.ink)) // 2 :][: len(glyph.ink)]
        ink = cv2.convertScaleAbs(glyph.ink * (force + force * tilt * rows))
        return Glyph(
            np.asarray(ink, np.uint8), glyph.left + round(right), glyph.top + round(down), glyph.advance
        )

    def set(self, text: str, limit: int, style: Style, second: Style | None) -> tuple[Gray, list[Placed]]:
        """The ink (255) of as much of `text` as fits into `limit` pixels, with SIDE pixels on either side.

        The `second` style takes turns with the first.
        """
        random = self.random
        ink = np.zeros((CANVAS_HEIGHT, limit + 2 * SIDE + _MAX_OVERSHOOT), np.uint8)
        placed: list[Placed] = []
        pen, after_space, small, leader = float(SIDE), False, False, False
        small_size, small_drop = random.uniform(0.58, 0.72), random.choice([-12, -11, -9, -9, 4])
        joined = style.ligatures and not style.small_capitals and second is None and not style.long_s
        for match in (_LIGATURES if joined else _LETTERS).finditer(text):
            letters = match[0]
            if letters in (" ", LEADER, SMALL):
                after_space |= letters != SMALL and bool(placed)
                small ^= letters == SMALL
                leader |= letters == LEADER and bool(placed)
                if second and random.random() < 0.4:
                    style, second = second, style
                continue
            within_word = style.long_s and bool(_LONG_S.match(text, match.start()))
            if (glyph := self._glyph(letters, style, within_word=within_word)) is None:
                continue
            if small:
                glyph = canvas.resized(glyph, small_size, small_drop)
            pen += self._gap(placed, letters, style, after_space) + leader * random.uniform(2, 6) * EM
            wide = glyph.ink.shape[1]
            left = max(round(pen + glyph.left + self._tremor(style)), 0)
            if placed and left + wide > limit + SIDE:
                break
            if leader:
                self._draw_blank(ink, int(placed[-1].right) + 6, left - 6)
            paste(ink, glyph.ink, left, BASELINE + glyph.top + round(self._tremor(style)))
            # An overhang, as of an italic f, is not counted: it would put two centres in one place.
            start = max(left, min(pen - 1, left + wide / 3))
            end = min(left + wide, max(pen + glyph.advance + 1, start + wide / 2))
            share = (end - start) / len(letters)
            for i, letter in enumerate(letters):
                placed.append(
                    Placed(letter, start + i * share, start + (i + 1) * share, after_space and not i)
                )
            pen += glyph.advance + style.tracking
            after_space = leader = False
        return ink[:, : int(placed[-1].right if placed else SIDE) + SIDE], placed

    def _tremor(self, style: Style) -> float:
        return self.random.gauss(0, style.jitter) if style.jitter else 0

    def _gap(self, placed: list[Placed], letters: str, style: Style, after_space: bool) -> float:
        """What is added to the last character's advance."""
        if not placed:
            return 0
        random, previous = self.random, placed[-1].text
        if after_space:
            wider = (
                random.uniform(0.3, 1.5) * EM * (random.random() < (0.25 if previous in ".:?!" else 0.015))
            )
            return style.space * (1 if style.cell else random.uniform(0.93, 1.07)) + wider
        if style.kerning and _KERNED.match(previous + letters):
            return -style.kerning
        return style.mark_gap if letters in ";:!?»" or previous == "«" else 0

    def _draw_blank(self, ink: Gray, start: int, end: int) -> None:
        """The dots of a contents page, or the rule that a form leaves to be written on."""
        if self.random.random() < 0.6:
            canvas.draw_leader(ink, start, end, self.random)
        else:
            ink[BASELINE + self.random.randint(0, 5) :][: self.random.randint(1, 2), start:end] = 255
