"""Sums the network's frames into the evidence of a line or a page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from docsort.auto.glyphs import ALPHABETS, LETTERS, Glyph
from docsort.auto.network import Frames
from docsort.types import Floats, Script

_FRAMES_A_GLYPH = 3.5  # Of a Han character.
_WORD_FRAMES = 6
_TURN_FLOOR = 0.02
_LEGIBLE = 0.7  # Of a strip's marks are sure text, when it is plainly words.


@dataclass(frozen=True)
class Evidence:
    """Amounts are in frames, of which a square character has three or four.

    `seen` sums each `Glyph`'s probability and `sure` its cube, in which guesses count for little. `words` is
    the part of the sure letters that stands in plainly legible strips. `han` is the log-likelihood of
    Simplified, Traditional and Japanese writing, and `turns[glyph]` that of each turn. `further` has each
    script's part of `Glyph.OTHER`, once the letter network has reviewed the frames.
    """

    seen: Floats
    sure: Floats
    words: float
    han: Floats
    turns: Floats
    features: Floats
    further: Mapping[Script, float] = field(default_factory=dict)

    @property
    def letters(self) -> float:
        return float(self.sure[LETTERS].sum())

    @property
    def clarity(self) -> float:
        """Near 1 for clean print; low for a blur, a scrawl or a picture."""
        return self.letters / max(float(self.seen[LETTERS].sum()), 1e-6)


def weigh(strips: Sequence[Frames]) -> Evidence:
    glyphs = np.concatenate([strip.glyphs for strip in strips])
    owner = np.repeat(np.arange(len(strips)), [len(strip.glyphs) for strip in strips])
    marked = 1 - glyphs[:, Glyph.BLANK]
    marks_of_strip = np.bincount(owner, marked)

    def share_of_strip(amounts: Floats) -> Floats:
        return np.asarray(np.bincount(owner, amounts) / (marks_of_strip + 1), np.float32)[owner]

    sure = np.square(glyphs) * glyphs  # Many times as fast as a power.
    # Doubt between the three alphabets, which share letters, is no doubt that it is one of them.
    members = glyphs[:, ALPHABETS] ** 2 + 1e-12
    members /= members.sum(axis=1, keepdims=True)
    sure[:, ALPHABETS] = glyphs[:, ALPHABETS].sum(axis=1, keepdims=True) ** 3 * members
    # A letter among clutter is most likely clutter too.
    sure[:, Glyph.NEUTRAL :] *= (1 - share_of_strip(glyphs[:, Glyph.CLUTTER]))[:, None]
    legible = share_of_strip(sure[:, Glyph.NEUTRAL :].sum(axis=1)) > _LEGIBLE
    # A mark that stands alone passes for a syllable all too easily.
    sure[:, LETTERS] *= np.minimum(marks_of_strip / _WORD_FRAMES, 1)[owner, None] ** 2
    return Evidence(
        seen=glyphs.sum(axis=0),
        sure=sure.sum(axis=0),
        words=float(sure[legible, LETTERS].sum()),
        han=sure[:, Glyph.HAN] @ np.concatenate([strip.han for strip in strips]) / _FRAMES_A_GLYPH,
        turns=sure.T @ np.log(np.concatenate([strip.turns for strip in strips]) + _TURN_FLOOR),
        features=marked @ np.concatenate([strip.features for strip in strips]) / max(marked.sum(), 1),
    )
