"""Small language priors: how often characters occur, and which ones go together.

In the prior of syllables they are numbered from 0 in Unicode order, and EDGE stands for a space or any other
character. In the prior of Hanja and kana they are numbered as the Hanja network's classes are.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recognizer.hangeul.jamo import SYLLABLE_COUNT
from recognizer.line.networks import MODEL, Numbers

SYLLABLES, HANJA = "syllable_pairs.npz", "hanja_pairs.npz"
VERSION = 1
EDGE = SYLLABLE_COUNT

Logs = NDArray[np.float32]

_ROUNDS = 3  # How many characters away a neighbour's evidence is felt.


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
        places, is_seen = find(self.pairs, pair_key(first, second))
        return np.where(is_seen, self.affinity[places], self.unseen[first])


def find(listed: Numbers, keys: Numbers) -> tuple[Numbers, NDArray[np.bool_]]:
    """The place of each key in a sorted list, and whether it is there at all."""
    places = np.minimum(np.searchsorted(listed, keys), len(listed) - 1)
    return places, listed[places] == keys


def pair_key(first: Numbers | int, second: Numbers | int) -> Numbers:
    return np.asarray(first * (EDGE + 1) + second, np.int64)


def stored_array(name: str, key: str) -> NDArray[Any]:
    with np.load(MODEL / name) as stored:
        if stored["version"] != VERSION:
            raise ValueError(f"{MODEL / name} is not of version {VERSION}; install docsort again")
        return np.asarray(stored[key])


@cache
def load(name: str) -> Prior:
    frequency, affinity, unseen = (
        stored_array(name, key).astype(np.float32) for key in ("frequency", "affinity", "unseen")
    )
    return Prior(frequency, np.cumsum(stored_array(name, "pair_steps"), dtype=np.int64), affinity, unseen)


def support(odds: Logs, links: Numbers, affinities: Logs) -> Logs:
    """What each candidate gains from the candidates of its neighbours, as a logarithm.

    `odds` has a row of candidates for each character. Row `links[i]` and the next are neighbours, with the log
    `affinities[i]` between their candidates. This is the forward-backward algorithm, run on all words at once.
    """
    factors = np.exp(affinities)
    forward, backward = np.ones_like(odds), np.ones_like(odds)
    for _ in range(_ROUNDS if len(links) else 0):
        left, right = (odds * forward)[links], (odds * backward)[links + 1]
        forward[links + 1] = np.einsum("na,nab->nb", left / left.sum(axis=1, keepdims=True), factors)
        backward[links] = np.einsum("nb,nab->na", right / right.sum(axis=1, keepdims=True), factors)
    return np.asarray(np.log(forward * backward), np.float32)
