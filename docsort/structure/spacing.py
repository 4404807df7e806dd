"""Says whether a Korean line ends between two words or inside one, from the syllables on either side."""

import re
from functools import cache
from pathlib import Path
from zlib import crc32

import numpy as np

from docsort.types import Floats

WEIGHTS = Path(__file__).with_name("model") / "spacing.npz"
BUCKETS = 1 << 17
STEP = 1 / 24  # Of the log odds, for each unit of a stored weight.
_SPANS = ((1, 0), (0, 1), (1, 1), (2, 0), (0, 2), (2, 1), (1, 2), (3, 0), (0, 3), (2, 2), (4, 0), (0, 0))


def features(before: str, after: str) -> list[int]:
    """The hashed runs of characters that end, start or meet at the place between two texts."""
    before, after = (
        re.sub(r"\d", "0", re.sub("[A-Za-z]", "a", text))
        for text in (f"    {before}"[-4:], f"{after}   "[:3])
    )
    return [crc32(f"{before[4 - back :]}\n{after[:ahead]}".encode()) % BUCKETS for back, ahead in _SPANS]


def space_odds(before: str, after: str) -> float:
    """The log odds that a space stands between the two, by logistic regression."""
    return float(_weights()[features(before, after)].sum())


@cache
def _weights() -> Floats:
    with np.load(WEIGHTS) as stored:
        return np.asarray(stored["weights"] * STEP)
