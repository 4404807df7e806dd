"""Makes one European training line, from its wording to the strip that the line detector would cut."""

import re
from collections.abc import Sequence
from functools import partial
from random import Random

import numpy as np

from datasets.line import clutter
from datasets.line.canvas import BASELINE, CANVAS_HEIGHT, EM, MIDDLE, SIDE, Placed
from datasets.line.cutting import Line, cut_strip, zoom_for
from datasets.line.european import typefaces
from datasets.line.european.alphabet import kind_of
from datasets.line.european.typesetting import Typesetter
from datasets.line.european.wording import Wording
from datasets.line.scanners import CLEAN, ROUGH
from datasets.render.glyphs import dotted
from datasets.render.scanner import Risk, Scanner, always
from recognizer.line.european.alphabets import BAND
from recognizer.line.strips import MARGIN, TEXT_HEIGHT, Floats
from recognizer.types import Gray

SHARES = {"modern": 52, "old": 18, "typed": 22, "receipt": 3, "fraktur": 1.5, "entry": 22, "no text": 2.5}
_FRAKTUR_LANGUAGES = ("de", "da", "sv", "no", "fi", "et")
_PIXELS_A_CHARACTER = 15  # On the canvas; few enough that the text outlasts its line.
_PRESSED_SHARES = {"modern": 0.1, "old": 0.75, "typed": 0.85, "fraktur": 0.75}
_PRESS = Scanner.only(ribbon=always(0.55, 1.3))
_CLEAN, _ROUGH = (
    scanner._replace(
        outline=Risk(0.007, 1, 3.4), picture=Risk(0.012, 0.04, 0.14), seal=Risk(0.012, 0.15, 0.55),
        watermark=Risk(0.025, 0.15, 0.45), band=Risk(0.025, 0.55, 0.9), shadow=Risk(0.025, 0.2, 0.6),
    )
    for scanner in (CLEAN, ROUGH)
)  # fmt: skip
_FAX = Scanner.only(
    bolder=Risk(0.1, 0.4, 0.9), fax=Risk(0.5, 0.5, 0.5), blur=Risk(0.4, 0.3, 0.6), grain=Risk(0.5, 0, 0.07),
    dust=Risk(0.1, 0, 0.001), bilevel=always(0.22, 0.54),
)  # fmt: skip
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
        limit = int(
            (room - 2 * MARGIN) * EM / BAND / stretch * (0.88 if kind in ("typed", "receipt") else 0.96)
        )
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
        # The detector takes print for a little taller than it is, and a line of x-high letters for much lower.
        bias = 0 if kind in ("typed", "receipt") else 0.07
        is_misjudged = random.random() < (0.5 if len(placed) < 6 else 0.18)
        error = np.exp(random.uniform(-0.36, 0.27) if is_misjudged else random.gauss(bias, 0.07))
        band = MIDDLE + random.gauss(0, 1.6), 0.93 * EM * TEXT_HEIGHT / BAND * float(error)
        warp, wear = random.choice([0.4, 0.7, 1.01]), partial(self._wear, kind if placed else "receipt")
        return cut_strip(ink, placed, random, band=band, stretch=stretch, warp=warp, wear=wear)

    def _wear(self, kind: str, ink: Floats, word_gaps: Sequence[float]) -> Gray:
        random = self.random
        scanner = random.choices([_CLEAN, _ROUGH, _FAX], [46, 32, 22] if kind == "modern" else [30, 55, 15])[
            0
        ]
        printer = _PRESS if random.random() < _PRESSED_SHARES.get(kind, 0) else scanner
        light = scanner.on_paper(printer.printed(ink, random), random, word_gaps)
        heights = (23.0, 40.0) if scanner is _FAX else (18.0, 36.0)
        if scanner is _ROUGH and random.random() < 0.45:
            heights = (12.5 if kind == "modern" else 14, 21)
        return scanner.captured(light, random, zoom_for(random.uniform(*heights)))


def _reproportioned(ink: Gray, random: Random) -> Gray:
    """Other heights of the small letters and lengths of their tails, as in the faces that we lack."""
    rows = [0, _X_LINE - 9, _X_LINE, BASELINE, BASELINE + 9, CANVAS_HEIGHT - 1]
    moved = np.add(
        rows, [0, random.uniform(-1, 1), random.uniform(-1.8, 1.8), 0, random.uniform(-2.5, 1.5), 0]
    )
    source = np.interp(np.arange(CANVAS_HEIGHT), moved, rows)
    above, share = source.astype(np.intp), (source % 1).astype(np.float32)[:, None]
    return (ink[above] * (1 - share) + ink[np.minimum(above + 1, CANVAS_HEIGHT - 1)] * share).astype(np.uint8)
