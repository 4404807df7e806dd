"""Writes a checkpoint as the model files that recognizer.neural.line reads."""

import json
import warnings
from pathlib import Path

import onnx
import torch
from onnx import helper, numpy_helper
from torch import Tensor, nn

from datasets.reader import prior, training
from datasets.reader.alphabet import KINDS
from datasets.reader.network import Namer
from recognizer.neural import line
from recognizer.neural.line_image import HEIGHT

_LARGE = 1024  # Weights in a tensor.


class _OneLine(nn.Module):  # type: ignore[misc, unused-ignore]
    """The namer for a single line, followed by padding as most lines were in training."""

    def __init__(self, namer: Namer) -> None:
        super().__init__()
        self.namer = namer

    def forward(self, features: Tensor, centres: Tensor) -> Tensor:
        padded = torch.cat([centres, torch.zeros(3)])[None]
        logits: Tensor = self.namer(features, torch.zeros(1, dtype=torch.int64), padded)
        return logits


def _store_as_halves(path: Path) -> None:
    """Halves the file. ONNX Runtime widens the weights again when it loads them."""
    model = onnx.load(path)
    for tensor in model.graph.initializer:
        values, name = numpy_helper.to_array(tensor), tensor.name
        if tensor.data_type == onnx.TensorProto.FLOAT and values.size >= _LARGE:
            tensor.CopyFrom(numpy_helper.from_array(values.astype("float16"), f"{name}.half"))
            model.graph.node.insert(
                0, helper.make_node("Cast", [tensor.name], [name], to=onnx.TensorProto.FLOAT)
            )
    onnx.save(model, path)


def _write(network: nn.Module, inputs: dict[str, Tensor], outputs: list[str], path: Path) -> None:
    free_axis = {"ink": 3, "features": 1, "marks": 1, "centres": 0, "logits": 0}
    draft = path.with_suffix(".part")
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            network.eval(),
            tuple(inputs.values()),
            str(draft),
            input_names=list(inputs),
            output_names=outputs,
            dynamic_axes={name: {free_axis[name]: f"{name}_length"} for name in [*inputs, *outputs]},
            opset_version=17,
            dynamo=False,
        )
    _store_as_halves(draft)
    draft.replace(path)


def export(checkpoint: Path) -> None:
    reader = training.load(checkpoint).eval()
    ink = torch.zeros(1, 1, HEIGHT, 128)
    features = reader.finder(ink)[0].detach()
    _write(reader.finder, {"ink": ink}, ["features", "marks"], line.FINDER)
    inputs = {"features": features, "centres": torch.tensor([20.0, 45.0, 70.0])}
    _write(_OneLine(reader.namer), inputs, ["logits"], line.NAMER)
    line.ALPHABET.write_text(json.dumps({"version": line.VERSION, "kinds": KINDS}, ensure_ascii=False) + "\n")
    prior.write()
