"""Writes a checkpoint as the model files that recognizer.line.reader reads."""

import json
import re
import tempfile
import warnings
from pathlib import Path

import onnx
import torch
from onnxruntime import quantization
from torch import Tensor, nn

from datasets.line import prior, training
from datasets.line.alphabet import KINDS
from datasets.line.batches import Lines
from datasets.line.network import Namer
from recognizer.line import reader as shipped
from recognizer.line.normalisation import HEIGHT, Floats

_CALIBRATION_ROWS = 48
_HEAVY = re.compile(r"/trunk/trunk\.[1-3]|/squeeze/|/context\.|/Add")


class _OneLine(nn.Module):  # type: ignore[misc, unused-ignore]
    """The namer for a single line, followed by padding as most lines were in training."""

    def __init__(self, namer: Namer) -> None:
        super().__init__()
        self.namer = namer

    def forward(self, features: Tensor, centres: Tensor) -> Tensor:
        padded = torch.cat([centres, torch.zeros(3)])[None]
        logits: Tensor = self.namer(features, torch.zeros(1, dtype=torch.int64), padded)
        return logits


class _Samples(quantization.CalibrationDataReader):  # type: ignore[misc, unused-ignore]
    def __init__(self) -> None:
        self.rows = iter(Lines(seed=0).batch(_CALIBRATION_ROWS).ink)

    def get_next(self) -> dict[str, Floats] | None:
        row = next(self.rows, None)
        return None if row is None else {"ink": row[None]}


def _write(network: nn.Module, inputs: dict[str, Tensor], outputs: list[str], path: Path) -> None:
    free_axis = {"ink": 3, "features": 1, "marks": 1, "centres": 0, "logits": 0}
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            network.eval(),
            tuple(inputs.values()),
            str(path),
            input_names=list(inputs),
            output_names=outputs,
            dynamic_axes={name: {free_axis[name]: f"{name}_length"} for name in [*inputs, *outputs]},
            opset_version=17,
            dynamo=False,
        )


def export(checkpoint: Path) -> None:
    """The heavy layers get integer weights: of 7 bits, because sums of 8-bit products overflow on AVX2."""
    reader = training.load(checkpoint).eval()
    ink = torch.zeros(1, 1, HEIGHT, 128)
    marked = {"features": reader.finder(ink)[0].detach(), "centres": torch.tensor([20.0, 45.0, 70.0])}
    with tempfile.TemporaryDirectory() as folder:
        finder, namer = Path(folder, "finder.onnx"), Path(folder, "namer.onnx")
        _write(reader.finder, {"ink": ink}, ["features", "marks"], finder)
        _write(_OneLine(reader.namer), marked, ["logits"], namer)
        quantization.quantize_static(
            finder,
            shipped.LOCATOR,
            _Samples(),
            quant_format=quantization.QuantFormat.QOperator,
            per_channel=True,
            reduce_range=True,
            activation_type=quantization.QuantType.QUInt8,
            nodes_to_quantize=[node.name for node in onnx.load(finder).graph.node if _HEAVY.match(node.name)],
        )
        quantization.quantize_dynamic(
            namer, shipped.CLASSIFIER, per_channel=True, reduce_range=True, op_types_to_quantize=["MatMul"]
        )
    shipped.ALPHABET.write_text(
        json.dumps({"version": shipped.VERSION, "kinds": KINDS}, ensure_ascii=False) + "\n"
    )
    prior.write()
