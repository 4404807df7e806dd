"""Turns a shipped ONNX file back into a network that can be trained further, and averages the two afterwards."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from torch import Tensor
from torch.optim.swa_utils import update_bn

from datasets.onnx_weights import StoredWeights
from datasets.syllable.network import Network


def load_shipped(network: Network, file: Path, frames: Tensor) -> None:
    """`frames` are a few hundred training samples, from which the normalisations get their statistics."""
    stored = StoredWeights(file)
    steps, zero, scale = (stored.tensors[f"position_{part}"] for part in ("quantized", "zero_point", "scale"))
    unnamed = {"attention.weight": stored.matrix_of("attention"), "position": (steps - zero) * scale}
    network.load_state_dict(stored.tensors | unnamed, strict=False)
    stored.restore_convolutions(network, frames, filter_norm=1)


def average_with(network: Network, start: Mapping[str, Tensor], batches: Iterable[Tensor]) -> None:
    """Moves a trained network halfway back to the weights that `load_shipped` gave it.

    The mean reads a fast hand better than either end. The `batches` of training samples give the normalisations
    new statistics.
    """
    for name, weights in network.named_parameters():
        if weights.ndim == 4 and name.endswith(".weight"):
            # A normalisation follows each filter, so its length is arbitrary, and training has let it grow.
            weights.data /= weights.data.flatten(1).norm(dim=1)[:, None, None, None]
        weights.data.lerp_(start[name], 0.5)
    update_bn(batches, network)  # type: ignore[no-untyped-call, unused-ignore]
