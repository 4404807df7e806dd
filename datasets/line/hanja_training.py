"""Trains the Hanja network.

Few faces draw the Hanja that it must leave unread. So it also learns, in every face, that the unknown class comes
second to the true one: the classifier placeholder of Zhou, Ye and Zhan (CVPR 2021).
"""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from random import Random

import numpy as np
import torch
from scipy import sparse
from scipy.sparse import linalg
from torch import Tensor
from torch.nn import functional

from datasets import training
from datasets.line.alphabet import glyph_classes, kind_of, rival_hanja
from datasets.line.exporting import export_hanja
from datasets.line.glyph_batches import BATCH, Crops, batches
from datasets.line.hanja_lines import HanjaLines
from datasets.line.hanja_network import HanjaNetwork
from datasets.line.rendering import Renderer
from datasets.line.runs import Run
from datasets.line.training import echoed
from datasets.warm_start import StoredWeights, warm_start
from recognizer.line.networks import HAN_KIND, UNKNOWN_CLASS

_CONTENDERS = 4096
_PLACEHOLDER_WEIGHT = 0.1
_DAMPING = 0.03


def hanja_batches(renderer: Renderer) -> Iterator[Crops]:
    next_line = partial(HanjaLines(renderer).crops, lambda text: kind_of(text) == HAN_KIND)
    return batches(next_line, renderer.random)


def _contenders(network: HanjaNetwork, embeddings: Tensor, truths: Tensor) -> Tensor:
    """The unknown class, a batch's true classes and those that come nearest to winning, in order.

    The rest have almost no gradient, and would take as long as all the other layers.
    """
    with torch.no_grad():
        weights, biases = network.classes()
        logits = (embeddings @ weights.T).add_(biases.to(embeddings.dtype))
        nearness = logits.sub_(logits.amax(1, keepdim=True)).amax(0)
    nearness[truths] = nearness[UNKNOWN_CLASS] = 1
    contenders: Tensor = nearness.topk(_CONTENDERS).indices.sort().values
    return contenders


def _step(network: HanjaNetwork, numbers: Mapping[str, int], crops: Crops) -> training.Step:
    truths = torch.tensor([numbers.get(text, UNKNOWN_CLASS) for text in crops.texts.tolist()])
    with training.mixed_precision():
        embeddings = network(torch.from_numpy(crops.ink).contiguous(memory_format=torch.channels_last))
        classes = _contenders(network, embeddings, truths)
        logits = functional.linear(embeddings, *network.classes(classes)).float()
    places, is_unknown = torch.searchsorted(classes, truths), truths == UNKNOWN_CLASS
    others = logits.scatter(1, places[:, None], -math.inf)[~is_unknown]
    placeholder = -others.log_softmax(1)[:, UNKNOWN_CLASS].sum() / BATCH
    wrong, is_rival = logits.argmax(1) != places, truths >= len(glyph_classes())
    figures = {
        "wrong Hanja": wrong[~is_unknown & ~is_rival],
        "missed unknown": wrong[is_unknown],
        "wrong rivals": wrong[is_rival],
    }
    loss = functional.cross_entropy(logits, places) + _PLACEHOLDER_WEIGHT * placeholder
    return loss, {name: flags.float().mean().item() for name, flags in figures.items()}


def _restore(network: HanjaNetwork, file: Path, ink: Tensor) -> None:
    """Export keeps only each class's sum, so the components get the smallest weights that give those again."""
    warm_start(network, file, ink, fresh=["classes"])
    stored, classes = StoredWeights(file), network.classes
    sums = torch.column_stack([stored.value("layer.weight"), stored.value("layer.bias")])
    is_used = classes.makeup != classes.padding
    places = is_used.nonzero()[:, 0].numpy(), classes.makeup[is_used].numpy()
    makeup = sparse.csr_array((np.ones(len(places[0])), places), (len(sums), len(classes.weights)))
    columns = [linalg.lsmr(makeup, column, _DAMPING, maxiter=200)[0] for column in sums.T.double().numpy()]
    classes.load_state_dict({"weights": torch.from_numpy(np.column_stack(columns)).float()})


def train(run: Run) -> None:
    """To start from model files, the Hanja must be the same as when those were written."""
    torch.manual_seed(0)
    network, renderer = HanjaNetwork(), Renderer(Random(0), None)
    source = hanja_batches(renderer)
    sample = next(source).ink
    if run.start_from and not run.checkpoint.exists():
        _restore(network, run.start_from / "hanja.onnx", torch.from_numpy(sample))
    numbers = {character: number for number, character in enumerate(glyph_classes() + rival_hanja())}

    def steps(seed: int) -> Iterator[training.Step]:
        renderer.random.seed(f"hanja {seed}")
        return (_step(network, numbers, crops) for crops in echoed(source))

    training.train(network, steps, run.checkpoint, run.schedule(0.006, 0.002, ("trunk.0.", "classes")))
    export_hanja(network, sample, run.out)
