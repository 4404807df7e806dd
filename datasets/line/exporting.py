"""Writes the checkpoints as the model files that recognizer.line.networks runs.

The heavy layers get integer weights: of 7 bits, because sums of 8-bit products overflow on AVX2.
"""

import json
import re
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from random import Random

import onnx
import torch
from onnxruntime import quantization
from torch import Tensor, nn

from datasets.line.alphabet import KINDS, glyph_classes
from datasets.line.batches import batch
from datasets.line.glyphs import Glyphs
from datasets.line.network import Classifier, GlyphNetwork, LineNetworks
from datasets.line.rendering import Renderer
from datasets.training import load_weights
from recognizer.line.networks import NOT_HAN_CLASS, VERSION
from recognizer.line.strips import HEIGHT, Floats

_CALIBRATION_ROWS = 48
_CANDIDATES = 8
_HEAVY = re.compile(r"/trunk/trunk\.[1-9]|/squeeze/|/context\.|^/Add(_\d)?$")
_FREE_AXES = {"ink": [3], "features": [1], "marks": [1], "centres": [0, 1]}


class _PackedLines(nn.Module):  # type: ignore[misc, unused-ignore]
    """The classifier for lines that all lie in one row of features."""

    def __init__(self, classifier: Classifier) -> None:
        super().__init__()
        self.classifier = classifier

    def forward(self, features: Tensor, centres: Tensor) -> Tensor:
        logits: Tensor = self.classifier(features, torch.zeros(1, dtype=torch.int64), centres)
        return logits


class _Candidates(nn.Module):  # type: ignore[misc, unused-ignore]
    """The glyph network with its thousands of outputs cut down to the likeliest Hanja and kana."""

    def __init__(self, network: GlyphNetwork) -> None:
        super().__init__()
        self.network = network

    def forward(self, crops: Tensor) -> tuple[Tensor, ...]:
        logits, jamo = self.network(crops)
        not_han = torch.arange(self.network.classes.out_features) == NOT_HAN_CLASS
        probabilities, classes = logits.masked_fill(not_han, -1e4).softmax(1).topk(_CANDIDATES)
        return classes, probabilities, logits.softmax(1)[:, NOT_HAN_CLASS], jamo


class _Samples(quantization.CalibrationDataReader):  # type: ignore[misc, unused-ignore]
    def __init__(self, name: str, inputs: Iterable[Floats]) -> None:
        self.feeds = ({name: value} for value in inputs)

    def get_next(self) -> dict[str, Floats] | None:
        return next(self.feeds, None)


def _write(
    network: nn.Module, inputs: Mapping[str, Tensor], outputs: list[str], path: Path, samples: _Samples | None
) -> None:
    """With `samples` to calibrate them on, the convolutions are quantised as well as the linear layers."""
    axes = {name: {i: f"{name}_{i}" for i in _FREE_AXES.get(name, [0])} for name in [*inputs, *outputs]}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        draft = Path(folder, "draft.onnx")
        torch.onnx.export(
            network.eval(),
            tuple(inputs.values()),
            str(draft),
            input_names=list(inputs),
            output_names=outputs,
            dynamic_axes=axes,
            opset_version=17,
            dynamo=False,
        )
        if samples is not None:
            quantization.quantize_static(
                draft,
                draft,
                samples,
                quant_format=quantization.QuantFormat.QOperator,
                per_channel=True,
                reduce_range=True,
                activation_type=quantization.QuantType.QUInt8,
                nodes_to_quantize=[
                    node.name for node in onnx.load(draft).graph.node if _HEAVY.search(node.name)
                ],
            )
        quantization.quantize_dynamic(
            draft, path, per_channel=True, reduce_range=True, op_types_to_quantize=["MatMul"]
        )


def export(line_checkpoint: Path, glyph_checkpoint: Path, folder: Path) -> None:
    lines, glyphs = LineNetworks().eval(), GlyphNetwork(len(glyph_classes()))
    load_weights(lines, line_checkpoint)
    load_weights(glyphs, glyph_checkpoint)
    renderer = Renderer(Random(0), None)

    ink = torch.zeros(1, 1, HEIGHT, 128)
    rows = _Samples("ink", batch(renderer, _CALIBRATION_ROWS).ink[:, None])
    _write(lines.locator, {"ink": ink}, ["features", "marks"], folder / "locator.onnx", rows)
    centres = torch.tensor([[20.0, 45.0, 0.0], [90.0, 0.0, 0.0]])
    marked = {"features": lines.locator(ink)[0].detach(), "centres": centres}
    _write(_PackedLines(lines.classifier), marked, ["logits"], folder / "classifier.onnx", None)
    crops = Glyphs(renderer).batch()[0][None, :, None]
    outputs = ["classes", "probabilities", "not_han", "jamo"]
    example = {"crops": torch.from_numpy(crops[0, :2])}
    _write(_Candidates(glyphs), example, outputs, folder / "glyphs.onnx", _Samples("crops", crops))

    alphabet = {"version": VERSION, "kinds": KINDS, "glyph_classes": glyph_classes()}
    (folder / "alphabet.json").write_text(json.dumps(alphabet, ensure_ascii=False) + "\n", encoding="utf8")
