"""Fits the numbers that turn the network's evidence into probabilities, to labelled pages."""

import csv
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from docsort.auto import verdict
from docsort.auto.evidence import Evidence
from docsort.auto.search import sample_page
from docsort.auto.verdict import Calibration
from docsort.layout.raster import resize
from docsort.loading import load_page
from docsort.types import DocsortError, Floats, Gray, Page, Script

_SLIP = 0.02  # The chance that a label is wrong, or that a patch holds only a term in another script.
_TETHER = 4  # Holds a number near its present value where the pages say little of it.


class Example(NamedTuple):
    evidence: Evidence
    turn_scores: Floats
    script: Script
    is_turned_right: bool


def lesser_copies(gray: Gray, seed: int) -> Iterator[Gray]:
    """The page at 500 pixels, and a patch of a few words from a well-inked place: hard cases with known labels."""
    yield resize(gray, min(1, 500 / max(gray.shape)))
    height, width = len(gray) // 14, gray.shape[1] // 5
    corners = np.random.default_rng(seed).random((4, 2)) * [len(gray) - height, gray.shape[1] - width]
    patches = [gray[top : top + height, left : left + width] for top, left in corners.astype(int)]
    yield np.ascontiguousarray(max(patches, key=lambda patch: np.abs(np.diff(patch.astype(int))).mean()))


def examples(folders: Iterable[Path]) -> Iterator[Example]:
    """Each folder has a labels.tsv with the columns `file`, `script`, `tier` and, if any page is turned, `rotate`.

    Whole printed pages are seldom in doubt, so every fourth gives its lesser copies too, as every other page does.
    """
    for folder in folders:
        with (folder / "labels.tsv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
        for seed, row in enumerate(row for row in rows if row["script"] != "Zxxx"):
            try:
                page = load_page(folder / row["file"])
                copies = (
                    list(lesser_copies(page.decode(1), seed))
                    if row["tier"] != "print" or not seed % 4
                    else []
                )
                samples = [sample_page(each) for each in (page, *map(Page.from_pixels, copies))]
            except DocsortError:
                continue
            script = Script(row["script"]) if row["script"] in set(Script) else Script.UNKNOWN
            for sample in samples:
                if sample and sample.has_letters:
                    is_right = sample.rotate == int(row.get("rotate", 0))
                    yield Example(sample.evidence, sample.turn_scores, script, is_right)


def _surprise(example: Example, settings: Calibration) -> float:
    """The log loss of the label, of the script within that label, and of the turn."""
    evidence, truth = example.evidence, example.script
    script, script_odds = verdict.script_of(evidence, truth.label, settings)
    if truth in (Script.SIMPLIFIED, Script.TRADITIONAL):
        script, script_odds = verdict.kind_of_han(evidence, settings)
    turn_odds = float(verdict.turn_odds(evidence, example.turn_scores, settings).max())
    chances = (
        verdict.label_odds(evidence, settings)[truth.label],
        script_odds if script is truth else 1 - script_odds,
        turn_odds if example.is_turned_right else 1 - turn_odds,
    )
    return -sum(math.log(chance + _SLIP) for chance in chances)


def calibrate(found: Sequence[Example], start: Calibration) -> Calibration:
    def settings(changes: Floats) -> Calibration:
        return Calibration(*np.multiply(start, np.exp(changes)).tolist())

    def loss(changes: Floats) -> float:
        tried = settings(changes)
        return sum(_surprise(example, tried) for example in found) + _TETHER * float(changes @ changes)

    best = minimize(loss, np.zeros(len(start)), method="L-BFGS-B", options={"eps": 1e-3, "maxiter": 15}).x
    return Calibration(*(float(f"{value:.3g}") for value in settings(best)))
