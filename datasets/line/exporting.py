"""Writes the checkpoints as the model files that recognizer.line.networks runs."""

import json
import re
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from random import Random

import torch
from onnxruntime import quantization
from torch import Tensor, nn

from datasets.line.alphabet import KINDS, glyph_classes, rare_hanja
from datasets.line.batches import batch
from datasets.line.glyphs import Glyphs
from datasets.line.network import Classifier, GlyphNetwork, HanjaHead, LineNetworks
from datasets.line.rendering import Renderer
from datasets.onnx_files import Feed, nodes_of, quantise, write_onnx
from datasets.training import load_weights
from recognizer.line.networks import UNKNOWN_CLASS, VERSION
from recognizer.line.strips import HEIGHT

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
    """The Hanja head, cut down to the likeliest characters. Those that the reader never gives become unknown."""

    def __init__(self, head: HanjaHead) -> None:
        super().__init__()
        self.layer = head.flattened()

    def forward(self, embeddings: Tensor) -> tuple[Tensor, Tensor]:
        probabilities, classes = self.layer(embeddings).softmax(1).topk(_CANDIDATES)
        return torch.where(
            classes < len(glyph_classes() + rare_hanja()), classes, UNKNOWN_CLASS
        ), probabilities


def _write(
    network: nn.Module,
    inputs: Mapping[str, Tensor],
    outputs: list[str],
    path: Path,
    feeds: Iterable[Feed] | None,
) -> None:
    """With `feeds` to calibrate them on, the convolutions are quantised as well as the linear layers."""
    free_axes = {name: _FREE_AXES.get(name, [0]) for name in [*inputs, *outputs]}
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "draft.onnx")
        write_onnx(network, inputs, outputs, free_axes, draft)
        if feeds is not None:
            quantise(draft, draft, feeds, (node for node in nodes_of(draft) if _HEAVY.search(node.name)))
        quantization.quantize_dynamic(
            draft, path, per_channel=True, reduce_range=True, op_types_to_quantize=["MatMul"]
        )


def export(line_checkpoint: Path, glyph_checkpoint: Path, folder: Path) -> None:
    lines, glyphs = LineNetworks().eval(), GlyphNetwork().eval()
    load_weights(lines, line_checkpoint)
    load_weights(glyphs, glyph_checkpoint)
    renderer = Renderer(Random(0), None)

    ink = torch.zeros(1, 1, HEIGHT, 128)
    rows = ({"ink": row[None]} for row in batch(renderer, _CALIBRATION_ROWS).ink)
    _write(lines.locator, {"ink": ink}, ["features", "marks"], folder / "locator.onnx", rows)
    centres = torch.tensor([[20.0, 45.0, 0.0], [90.0, 0.0, 0.0]])
    marked = {"features": lines.locator(ink)[0].detach(), "centres": centres}
    _write(_PackedLines(lines.classifier), marked, ["logits"], folder / "classifier.onnx", None)
    crops = Glyphs(renderer).batch()[0][:, None]
    example = torch.from_numpy(crops[:2])
    _write(glyphs, {"crops": example}, ["embeddings", "logits"], folder / "glyphs.onnx", [{"crops": crops}])
    embedded = {"embeddings": glyphs(example)[0].detach()}
    _write(_Candidates(glyphs.hanja), embedded, ["classes", "probabilities"], folder / "hanja.onnx", None)

    alphabet = {
        "version": VERSION,
        "kinds": KINDS,
        "glyph_classes": glyph_classes(),
        "rare_hanja": rare_hanja(),
    }
    (folder / "alphabet.json").write_text(json.dumps(alphabet, ensure_ascii=False) + "\n", encoding="utf8")
