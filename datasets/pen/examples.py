"""Examples of letters as groups of elementary segments, from pen strokes and from images."""

import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from datasets.pen.hands import random_syllable, run_together, scrawl
from datasets.render.faces import Face, faces
from datasets.render.glyphs import on_white
from recognizer.hangeul.assembly import Floats, align
from recognizer.hangeul.layouts import LETTERS, letters_of
from recognizer.pen.direction_maps import Maps
from recognizer.pen.ink import as_ink, normalize
from recognizer.strokes.groups import MAX_GROUP, Groups, describe
from recognizer.strokes.knowledge import Knowledge
from recognizer.strokes.reading import ink_segments, lattice, leftover_costs, possible_letters
from recognizer.strokes.segments import GRID, KINDS, Segment, disassemble_ink
from recognizer.strokes.skeleton import disassemble_image, preprocess
from recognizer.types import Gray

MAX_LEFTOVER = 0.1  # of a syllable's ink; an alignment that leaves more is not trusted
FONT_PIXELS = 96
CARES = (0.8, 1.0, 1.5, 8.0)

Sample = tuple[str, list[Segment]]


@dataclass(frozen=True)
class Example:
    letter: str
    kinds: tuple[str, ...]
    landmarks: Floats
    map: Maps


def scrawled_examples(count: int, rng: np.random.Generator, lifting: bool = True) -> Iterator[Example]:
    """The letters of `count` syllables written from the templates."""
    for _ in range(count):
        written = [
            (letter, ink if lifting else run_together(ink))
            for letter, ink in scrawl(random_syllable(rng), rng, rng.choice(CARES))
        ]
        strokes = iter(normalize([stroke for _, ink in written for stroke in ink]))
        for letter, ink in written:
            yield from _whole(letter, disassemble_ink([next(strokes) * (GRID - 1) for _ in ink]))


def omniglot_examples(path: Path) -> Iterator[Example]:
    for line in path.read_text(encoding="utf-8").splitlines():
        record = json.loads(line)
        if record["label"] in LETTERS:
            yield from _whole(record["label"], ink_segments(as_ink(record["strokes"])))


def handwritten_samples(path: Path) -> list[Sample]:
    with np.load(path) as data:
        return [_sample(str(text), image) for text, image in zip(data["labels"], data["images"], strict=True)]


def printed_samples(count: int, rng: np.random.Generator) -> list[Sample]:
    """Random syllables, with every family of typefaces equally likely."""
    families: dict[str, list[Face]] = {}
    for face in faces("Kore"):
        families.setdefault(face.family, []).append(face)
    return [
        _sample(text, on_white(face, text, FONT_PIXELS, FONT_PIXELS * 3 // 2))
        for family in families.values()
        for face in family
        for text in _syllables_in(face, math.ceil(count / len(families) / len(family)), rng)
    ]


def aligned_examples(samples: Iterable[Sample], knowledge: Knowledge) -> Iterator[Example]:
    """The letters of labelled images, found by searching for the label's own path through the network."""
    for text, segments in samples:
        groups = possible_letters(segments, "image")
        if groups is None or (reading := align(lattice(segments, groups, knowledge), text)) is None:
            continue
        leftovers = leftover_costs(segments)
        if (
            leftovers[~groups.members[list(reading.groups)].any(axis=0)].sum()
            <= MAX_LEFTOVER * leftovers.sum()
        ):
            for letter, group in zip(letters_of(text), reading.groups, strict=True):
                yield _example(letter, groups, group)


def _syllables_in(face: Face, count: int, rng: np.random.Generator) -> Iterator[str]:
    endless = iter(lambda: random_syllable(rng), None)
    return islice((text for text in endless if text in face.characters), count)


def _sample(text: str, image: Gray) -> Sample:
    return text, disassemble_image(*preprocess(image))


def _whole(letter: str, segments: list[Segment]) -> Iterator[Example]:
    if 0 < len(segments) <= MAX_GROUP:
        yield _example(letter, describe(segments, np.ones((1, len(segments)), bool)), 0)


def _example(letter: str, groups: Groups, group: int) -> Example:
    size = int(groups.members[group].sum())
    kinds = tuple(KINDS[kind] for kind in groups.kinds[group, :size])
    return Example(letter, kinds, groups.landmarks[group, :size].copy(), groups.maps[group].copy())
