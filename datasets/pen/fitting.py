"""The knowledge base from examples: the segment orders that recur, and where their segments lie."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from sklearn.cluster import KMeans
from sklearn.linear_model import LogisticRegression

from datasets.pen.examples import Example
from recognizer.hangeul.assembly import Floats
from recognizer.hangeul.layouts import LETTERS
from recognizer.strokes.knowledge import Knowledge, Rule

MIN_RULE_EXAMPLES = 2
EXAMPLES_PER_RULE = 20
MAX_RULES_PER_ORDER = 5
EXAMPLES_PER_MAP = 20
MAX_MAPS = 32
FREEDOM = 10.0
LOOKALIKES = (
    "ㅁㅇ ㅁㅂ ㅂㅇ ㄷㅁ ㄴㄷ ㄷㄹ ㄷㅌ ㄹㅌ ㄱㄹ ㄹㅈ ㄹㅊ ㄱㅈ ㄱㅅ ㄱㅋ ㅈㅋ ㅅㅈ ㅈㅊ ㅊㅎ ㅌㅎ ㅇㅎ "
    "ㅁㅍ ㅏㅑ ㅓㅕ ㅐㅒ ㅔㅖ ㅐㅔ ㅏㅐ ㅓㅔ ㅗㅛ ㅜㅠ ㅗㅜ"
)


def fit_knowledge(examples: Sequence[Example]) -> Knowledge:
    rules, zones, zone_letters = [], [], []
    for index, letter in enumerate(LETTERS):
        own = [example for example in examples if example.letter == letter]
        rules += _rules(letter, own)
        for centre, _ in _clusters([example.map for example in own], EXAMPLES_PER_MAP, MAX_MAPS):
            zones.append(centre / np.linalg.norm(centre))
            zone_letters.append(index)
    return Knowledge(rules, np.array(zones, np.float32), np.array(zone_letters))


def fit_lookalikes(examples: Sequence[Example]) -> dict[str, Floats]:
    """A logistic regression on the position maps for each pair."""
    checks = {}
    for pair in LOOKALIKES.split():
        own = [example for example in examples if example.letter in pair]
        model = LogisticRegression(C=FREEDOM, class_weight="balanced", max_iter=300)
        model.fit([example.map for example in own], [example.letter == pair[0] for example in own])
        checks[pair] = np.append(model.coef_, model.intercept_)
    return checks


def _rules(letter: str, examples: list[Example]) -> list[Rule]:
    orders = defaultdict(list)
    for example in examples:
        orders[example.kinds].append(example.landmarks.ravel())
    rules = [
        Rule(letter, kinds, _hundredths(centre), round(count / len(examples), 4))
        for kinds, landmarks in orders.items()
        for centre, count in _clusters(landmarks, EXAMPLES_PER_RULE, MAX_RULES_PER_ORDER)
        if count >= MIN_RULE_EXAMPLES
    ]
    return sorted(rules, key=lambda rule: -rule.share)


def _hundredths(landmarks: Floats) -> tuple[tuple[int, ...], ...]:
    return tuple(map(tuple, (100 * landmarks).round().astype(int).reshape(-1, 6).tolist()))


def _clusters(vectors: ArrayLike, size: int, most: int) -> list[tuple[Floats, int]]:
    """k-means centres with their counts, about one for each `size` vectors."""
    points = np.asarray(vectors)
    count = min(len(np.unique(points, axis=0)) // size, most)
    if count < 2:
        return [(points.mean(axis=0), len(points))]
    means = KMeans(count, n_init=1, random_state=0).fit(points)
    return list(
        zip(means.cluster_centers_, np.bincount(means.labels_, minlength=count).tolist(), strict=True)
    )
