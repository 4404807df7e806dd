"""Makes one European training line, from its wording to the strip that the line detector would cut."""

import re
from collections.abc import Sequence
from functools import partial
from random import Random

import cv2
import numpy as np

from datasets.line import clutter
from datasets.line.canvas import BASELINE, CANVAS_HEIGHT, EM, MIDDLE, SIDE, Placed
from datasets.line.cutting import Line, cut_strip, zoom_for
from datasets.line.european import typefaces
from datasets.line.european.alphabet import kind_of
from datasets.line.european.typesetting import Typesetter
from datasets.line.european.wording import Wording
from datasets.line.scanners import CLEAN, ROUGH
from datasets.render.damage import blurred, noise, swell
from datasets.render.glyphs import dotted
from datasets.render.scanner import Risk
from recognizer.line.european.alphabets import BAND
from recognizer.line.strips import MARGIN, TEXT_HEIGHT, Floats
from recognizer.types import Gray

SHARES = {"modern": 50, "old": 19, "typed": 20, "receipt": 4, "fraktur": 2, "entry": 22, "no text": 2.5}
_FRAKTUR_LANGUAGES = ("de", "da", "sv", "no", "fi", "et")
_PIXELS_A_CHARACTER = 14  # On the canvas; few enough that the text outlasts its line.
_CLEAN, _ROUGH = (
    scanner._replace(outline=Risk(0.01, 1, 3.4), picture=Risk(0.015, 0.04, 0.14), band=Risk(0.035, 0.55, 0.9))
    for scanner in (CLEAN, ROUGH)
)
_X_LINE = BASELINE - 17


class Renderer:
    def __init__(self, random: Random) -> None:
        self.random = random
        self.wording = Wording(random)
        self.typesetter = Typesetter(random)

    @staticmethod
    def labels(placed: Placed) -> tuple[int, ...]:
        return kind_of(placed.text), placed.after_space

    def line(self, room: int, kind: str | None = None) -> Line:
        """A line of one of the kinds in SHARES that is seldom wider than `room`."""
        random, wording, typesetter = self.random, self.wording, self.typesetter
        kind = kind or random.choices(list(SHARES), list(SHARES.values()))[0]
        stretch = random.choices([random.gauss(1, 0.05), random.uniform(0.72, 1.3)], [8, 2])[0]
        limit = int((room - 2 * MARGIN) * 0.95 * EM * 0.93 / BAND / stretch)
        if kind == "no text":
            ink = clutter.draw_non_text(random, 2 * SIDE + min(limit, random.randint(30, 250)))
            return self._photograph(ink, [], stretch, "modern")
        language = wording.language(_FRAKTUR_LANGUAGES if kind == "fraktur" else ())
        if kind == "entry":
            text, kind = wording.entry(language), random.choices(["modern", "old", "typed"], [8, 1, 1])[0]
        else:
            figures = random.random() < (0.7 if kind == "receipt" else 0.04)
            text = wording.line(language, limit // _PIXELS_A_CHARACTER, figures=figures, old=kind == "old")
        if kind == "fraktur":
            text = re.sub(r"(?<=\w)\w+", lambda rest: rest[0].lower(), text)  # It is never set in capitals.
        face = typefaces.choose(random, kind, language.script, "".join(filter(str.isalpha, text)))
        style = typesetter.style(kind, face, language.name)
        ink, placed = typesetter.set(
            text, limit, style, typesetter.emphasis(style) if random.random() < 0.1 else None
        )
        if random.random() < 0.5:
            ink = _reproportioned(ink, random)
        if kind == "receipt" and random.random() < 0.6:
            ink = dotted(
                ink, pitch := random.choice([2, 3, 3]), (random.randint(2, pitch), random.randint(2, pitch))
            )
        return self._photograph(
            clutter.add_clutter(ink, placed, random, handwritten=False), placed, stretch, kind
        )

    def _photograph(self, ink: Gray, placed: list[Placed], stretch: float, kind: str) -> Line:
        random = self.random
        error = np.exp(np.clip(random.gauss(0, 0.15 if len(placed) < 6 else 0.085), -0.25, 0.28))
        band = MIDDLE + random.gauss(0, 1.6), 0.93 * EM * TEXT_HEIGHT / BAND * float(error)
        warp, wear = random.choice([0.4, 0.7, 1.01]), partial(self._wear, kind if placed else "receipt")
        return cut_strip(ink, placed, random, band=band, stretch=stretch, warp=warp, wear=wear)

    def _wear(self, kind: str, ink: Floats, word_gaps: Sequence[float]) -> Gray:
        random = self.random
        rough = random.random() < (0.42 if kind == "modern" else 0.65)
        scanner = _ROUGH if rough else _CLEAN
        if random.random() < {"modern": 0.13, "receipt": 0}.get(kind, 0.85):
            ink = _impressed(ink, random)
        else:
            ink = scanner.printed(ink, random)
        if random.random() < 0.15:
            return _faxed(ink, random)
        light = scanner.on_paper(ink, random, word_gaps)
        if random.random() < 0.04:
            light = light * _overcast(ink, random)
        least = 11.5 if kind == "modern" else 14
        text_height = (
            random.uniform(least, 21) if rough and random.random() < 0.45 else random.uniform(18, 36)
        )
        return scanner.captured(light, random, zoom_for(text_height))


def _reproportioned(ink: Gray, random: Random) -> Gray:
    """Other heights of the small letters and lengths of their tails, as in the faces that we lack."""
    rows = [0, _X_LINE - 9, _X_LINE, BASELINE, BASELINE + 9, CANVAS_HEIGHT - 1]
    moved = np.add(
        rows, [0, random.uniform(-1, 1), random.uniform(-1.8, 1.8), 0, random.uniform(-2.5, 1.5), 0]
    )
    source = np.interp(np.arange(CANVAS_HEIGHT), moved, rows)
    above, share = source.astype(np.intp), (source % 1).astype(np.float32)[:, None]
    return (ink[above] * (1 - share) + ink[np.minimum(above + 1, CANVAS_HEIGHT - 1)] * share).astype(np.uint8)


def _overcast(ink: Floats, random: Random) -> Floats:
    """The light that is left by a shadow with a hard edge, or by the large grey letters of a watermark."""
    height, width = ink.shape
    if random.random() < 0.5:
        slope = np.arange(height, dtype=np.float32)[:, None] * random.gauss(0, 2)
        beyond = (np.arange(width, dtype=np.float32) + slope - random.randrange(width)) * random.choice(
            [-1, 1]
        )
        return 1 - random.uniform(0.2, 0.6) * np.clip(beyond / random.uniform(1, 25), 0, 1)
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), random.uniform(-50, 50), random.uniform(4, 9))
    letters = cv2.warpAffine(ink, turn, (width, height), borderMode=cv2.BORDER_WRAP)
    return 1 - random.uniform(0.15, 0.45) * (letters > 0.4).astype(np.float32)


def _impressed(ink: Floats, random: Random) -> Floats:
    """Type pressed into paper, through a ribbon or carbon: hard blows clog, and light ones lose their hairlines."""
    height, width = ink.shape
    soft = blurred(ink, random.uniform(0.55, 1.35))
    soft *= float(soft.sum()) / max(1.3 * float(np.vdot(soft, soft)), 1e-3)  # A usual stroke is now about 1.
    soft *= 1 + swell(random, height, width, random.uniform(1.6, 4)) * random.uniform(0.03, 0.25)
    soft *= 1 + swell(random, height, width, random.uniform(7, 30)) * random.uniform(0, 0.18)
    least = random.uniform(0.08, 0.5)
    return np.clip((soft - least) / random.uniform(0.2, 1), 0, 1)


def _faxed(ink: Floats, random: Random) -> Gray:
    """In black and white, at a fax machine's fine or standard resolution or a copier's."""
    width = ink.shape[1]
    scale = zoom_for(random.uniform(18, 40))
    rows = round(len(ink) * scale * (0.5 if scale > 0.72 and random.random() < 0.35 else 1))
    coarse = cv2.resize(blurred(ink, random.uniform(0.3, 0.65) / scale), (max(round(width * scale), 2), rows))
    stroke = float(np.vdot(coarse, coarse)) / max(float(coarse.sum()), 1e-3)
    grain = noise(random, *coarse.shape) * random.uniform(0, 0.1)
    return (coarse < stroke * (random.uniform(0.35, 0.95) + grain)).astype(np.uint8) * np.uint8(255)
