"""Writes the detector as the 8-bit network that docsort.layout.maps runs."""

import tempfile
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

import numpy as np
import onnx
import torch
from torch import Tensor, nn
from torch.nn import functional

from datasets.layout.network import Detector
from datasets.layout.runs import Style
from datasets.layout.training import patches
from datasets.onnx_files import nodes_of, quantise, write_onnx
from datasets.warm_start import State, StoredWeights, warm_start
from docsort.layout import maps

_CALIBRATION_PATCHES = 160
_HEAVY = ("/encoder", "/narrow", "/decoder", "/Resize", "/Add")


class _ChannelsLast(nn.Module):  # type: ignore[misc, unused-ignore]
    """The head is a matrix product, which stays in floating point: 8 bits are too coarse for the height."""

    def __init__(self, detector: Detector) -> None:
        super().__init__()
        self.detector = detector

    def forward(self, cells: Tensor) -> Tensor:
        features, head = self.detector.features(cells.permute(0, 3, 1, 2)), self.detector.head
        return functional.linear(features.permute(0, 2, 3, 1), head.weight.flatten(1), head.bias)


def _take_bytes(model: onnx.ModelProto) -> None:
    """The contrast is already in the 8 bits that the first layer wants, so its quantisation can go."""
    first = next(node for node in model.graph.node if node.op_type == "QuantizeLinear")
    first.op_type = "Identity"
    del first.input[1:], first.attribute[:], model.graph.value_info[:]
    model.graph.input[0].type.tensor_type.elem_type = onnx.TensorProto.UINT8


def _double_by_copying(model: onnx.ModelProto) -> None:
    """Replaces each enlargement with two concatenations, which onnxruntime runs several times as fast.

    With the channels last, the first doubles each cell and the second each row. The transpositions cancel
    against those that onnxruntime puts around its convolutions.
    """
    graph, make = model.graph, onnx.helper.make_node
    channels = {tensor.name: tensor.dims[0] for tensor in graph.initializer if tensor.dims}
    weights = {node.output[0]: node.input[3] for node in graph.node if node.op_type == "QLinearConv"}
    nodes = []
    for node in graph.node:
        if node.op_type != "Resize":
            nodes.append(node)
            continue
        name, depth = node.name, channels[weights[node.input[0]]]
        shapes = {"rows": [0, 0, 1, -1], "cells": [0, 0, 2, -1, depth], "page": [1, -1]}
        graph.initializer.extend(
            onnx.numpy_helper.from_array(np.array(v), name + k) for k, v in shapes.items()
        )
        nodes += [
            make("Transpose", node.input[:1], [f"{name}1"], perm=[0, 2, 3, 1]),
            make("Concat", [f"{name}1"] * 2, [f"{name}2"], axis=3),
            make("Reshape", [f"{name}2", f"{name}rows"], [f"{name}3"]),
            make("Concat", [f"{name}3"] * 2, [f"{name}4"], axis=2),
            make("Reshape", [f"{name}4", f"{name}cells"], [f"{name}5"]),
            make("Shape", [f"{name}5"], [f"{name}6"], start=3),
            make("Concat", [f"{name}page", f"{name}6"], [f"{name}7"], axis=0),
            make("Reshape", [f"{name}5", f"{name}7"], [f"{name}8"]),
            make("Transpose", [f"{name}8"], node.output, perm=[0, 3, 1, 2]),
        ]
    del graph.node[:]
    graph.node.extend(nodes)


def restore(detector: Detector, file: Path, cells: Tensor) -> State:
    """Undoes `export`. `cells` are a batch of training patches."""
    stored = StoredWeights(file)
    head = {part: stored.value(f"head.{part}") for part in ("weight", "bias")}
    detector.head.load_state_dict(head)
    return {**warm_start(detector, file, cells, fresh=["head"]), **{f"head.{k}": v for k, v in head.items()}}


def export(detector: Detector, styles: Sequence[Style], file: Path) -> None:
    drawn = islice(patches(styles, seed=0, pool_size=0), 0, 2 * _CALIBRATION_PATCHES, 2)
    feeds = ({"cells": np.ascontiguousarray(cells[None])} for cells, _ in drawn)
    with tempfile.TemporaryDirectory() as folder:
        exact, rounded = Path(folder, "exact.onnx"), Path(folder, "rounded.onnx")
        example = {"cells": torch.zeros(1, 16, 16, maps.CELL**2)}
        write_onnx(_ChannelsLast(detector), example, ["logits"], {"cells": [1, 2], "logits": [1, 2]}, exact)
        nodes = nodes_of(exact)
        entry = next(node for node in nodes if node.op_type == "Conv").input[0]
        *heavy, _bias_of_the_head = (node for node in nodes if node.name.startswith(_HEAVY))
        quantise(exact, rounded, feeds, heavy, {entry: (maps.CONTRAST_STEP, 128)})
        model = onnx.load(rounded)
    _take_bytes(model)
    _double_by_copying(model)
    onnx.save(model, file)
