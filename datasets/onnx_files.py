"""Writes a trained network as an ONNX file, and rounds its heavy layers to integers."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import onnx
import torch
from numpy.typing import NDArray
from onnxruntime import quantization

Feed = Mapping[str, NDArray[np.generic]]

_OPSET = 17  # The oldest onnxruntime that docsort supports reads up to 21.


def write_onnx(
    network: torch.nn.Module,
    inputs: Mapping[str, torch.Tensor],
    outputs: Sequence[str],
    free_axes: Mapping[str, Sequence[int]],
    path: Path,
) -> None:
    """`inputs` are examples. `free_axes` has the axes of each input and output that may have any length."""
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            network.eval(),
            tuple(inputs.values()),
            str(path),
            input_names=list(inputs),
            output_names=list(outputs),
            dynamic_axes={name: {i: f"{name}_{i}" for i in axes} for name, axes in free_axes.items()},
            opset_version=_OPSET,
            dynamo=False,
        )


def nodes_of(path: Path) -> list[onnx.NodeProto]:
    return list(onnx.load(path).graph.node)


class _Calibration(quantization.CalibrationDataReader):  # type: ignore[misc, unused-ignore]
    def __init__(self, feeds: Iterable[Feed]) -> None:
        self.feeds = iter(feeds)

    def get_next(self) -> Feed | None:
        return next(self.feeds, None)


def quantise(
    source: Path,
    target: Path,
    feeds: Iterable[Feed],
    nodes: Iterable[onnx.NodeProto],
    fixed_levels: Mapping[str, tuple[float, int]] | None = None,
) -> None:
    """Gives `nodes` 8-bit activations and 7-bit weights: with 8, their sums overflow on processors without VNNI.

    `feeds` are typical inputs, which show the range of each layer. `fixed_levels` sets the step and the zero of
    some tensors instead.
    """
    overrides = {
        name: [{"scale": np.array(step, np.float32), "zero_point": np.array(zero, np.uint8)}]
        for name, (step, zero) in (fixed_levels or {}).items()
    }
    quantization.quantize_static(
        source,
        target,
        _Calibration(feeds),
        quant_format=quantization.QuantFormat.QOperator,
        per_channel=True,
        reduce_range=True,
        activation_type=quantization.QuantType.QUInt8,
        nodes_to_quantize=[node.name for node in nodes],
        extra_options={"TensorQuantOverrides": overrides},
    )
