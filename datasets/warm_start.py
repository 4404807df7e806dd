"""Reads a shipped ONNX file back into a network, so that it can be trained further, and averages the two afterwards.

Export folded each batch normalisation into its convolution and rounded the result to integers. This multiplies
the integers out again, and parts the two so that they still compute the same.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path

import numpy as np
import onnx
import torch
from onnx import numpy_helper
from torch import Tensor, nn
from torch.optim.swa_utils import update_bn
from torch.utils.hooks import RemovableHandle

State = Mapping[str, Tensor]

_GATE_ORDER = [0, 2, 3, 1]  # ONNX keeps an LSTM's gates as input, output, forget, cell; torch as i, f, c, o.


class StoredWeights:
    """The `nodes` of an ONNX file, and its `tensors` by name, no longer quantised."""

    def __init__(self, path: Path) -> None:
        graph = onnx.load(path).graph
        self.nodes = list(graph.node)
        stored = {
            t.name: torch.from_numpy(numpy_helper.to_array(t).astype(np.float32)) for t in graph.initializer
        }
        self.tensors = dict(stored)
        for name in [name.removesuffix("_quantized") for name in stored if name.endswith("_quantized")]:
            steps, scale = stored[f"{name}_quantized"], stored.get(f"{name}_scale")
            if scale is not None and (
                scale.numel() == 1 or steps.ndim == 2
            ):  # Filters are left to `convolution`.
                value = (steps - stored[f"{name}_zero_point"]) * scale
                self.tensors[name.removesuffix("_Transposed")] = (
                    value.T if name.endswith("_Transposed") else value
                )

    def convolution(self, node: onnx.NodeProto) -> tuple[Tensor, Tensor]:
        """The filters and the biases."""
        if node.op_type == "Conv":
            return self.tensors[node.input[1]], self.tensors[node.input[2]]
        input_scale, filters, scales, biases = (self.tensors[node.input[index]] for index in (1, 3, 4, 8))
        filters = filters * scales[:, None, None, None]
        if node.input[0] == "channels":  # See `onnx_files.fold_first_convolution`.
            filters = filters.reshape(-1, 2, 2, 2, 2).permute(0, 3, 1, 4, 2).reshape(-1, 1, 4, 4)
        return filters, biases * scales * input_scale

    def matrix(self, layer: str) -> Tensor:
        """The weights of a linear layer that export gave no name of their own."""
        products = (node for node in self.nodes if node.op_type in ("MatMul", "MatMulInteger"))
        node = next(node for node in products if f"/{layer}/MatMul" in node.name)
        weights: Tensor = self.tensors[node.input[1].removesuffix("_quantized")].T
        return weights

    def lstm(self) -> dict[str, Tensor]:
        """The state of the file's bidirectional LSTM."""
        node = next(node for node in self.nodes if node.op_type == "LSTM")
        inputs, recurrent, biases = (self.tensors[name] for name in node.input[1:4])
        names = "weight_ih", "weight_hh", "bias_ih", "bias_hh"
        return {
            name + suffix: gates.unflatten(0, (4, -1))[_GATE_ORDER].flatten(0, 1)
            for name, both_ways in zip(names, (inputs, recurrent, *biases.chunk(2, 1)), strict=True)
            for suffix, gates in zip(("_l0", "_l0_reverse"), both_ways, strict=True)
        }

    def value(self, name: str) -> Tensor:
        """A parameter by its name in the network, which may have been exported inside another module."""
        found = next((value for key, value in self.tensors.items() if f".{key}".endswith(f".{name}")), None)
        return self.matrix(name.removesuffix(".weight")) if found is None else found


def warm_start(
    network: nn.Module,
    file: Path,
    *samples: Tensor,
    fresh: Collection[str] = (),
    outputs: Mapping[str, Sequence[int]] | None = None,
    filter_norm: float = 1.5,
) -> State:
    """Loads the file's weights into the network, and returns a copy of them for `average_with`.

    `samples` are the network's inputs for one training batch, and give the normalisations their statistics. Layers
    named in `fresh` are not in the file, and stay as they are. If a last layer has gained outputs, `outputs` has
    for its name the old output that each starts from. Behind a normalisation, a filter's length sets only the
    relative size of a training step; training settles at about `filter_norm`.
    """
    stored, outputs = StoredWeights(file), outputs or {}
    nodes = iter([node for node in stored.nodes if node.op_type in ("Conv", "QLinearConv")])
    layers = {name: layer for name, layer in network.named_modules() if not _is_among(name, fresh)}
    norms = _normalisations(network)

    def restore_when_called(name: str, layer: nn.Conv2d) -> RemovableHandle:
        """The file lists the convolutions in the order of their calls."""

        def restore(*_: object) -> None:
            filters, biases = (
                values[outputs.get(name, slice(None))] for values in stored.convolution(next(nodes))
            )
            if layer not in norms:
                layer.load_state_dict({"weight": filters, "bias": biases})
                return
            gains = _lengths(filters).clamp(min=1e-6) / filter_norm
            layer.load_state_dict({"weight": filters / gains})
            hooks.enter_context(_set_from_next_batch(norms[layer], gains.flatten(), biases))

        return layer.register_forward_pre_hook(restore)

    with ExitStack() as hooks, torch.no_grad():
        for name, layer in layers.items():
            if isinstance(layer, nn.Conv2d):
                hooks.enter_context(restore_when_called(name, layer))
            elif isinstance(layer, nn.LSTM):
                layer.load_state_dict(stored.lstm())
            elif not isinstance(layer, nn.BatchNorm2d):
                for part, values in layer.state_dict(keep_vars=True).items():
                    if "." not in part and values.is_floating_point():
                        values.copy_(
                            stored.value(f"{name}.{part}".lstrip("."))[outputs.get(name, slice(None))]
                        )
        network.eval()(*samples)
    if next(nodes, None) is not None:
        raise ValueError(f"{file} has more convolutions than the network calls")
    return {
        name: values.clone() for name, values in network.state_dict().items() if not _is_among(name, fresh)
    }


def average_with(network: nn.Module, start: State, batches: Iterable[Tensor], share: float = 0.5) -> None:
    """Moves a trained network a `share` of the way back to its `start`, which often beats both ends.

    The `batches` of training inputs give the normalisations new statistics.
    """
    normalised = {layer.weight for layer in _normalisations(network)}
    with torch.no_grad():
        for name, weights in network.named_parameters():
            if name in start:
                if weights in normalised:  # The filters' length is arbitrary, and training has changed it.
                    weights.mul_(_lengths(start[name]) / _lengths(weights).clamp(min=1e-6))
                weights.lerp_(start[name], share)
    update_bn(batches, network)  # type: ignore[no-untyped-call, unused-ignore]


def _is_among(name: str, layers: Collection[str]) -> bool:
    return any(f"{name}.".startswith(f"{layer}.") for layer in layers)


def _lengths(filters: Tensor) -> Tensor:
    lengths: Tensor = filters.flatten(1).norm(dim=1)[:, None, None, None]
    return lengths


def _normalisations(network: nn.Module) -> dict[nn.Conv2d, nn.BatchNorm2d]:
    pairs = pairwise(network.modules())
    return {a: b for a, b in pairs if isinstance(a, nn.Conv2d) and isinstance(b, nn.BatchNorm2d)}


def _set_from_next_batch(norm: nn.BatchNorm2d, gains: Tensor, biases: Tensor) -> RemovableHandle:
    """Makes a normalisation multiply by `gains` and add `biases`."""

    def calibrate(_: nn.Module, inputs: tuple[Tensor]) -> None:
        variance, mean = torch.var_mean(inputs[0], (0, 2, 3))
        state = {"weight": gains * (variance + norm.eps).sqrt(), "bias": biases + gains * mean}
        norm.load_state_dict(state | {"running_mean": mean, "running_var": variance}, strict=False)

    return norm.register_forward_pre_hook(calibrate)
