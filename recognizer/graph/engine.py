"""One image through every step: mask, parts, graph, readings."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from recognizer.graph import references
from recognizer.graph.costs import COSTS, Costs
from recognizer.graph.lines import MAX_LINES, SIZE, Graph, build_graph
from recognizer.graph.matching import Reading, readings
from recognizer.imaging import thresholding
from recognizer.shapes.decomposition import decompose_mask
from recognizer.shapes.types import Decomposition
from recognizer.types import Candidate, Gray, Mask

MAX_THICKNESS = 0.2
"""Ink that is thicker than this share of the image's size has no lines to thin to."""


@dataclass(frozen=True, eq=False)
class Analysis:
    """What each step found; `graph` is None for an image with nothing like a syllable's lines."""

    mask: Mask
    parts: Decomposition | None
    graph: Graph | None
    readings: list[Reading]


def recognize(gray: Gray, top: int = 5) -> list[Candidate]:
    """The `top` best readings of one syllable or lone jamo; none for an empty image or a scribble."""
    return candidates(analyse(gray).readings)[:top]


def analyse(gray: Gray, lone: bool = True, shapes: bool = True, costs: Costs = COSTS) -> Analysis:
    """`shapes` and `costs` are there to measure what each step adds."""
    mask = thresholding.normalize(gray, SIZE)
    if not _has_lines(mask):
        return Analysis(mask, None, None, [])
    parts = decompose_mask(mask) if shapes else None
    graph = build_graph(mask, None if parts is None else parts.labels)
    found = readings(graph, references.load(), costs, lone) if graph else []
    return Analysis(mask, parts, graph, found if found and found[0].cost <= costs.limit else [])


def candidates(found: list[Reading]) -> list[Candidate]:
    """Each reading's share of the odds, among which the chance of a scribble has one too."""
    if not found:
        return []
    odds = [math.exp(found[0].cost - reading.cost) for reading in found]
    total = sum(odds) + math.exp(found[0].cost - COSTS.doubt)
    return [Candidate(reading.text, own / total) for reading, own in zip(found, odds, strict=True)]


def _has_lines(mask: Mask) -> bool:
    ink = mask.astype(np.uint8)
    outlines = len(cv2.findContours(ink, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0])
    return (
        0 < outlines <= MAX_LINES / 2
        and cv2.distanceTransform(ink, cv2.DIST_L2, 3).max() <= MAX_THICKNESS * SIZE
    )
