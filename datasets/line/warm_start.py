"""Rebuilds the line reader's networks from their ONNX files, so that training can go on without a checkpoint.

Each function loads the model files in `folder`. A batch of training `ink` gives the statistics that export folded
away.
"""

import json
import unicodedata
from pathlib import Path

import numpy as np
import torch
from scipy import sparse
from scipy.sparse import linalg
from torch import Tensor

from datasets.line.alphabet import HAN, KINDS, UNKNOWN
from datasets.line.hanja_network import ComponentSums, HanjaNetwork
from datasets.line.network import Classifier, GlyphNetwork, LineNetworks
from datasets.onnx_weights import StoredWeights

_GATE_ORDER = [0, 2, 3, 1]  # ONNX keeps an LSTM's gates as input, output, forget, cell; torch as i, f, c, o.
_FILTER_NORM = 1.5  # About what training settles at.
_DAMPING = 0.03


def restore_lines(networks: LineNetworks, folder: Path, ink: Tensor) -> None:
    """The alphabet may have grown since: a new kind starts as a less likely copy of the nearest old one."""
    StoredWeights(folder / "locator.onnx").restore_convolutions(networks.locator, ink, _FILTER_NORM)
    kinds = json.loads((folder / "alphabet.json").read_text(encoding="utf8"))["kinds"]
    _restore_classifier(networks.classifier, StoredWeights(folder / "classifier.onnx"), kinds)


def restore_glyphs(network: GlyphNetwork, folder: Path, ink: Tensor) -> None:
    stored = StoredWeights(folder / "glyphs.onnx")
    _restore_crop_network(network, stored, stored.tensors, ink)


def restore_hanja(network: HanjaNetwork, folder: Path, ink: Tensor) -> None:
    """The Hanja must be the same as when the files were written."""
    stored = StoredWeights(folder / "hanja.onnx")
    state = {name.removeprefix("network."): value for name, value in stored.tensors.items()}
    sums = torch.column_stack([state["layer.weight"], state["layer.bias"]])
    _restore_crop_network(network, stored, state | {"classes.weights": _addends(network.classes, sums)}, ink)


def _restore_crop_network(
    network: GlyphNetwork | HanjaNetwork, stored: StoredWeights, state: dict[str, Tensor], ink: Tensor
) -> None:
    network.load_state_dict(state | {"embed.0.weight": stored.matrix_of("embed.0")}, strict=False)
    stored.restore_convolutions(network, ink, _FILTER_NORM)


def _addends(classes: ComponentSums, sums: Tensor) -> Tensor:
    """Export keeps only the sums. These are the smallest weights of the components that give them again."""
    is_used = classes.makeup != classes.padding
    places = is_used.nonzero()[:, 0].numpy(), classes.makeup[is_used].numpy()
    makeup = sparse.csr_array((np.ones(len(places[0])), places), (len(sums), len(classes.weights)))
    columns = [linalg.lsmr(makeup, column, _DAMPING, maxiter=200)[0] for column in sums.T.double().numpy()]
    return torch.from_numpy(np.column_stack(columns)).float()


def _restore_classifier(classifier: Classifier, stored: StoredWeights, kinds: str) -> None:
    state = {name.partition(".")[2]: value for name, value in stored.tensors.items()}
    lstm = next(node for node in stored.nodes if node.op_type == "LSTM")
    inputs, recurrent, biases = (stored.tensors[name] for name in lstm.input[1:4])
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
    classifier.load_state_dict({name: state[name] for name in classifier.state_dict()})
