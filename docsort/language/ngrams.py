"""Character n-gram models: how likely a word is in each language of a script."""

from collections.abc import Sequence
from functools import cache
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from docsort.language.alphabet import ALPHABETS, SYMBOLS
from docsort.language.catalogue import LANGUAGES
from docsort.types import Floats, Script

TABLES = Path(__file__).with_name("model") / "ngrams"
ORDER = 5
SYMBOL_BITS = 10
STEPS_A_NAT = 8  # Costs are stored as bytes.
SEPARATOR = SYMBOLS[0]  # No n-gram reaches across it.
_COMMON_LETTER = 7  # Nats: about one letter in a thousand.

Keys = NDArray[np.int64]

_NUMBERS = np.zeros(max(map(ord, SYMBOLS)) + 1, np.int64)
_NUMBERS[list(map(ord, SYMBOLS))] = range(len(SYMBOLS))


class Table(NamedTuple):
    """`costs[i, j]` is minus the log-probability, in variety j, of n-gram i's last symbol after the others.

    A variety is a language in one spelling. `tags` has each one's language, or "" if docsort does not name it.
    `keys` is sorted.
    """

    tags: tuple[str, ...]
    keys: Keys
    costs: NDArray[np.uint8]

    def log_likelihoods(self, words: Sequence[str]) -> Floats:
        """A row for each word, and a column for each variety. A word has a space at each end that is known."""
        symbols = numbered("".join(SEPARATOR + word for word in words))
        rows = np.full(len(symbols), -1)
        for keys in ngram_keys(symbols):  # The longest n-gram that is listed has the last word.
            found = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
            rows = np.where(self.keys[found] == keys, found, rows)
        costs = self.costs[rows].astype(np.float32)
        costs[(rows < 0) | ~is_predicted(symbols)] = 0
        return np.asarray(np.add.reduceat(costs, np.flatnonzero(symbols == 0)) / -STEPS_A_NAT)


@cache
def table(script: Script) -> Table:
    """The arrays are left on disk: a page needs few of their rows, and reading all takes 10 ms."""
    files = (TABLES / f"{script}.{part}.npy" for part in Table._fields)
    tags, keys, costs = (np.asarray(np.load(file, mmap_mode="r")) for file in files)
    return Table(tuple(tags.tolist()), keys, costs)


def letters_of(tag: str) -> str:
    """The small letters in common use in a language of `TOLD_BY_LETTERS`, as `spell` writes them."""
    script = LANGUAGES[tag].script
    tags, keys, costs = table(script)
    own = costs[np.searchsorted(keys, numbered(ALPHABETS[script])), tags.index(tag)]
    return "".join(compress(ALPHABETS[script], own < _COMMON_LETTER * STEPS_A_NAT))


def numbered(text: str) -> Keys:
    """The position of each character in `SYMBOLS`."""
    return _NUMBERS[np.frombuffer(text.encode("utf-32-le"), np.uint32)]


def is_predicted(symbols: Keys) -> NDArray[np.bool_]:
    """The space before a word is given, not predicted."""
    return np.asarray((symbols > 0) & ~((symbols == SYMBOLS.index(" ")) & (_previous(symbols) == 0)))


def ngram_keys(symbols: Keys) -> list[Keys]:
    """For n from 1 to `ORDER`, the n-gram that ends at each symbol; 0 where it would hold a separator."""
    orders = [symbols]
    for _ in range(ORDER - 1):
        context = _previous(orders[-1])
        orders.append(np.where((context > 0) & (symbols > 0), context << SYMBOL_BITS | symbols, 0))
    return orders


def _previous(symbols: Keys) -> Keys:
    """What stands before each symbol. A separator stands before the first."""
    return np.concatenate([[0], symbols])[:-1]
