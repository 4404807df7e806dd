"""Trains the letter network, and writes it into the package with 8-bit weights."""

import tempfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional
from torch.nn.utils.rnn import pad_sequence

from datasets import training
from datasets.language.batches import Batch, batches
from datasets.language.network import LetterNetwork
from datasets.language.typesetting import BLACKLETTER
from datasets.onnx_files import fold_first_convolution, nodes_of, quantise, write_onnx
from datasets.warm_start import warm_start
from docsort.language.alphabet import STRIP_HEIGHT, SYMBOLS
from docsort.types import Floats

_CALIBRATION_BATCHES = 6


def _ink(batch: Batch) -> Floats:
    return (~batch.pixels)[:, None].astype(np.float32) / 255


def _losses(logits: Tensor, batch: Batch) -> tuple[Tensor, Tensor]:
    """The losses of the letters and of blackletter. `logits` has a row for each frame of the batch."""
    spans = [torch.arange(frames.start, frames.stop) for frames, _ in batch.strips]
    lines = [strip.line for _, strip in batch.strips]
    targets = torch.tensor([SYMBOLS.index(symbol) for line in lines for symbol in line.text])
    read = logits[:, :-1][pad_sequence(spans)].log_softmax(dim=2)
    lengths = tuple(map(len, spans)), tuple(len(line.text) for line in lines)
    letters = functional.ctc_loss(read, targets, *lengths, reduction="sum", zero_infinity=True)  # type: ignore[arg-type, unused-ignore]
    styles = torch.zeros(len(logits))
    for span, line in zip(spans, lines, strict=True):
        styles[span] = float(line.writing == BLACKLETTER)
    return letters / len(targets), functional.binary_cross_entropy_with_logits(logits[:, -1], styles)


def train(start: Path | None, checkpoint: Path, schedule: training.Schedule) -> LetterNetwork:
    """`start` is an ONNX file to take the first weights from."""
    network = LetterNetwork()
    if start:
        warm_start(network, start, torch.from_numpy(_ink(next(batches(0)))))
    network.to(memory_format=torch.channels_last)  # type: ignore[call-overload, unused-ignore]

    def steps(seed: int) -> Iterator[training.Step]:
        for batch in batches(seed):
            with training.mixed_precision():
                logits = network(torch.from_numpy(_ink(batch)).contiguous(memory_format=torch.channels_last))
            letters, styles = _losses(logits.flatten(0, 1).float(), batch)
            yield letters + styles, {"letters": letters.item()}

    training.train(network, steps, checkpoint, schedule)
    return network


def export(network: LetterNetwork, target: Path) -> None:
    feeds = ({"ink": row[None]} for batch in islice(batches(0), _CALIBRATION_BATCHES) for row in _ink(batch))
    with tempfile.TemporaryDirectory() as folder:
        exact, example = Path(folder, target.name), {"ink": torch.zeros(1, 1, STRIP_HEIGHT, 128)}
        write_onnx(network, example, ["logits"], {"ink": [3], "logits": [1]}, exact)
        quantise(exact, target, feeds, nodes_of(exact))
    fold_first_convolution(target, STRIP_HEIGHT)
