"""The core of the Muon optimiser (Jordan et al. 2024), which trains the Hangeul networks in few steps.

torch's own takes no convolutions and needs bfloat16.
"""

import torch
from torch import Tensor

_ITERATIONS = 4
_NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)


def orthogonalise(matrix: Tensor) -> Tensor:
    """Newton-Schulz iterations that level the singular values."""
    tall = matrix.shape[0] > matrix.shape[1]
    wide = matrix.T if tall else matrix
    wide = wide / (wide.norm() + 1e-12)
    if wide.shape[1] < 2 * len(wide):
        for _ in range(_ITERATIONS):
            wide = _factor(wide @ wide.T) @ wide
    else:  # Iterating on the small Gram matrix alone is cheaper.
        gram = wide @ wide.T
        product = factor = _factor(gram)
        for _ in range(_ITERATIONS - 1):
            gram = factor @ gram @ factor
            factor = _factor(gram)
            product = factor @ product
        wide = product @ wide
    levelled: Tensor = wide.T if tall else wide
    return levelled


def _factor(gram: Tensor) -> Tensor:
    a, b, c = _NEWTON_SCHULZ
    return a * torch.eye(len(gram)) + b * gram + c * gram @ gram
