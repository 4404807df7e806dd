"""Rebuilds the line networks from their ONNX files, so that training can go on where no checkpoint is left."""

import json
import unicodedata
from pathlib import Path

import numpy as np
import onnx
import torch
from onnx import numpy_helper
from torch import Tensor, nn

from datasets.line.alphabet import HAN, KINDS, UNKNOWN
from datasets.line.network import Classifier, LineNetworks, Locator

_GATE_ORDER = [0, 2, 3, 1]  # ONNX keeps an LSTM's gates as input, output, forget, cell; torch as i, f, c, o.
_FILTER_NORM = 1.5  # About what training settles at. With batch normalisation it only sets the step's size.


def restore(networks: LineNetworks, folder: Path, ink: Tensor) -> None:
    """Loads the model files in `folder`. A batch of `ink` gives the statistics that export folded away.

    The alphabet may have grown since: a new kind starts as a less likely copy of the nearest old one.
    """
    with torch.no_grad():
        _restore_locator(networks.locator, onnx.load(folder / "locator.onnx").graph, ink)
        kinds = json.loads((folder / "alphabet.json").read_text(encoding="utf8"))["kinds"]
        _restore_classifier(networks.classifier, onnx.load(folder / "classifier.onnx").graph, kinds)


def _constants(graph: onnx.GraphProto) -> dict[str, Tensor]:
    return {t.name: torch.from_numpy(numpy_helper.to_array(t).astype(np.float32)) for t in graph.initializer}


def _restore_locator(locator: Locator, graph: onnx.GraphProto, ink: Tensor) -> None:
    stored = _constants(graph)
    layers = []
    for node in graph.node:
        if node.op_type == "Conv":
            layers.append((stored[node.input[1]], stored[node.input[2]]))
        elif node.op_type == "QLinearConv":
            input_scale, weights, scale, bias = (stored[node.input[i]] for i in (1, 3, 4, 8))
            layers.append((weights * scale.reshape(-1, 1, 1, 1), bias * scale * input_scale))
    locator.marks.load_state_dict(dict(zip(("weight", "bias"), layers.pop(), strict=True)))

    locator.eval()
    blocks = [*locator.trunk, locator.squeeze, *locator.context]
    for (convolution, norm, _), (weights, bias) in zip(blocks, layers, strict=True):
        assert isinstance(convolution, nn.Conv2d) and isinstance(norm, nn.BatchNorm2d)
        gain = _FILTER_NORM / weights.flatten(1).norm(dim=1).clamp(min=1e-6)
        convolution.weight.copy_(weights * gain.reshape(-1, 1, 1, 1))
        variance, mean = torch.var_mean(_output_of(convolution, locator, ink), dim=(0, 2, 3))
        norm.running_mean, norm.running_var = mean, variance
        norm.weight.copy_((variance + norm.eps).sqrt() / gain)
        norm.bias.copy_(bias + mean / gain)


def _output_of(layer: nn.Module, network: nn.Module, ink: Tensor) -> Tensor:
    outputs: list[Tensor] = []
    with layer.register_forward_hook(lambda _layer, _inputs, output: outputs.append(output)):
        network(ink)
    return outputs[0]


def _restore_classifier(classifier: Classifier, graph: onnx.GraphProto, kinds: str) -> None:
    stored = _constants(graph)
    state = {name.partition(".")[2]: value for name, value in stored.items()}
    for name in [name for name in state if name.endswith("_Transposed_quantized")]:
        scale = state[name.replace("_quantized", "_scale")]
        state[name.removesuffix("_Transposed_quantized")] = (state[name] * scale).T

    lstm = next(node for node in graph.node if node.op_type == "LSTM")
    inputs, recurrent, biases = (stored[name] for name in lstm.input[1:4])
    parts = {
        "weight_ih": inputs,
        "weight_hh": recurrent,
        "bias_ih": biases.chunk(2, 1)[0],
        "bias_hh": biases.chunk(2, 1)[1],
    }
    for name, both_ways in parts.items():
        for suffix, gates in zip(("_l0", "_l0_reverse"), both_ways, strict=True):
            state[f"line.{name}{suffix}"] = gates.unflatten(0, (4, -1))[_GATE_ORDER].flatten(0, 1)

    bases = (kind if kind in kinds else unicodedata.normalize("NFD", kind)[0] for kind in KINDS)
    rows = [kinds.index(base if base in kinds else UNKNOWN) for base in bases]
    rows += range(len(kinds), len(state["heads.1.bias"]))
    state["heads.1.weight"], state["heads.1.bias"] = (
        state["heads.1.weight"][rows],
        state["heads.1.bias"][rows],
    )
    state["heads.1.bias"][: len(KINDS)] -= torch.tensor([2.0 * (k not in kinds + HAN) for k in KINDS])

    # A residual block that the files lack starts by adding nothing.
    for weights in classifier.rethink[-1].parameters():
        weights.zero_()
    classifier.load_state_dict(
        {name: state.get(name, value) for name, value in classifier.state_dict().items()}
    )
