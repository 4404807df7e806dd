"""Part counts of the shape decomposition beside Park's tables, and what it adds to the graph engine."""

from collections import Counter
from pathlib import Path

import cv2
import numpy as np

from recognizer import graph
from recognizer.graph.engine import analyse, candidates
from recognizer.imaging.thresholding import binarize
from recognizer.shapes import Decomposition, JunctionKind, Thresholds, decompose
from recognizer.types import Candidate, Gray
from reports.measure.common import table, write
from reports.measure.syllable_samples import FACES, Samples, every_syllable, handwritten, printed, trial

STRIDE, GAIN_STRIDE, GAIN_FONT_STRIDE = 8, 8, 61
SETTINGS = (3, 1), (5, 3), (7, 5)
# Park's table 3: the ideal count, then the mean under each of SETTINGS. These are the rows whose syllable is
# legible in our copy and agrees with its ideal count.
TABLE_3 = {
    "가": (4, 9.13, 5.18, 4.40), "메": (7, 14.05, 8.11, 6.94), "터": (6, 12.77, 7.13, 6.42),
    "노": (4, 8.92, 4.83, 4.26), "쑤": (6, 13.51, 7.24, 6.34), "랏": (9, 16.11, 9.37, 8.13),
    "옥": (8, 15.17, 9.21, 7.26), "을": (10, 17.07, 10.01, 8.05), "쉽": (9, 19.92, 11.4, 9.53),
}  # fmt: skip
# Table 2: share of the patterns, T junctions, B junctions, joint parts, parts.
TABLE_2 = {"First pass": (47, 3.50, 2.60, 0, 8.63), "Second pass": (53, 3.38, 3.47, 0.13, 9.14)}
PASSES_HEADER = "Complete after", "Syllables, %", "T junctions", "B junctions", "Joint parts", "Parts"


def main(data: Path | None) -> None:
    if data is None:
        raise SystemExit("the shapes report needs the evaluation set: give --data DIR")
    cv2.setNumThreads(1)
    images = handwritten(data, STRIDE).inputs
    found = [decompose(gray) for gray in images]
    restored = sum(
        np.array_equal(np.sum(one.parts, axis=0), binarize(gray))
        for one, gray in zip(found, images, strict=True)
    )
    printed_counts = ", ".join(f"{len(decompose(printed(face, '가').inputs[0]))} in {face}" for face in FACES)
    settings = [f"T5={length}, T6={depth}" for length, depth in SETTINGS]
    gains = [
        _gain("Handwriting", handwritten(data, GAIN_STRIDE)),
        _gain("Baekmuk batang", printed("batang", every_syllable(GAIN_FONT_STRIDE))),
    ]
    write(
        "shapes",
        f"""
# Shape decomposition

This report counts the parts into which [shape decomposition](../docs/internals/shapes.md) splits Korean syllables.
Figures in brackets are from the paper by Park, Hong and Oh, who used the handwriting database PE92. The method is not
fitted on any data. The report is made by `python -m reports shapes --data DIR`.

For {restored} of {len(found)} handwritten syllables of [the evaluation set](README.md#the-evaluation-set), the parts
add up to exactly the ink. A syllable has {np.mean([len(one) for one in found]):.1f} parts on average (about 9).
The syllable 가 should have 4 parts. In the three Baekmuk typefaces it has {printed_counts}.

## Junctions and parts, beside the paper's table 2

The method cuts in two passes. Each row describes the syllables that needed no cut after that pass, and gives
the mean counts for one syllable. At a T junction a stroke ends on another, at a B junction a stroke bends, and a
joint part is where three or more strokes meet.

{table(PASSES_HEADER, _passes(found))}

This handwriting is thin, slanting and only 64 pixels high. Few of its junctions meet the first pass's
conditions, so the second pass does most of the work.

## Parts by syllable, beside the paper's table 3

These are the mean counts of parts, over all samples of each syllable in the training and test handwriting.
"Ideal" is the number of straight strokes. A hollow in the outline causes a cut only if it is at least T5 pixels
wide and T6 pixels deep. The last column has the default thresholds.

{table(["Syllable", "Samples", "Ideal", *settings], _by_syllable(data))}

## The graph engine with and without it

The table gives the per cent of syllables that the [`graph` engine](../docs/internals/graph.md) reads right, and counts
those that only one version reads right. Without the parts, the engine cuts lines only where they fork. Both versions
use the same stored examples. A difference of a few samples is within chance.

{table(["Samples of", "Samples", "Without, %", "With, %", "Only right without", "Only right with"], gains)}
""",
    )


def _passes(found: list[Decomposition]) -> list[list[str]]:
    rows = []
    for number, (name, paper) in enumerate(TABLE_2.items(), 1):
        own = [one for one in found if max((j.found_in_pass for j in one.junctions), default=1) == number]
        kinds = Counter(junction.kind for one in own for junction in one.junctions)
        totals = [*(kinds[kind] for kind in JunctionKind), sum(map(len, own))]
        ours = [100 * len(own) / len(found), *(total / max(1, len(own)) for total in totals)]
        rows.append([name, *(f"{value:.1f} ({theirs})" for value, theirs in zip(ours, paper, strict=True))])
    return rows


def _by_syllable(data: Path) -> list[list[object]]:
    images: dict[str, list[Gray]] = {text: [] for text in TABLE_3}
    for part in ("train", "test"):
        with np.load(data / f"hangeul/handwriting-{part}.npz") as file:
            grays, labels = file["images"], file["labels"]
        for text, own in images.items():
            own += list(grays[labels == text])
    rows = []
    for text, (ideal, *paper) in TABLE_3.items():
        limits = (Thresholds(concave_length=length, concave_depth=depth) for length, depth in SETTINGS)
        means = [np.mean([len(decompose(gray, one)) for gray in images[text]]) for one in limits]
        cells = (f"{mean:.1f} ({theirs})" for mean, theirs in zip(means, paper, strict=True))
        rows.append([text, len(images[text]), ideal, *cells])
    return rows


def _without_shapes(gray: Gray) -> list[Candidate]:
    return candidates(analyse(gray, shapes=False).readings)


def _gain(name: str, samples: Samples[Gray]) -> list[object]:
    before, after = trial(_without_shapes, samples), trial(graph.recognize, samples)
    change = Counter(now - was for was, now in zip(before.hits(), after.hits(), strict=True))
    return [name, len(samples.texts), before.percent(), after.percent(), change[-1], change[1]]
