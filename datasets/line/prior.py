"""Counts syllables and their pairs for the reader's language prior."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from datasets.line import corpus
from datasets.line.wording import PARTICLES
from recognizer.hangeul.jamo import FIRST_SYLLABLE
from recognizer.line import bigrams
from recognizer.line.bigrams import EDGE

_WORDFREQ_TOKENS = 600_000  # How much text the frequency list counts as.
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
    return counts


def write() -> None:
    seen: dict[int, float] = {}
    for word, count in _words().items():
        for first, second in pairwise([EDGE, *(ord(syllable) - FIRST_SYLLABLE for syllable in word), EDGE]):
            key = int(bigrams.pair_key(first, second))
            seen[key] = seen.get(key, 0) + count
    pairs = np.array(sorted(seen))
    counts = np.array([seen[key] for key in pairs])
    firsts, seconds = np.divmod(pairs, EDGE + 1)
    totals = np.bincount(firsts, counts, EDGE + 1)
    frequency = (totals + 0.3) / (totals + 0.3).sum()
    # Witten-Bell smoothing, made generous because the text is small and narrow.
    reserve = 6 * np.bincount(firsts, minlength=EDGE + 1) + 1
    unseen = reserve / (totals + reserve)
    affinity = counts / (totals + reserve)[firsts] / frequency[seconds] + unseen[firsts]
    np.savez_compressed(
        bigrams.PATH,
        version=bigrams.VERSION,
        pairs=pairs.astype(np.int32),
        frequency=np.log(frequency).astype(np.float16),
        affinity=np.log(affinity).astype(np.float16),
        unseen=np.log(unseen).astype(np.float16),
    )
