"""Chinese, Japanese or Korean from a page's (C, K, V) vector: Ding's sections 4.4 and 4.5.1."""

from collections.abc import Mapping

import numpy as np

from docsort.model_file import LANGUAGES, ClassicModel, Ranges, Rule, Vectors
from docsort.types import Label

CENTRES_PER_LANGUAGE = 4
SPLIT = 0.02  # Delta in equation 18.
REJECTION_MARGIN = 0.2


def fit(vectors: Mapping[Label, Vectors], rule: Rule = Rule.CENTRES) -> ClassicModel:
    """Both rules, from the (C, K, V) rows of each language's pages."""
    return ClassicModel(
        rule, {label: grow_centres(vectors[label]) for label in LANGUAGES}, fit_ranges(vectors)
    )


def grow_centres(vectors: Vectors) -> Vectors:
    """Section 4.4.2: k-means from the centroid, with every centre split in two until there are four."""
    from sklearn.cluster import KMeans  # Takes a second to import, and only fitting needs it.

    distinct = np.unique(vectors, axis=0)
    if len(distinct) <= CENTRES_PER_LANGUAGE:
        return distinct
    centres: Vectors = vectors.mean(axis=0, keepdims=True)
    while len(centres) < CENTRES_PER_LANGUAGE:
        split = np.concatenate([centres * (1 + SPLIT), centres * (1 - SPLIT)])
        centres = KMeans(len(split), init=split, n_init=1, tol=0).fit(vectors).cluster_centers_
    return centres[np.lexsort(centres.T[::-1])]


def distances(vector: Vectors, centres: Mapping[Label, Vectors]) -> dict[Label, float]:
    """How far each language's nearest centre is, nearest first (equation 19)."""
    found = {label: float(np.linalg.norm(own - vector, axis=1).min()) for label, own in centres.items()}
    return dict(sorted(found.items(), key=lambda item: item[1]))


def by_centres(
    vector: Vectors, centres: Mapping[Label, Vectors], margin: float = REJECTION_MARGIN
) -> Label | None:
    """Section 4.4.3: the nearest language, or None when another is all but as near."""
    (label, nearest), *others = distances(vector, centres).items()
    return None if others and others[0][1] - nearest <= margin else label


def by_ranges(vector: Vectors, ranges: Ranges) -> Label | None:
    """Section 4.5.1; None when the complexity lies between the Japanese and the Chinese range."""
    complexity, circles, verticals = vector
    if circles >= ranges.korean_circles and verticals >= ranges.korean_verticals:
        return Label.KOREAN
    if complexity >= ranges.chinese_from:
        return Label.CHINESE
    return Label.JAPANESE if complexity <= ranges.japanese_to else None


def fit_ranges(vectors: Mapping[Label, Vectors]) -> Ranges:
    """Section 4.5.1: the tightest thresholds that misplace the fewest pages. Needs all three languages."""
    chinese, japanese, korean = (vectors[label] for label in LANGUAGES)
    others = np.concatenate([chinese, japanese])
    circles, verticals = (np.unique(korean[:, column])[::-1] for column in (1, 2))

    def passing(pages: Vectors) -> Vectors:
        return np.asarray((pages[:, 1] >= circles[:, None]).astype(float) @ (pages[:, 2, None] >= verticals))

    gain = passing(korean) - passing(others)
    best_circles, best_verticals = np.unravel_index(gain.argmax(), gain.shape)
    cuts = np.unique(chinese[:, 0])[::-1, None]
    cut = cuts[((chinese[:, 0] >= cuts).sum(axis=1) - (japanese[:, 0] >= cuts).sum(axis=1)).argmax(), 0]
    japanese_to = japanese[japanese[:, 0] < cut, 0].max(initial=0)
    return Ranges(*map(float, (circles[best_circles], verticals[best_verticals], cut, japanese_to)))
