"""Training lines of Hanja and kana: common ones, rare ones, and ones that the reader must leave unread."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate

from datasets.line import clutter, corpus
from datasets.line.alphabet import KANA, glyph_classes, rival_hanja, standard_hanja
from datasets.line.canvas import EM
from datasets.line.cutting import Line
from datasets.line.glyph_batches import PLACING_ERROR, Crops, cut
from datasets.line.rendering import Renderer
from datasets.line.typefaces import wide_faces
from datasets.line.wording import LONE_HANJA

_LENGTH = 24
_BETWEEN = [" ", " ", " ", "(", ")", ", ", "의 ", "는 ", *"○□-=+—Z《》【】"]
# These differ from a sign or from each other in fine points alone, which take more samples to learn.
_LIKE_SIGNS = "一ー口ロ"
_LOOK_ALIKES = "二ニ力カ工エェ夕タ卜ト八ハツッつっヤャユュヨョやゃゆゅよょアァイィ"
_RIVAL_SHARE = 0.25
_WIDE_SHARE = 0.3  # Of the lines: those in a face that has Extension B.
_UNKNOWN_SHARE = 0.4  # Of such a line. The rest is known, or the face would give the answer away.
# The locator is least sure of the middle of a rare Hanja.
_PLACING_ERRORS = (PLACING_ERROR, PLACING_ERROR, 1.4)
_MIN_HEIGHT = 15  # Pixels; below it the strokes of most Hanja run together.


class HanjaLines:
    def __init__(self, renderer: Renderer) -> None:
        self.renderer, self.random = renderer, renderer.random
        in_words, standard = Counter("".join(corpus.hanja())), set(standard_hanja())
        self.known = glyph_classes()[2:]
        weights = {c: (1 if c in standard else 0.6) + in_words[c] ** 0.5 / 25 for c in self.known}
        weights |= dict.fromkeys(KANA + LONE_HANJA, 2) | dict.fromkeys(_LOOK_ALIKES, 10)
        weights |= dict.fromkeys(_LIKE_SIGNS, 40)
        self.cumulative = list(accumulate(weights[c] for c in self.known))
        self.wide_faces = wide_faces()

    def crops(self, is_wanted: Callable[[str], bool]) -> Crops:
        return cut(self._line(), self.random, self.random.choice(_PLACING_ERRORS), is_wanted)

    def _line(self) -> Line:
        random, renderer = self.random, self.renderer
        characters = random.choices(self.known, cum_weights=self.cumulative, k=_LENGTH)
        characters = self._mixed(characters, rival_hanja(), _RIVAL_SHARE)
        style = renderer.typesetter.printed_style()
        if random.random() < _WIDE_SHARE:
            face = random.choice(self.wide_faces)
            characters = self._mixed(characters, face.extension_b, _UNKNOWN_SHARE)
            style = replace(style, han=face)
        text = "".join(c + (random.choice(_BETWEEN) if random.random() < 0.15 else "") for c in characters)
        style = replace(style, tracking=max(style.tracking, -0.08 * EM))
        ink, placed = renderer.typesetter.set(text, 2 * _LENGTH * EM, style)
        ink = clutter.add_clutter(ink, placed, random, handwritten=False)
        stretch = random.choices([1, random.uniform(0.7, 1.1)], [8, 2])[0]
        return renderer.photograph(ink, placed, stretch, _MIN_HEIGHT, rough=random.random() < 0.35)

    def _mixed(self, characters: Sequence[str], others: Sequence[str], share: float) -> list[str]:
        return [self.random.choice(others) if self.random.random() < share else c for c in characters]
