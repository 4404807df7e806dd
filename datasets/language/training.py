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
from datasets.onnx_files import fold_first_convolution, nodes_of, quantise, write_onnx
from docsort.language.alphabet import STRIP_HEIGHT, SYMBOLS, WRITINGS
from docsort.types import Floats

_WRITING_WEIGHT, _TURN_WEIGHT = 1.5, 0.7
_CALIBRATION_BATCHES = 6


def _ink(batch: Batch) -> Floats:
    return (~batch.pixels)[:, None].astype(np.float32) / 255


def _losses(logits: Tensor, batch: Batch) -> tuple[Tensor, Tensor, Tensor]:
    """The losses of the letters, the writings and the way up. `logits` has a row for each frame of the batch."""
    symbols, writings, turns = torch.split(logits, [len(SYMBOLS), len(WRITINGS), 1], dim=1)
    true_writings, true_turns = np.zeros(len(logits), np.int64), np.zeros(len(logits), np.float32)
    spans, texts = [], []
    for start, strip in batch.strips:
        stop = start + len(strip.writings)
        true_writings[start:stop], true_turns[start:stop] = strip.writings, strip.upside_down
        if strip.text:
            spans.append(torch.arange(start, stop))
            texts.append(strip.text)
    targets = torch.tensor([SYMBOLS.index(symbol) for text in texts for symbol in text])
    read = symbols[pad_sequence(spans)].log_softmax(dim=2)
    lengths = tuple(map(len, spans)), tuple(map(len, texts))
    letters = functional.ctc_loss(read, targets, *lengths, reduction="sum", zero_infinity=True)  # type: ignore[arg-type, unused-ignore]
    written = torch.from_numpy(true_writings > 0)
    return (
        letters / len(targets),
        functional.cross_entropy(writings, torch.from_numpy(true_writings)),
        functional.binary_cross_entropy_with_logits(turns[written, 0], torch.from_numpy(true_turns)[written]),
    )


def train(checkpoint: Path, cpu_minutes: float, wall_minutes: float) -> None:
    network = LetterNetwork().to(memory_format=torch.channels_last)  # type: ignore[call-overload, unused-ignore]

    def steps(seed: int) -> Iterator[training.Step]:
        for batch in batches(seed):
            with training.mixed_precision():
                logits = network(torch.from_numpy(_ink(batch)).contiguous(memory_format=torch.channels_last))
            letters, writings, turns = _losses(logits.flatten(0, 1).float(), batch)
            figures = {"letters": letters.item(), "writings": writings.item(), "turns": turns.item()}
            yield letters + _WRITING_WEIGHT * writings + _TURN_WEIGHT * turns, figures

    schedule = training.Schedule(cpu_minutes, wall_minutes, outer_layers=("stem", "head"))
    training.train(network, steps, checkpoint, schedule)


def export(checkpoint: Path, target: Path) -> None:
    network = LetterNetwork()
    training.load_weights(network, checkpoint)
    feeds = ({"ink": row[None]} for batch in islice(batches(0), _CALIBRATION_BATCHES) for row in _ink(batch))
    with tempfile.TemporaryDirectory() as folder:
        exact, example = Path(folder, target.name), {"ink": torch.zeros(1, 1, STRIP_HEIGHT, 128)}
        write_onnx(network, example, ["logits"], {"ink": [3], "logits": [1]}, exact)
        quantise(exact, target, feeds, nodes_of(exact))
    fold_first_convolution(target, STRIP_HEIGHT)
