"""Turns a shipped ONNX file back into a network that can be trained further.

Export folded each batch normalisation into its convolution and rounded the result to 8 bits. This multiplies
the integers out again, and parts the two so that they still compute the same.
"""

from pathlib import Path

import onnx
import torch
from onnx import numpy_helper
from torch import Tensor, nn

from datasets.syllable.network import Network


def load_shipped(network: Network, file: Path, frames: Tensor) -> None:
    """`frames` are a few hundred training samples, from which the normalisations get their statistics."""
    graph = onnx.load(file).graph
    stored = {tensor.name: torch.tensor(numpy_helper.to_array(tensor)) for tensor in graph.initializer}
    convolutions = [node for node in graph.node if node.op_type in ("Conv", "QLinearConv")]
    blocks = [block for block in network.modules() if isinstance(block, nn.Sequential) and len(block) == 3]
    attention = next(node for node in graph.node if node.name == "/attention/MatMul")
    position = stored["position_quantized"].float() - stored["position_zero_point"]
    restored = {name: stored[name] for name in network.state_dict() if name in stored}
    restored["attention.weight"] = stored[attention.input[1]].T
    restored["position"] = position * stored["position_scale"]
    network.load_state_dict(restored, strict=False)

    hooks = [
        _unfold(block, *_dequantised(node, stored)) for block, node in zip(blocks, convolutions, strict=True)
    ]
    with torch.no_grad():
        network.eval()(frames)
    for hook in hooks:
        hook.remove()


def _dequantised(node: onnx.NodeProto, stored: dict[str, Tensor]) -> tuple[Tensor, Tensor]:
    """A convolution's filters and biases. Both are quantised symmetrically, so their zero points are 0."""
    if node.op_type == "Conv":
        return stored[node.input[1]], stored[node.input[2]]
    input_scale, filters, scales, biases = (stored[node.input[index]] for index in (1, 3, 4, 8))
    return filters * scales[:, None, None, None], biases * scales * input_scale


def _unfold(block: nn.Sequential, filters: Tensor, biases: Tensor) -> torch.utils.hooks.RemovableHandle:
    """Set the filters now, and the normalisation when the next batch reaches it."""
    convolution, norm, _ = block
    # At unit length, Muon's rate is the relative size of a step.
    lengths = filters.flatten(1).norm(dim=1).clamp(min=1e-8)
    convolution.load_state_dict({"weight": filters / lengths[:, None, None, None]})

    def calibrate(norm: nn.BatchNorm2d, inputs: tuple[Tensor]) -> None:
        variance, mean = torch.var_mean(inputs[0], (0, 2, 3))
        gains, offsets = lengths * (variance + norm.eps).sqrt(), biases + lengths * mean
        state = {"running_mean": mean, "running_var": variance, "weight": gains, "bias": offsets}
        norm.load_state_dict(state, strict=False)

    return norm.register_forward_pre_hook(calibrate)
