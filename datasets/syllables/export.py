"""Writes the trained network as ONNX, with its calibration."""

import json
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

from datasets.syllables.network import Network
from recognizer.neural import syllable
from recognizer.neural.syllable_frame import SIDE
from recognizer.neural.syllable_labels import INDEX, probabilities


def fit_temperature(logits: NDArray[np.float32], texts: list[str]) -> float:
    """The divisor of the logits that makes the true readings likeliest."""
    truths = [INDEX[text] for text in texts]

    def surprise(temperature: float) -> float:
        odds = [probabilities(row / temperature)[truth] for row, truth in zip(logits, truths, strict=True)]
        return float(-np.log(odds).mean())

    return round(float(minimize_scalar(surprise, bounds=(0.4, 2.5), options={"xatol": 0.01}).x), 2)


def export(network: Network, temperature: float, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    names = ["frames", "logits", "attention"]
    torch.onnx.export(
        network.eval(),
        (torch.zeros(1, 1, SIDE, SIDE),),
        folder / syllable.NETWORK,
        input_names=names[:1],
        output_names=names[1:],
        dynamic_axes={name: {0: "batch"} for name in names},
        dynamo=False,
    )
    settings = {"version": syllable.VERSION, "temperature": temperature}
    (folder / syllable.SETTINGS).write_text(json.dumps(settings, indent=1) + "\n")
