"""Turns a shipped ONNX file back into a network that can be trained further."""

from pathlib import Path

from torch import Tensor

from datasets.onnx_weights import StoredWeights
from datasets.syllable.network import Network


def load_shipped(network: Network, file: Path, frames: Tensor) -> None:
    """`frames` are a few hundred training samples, from which the normalisations get their statistics."""
    stored = StoredWeights(file)
    steps, zero, scale = (stored.tensors[f"position_{part}"] for part in ("quantized", "zero_point", "scale"))
    unnamed = {"attention.weight": stored.matrix_of("attention"), "position": (steps - zero) * scale}
    network.load_state_dict(stored.tensors | unnamed, strict=False)
    stored.restore_convolutions(network, frames, filter_norm=1)
