"""Reads the weights of a shipped ONNX file back into a network, so that it can be trained further.

Export folded each batch normalisation into its convolution and rounded the result to integers. This multiplies
the integers out again, and parts the two so that they still compute the same.
"""

from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path

import numpy as np
import onnx
import torch
from onnx import numpy_helper
from torch import Tensor, nn
from torch.utils.hooks import RemovableHandle


class StoredWeights:
    def __init__(self, path: Path) -> None:
        graph = onnx.load(path).graph
        self.nodes = list(graph.node)
        self.tensors = {
            t.name: torch.from_numpy(numpy_helper.to_array(t).astype(np.float32)) for t in graph.initializer
        }
        for name in [name for name in self.tensors if name.endswith("_Transposed_quantized")]:
            self.tensors[name.removesuffix("_Transposed_quantized")] = self._matrix(name)

    def _matrix(self, name: str) -> Tensor:
        """Weights are quantised symmetrically, so they have no zero point to take off."""
        scale = self.tensors[name.replace("_quantized", "_scale")] if name.endswith("_quantized") else 1
        return (self.tensors[name] * scale).T

    def matrix_of(self, layer: str) -> Tensor:
        """The weights of a linear layer without a bias, which export gives no name of their own."""
        products = (node for node in self.nodes if node.op_type in ("MatMul", "MatMulInteger"))
        return self._matrix(next(node for node in products if f"/{layer}/" in node.name).input[1])

    def restore_convolutions(self, network: nn.Module, samples: Tensor, filter_norm: float) -> None:
        """The normalisations get their statistics from a batch of training `samples`.

        Behind a normalisation, a filter's length sets only the relative size of a training step.
        """
        layers = [pair for pair in pairwise([*network.modules(), None]) if isinstance(pair[0], nn.Conv2d)]
        nodes = [node for node in self.nodes if node.op_type in ("Conv", "QLinearConv")]
        with ExitStack() as hooks, torch.no_grad():
            for (layer, following), node in zip(layers, nodes, strict=True):
                assert layer is not None
                filters, biases = self._convolution(node)
                if isinstance(following, nn.BatchNorm2d):
                    gains = filters.flatten(1).norm(dim=1).clamp(min=1e-6) / filter_norm
                    layer.load_state_dict({"weight": filters / gains[:, None, None, None]})
                    hooks.enter_context(_set_from_next_batch(following, gains, biases))
                else:
                    layer.load_state_dict({"weight": filters, "bias": biases})
            network.eval()(samples)

    def _convolution(self, node: onnx.NodeProto) -> tuple[Tensor, Tensor]:
        if node.op_type == "Conv":
            return self.tensors[node.input[1]], self.tensors[node.input[2]]
        input_scale, filters, scales, biases = (self.tensors[node.input[index]] for index in (1, 3, 4, 8))
        return filters * scales[:, None, None, None], biases * scales * input_scale


def _set_from_next_batch(norm: nn.BatchNorm2d, gains: Tensor, biases: Tensor) -> RemovableHandle:
    """Makes a normalisation multiply by `gains` and add `biases`."""

    def calibrate(_: nn.Module, inputs: tuple[Tensor]) -> None:
        variance, mean = torch.var_mean(inputs[0], (0, 2, 3))
        state = {"weight": gains * (variance + norm.eps).sqrt(), "bias": biases + gains * mean}
        norm.load_state_dict(state | {"running_mean": mean, "running_var": variance}, strict=False)

    return norm.register_forward_pre_hook(calibrate)
