"""Which words each language has, and roughly how common they are.

The words are kept in a Bloom filter, at about ten bits each. A common word is entered again for each tier of
frequency that it reaches.
"""

import hashlib
import json
import zlib
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from recognizer.line.european.alphabets import MODEL

Hashes = NDArray[np.uint64]

FILTER, LETTERS = MODEL / "words.npy", MODEL / "letters.json"
TIERS = (0, 6e-6, 1e-4, 1.5e-3)
"""The least share of running text for each tier."""

_PROBES = np.arange(1, 7, dtype=np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_ONE_SPELLING = str.maketrans("şţıѐѝµ", "șțiеиμ", "\u0307")


def folded(word: str) -> str:
    """The word without its case, and without differences that word lists do not keep."""
    return word.casefold().translate(_ONE_SPELLING)


def hashes(words: Sequence[str]) -> Hashes:
    """The words must be folded."""
    digests = (hashlib.blake2b(word.encode(), digest_size=8).digest() for word in words)
    return np.frombuffer(b"".join(digests), "<u8")


def bit_numbers(hashed: Hashes, salts: Hashes, size: int) -> Hashes:
    """For each word, the bits that stand for it in a filter of `size` bits."""
    keys = (hashed ^ salts) * _MIXER
    return np.asarray(((keys >> 32)[:, None] + (keys & 0xFFFFFFFF)[:, None] * _PROBES) % size)


def salts(languages: Sequence[str], tier: int) -> Hashes:
    return np.array([zlib.crc32(f"{language} {tier}".encode()) for language in languages], np.uint64)


def tiers(hashed: Hashes, languages: Sequence[str]) -> NDArray[np.int64]:
    """How many of TIERS each word reaches in each language: 0 where the language lacks it."""
    bits, reached = _filter(), np.zeros((len(languages), len(hashed)), np.int64)
    for tier in range(len(TIERS)):
        rows, columns = np.nonzero(reached == tier)
        numbers = bit_numbers(hashed[columns], salts(languages, tier)[rows], 8 * len(bits))
        reached[rows, columns] += ((bits[numbers >> 3] >> (numbers & 7)) & 1).all(axis=1)
    return reached


@cache
def letters() -> dict[str, str]:
    """The small letters of each language, by its BCP 47 tag."""
    return dict(json.loads(LETTERS.read_text(encoding="utf8")))


@cache
def _filter() -> NDArray[np.uint8]:
    return np.asarray(np.load(FILTER, mmap_mode="r"))
