"""Makes the table that says whether a Korean line ends inside a word: `python -m datasets.spacing`."""

import re
from collections.abc import Iterator
from random import Random

import numpy as np
from scipy.sparse import csr_matrix
from sklearn.linear_model import LogisticRegression

from datasets.line import corpus
from docsort.structure import spacing

_KOREAN = re.compile("[가-힣]")
_MADE_UP = 6000  # Sentences.
_ENDINGS = (
    "은", "는", "이", "가", "을", "를", "의", "에", "에서", "으로", "로", "와", "과", "도", "하는", "하여",
    "한", "할", "된", "되는", "적", "적인", "적으로", "하고", "한다.", "했다.", "합니다.",
)  # fmt: skip


def _sentences(random: Random) -> Iterator[str]:
    """Running text, and runs of common words with their endings, since the manuals have few subjects."""
    yield from corpus.manuals()
    yield from corpus.laws()
    frequencies = {word: share**0.6 for word, share in corpus.frequencies("ko").items() if len(word) > 1}
    nouns = frequencies.keys() & set(corpus.word_list("nouns"))
    chosen = sorted(nouns)
    words = random.choices(chosen, [frequencies[word] for word in chosen], k=10 * _MADE_UP)
    for start in range(0, len(words), 10):
        yield " ".join(
            word + random.choice(_ENDINGS) * (random.random() < 0.65) for word in words[start : start + 10]
        )


def _places(sentence: str) -> Iterator[tuple[list[int], bool]]:
    for at in range(1, len(sentence) - 1):
        is_space = sentence[at] == " "
        before, after = sentence[max(at - 4, 0) : at], sentence[at + is_space : at + 4]
        if before[-1] != " " and _KOREAN.search(before[-1] + after[0]):
            yield spacing.features(before, after), is_space


def main() -> None:
    features, spaces = zip(
        *(place for sentence in _sentences(Random(0)) for place in _places(sentence)), strict=True
    )
    columns = np.array(features)
    starts = np.arange(len(columns) + 1) * columns.shape[1]
    samples = csr_matrix((np.ones(columns.size), columns.ravel(), starts), (len(columns), spacing.BUCKETS))
    model = LogisticRegression(C=0.4, fit_intercept=False, max_iter=150).fit(samples, spaces)
    weights = np.rint(model.coef_[0] / spacing.STEP).clip(-127, 127).astype(np.int8)
    np.savez_compressed(spacing.WEIGHTS, weights=weights)
    print(f"{len(columns)} places, {model.score(samples, spaces):.1%} of them fitted")


if __name__ == "__main__":
    main()
