"""Sums the network's frames into the evidence of a line or a page."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from docsort.auto.glyphs import LETTERS, TEXT, Glyph
from docsort.auto.network import Frames
from docsort.types import Floats

FRAMES_A_GLYPH = 3.5  # Of a Han character.
_WORD_FRAMES = 6
_TURN_FLOOR = 0.02
_LEGIBLE = 0.7  # Of a strip's marks are sure text, when it is plainly words.
_BY_HAND = 0.8  # Worn print and Nastaliq come near this.
_ROUNDS = 3


@dataclass(frozen=True)
class Evidence:
    """Amounts are in frames, of which a square character has three or four.

    `seen` sums each `Glyph`'s probability and `sure` its cube, in which guesses count for little. `words` is
    the part of the sure letters that stands in plainly legible strips, and `handwritten` their share that is
    written by hand. `han` is the log-likelihood of Simplified, Traditional and Japanese writing, and
    `turns[glyph]` that of each turn.
    """

    seen: Floats
    sure: Floats
    words: float
    handwritten: float
    han: Floats
    turns: Floats
    features: Floats

    @property
    def letters(self) -> float:
        return float(self.sure[LETTERS].sum())

    @property
    def is_handwritten(self) -> bool:
        return self.handwritten > _BY_HAND

    @property
    def clarity(self) -> float:
        """Near 1 for clean print; low for a blur, a scrawl or a picture."""
        return self.letters / max(float(self.seen[LETTERS].sum()), 1e-6)

    @property
    def text_yield(self) -> float:
        """The share of the marks that is surely text."""
        return float(self.sure[TEXT].sum() / (self.seen[Glyph.CLUTTER :].sum() + 10))


def weigh(strips: Sequence[Frames]) -> Evidence:
    frames = Frames(*map(np.concatenate, zip(*strips, strict=True)))
    glyphs = frames.glyphs
    owner = np.repeat(np.arange(len(strips)), [len(strip.glyphs) for strip in strips])
    marked = 1 - glyphs[:, Glyph.BLANK]
    marks_of_strip = np.bincount(owner, marked)

    def share_of_strip(amounts: Floats) -> Floats:
        return np.asarray(np.bincount(owner, amounts) / (marks_of_strip + 1), np.float32)[owner]

    sure = glyphs.copy()
    sure[:, LETTERS] = _in_context(glyphs[:, LETTERS])
    sure *= np.square(sure)  # Many times as fast as a power.
    # A letter among clutter is most likely clutter too.
    sure[:, TEXT] *= (1 - share_of_strip(glyphs[:, Glyph.CLUTTER]))[:, None]
    legible = share_of_strip(sure[:, TEXT].sum(axis=1)) > _LEGIBLE
    # A mark that stands alone passes for a syllable all too easily.
    sure[:, LETTERS] *= np.minimum(marks_of_strip / _WORD_FRAMES, 1)[owner, None] ** 2
    letters = sure[:, LETTERS].sum(axis=1)
    return Evidence(
        seen=glyphs.sum(axis=0),
        sure=sure.sum(axis=0),
        words=float(letters @ legible),
        handwritten=float(letters @ frames.handwritten / (letters.sum() + 1e-6)),
        han=sure[:, Glyph.HAN] @ frames.han / FRAMES_A_GLYPH,
        turns=sure.T @ np.log(frames.turns + _TURN_FLOOR),
        features=marked @ frames.features / max(marked.sum(), 1),
    )


def _in_context(letters: Floats) -> Floats:
    """A frame that could be of several scripts, as TEXT could, goes to the one that the other frames show.

    This is the adjustment to new priors of Saerens, Latinne and Decaestecker (2002), damped by a square root
    because neighbouring frames are not independent.
    """
    totals, adjusted = letters.sum(axis=1, keepdims=True), letters
    for _ in range(_ROUNDS):
        adjusted = letters * np.sqrt(adjusted.sum(axis=0) + 1)
        adjusted *= totals / adjusted.sum(axis=1, keepdims=True)
    return adjusted
