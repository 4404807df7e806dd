"""Tells Simplified, Traditional and Japanese Han by naming each character and looking up who writes it.

A class for each kind learns little, since no shape sets the three apart as a whole.
"""

from functools import cache
from pathlib import Path

import numpy as np

from docsort.types import Floats
from recognizer.runtime import softmax

HAN_NAMES = Path(__file__).with_name("model") / "han.npy"
_FLOOR = 0.02  # One misread character can only say so much.


@cache
def _tables(path: Path) -> tuple[Floats, Floats, Floats]:
    stored = np.load(path)
    likelihoods = np.log(stored["shares"] + _FLOOR)
    return (
        stored["weights"].astype(np.float32),
        stored["biases"],
        likelihoods - likelihoods.mean(axis=1, keepdims=True),
    )


def kinds(features: Floats) -> Floats:
    """For frames that hold Han characters, the log-likelihood of each of the three kinds of writing."""
    weights, biases, likelihoods = _tables(HAN_NAMES)
    odds = softmax(features @ weights + biases)
    # Cubing the probabilities silences the guesses, which take any blurred character for a dense, Traditional one.
    return np.asarray((np.square(odds) * odds) @ likelihoods)
