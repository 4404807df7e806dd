"""Makes one Korean training line, from its wording to the strip that the line detector would cut."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random

import numpy as np

from datasets.line import clutter
from datasets.line.alphabet import kind_of
from datasets.line.batches import IGNORED
from datasets.line.canvas import EM, MIDDLE, SIDE, SYLLABLE_HEIGHT, Placed
from datasets.line.cells import cell
from datasets.line.cutting import ZOOM, Line, cut_strip, zoom_for
from datasets.line.hands import Hands
from datasets.line.scanners import CLEAN, ROUGH
from datasets.line.typesetting import Style, Typesetter
from datasets.line.wording import Wording
from recognizer.hangeul.jamo import is_syllable, to_indices
from recognizer.line.strips import MARGIN, Floats
from recognizer.types import Gray

# Shares of the lines. Most of the 11,172 syllables are met only in the "rare" ones.
SHARES = {
    "print": 66,
    "rare": 8,
    "hand": 24,
    "filled form": 3,
    "receipt": 7,
    "label": 2.5,
    "cell": 60,
    "no text": 2.5,
}
_MIN_HEIGHTS = {"hand": 15, "filled form": 15, "receipt": 15, "rare": 14}  # Pixels; lower text is illegible.
_ROUGH_SHARES = {"rare": 0.15, "hand": 0.4}  # With no context, a blurred syllable is a guess.
_PIXELS_A_CHARACTER = 20  # On the canvas; few enough that the text outlasts its line.


class Renderer:
    def __init__(self, random: Random, handwriting: Path | None) -> None:
        self.random = random
        self.wording = Wording(random)
        self.typesetter = Typesetter(random)
        self.hands = Hands(random, handwriting)

    @staticmethod
    def labels(placed: Placed) -> tuple[int, ...]:
        jamo = to_indices(placed.text) if is_syllable(placed.text) else (IGNORED,) * 3
        return kind_of(placed.text), placed.after_space, *jamo

    def line(self, room: int, kind: str | None = None) -> Line:
        """A line of one of the kinds in SHARES that is seldom wider than `room`."""
        random = self.random
        kind = kind or random.choices(list(SHARES), list(SHARES.values()))[0]
        stretch = self._stretch(kind)
        limit = int((room - 2 * MARGIN) * 0.95 * ZOOM / stretch)
        if kind != "cell" and random.random() < 0.25:
            limit = min(limit, random.randint(EM, 7 * EM))
        if kind == "no text":
            ink = clutter.draw_non_text(random, 2 * SIDE + min(limit, random.randint(30, 250)))
            return self.photograph(ink, [], stretch, 10, rough=random.random() < 0.5)
        text, style, second = self._compose(kind, limit // _PIXELS_A_CHARACTER + 1)
        ink, placed = self.typesetter.set(text, limit, style, second)
        ink = clutter.add_clutter(ink, placed, random, handwritten=kind in ("hand", "filled form"))
        rough = random.random() < _ROUGH_SHARES.get(kind, 0.48)
        min_height = _MIN_HEIGHTS.get(kind, 10.5)
        return self.photograph(ink, placed, stretch, min_height, rough=rough, handwritten=kind == "hand")

    def _stretch(self, kind: str) -> float:
        random = self.random
        usual = random.gauss(0.98, 0.06)
        if kind == "hand":
            return usual
        widths = [usual, random.uniform(0.62, 1.3), random.uniform(0.45, 0.7), random.uniform(1.4, 2.1)]
        shares = {"receipt": [50, 15, 23, 12], "rare": [78, 22, 0, 0]}.get(kind, [61, 25, 10, 4])
        return random.choices(widths, shares)[0]

    def _compose(self, kind: str, length: int) -> tuple[str, Style, Style | None]:
        random, wording, typesetter = self.random, self.wording, self.typesetter
        if kind == "hand":
            return wording.handwritten_line(length), typesetter.handwritten_style(self.hands.choose()), None
        if kind == "receipt":
            text = wording.receipt_line(length) if random.random() < 0.6 else wording.line(length)
            return text, typesetter.receipt_style(), None
        style = typesetter.printed_style(every_syllable=kind == "rare")
        if kind == "rare":
            return wording.rare_line(length), style, None
        if kind == "filled form":
            return wording.receipt_line(length), style, typesetter.handwritten_style(self.hands.choose())
        if kind == "cell":
            styles = [
                typesetter.cell_style(),
                typesetter.receipt_style(),
                typesetter.handwritten_style(self.hands.choose()),
            ]
            return cell(wording), random.choices(styles, [17, 2, 1])[0], None
        if kind == "label":
            return (
                wording.spaced_label(),
                replace(style, space=EM * random.uniform(0.7, random.choice([2, 4]))),
                None,
            )
        second = None
        if random.random() < 0.08:
            second = replace(typesetter.printed_style(), size=random.choice([1, random.uniform(0.7, 1)]))
        return wording.line(length), style, second

    def photograph(
        self,
        ink: Gray,
        placed: list[Placed],
        stretch: float,
        min_height: float,
        *,
        rough: bool,
        handwritten: bool = False,
    ) -> Line:
        """Wears a canvas and cuts the strip from it. The text is at least `min_height` pixels high on its page."""
        random = self.random
        band = self._detected_band(handwritten=handwritten)
        if placed and all(p.text.isascii() for p in placed) and random.random() < 0.35:
            # read_lines goes by the ink, so it enlarges a line that has no syllable.
            rows = (np.flatnonzero(ink[12:-12, SIDE:-SIDE].max(axis=1) > 128) + 12).tolist()
            if rows:
                band = (rows[0] + rows[-1] + 1) / 2, max(rows[-1] - rows[0], 22) * random.uniform(0.85, 1.05)
        wear = partial(self._wear, rough, min(min_height / min(stretch, 1) ** 0.8, 20))
        return cut_strip(
            ink, placed, random, band=band, stretch=stretch, warp=1.2 if handwritten else 1, wear=wear
        )

    def _detected_band(self, *, handwritten: bool) -> tuple[float, float]:
        """The middle row and the height that a line detector might give for the text on the canvas."""
        random = self.random
        spread = 0.11 if handwritten or random.random() < 0.2 else 0.06
        error = min(max(random.gauss(-0.04 * handwritten, spread), -0.24), 0.28)
        return MIDDLE + random.gauss(0, 1.5), (SYLLABLE_HEIGHT + 1) * float(np.exp(error))

    def _wear(self, rough: bool, min_height: float, ink: Floats, word_gaps: Sequence[float]) -> Gray:
        random, scanner = self.random, ROUGH if rough else CLEAN
        heights = (min_height, 21) if rough and random.random() < 0.45 else (max(min_height, 17) + 1, 34)
        light = scanner.on_paper(scanner.printed(ink, random), random, word_gaps)
        return scanner.captured(light, random, zoom_for(random.uniform(*heights)))
