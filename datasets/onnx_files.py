"""Writes a trained network as an ONNX file, and rounds its heavy layers to integers."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import onnx
import torch
from numpy.typing import NDArray
from onnx import helper, numpy_helper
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


def fold_first_convolution(path: Path, height: int) -> None:
    """Makes a first quantised layer of 4 x 4 with stride 2 into an equal one of 2 x 2 over squares of four pixels.

    onnxruntime's fast integer kernels need four channels. The input must be `height` high, and of even width.
    """
    model = onnx.load(path)
    graph = model.graph
    at, layer = next((at, node) for at, node in enumerate(graph.node) if node.op_type == "QLinearConv")
    stored = next(tensor for tensor in graph.initializer if tensor.name == layer.input[3])
    weights = numpy_helper.to_array(stored).reshape(-1, 2, 2, 2, 2).transpose(0, 2, 4, 1, 3)
    stored.CopyFrom(numpy_helper.from_array(weights.reshape(-1, 4, 2, 2), stored.name))
    del layer.attribute[:]

    rows = height // 2 + 1
    constants = {"border": [0, 0, 1, 1] * 2, "by_pair": [0, rows, 2, -1, 2], "by_square": [0, rows, -1, 4]}
    graph.initializer.extend(numpy_helper.from_array(np.array(v, np.int64), k) for k, v in constants.items())
    pixels, _, zero = layer.input[:3]
    steps = [
        helper.make_node("Pad", [pixels, "border", zero], ["padded"]),
        helper.make_node("Reshape", ["padded", "by_pair"], ["pairs"]),
        helper.make_node("Transpose", ["pairs"], ["paired_pairs"], perm=[0, 1, 3, 2, 4]),
        helper.make_node("Reshape", ["paired_pairs", "by_square"], ["squares"]),
        helper.make_node("Transpose", ["squares"], ["channels"], perm=[0, 3, 1, 2]),
    ]
    for step in reversed(steps):
        graph.node.insert(at, step)
    layer.input[0] = "channels"
    onnx.save(model, path)
