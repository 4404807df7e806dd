"""What the script network is taught."""

from collections.abc import Iterator
from functools import partial

import torch
from torch import Tensor
from torch.nn import functional

from datasets.auto.network import ScriptNetwork
from datasets.auto.typecase import Typecase
from datasets.auto.windows import Batch, batches
from datasets.training import Step, mixed_precision
from docsort.auto.glyphs import Glyph

BATCH = 72
_WEIGHTS = {"classes": 1, "turns": 0.4, "hands": 0.25, "han": 0.6, "letters": 0.25}


def ink_of(batch: Batch) -> Tensor:
    return (1 - torch.from_numpy(batch.windows)[:, None] / 255).contiguous(memory_format=torch.channels_last)


def steps(network: ScriptNetwork, case: Typecase, seed: int) -> Iterator[Step]:
    for batch in batches(case, seed, BATCH):
        with mixed_precision():
            losses = _losses(network, batch)
        total = torch.stack([_WEIGHTS[name] * loss for name, loss in losses.items()]).sum()
        yield total, {name: loss.item() for name, loss in losses.items()}


def _losses(network: ScriptNetwork, batch: Batch) -> dict[str, Tensor]:
    """Each is a sum over the frames that it applies to, divided by the number of all frames."""
    glyphs, turns, han, letters = torch.from_numpy(batch.labels).flatten(0, 1).T
    logits, features = (output.flatten(0, 1) for output in network(ink_of(batch)))
    hands = torch.from_numpy(batch.handwritten).float().repeat_interleave(batch.labels.shape[1])
    loss, text = partial(functional.cross_entropy, reduction="sum"), glyphs >= Glyph.NEUTRAL
    sums = {
        "classes": loss(logits[:, : len(Glyph)], glyphs),
        "turns": loss(logits[text, len(Glyph) : -1], turns[text]),
        "hands": functional.binary_cross_entropy_with_logits(logits[text, -1], hands[text], reduction="sum"),
        "han": loss(network.namer(features[han > 0]), han[han > 0]),
        "letters": loss(network.speller(features[letters > 0]), letters[letters > 0]),
    }
    return {name: total / len(glyphs) for name, total in sums.items()}
