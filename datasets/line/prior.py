"""Counts syllables and their pairs for the reader's language prior."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from datasets.line import corpus
from datasets.line.wording import PARTICLES
from recognizer.hangeul.jamo import FIRST_SYLLABLE
from recognizer.line import bigrams
from recognizer.line.bigrams import EDGE
from recognizer.line.networks import MODEL

_WORDFREQ_TOKENS = 600_000  # How much text the frequency list counts as.
# What an entry counts as: words of everyday speech, with their endings; and the names of things and places.
_LISTS = {"example_chunks": 3, "nouns": 1, "entities": 0.5, "wikipedia_title_nouns": 0.3}
_MIN_COUNT = 0.5
_RESERVE = 4
_RUN = re.compile("[가-힣]+")


def _words() -> dict[str, float]:
    """Counts, damped for the manuals, which repeat a few terms without end."""
    counts: dict[str, float] = dict.fromkeys(corpus.dictionary(), 0.5)
    listed = {word: share * _WORDFREQ_TOKENS for word, share in corpus.frequencies("ko").items()}
    for ending in _RUN.findall(" ".join(PARTICLES)):  # The list splits these off; they do not stand alone.
        listed[ending] = listed.get(ending, 0) / 20
    running = Counter(_RUN.findall(" ".join(corpus.manuals() + 3 * corpus.laws())))
    for word, count in [*listed.items(), *((word, 2 * count**0.75) for word, count in running.items())]:
        counts[word] = counts.get(word, 0) + count
    for name, count in _LISTS.items():
        for word in corpus.word_list(name):
            counts[word] = counts.get(word, 0) + count
    return counts


def write() -> None:
    numbered = (
        ([EDGE, *(ord(syllable) - FIRST_SYLLABLE for syllable in word), EDGE], count)
        for word, count in _words().items()
    )
    write_pairs(bigrams.SYLLABLES, numbered, EDGE + 1, _MIN_COUNT)


def write_pairs(
    name: str, words: Iterable[tuple[Sequence[int], float]], size: int, min_count: float = 0
) -> None:
    """Writes the prior of words that are spelt in numbers below `size`, each with its count."""
    seen: defaultdict[tuple[int, int], float] = defaultdict(float)
    for word, count in words:
        for pair in pairwise(word):
            seen[pair] += count
    pairs = sorted(pair for pair, count in seen.items() if count >= min_count)
    counts = np.array([seen[pair] for pair in pairs])
    firsts, seconds = np.array(pairs).T
    totals = np.bincount(firsts, counts, size)
    frequency = (totals + 0.3) / (totals + 0.3).sum()
    # Witten-Bell smoothing, made generous because the text is small and narrow.
    reserve = _RESERVE * np.bincount(firsts, np.minimum(counts, 1), size) + 1
    unseen = reserve / (totals + reserve)
    affinity = counts / (totals + reserve)[firsts] / frequency[seconds] + unseen[firsts]
    np.savez_compressed(
        MODEL / name,
        version=bigrams.VERSION,
        pair_steps=np.diff(bigrams.pair_key(firsts, seconds), prepend=0).astype(np.int32),
        frequency=np.log(frequency).astype(np.float16),
        affinity=(np.round(8 * np.log(affinity)) / 8).astype(np.float16),  # Rounded, to pack smaller.
        unseen=np.log(unseen).astype(np.float16),
    )
