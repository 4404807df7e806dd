"""The Muon optimiser (Jordan et al. 2024), which trains the networks in few steps.

torch's own takes no convolutions and needs bfloat16.
"""

import math
from collections.abc import Sequence

import torch
from torch import Tensor

_ITERATIONS = 4
_NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)


def orthogonalise(matrix: Tensor) -> Tensor:
    """Newton-Schulz iterations that level the singular values."""
    tall = matrix.shape[0] > matrix.shape[1]
    wide = matrix.T if tall else matrix
    precision = torch.bfloat16 if torch.cpu._is_avx512_bf16_supported() else torch.float32
    wide = (wide / (wide.norm() + 1e-12)).to(precision).contiguous()
    a, b, c = _NEWTON_SCHULZ
    for _ in range(_ITERATIONS):
        gram = wide @ wide.T
        wide = torch.addmm(wide, torch.addmm(gram, gram, gram, beta=b, alpha=c), wide, beta=a)
    return (wide.T if tall else wide).float()


class Muon:
    """Nesterov momentum whose step is orthogonalised, for the weight matrices of hidden layers."""

    def __init__(self, matrices: Sequence[Tensor], momentum: float = 0.92, decay: float = 0.02) -> None:
        self.matrices, self.momentum, self.decay = matrices, momentum, decay
        self.velocities = [torch.zeros_like(weights) for weights in matrices]

    def step(self, rate: float) -> None:
        with torch.no_grad():
            for weights, velocity in zip(self.matrices, self.velocities, strict=True):
                if weights.grad is None:
                    continue
                velocity.lerp_(weights.grad, 1 - self.momentum)
                step = orthogonalise(weights.grad.lerp(velocity, self.momentum).reshape(len(weights), -1))
                gain = math.sqrt(max(1, step.shape[0] / step.shape[1]))
                weights.mul_(1 - rate * self.decay).sub_(step.reshape(weights.shape), alpha=rate * gain)
