"""Counts syllables, and their pairs and triples, for the reader's language prior."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from datasets.line import corpus
from datasets.line.wording import PARTICLES
from recognizer.hangeul.jamo import FIRST_SYLLABLE
from recognizer.line import bigrams, trigrams
from recognizer.line.bigrams import EDGE
from recognizer.line.networks import MODEL, Numbers

_WORDFREQ_TOKENS = 600_000  # How much text the frequency list counts as.
# What an entry counts as: words of everyday speech, with their endings; and the names of things and places.
_LISTS = {"example_chunks": 3, "nouns": 1, "entities": 0.5, "wikipedia_title_nouns": 0.3}
_MIN_COUNT = 0.5
_MIN_TRIPLE_COUNT = 0.3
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
    numbered = [
        ([EDGE, *(ord(syllable) - FIRST_SYLLABLE for syllable in word), EDGE], count)
        for word, count in _words().items()
    ]
    write_pairs(bigrams.SYLLABLES, numbered, EDGE + 1, _MIN_COUNT)
    _write_triples(numbered)


def _write_triples(words: Iterable[tuple[Sequence[int], float]]) -> None:
    """For each pair of the prior that was just written: how many syllables follow it, which, and their gains."""
    prior = bigrams.load(bigrams.SYLLABLES)
    seen: defaultdict[tuple[int, int, int], float] = defaultdict(float)
    for word, count in words:
        for triple in zip(word, word[1:], word[2:], strict=False):
            seen[triple] += count
    triples = sorted(seen)
    counts, (firsts, seconds, thirds) = np.array([seen[triple] for triple in triples]), np.array(triples).T
    pair, is_listed = bigrams.find(prior.pairs, bigrams.pair_key(firsts, seconds))
    kept = is_listed & (counts >= _MIN_TRIPLE_COUNT)
    counts, seconds, thirds, pair = counts[kept], seconds[kept], thirds[kept], pair[kept]
    totals, unseen = _smoothed(pair, counts, len(prior.pairs))
    expected = np.exp(prior.frequency[thirds] + prior.between(seconds, thirds))

    def in_steps(ratios: NDArray[np.float64]) -> NDArray[np.int8]:
        return np.asarray(np.rint(trigrams.STEPS_A_NAT * np.log(ratios)), np.int8)

    np.savez_compressed(
        MODEL / trigrams.TRIPLES,
        version=bigrams.VERSION,
        counts=np.bincount(pair, minlength=len(prior.pairs)).astype(np.uint16),
        thirds=thirds.astype(np.uint16),
        gains=in_steps(counts / totals[pair] / expected + unseen[pair]),
        unseen=in_steps(unseen),
    )


def _smoothed(
    contexts: Numbers, counts: NDArray[np.float64], size: int
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each context's count with a reserve for what never followed it, and the reserve's share.

    This is Witten-Bell smoothing, made generous because the text is small and narrow.
    """
    reserve = _RESERVE * np.bincount(contexts, np.minimum(counts, 1), size) + 1
    totals = np.asarray(np.bincount(contexts, counts, size) + reserve, np.float64)
    return totals, reserve / totals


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
    smoothed, unseen = _smoothed(firsts, counts, size)
    affinity = counts / smoothed[firsts] / frequency[seconds] + unseen[firsts]
    np.savez_compressed(
        MODEL / name,
        version=bigrams.VERSION,
        pair_steps=np.diff(bigrams.pair_key(firsts, seconds), prepend=0).astype(np.int32),
        frequency=np.log(frequency).astype(np.float16),
        affinity=(np.round(8 * np.log(affinity)) / 8).astype(np.float16),  # Rounded, to pack smaller.
        unseen=np.log(unseen).astype(np.float16),
    )
