"""Writes a checkpoint as the 8-bit network that docsort.layout.maps runs."""

import tempfile
import warnings
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

import numpy as np
import onnx
import torch
from onnxruntime import quantization
from torch import Tensor, nn
from torch.nn import functional

from datasets import training
from datasets.layout.network import Detector
from datasets.layout.runs import Style
from datasets.layout.sheet import Image
from datasets.layout.training import patches
from docsort.layout import maps

_CALIBRATION_PATCHES = 160


class _ChannelsLast(nn.Module):  # type: ignore[misc, unused-ignore]
    """The head is a matrix product, which stays in floating point: 8 bits are too coarse for the height."""

    def __init__(self, detector: Detector) -> None:
        super().__init__()
        self.detector = detector

    def forward(self, cells: Tensor) -> Tensor:
        features, head = self.detector.features(cells.permute(0, 3, 1, 2)), self.detector.head
        return functional.linear(features.permute(0, 2, 3, 1), head.weight.flatten(1), head.bias)


class _Samples(quantization.CalibrationDataReader):  # type: ignore[misc, unused-ignore]
    def __init__(self, styles: Sequence[Style]) -> None:
        self.patches = islice(patches(styles, seed=0, pool_size=0), 0, 2 * _CALIBRATION_PATCHES, 2)

    def get_next(self) -> dict[str, Image] | None:
        return next(({"cells": np.ascontiguousarray(cells[None])} for cells, _ in self.patches), None)


def _take_bytes(model: onnx.ModelProto) -> None:
    """The contrast is already in the 8 bits that the first layer wants, so its quantisation can go."""
    first = next(node for node in model.graph.node if node.op_type == "QuantizeLinear")
    first.op_type = "Identity"
    del first.input[1:], first.attribute[:], model.graph.value_info[:]
    model.graph.input[0].type.tensor_type.elem_type = onnx.TensorProto.UINT8


def export(checkpoint: Path, styles: Sequence[Style]) -> None:
    """The weights get 7 bits, because sums of 8-bit products overflow on AVX2."""
    detector = Detector()
    training.load_weights(detector, checkpoint)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        exact, rounded = Path(folder, "exact.onnx"), Path(folder, "rounded.onnx")
        torch.onnx.export(
            _ChannelsLast(detector).eval(),
            (torch.zeros(1, 16, 16, maps.CELL**2),),
            str(exact),
            input_names=["cells"],
            output_names=["logits"],
            dynamic_axes={name: {1: "rows", 2: "columns"} for name in ("cells", "logits")},
            opset_version=17,
            dynamo=False,
        )
        nodes = onnx.load(exact).graph.node
        entry = next(node for node in nodes if node.op_type == "Conv").input[0]
        levels = {"scale": np.array(maps.CONTRAST_STEP, np.float32), "zero_point": np.array(128, np.uint8)}
        quantization.quantize_static(
            exact,
            rounded,
            _Samples(styles),
            quant_format=quantization.QuantFormat.QOperator,
            per_channel=True,
            reduce_range=True,
            activation_type=quantization.QuantType.QUInt8,
            nodes_to_quantize=[
                node.name
                for node in nodes
                if node.name.startswith(("/encoder", "/narrow", "/decoder", "/Resize", "/Add"))
            ][:-1],
            extra_options={"TensorQuantOverrides": {entry: [levels]}},
        )
        model = onnx.load(rounded)
    _take_bytes(model)
    onnx.save(model, maps.WEIGHTS)
