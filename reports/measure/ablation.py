"""Whether the six classic features would add to the default method's evidence."""

from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss
from sklearn.model_selection import GroupKFold, cross_val_predict
from sklearn.preprocessing import RobustScaler

from docsort import DocsortError, Label, Status, auto, classic
from docsort.loading import load_page
from docsort.types import Options
from reports.measure.auto import labelled_rows, truth_of
from reports.measure.common import table, write

FOLDS = 5
LEAST_PROBABILITY = 1e-4


def main(data: Path | None) -> None:
    if data is None:
        print("ablation: skipped, since it needs --data")
        return
    network, features, truths, sources = [], [], [], []
    for row in labelled_rows(data):
        try:
            page = load_page(data / "pages" / row["file"])
        except DocsortError:
            continue
        odds = auto.classify(page, Options()).probabilities
        if odds and truth_of(row) != Status.NO_TEXT:
            network.append(np.log([odds[label] + LEAST_PROBABILITY for label in Label]))
            features.append(np.log1p(np.nan_to_num(classic.features(page))))
            truths.append(str(truth_of(row)))
            sources.append(row["repo"])
    scaled = RobustScaler().fit_transform(features)
    inputs = {
        "The six classic features": scaled,
        "The network": np.array(network) / 3,
        "Both": np.hstack([np.array(network) / 3, scaled]),
    }
    rows = []
    for name, columns in inputs.items():
        model = LogisticRegression(max_iter=2000)
        odds = cross_val_predict(
            model, columns, truths, groups=sources, cv=GroupKFold(FOLDS), method="predict_proba"
        )
        wrong = np.sum(np.array(sorted(set(truths)))[odds.argmax(axis=1)] != truths)
        rows.append((name, wrong, f"{log_loss(truths, odds):.3f}"))
    write(
        "ablation",
        f"""
# The classic features as evidence for the default method

A logistic regression picks the label of {len(truths)} real pages with text, hard ones included, from the
network's log-probabilities, from Ding's six features, or from both. It is cross-validated in {FOLDS} folds that
keep each source repository together, must answer every page, and is used for this table only.

{table(["Evidence", "Pages wrong", "Log loss"], rows)}

`auto` does not use the features: they make no clear difference, and cost more time than all the rest of it.

    python -m reports ablation --data DIR
""",
    )
