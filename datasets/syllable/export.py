"""Writes a trained network as ONNX, with its calibration."""

import json
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

from datasets.onnx_files import nodes_of, quantise, write_onnx
from recognizer.syllable import engine
from recognizer.syllable.framing import SIDE, Frame
from recognizer.syllable.labels import INDEX, probabilities

KEPT_IN_FLOAT = [
    # With a single input channel, 8 bits are slower.
    "/stem/stem.0/stem.0.0/Conv",
    "/stem/stem.0/stem.0.2/Relu",
    "/attention/Add",  # It lies between floats.
]


def fit_temperature(logits: NDArray[np.float32], texts: list[str]) -> float:
    """The divisor of the logits that makes the true readings likeliest."""
    truths = [INDEX[text] for text in texts]

    def surprise(temperature: float) -> float:
        return float(-np.log(probabilities(logits / temperature)[range(len(truths)), truths]).mean())

    return round(float(minimize_scalar(surprise, bounds=(0.4, 2.5), options={"xatol": 0.01}).x), 2)


def export(network: torch.nn.Module, frames: Sequence[Frame], file: Path) -> None:
    """The convolutions become 8-bit, which halves their time; `frames` show the range of their values."""
    names = ["frames", "logits", "attention"]
    with tempfile.TemporaryDirectory() as scratch:
        exact = Path(scratch, file.name)
        example = {"frames": torch.zeros(1, 1, SIDE, SIDE)}
        write_onnx(network, example, names[1:], {name: [0] for name in names}, exact)
        heavy = (
            n for n in nodes_of(exact) if n.op_type in ("Conv", "Add", "Relu") and n.name not in KEPT_IN_FLOAT
        )
        quantise(exact, file, ({"frames": frame[None, None]} for frame in frames), heavy)


def write_settings(temperatures: Mapping[str, float], folder: Path) -> None:
    settings = json.loads(engine.SETTINGS.read_text()) | {"temperatures": temperatures}
    (folder / engine.SETTINGS.name).write_text(json.dumps(settings, indent=1) + "\n")
