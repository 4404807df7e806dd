"""Writes trained networks as the model files that recognizer.line.networks runs."""

import json
import re
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

import torch
from onnxruntime import quantization
from torch import Tensor, nn

from datasets.line.alphabet import glyph_classes, rare_hanja
from datasets.line.hanja_network import HanjaNetwork
from datasets.line.network import EMBEDDING, Classifier, GlyphNetwork, LineNetworks
from datasets.onnx_files import Feed, nodes_of, quantise, write_onnx
from recognizer.line.networks import UNKNOWN_CLASS, VERSION
from recognizer.line.strips import HEIGHT, Floats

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
    """The Hanja network, cut down to the likeliest characters. Those that the reader never gives become unknown."""

    def __init__(self, network: HanjaNetwork) -> None:
        super().__init__()
        weights, biases = network.classes()
        self.network, self.layer = network, nn.Linear(EMBEDDING, len(biases))
        self.layer.load_state_dict({"weight": weights, "bias": biases})

    def forward(self, crops: Tensor) -> tuple[Tensor, Tensor]:
        probabilities, classes = self.layer(self.network(crops)).softmax(1).topk(_CANDIDATES)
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


def export_lines(networks: LineNetworks, kinds: str, sample: Floats, folder: Path) -> None:
    """The `sample` is a batch of training rows, which shows the range of each layer."""
    ink = torch.zeros(1, 1, HEIGHT, 128)
    rows = ({"ink": row[None]} for row in sample)
    _write(networks.eval().locator, {"ink": ink}, ["features", "marks"], folder / "locator.onnx", rows)
    centres = torch.tensor([[20.0, 45.0, 0.0], [90.0, 0.0, 0.0]])
    marked = {"features": networks.locator(ink)[0].detach(), "centres": centres}
    _write(_PackedLines(networks.classifier), marked, ["logits"], folder / "classifier.onnx", None)
    _update_alphabet(folder, kinds=kinds)


def export_glyphs(network: GlyphNetwork, crops: Floats, folder: Path) -> None:
    example = {"crops": torch.from_numpy(crops[:2])}
    _write(network, example, ["logits"], folder / "glyphs.onnx", [{"crops": crops}])


def export_hanja(network: HanjaNetwork, crops: Floats, folder: Path) -> None:
    example, outputs = {"crops": torch.from_numpy(crops[:2])}, ["classes", "probabilities"]
    _write(_Candidates(network), example, outputs, folder / "hanja.onnx", [{"crops": crops}])
    _update_alphabet(folder, glyph_classes=glyph_classes(), rare_hanja=rare_hanja())


def _update_alphabet(folder: Path, **entries: str) -> None:
    """The entries of the networks that were not written again stay as they are."""
    path = folder / "alphabet.json"
    stored = json.loads(path.read_text(encoding="utf8")) if path.exists() else {}
    alphabet = stored | {"version": VERSION} | entries
    path.write_text(json.dumps(alphabet, ensure_ascii=False) + "\n", encoding="utf8")
