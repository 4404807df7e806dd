"""Adapts the method to a user's pages: a logistic regression that corrects the shipped verdict.

Its weights are over the features of one script network, whose number it records. Each network comes with linear maps
from its features to those of all the networks before it, so an adapter outlives its network.
"""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from docsort.auto.evidence import Evidence
from docsort.auto.glyphs import LETTERS
from docsort.auto.network import WEIGHTS
from docsort.types import DocsortError, Floats, Label
from recognizer.runtime import softmax

Adapter = Mapping[str, Floats]

MAPS = WEIGHTS.with_name("maps.npz")
_FLOOR = 0.02  # The shipped verdict may be overruled, however sure it is.
_FREEDOM = 30.0  # scikit-learn's C, for profiles of unit length.


def profile_of(evidence: Evidence) -> Floats:
    """What a page's text looks like to the network, and which scripts it saw."""
    parts = evidence.features, np.sqrt(evidence.seen[LETTERS])
    return np.concatenate([part / (np.linalg.norm(part) + 1e-6) for part in parts])


@cache
def maps() -> list[Floats]:
    """For each earlier network, from the first, the matrix that turns a profile into the one that it would give."""
    with np.load(MAPS) as stored:
        return [stored[name].astype(np.float32) for name in stored]


def adapt(profiles: Sequence[Floats], labels: Sequence[Label]) -> dict[str, Floats]:
    """Fit an adapter to labelled pages. Labels that are not among them keep their shipped probability."""
    from sklearn.linear_model import LogisticRegression

    known = np.array([label in labels for label in Label])
    weights, biases = np.zeros((len(Label), len(profiles[0]))), np.zeros(len(Label))
    if known.sum() > 1:
        targets = [list(Label).index(label) for label in labels]
        model = LogisticRegression(C=_FREEDOM, class_weight="balanced", max_iter=1000).fit(profiles, targets)
        # For two classes scikit-learn gives only the second's logit; the first's stays zero.
        rows = np.flatnonzero(known)[-len(model.coef_) :]
        weights[rows], biases[rows] = model.coef_, model.intercept_
    network = np.array(len(maps()) + 1.0)
    return {"network": network, "weights": weights, "biases": biases, "known": known.astype(np.float64)}


def correct(odds: dict[Label, float], evidence: Evidence, adapter: Adapter) -> dict[Label, float]:
    """Share the probability of the labels that the user has afresh between them."""
    if not adapter:
        return odds
    profile = profile_of(evidence)
    profiles: dict[float, Floats] = dict(enumerate([*(matrix @ profile for matrix in maps()), profile], 1))
    profile = profiles.get(float(np.sum(adapter.get("network", 0))), profile[:0])
    row = (len(Label),)
    shapes = {"network": (), "weights": (*row, len(profile)), "biases": row, "known": row}
    if not len(profile) or {name: array.shape for name, array in adapter.items()} != shapes:
        raise DocsortError(
            "the model's `auto` section is damaged, or is from a later docsort; make it again with `docsort fit`"
        )
    known = adapter["known"] > 0
    if known.sum() < 2:
        return odds
    shipped = np.array([odds[label] for label in Label])
    logits = adapter["weights"] @ profile + adapter["biases"] + 0.5 * np.log(shipped + _FLOOR)
    shipped[known] = shipped[known].sum() * softmax(logits[known])
    return dict(zip(Label, shipped.tolist(), strict=True))
