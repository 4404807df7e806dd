"""What two syllables say about the next, beyond what the second says alone. This is what knows words.

Syllables are numbered as in `bigrams`, and EDGE stands before and after each word.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from recognizer.line import bigrams
from recognizer.line.bigrams import EDGE, Logs, pair_key
from recognizer.line.networks import Numbers

TRIPLES = "syllable_triples.npz"
STEPS_A_NAT = 4  # Logarithms are stored as bytes.


class _Table(NamedTuple):
    """`gains[i]` is log P(c | a, b) / P(c | b) for the sorted `triples[i]`, and for any other c it is `unseen`,
    which has an entry for each of the pairs (a, b) in the prior of syllables.
    """

    triples: Numbers
    gains: Logs
    unseen: Logs


@cache
def _table() -> _Table:
    counts, thirds, gains, unseen = (
        bigrams.stored_array(TRIPLES, key) for key in ("counts", "thirds", "gains", "unseen")
    )
    starts = np.arange(len(counts)) * (EDGE + 1)
    scale = np.float32(1 / STEPS_A_NAT)
    return _Table(np.repeat(starts, counts) + thirds, gains * scale, unseen * scale)


def gain(first: Numbers, second: Numbers, third: Numbers) -> Logs:
    """How much likelier `third` is after both syllables than after `second` alone, as a logarithm."""
    table, pairs = _table(), bigrams.load(bigrams.SYLLABLES).pairs
    pair, is_known = bigrams.find(pairs, pair_key(first, second))
    triple, is_seen = bigrams.find(table.triples, pair_key(pair, third))
    return np.asarray(np.where(is_seen, table.gains[triple], table.unseen[pair]) * is_known, np.float32)
