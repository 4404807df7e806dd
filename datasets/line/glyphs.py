"""Trains the glyph network, which tells Hanja and kana from other characters and looks again at doubtful syllables.

It sees one character at a time, cut from the same kind of strip that the other networks are trained on.
"""

from collections.abc import Iterator
from pathlib import Path
from random import Random

import torch
from torch.nn import functional

from datasets import training
from datasets.line.alphabet import kind_of
from datasets.line.batches import IGNORED
from datasets.line.exporting import export_glyphs
from datasets.line.glyph_batches import BATCH, PLACING_ERROR, Crops, batches, cut
from datasets.line.hanja_lines import HanjaLines
from datasets.line.network import GLYPH_HEADS, GlyphNetwork
from datasets.line.rendering import Renderer
from datasets.line.runs import Run
from datasets.line.training import echoed
from datasets.warm_start import warm_start
from recognizer.hangeul.jamo import is_syllable, to_indices
from recognizer.line.networks import HAN_KIND

_LINE_WIDTH = 640
_SHARES = {"han": 20, "hand": 55, "print": 18, "receipt": 3, "rare": 4}  # Of the lines.
_OTHERS_KEPT = 0.1  # Of the characters besides syllables, in Korean lines.


def glyph_batches(renderer: Renderer) -> Iterator[Crops]:
    random, hanja = renderer.random, HanjaLines(renderer)

    def next_line() -> Crops:
        kind = random.choices(list(_SHARES), list(_SHARES.values()))[0]
        if kind == "han":
            return hanja.crops(lambda _: True)
        line = renderer.line(_LINE_WIDTH, kind)
        return cut(line, random, PLACING_ERROR, lambda c: is_syllable(c) or random.random() < _OTHERS_KEPT)

    return batches(next_line, random)


def _labels(character: str) -> tuple[int, ...]:
    """The right class of each of GLYPH_HEADS."""
    jamo = to_indices(character) if is_syllable(character) else (IGNORED,) * 3
    return int(kind_of(character) == HAN_KIND), *jamo


def _step(network: GlyphNetwork, crops: Crops) -> training.Step:
    truths = torch.tensor([_labels(text) for text in crops.texts.tolist()]).T
    with training.mixed_precision():
        logits = network(torch.from_numpy(crops.ink).contiguous(memory_format=torch.channels_last))
    heads = logits.float().split(GLYPH_HEADS, 1)
    loss = torch.stack(
        [functional.cross_entropy(h, truth, reduction="sum") for h, truth in zip(heads, truths, strict=True)]
    ).sum()
    wrong = torch.stack([head.argmax(1) for head in heads]) != truths
    figures = {"wrong kinds": wrong[0], "wrong syllables": wrong[1:].any(0)[truths[1] != IGNORED]}
    return loss / BATCH, {name: flags.float().mean().item() for name, flags in figures.items()}


def train(run: Run, handwriting: Path | None) -> None:
    torch.manual_seed(0)
    network, renderer = GlyphNetwork(), Renderer(Random(0), handwriting)
    source = glyph_batches(renderer)
    sample = next(source).ink
    if run.start_from:
        warm_start(network, run.start_from / "glyphs.onnx", torch.from_numpy(sample))

    def steps(seed: int) -> Iterator[training.Step]:
        renderer.random.seed(f"glyphs {seed}")
        return (_step(network, crops) for crops in echoed(source))

    training.train(network, steps, run.checkpoint, run.schedule(0.01, 0.003, ("trunk.0.", "heads.2")))
    export_glyphs(network, sample, run.out)
