"""The types that the engines share.

Images are 8-bit grey, indexed [y, x]. Points are (x, y), with y growing downwards.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recognizer.hangeul.jamo import split

Gray = NDArray[np.uint8]
Mask = NDArray[np.bool_]
Stroke = NDArray[np.float64]
"""The (x, y) points from one pen-down to the next pen-up, shaped (n, 2)."""
Ink = Sequence[Stroke]


@dataclass(frozen=True)
class Candidate:
    """One reading of a syllable or lone jamo; `score` runs from 0 to 1."""

    text: str
    score: float

    @property
    def jamo(self) -> tuple[str, ...]:
        return split(self.text)


class Character(NamedTuple):
    """One character of a line that was read, between the columns `left` and `right` of the line's image."""

    text: str
    left: float
    right: float
    confidence: float


@dataclass(frozen=True)
class Figure:
    """One step of an engine's work, drawn as a self-contained SVG element."""

    title: str
    caption: str
    svg: str
