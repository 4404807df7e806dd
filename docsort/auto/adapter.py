"""Adapts the method to a user's pages: a logistic regression that corrects the shipped verdict."""

from collections.abc import Mapping, Sequence

import numpy as np

from docsort.auto.evidence import Evidence
from docsort.auto.glyphs import LETTERS
from docsort.types import DocsortError, Floats, Label
from recognizer.runtime import softmax

Adapter = Mapping[str, Floats]

_FLOOR = 0.02  # The shipped verdict may be overruled, however sure it is.
_FREEDOM = 30.0  # scikit-learn's C, for profiles of unit length.


def profile_of(evidence: Evidence) -> Floats:
    """What a page's text looks like to the network, and which scripts it saw."""
    parts = evidence.features, np.sqrt(evidence.seen[LETTERS])
    return np.concatenate([part / (np.linalg.norm(part) + 1e-6) for part in parts])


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
    return {"weights": weights, "biases": biases, "known": known.astype(np.float64)}


def correct(odds: dict[Label, float], evidence: Evidence, adapter: Adapter) -> dict[Label, float]:
    """Share the probability of the labels that the user has afresh between them."""
    profile = profile_of(evidence)
    shapes = {"weights": (len(Label), len(profile)), "biases": (len(Label),), "known": (len(Label),)}
    if {name: array.shape for name, array in adapter.items()} != shapes:
        raise DocsortError("the model's `auto` section is damaged; make it again with `docsort fit`")
    known = adapter["known"] > 0
    if known.sum() < 2:
        return odds
    shipped = np.array([odds[label] for label in Label])
    logits = adapter["weights"] @ profile + adapter["biases"] + 0.5 * np.log(shipped + _FLOOR)
    shipped[known] = shipped[known].sum() * softmax(logits[known])
    return dict(zip(Label, shipped.tolist(), strict=True))
