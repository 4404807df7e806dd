"""Trains the glyph network, which names Hanja and kana and gives a second opinion on doubtful syllables.

It sees one character at a time, cut from the same kind of strip that the other networks are trained on.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from random import Random

import numpy as np
import torch
from numpy.typing import NDArray
from torch.nn import functional

from datasets import training
from datasets.line import clutter, corpus
from datasets.line.alphabet import KANA, glyph_classes, is_han, rival_hanja, standard_hanja
from datasets.line.batches import IGNORED
from datasets.line.network import GLYPH_HEADS, GlyphNetwork
from datasets.line.rendering import Line, Renderer
from datasets.line.training import echoed
from datasets.line.typefaces import EM, wide_faces
from datasets.line.wording import LONE_HANJA
from recognizer.hangeul.jamo import is_syllable, to_indices
from recognizer.line.crops import glyph_crops, typical_width
from recognizer.line.networks import UNKNOWN_CLASS
from recognizer.line.strips import Floats, to_ink

_BATCH = 512
_BLOCK = 32
_POOL = 8  # Batches that are shuffled together, so that each holds many faces.
_LINE_WIDTH = 640
_HAN_LINE_LENGTH = 24
_SHARES = {"han": 52, "hand": 30, "print": 13, "receipt": 2, "rare": 3}  # Of the lines.
_BETWEEN_HANJA = [" ", " ", " ", "(", ")", ", ", "의 ", "는 ", *"○□-=+—Z《》【】"]
_RIVAL_SHARE = 0.25
_WIDE_SHARE = 0.3  # Of the lines of Hanja: those in a face that has Extension B.
_UNKNOWN_SHARE = 0.4  # Of such a line. The rest is known, or the face would give the answer away.
_PLACING_ERRORS = (0.6, 0.6, 1.4)  # Pixels. The locator is least sure of the middle of a rare Hanja.
_MIN_HAN_HEIGHT = 15  # Pixels; below it the strokes of most Hanja run together.

Samples = tuple[Floats, NDArray[np.int64]]
"""Crops, and for each its place among the classes and rivals, whether it has one, and three jamo."""


class Glyphs:
    def __init__(self, renderer: Renderer) -> None:
        self.renderer, self.random = renderer, renderer.random
        self.places = {character: place for place, character in enumerate(glyph_classes() + rival_hanja())}
        in_words, standard = Counter("".join(corpus.hanja())), set(standard_hanja())
        self.known = glyph_classes()[2:]
        weights = (
            2 if c in KANA + LONE_HANJA else (1 if c in standard else 0.6) + in_words[c] ** 0.5 / 25
            for c in self.known
        )
        self.cumulative = list(accumulate(weights))
        self.wide_faces = wide_faces()
        self.pool: list[Samples] = []

    def han_line(self) -> Line:
        random, renderer = self.random, self.renderer
        characters = random.choices(self.known, cum_weights=self.cumulative, k=_HAN_LINE_LENGTH)
        characters = self._mixed(characters, rival_hanja(), _RIVAL_SHARE)
        style = renderer.typesetter.printed_style()
        if random.random() < _WIDE_SHARE:
            face = random.choice(self.wide_faces)
            characters = self._mixed(characters, face.extension_b, _UNKNOWN_SHARE)
            style = replace(style, han=face)
        text = "".join(
            c + (random.choice(_BETWEEN_HANJA) if random.random() < 0.15 else "") for c in characters
        )
        style = replace(style, tracking=max(style.tracking, -0.08 * EM))
        ink, placed = renderer.typesetter.set(text, 2 * _HAN_LINE_LENGTH * EM, style)
        ink = clutter.add_clutter(ink, placed, random, handwritten=False)
        stretch = random.choices([1, random.uniform(0.7, 1.1)], [8, 2])[0]
        return renderer.photograph(ink, placed, stretch, _MIN_HAN_HEIGHT, rough=random.random() < 0.35)

    def _mixed(self, characters: Sequence[str], others: Sequence[str], share: float) -> list[str]:
        return [self.random.choice(others) if self.random.random() < share else c for c in characters]

    def _line_samples(self) -> Samples:
        random = self.random
        kind = random.choices(list(_SHARES), list(_SHARES.values()))[0]
        strip, placed = self.han_line() if kind == "han" else self.renderer.line(_LINE_WIDTH, kind)
        placed = [p for p in placed if kind == "han" or is_syllable(p.text) or random.random() < 0.1]
        is_full = np.array([is_syllable(p.text) or is_han(p.text) for p in placed], np.bool_)
        error = random.choice(_PLACING_ERRORS) if kind == "han" else _PLACING_ERRORS[0]
        centres = np.array([(p.left + p.right) / 2 + random.gauss(0, error) for p in placed], np.float32)
        widths = np.array([(p.right - p.left) * random.gauss(1, 0.04) for p in placed], np.float32)
        crops = glyph_crops(to_ink(strip), centres, widths, typical_width(widths, is_full))
        return crops, np.array([self._labels(p.text) for p in placed], np.int64).reshape(-1, 5)

    def _labels(self, character: str) -> tuple[int, ...]:
        if is_syllable(character):
            return IGNORED, False, *to_indices(character)
        place = self.places.get(character, UNKNOWN_CLASS if is_han(character) else IGNORED)
        return place, place != IGNORED, IGNORED, IGNORED, IGNORED

    def batch(self) -> Samples:
        if not self.pool:
            lines, count = [], 0
            while count < _POOL * _BATCH:
                lines.append(self._line_samples())
                count += len(lines[-1][1])
            crops, labels = (np.concatenate(part) for part in zip(*lines, strict=True))
            order = np.reshape(self.random.sample(range(count), _POOL * _BATCH), (_POOL, _BATCH))
            self.pool = [(crops[chosen], labels[chosen]) for chosen in order]
        return self.pool.pop()


def _step(network: GlyphNetwork, samples: Samples) -> training.Step:
    crops, labels = torch.from_numpy(samples[0])[:, None], torch.from_numpy(samples[1]).T
    # A whole number of blocks, since torch compiles a kernel for each new shape.
    count = -(-int(labels[1].sum()) // _BLOCK) * _BLOCK
    han = labels[1].argsort(descending=True)[:count]
    with training.mixed_precision():
        embeddings, logits = network(crops.contiguous(memory_format=torch.channels_last))
        classes = network.hanja(embeddings[han])
    heads, truths = [classes, *logits.float().split(GLYPH_HEADS, 1)], [labels[0, han], *labels[1:]]
    loss = torch.stack(
        [functional.cross_entropy(h, truth, reduction="sum") for h, truth in zip(heads, truths, strict=True)]
    ).sum()
    wrong = [head.detach().max(1).indices != truth for head, truth in zip(heads, truths, strict=True)]
    is_rival = truths[0] >= len(glyph_classes())
    figures = {
        "wrong Hanja": wrong[0][(truths[0] > UNKNOWN_CLASS) & ~is_rival],
        "missed unknown": wrong[0][truths[0] == UNKNOWN_CLASS],
        "wrong rivals": wrong[0][is_rival],
        "wrong syllables": torch.stack(wrong[2:]).any(0)[labels[2] != IGNORED],
    }
    return loss / _BATCH, {name: flags.float().mean().item() for name, flags in figures.items()}


def train(checkpoint: Path, handwriting: Path | None, cpu_minutes: float, wall_minutes: float) -> None:
    torch.manual_seed(0)
    network, glyphs = GlyphNetwork(), Glyphs(Renderer(Random(0), handwriting))

    def steps(seed: int) -> Iterator[training.Step]:
        glyphs.random.seed(f"glyphs {seed}")
        return (_step(network, samples) for samples in echoed(glyphs.batch))

    outer_layers = ("trunk.0.", "hanja", "heads.2")
    schedule = training.Schedule(cpu_minutes, wall_minutes, 0.01, 0.003, outer_layers=outer_layers)
    training.train(network, steps, checkpoint, schedule)
