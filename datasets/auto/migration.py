"""The maps that keep users' fitted models working with a new network; see `docsort.auto.adapter`."""

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random

import numpy as np

from datasets.auto.pages import rendered_page
from datasets.auto.typecase import HELD_OUT, Typecase
from docsort.auto import network, sampling
from docsort.auto.adapter import profile_of
from docsort.auto.evidence import weigh
from docsort.layout.profiles import find_most_lines
from docsort.types import Floats, Gray

_SCRIPTS = [*HELD_OUT, *["Latn", "Hans", "Hant", "Jpan", "Kore"] * 8, "Cyrl", "Cyrl", "Syrc"]
_PIECES = 20
_RIDGE = 0.002
_ROUNDS = 4


def rendered_strips(case: Typecase, pages: int) -> Iterator[list[Gray]]:
    """The strips that would be sampled from each of some pages. Most are of the four labels that people fit."""
    rng = Random(0)
    for _ in range(pages):
        page = rendered_page(rng, case, rng.choice(_SCRIPTS), rng.random() < 0.12, rng.choice([0, 0, 0.3]))
        if pieces := list(islice(sampling.pieces(find_most_lines(page)), _PIECES)):
            yield [network.strip_of(page, piece) for piece in pieces]


def profiles(pages: Sequence[Sequence[Gray]]) -> Floats:
    return np.array([profile_of(weigh(network.run(strips))) for strips in pages], np.float64)


def fit_map(new: Floats, old: Floats) -> Floats:
    """The matrix that best turns each row of `new` into that of `old`.

    It is a ridge regression, weighed anew a few times so that pages which neither network can read count for little.
    """
    weights = np.ones((len(new), 1))
    for _ in range(_ROUNDS):
        weighted = (weights * new).T
        matrix = np.linalg.solve(weighted @ new + _RIDGE * np.eye(new.shape[1]), weighted @ old)
        errors = np.square(new @ matrix - old).sum(axis=1, keepdims=True) + 1e-3
        weights = np.median(errors) / errors
    return np.asarray(matrix.T)
