"""Labelled images of syllables and lone jamo, as graphs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from datasets.render.faces import faces
from datasets.render.glyphs import on_white
from recognizer.graph.lines import SIZE, Graph, build_graph
from recognizer.hangeul.jamo import FINALS, INITIALS, LONE_JAMO, MEDIALS, from_indices
from recognizer.imaging.thresholding import normalize
from recognizer.shapes.decomposition import decompose_mask
from recognizer.types import Gray

HANDWRITING = "handwriting"
SYLLABLES_A_FACE = 50
LARGE_TYPE, SMALL_TYPE = 120, (28, 48)
"""Pixels to the em; small type is what a line of a scanned page offers."""
SMALL_SHARE = 0.25
NO_FINAL_SHARE = 0.2
# Perforated, distressed and very heavy faces have no skeleton to speak of; the rest repeat another face.
_LEFT_OUT = re.compile(
    "Eco|Euljiro|Dokdo|Black|ExtraBold|SemiBold|ExtraLight|UltraLight|Medium|Thin|YetHangul|_ac|ligature"
    "|Dongle|Hyeon|HANNA|KIRANG|Cute|Brush",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Example:
    """`source` is a font family, or `HANDWRITING`."""

    text: str
    source: str
    graph: Graph


def printed(seed: int = 0) -> Iterator[Example]:
    rng = np.random.default_rng(seed)
    for face in faces("Kore"):
        if _LEFT_OUT.search(f"{face.family} {face.style}"):
            continue
        small = int(rng.integers(*SMALL_TYPE))
        lone = LONE_JAMO if face.style == "Regular" else ()
        for text in (*lone, *(_syllable(rng) for _ in range(SYLLABLES_A_FACE))):
            if text in face.characters:
                em = small if text not in lone and rng.random() < SMALL_SHARE else LARGE_TYPE
                yield from _example(text, face.family, on_white(face, text, em, round(1.25 * em)))


def handwritten(path: Path, every: int) -> Iterator[Example]:
    with np.load(path) as data:
        for image, text in zip(data["images"][::every], data["labels"][::every].tolist(), strict=True):
            yield from _example(text, HANDWRITING, image)


def _syllable(rng: np.random.Generator) -> str:
    final = 0 if rng.random() < NO_FINAL_SHARE else int(rng.integers(1, len(FINALS)))
    return from_indices(int(rng.integers(len(INITIALS))), int(rng.integers(len(MEDIALS))), final)


def _example(text: str, source: str, gray: Gray) -> Iterator[Example]:
    mask = normalize(gray, SIZE)
    if graph := build_graph(mask, decompose_mask(mask).labels):
        yield Example(text, source, graph)
