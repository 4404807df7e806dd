"""From segments to readings: which groups may be letters (section 4), and their assembly (section 5)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from recognizer.hangeul.assembly import Floats, Lattice, Reading, assemble
from recognizer.pen.direction_maps import within_syllable
from recognizer.pen.ink import as_ink, length, normalize
from recognizer.strokes.groups import (
    MAX_SEGMENTS,
    Groups,
    bits,
    describe,
    neighbourhoods,
    runs,
    segment_boxes,
)
from recognizer.strokes.knowledge import Knowledge, Source, load
from recognizer.strokes.segments import GRID, Segment, disassemble_ink
from recognizer.strokes.skeleton import disassemble_image, preprocess
from recognizer.types import Gray, Ink, Mask

MAX_LENGTH = 30  # times the syllable's side; 뷃 takes about 8
MAX_MISFIT = 0.32
DOUBTFUL_MISFIT = 0.22
SPARE_COST = 3.0
EARLY_SHARE = 0.3  # of the leftover cost: about what a segment costs in a well-written letter
LEFTOVER_COST = 5.0
LEFTOVER_COST_PER_POINT = 0.25


@dataclass(frozen=True)
class Search:
    """The work on one sample."""

    segments: Sequence[Segment]
    source: Source
    groups: Groups | None
    readings: list[Reading]
    misfit: float
    """The best reading's cost, as a share of that of leaving every segment unexplained."""


def search(segments: Sequence[Segment], source: Source, knowledge: Knowledge | None = None) -> Search:
    """No readings where even the best fits badly."""
    groups = possible_letters(segments, source)
    readings = assemble(lattice(segments, groups, knowledge or load(source))) if groups else []
    misfit = (readings[0].cost - SPARE_COST) / leftover_costs(segments).sum() if readings else np.inf
    return Search(segments, source, groups, readings if misfit <= MAX_MISFIT else [], misfit)


def search_image(gray: Gray) -> tuple[Mask, Mask, Search]:
    """The mask, its skeleton and their search."""
    mask, skeleton = preprocess(gray)
    found = search(disassemble_image(mask, skeleton), "image")
    if found.misfit > DOUBTFUL_MISFIT:  # the legs of ㅅ can pass for slant
        plain = preprocess(gray, straighten=False)
        if not np.array_equal(plain[0], mask):
            other = search(disassemble_image(*plain), "image")
            if other.misfit < found.misfit:
                return *plain, other
    return mask, skeleton, found


def ink_segments(ink: Ink) -> list[Segment]:
    strokes = normalize(as_ink(ink))
    if sum(map(length, strokes)) > MAX_LENGTH:
        return []
    return disassemble_ink([stroke * (GRID - 1) for stroke in strokes])


def possible_letters(segments: Sequence[Segment], source: Source) -> Groups | None:
    """None where there are no segments, or far too many for a syllable."""
    if not 0 < len(segments) <= MAX_SEGMENTS:
        return None
    return describe(segments, runs(len(segments)) if source == "ink" else neighbourhoods(segments))


def leftover_costs(segments: Sequence[Segment]) -> Floats:
    """What it costs to leave each segment out of every letter."""
    return np.array([LEFTOVER_COST + LEFTOVER_COST_PER_POINT * length(one.points) for one in segments])


def lattice(segments: Sequence[Segment], groups: Groups, knowledge: Knowledge) -> Lattice:
    boxes, leftovers = segment_boxes(segments), leftover_costs(segments)
    whole = np.append(boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0))
    count, worth = len(groups.members), groups.members @ leftovers
    # Leaving the syllable pays for every segment; each letter has been rewarded for those that it took.
    links = np.broadcast_to(np.append(np.zeros(count), leftovers.sum()), (count + 1, count + 1))
    return Lattice(
        within_syllable(groups.boxes, whole),
        knowledge.misfits(groups),
        EARLY_SHARE * worth,
        (1 - EARLY_SHARE) * worth,
        groups.members @ bits(len(segments)),
        links,
    )
