"""Sums the network's frames into the evidence of a line or a page."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from docsort.learned.glyphs import ALPHABETS, HAN, LETTERS, Glyph
from docsort.learned.network import Frames
from docsort.types import Floats

_FRAMES_A_GLYPH = 3.5  # Of a Han character.
_HAN_FLOOR = 0.03  # One misread character can only say so much.
_TURN_FLOOR = 0.02


@dataclass(frozen=True)
class Evidence:
    """Amounts are in frames, of which a square character has three or four.

    `seen` sums each `Glyph`'s probability and `sure` its cube, in which guesses count for little. `han` is
    the log-likelihood of Simplified, Traditional and Japanese writing; `turns[glyph]` that of each turn.
    """

    seen: Floats
    sure: Floats
    han: Floats
    turns: Floats
    features: Floats

    @property
    def letters(self) -> float:
        return float(self.sure[LETTERS].sum())

    @property
    def clarity(self) -> float:
        """Near 1 for clean print; low for a blur, a scrawl or a picture."""
        return self.letters / max(float(self.seen[LETTERS].sum()), 1e-6)


def weigh(strips: Sequence[Frames]) -> Evidence:
    glyphs = np.concatenate([strip.glyphs for strip in strips])
    sure = glyphs**3
    # Doubt between look-alikes of one family is no doubt about the family.
    for family, sharpness in ((ALPHABETS, 2), (HAN, 1)):
        members = glyphs[:, family] ** sharpness + 1e-12
        sure[:, family] = glyphs[:, family].sum(axis=1, keepdims=True) ** 3 * _shares(members)
    han = sure[:, HAN].sum(axis=1) @ np.log(_shares(glyphs[:, HAN] + 1e-12) + _HAN_FLOOR) / _FRAMES_A_GLYPH
    turns = sure.T @ np.log(np.concatenate([strip.turns for strip in strips]) + _TURN_FLOOR)
    marked = 1 - glyphs[:, Glyph.BLANK]
    features = marked @ np.concatenate([strip.features for strip in strips]) / max(marked.sum(), 1)
    return Evidence(glyphs.sum(axis=0), sure.sum(axis=0), han, turns, features)


def _shares(amounts: Floats) -> Floats:
    return np.asarray(amounts / amounts.sum(axis=1, keepdims=True))
