"""A small language prior: how often syllables occur, and which ones go together.

Syllables are numbered from 0 in Unicode order; EDGE stands for a space or any other character.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from recognizer.hangeul.jamo import SYLLABLE_COUNT

PATH = Path(__file__).with_name("model") / "prior.npz"
VERSION = 1
EDGE = SYLLABLE_COUNT

Numbers = NDArray[np.int64]
Logs = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Prior:
    """In natural logarithms.

    `affinity` is P(b | a) / P(b) for each (a, b) in the sorted `pairs`; `unseen[a]` is that for any other b.
    """

    frequency: Logs
    pairs: Numbers
    affinity: Logs
    unseen: Logs

    def between(self, first: Numbers | int, second: Numbers | int) -> Logs:
        keys = pair_key(first, second)
        places = np.minimum(np.searchsorted(self.pairs, keys), len(self.pairs) - 1)
        return np.where(self.pairs[places] == keys, self.affinity[places], self.unseen[first])


def pair_key(first: Numbers | int, second: Numbers | int) -> Numbers:
    return np.asarray(first * (EDGE + 1) + second, np.int64)


@cache
def load() -> Prior:
    with np.load(PATH) as stored:
        if stored["version"] != VERSION:
            raise ValueError(f"{PATH} is not of version {VERSION}; install docsort again")
        frequency, affinity, unseen = (
            stored[name].astype(np.float32) for name in ("frequency", "affinity", "unseen")
        )
        return Prior(frequency, stored["pairs"].astype(np.int64), affinity, unseen)
