"""The groups of segments that may be letters (section 4), and what the rules ask about each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recognizer.hangeul.assembly import Floats, Indices
from recognizer.pen.direction_maps import Maps, boxes_around, frames, position_maps
from recognizer.pen.ink import length, resample
from recognizer.strokes.segments import KINDS, Segment
from recognizer.types import Mask

MAX_SEGMENTS = 40
MAX_GROUP = 8  # the paper's letters have at most four segments, but real strokes break
MAX_GROUPS = 1500
MAP_STEP = 2.5  # points of the grid


@dataclass(frozen=True)
class Groups:
    members: Mask
    """(groups, segments)."""
    boxes: Floats
    kinds: Indices
    """(groups, MAX_GROUP): the members' places in `KINDS`, in order, and anything after the last."""
    landmarks: Floats
    """(groups, MAX_GROUP, 6): each member's start, middle and end, as shares of the group's frame."""
    maps: Maps
    lengths: Floats

    @property
    def sizes(self) -> Indices:
        return np.asarray(self.members.sum(axis=1))


def segment_boxes(segments: Sequence[Segment]) -> Floats:
    return np.array([(*one.points.min(axis=0), *one.points.max(axis=0)) for one in segments])


def runs(count: int) -> Mask:
    """In ink, a letter's segments follow one another."""
    first, last = np.triu_indices(count)
    members = (np.arange(count) >= first[:, None]) & (np.arange(count) <= last[:, None])
    return np.asarray(members[last - first < MAX_GROUP])


def neighbourhoods(segments: Sequence[Segment]) -> Mask:
    """In an image, a letter's segments are those that lie wholly in some rectangle, or whose centres do."""
    boxes = segment_boxes(segments)
    centres = np.tile((boxes[:, :2] + boxes[:, 2:]) / 2, 2)
    sets = np.unique(np.append(_enclosed(boxes), _enclosed(centres)))
    sizes = np.bitwise_count(sets)
    sets = sets[sizes.argsort(kind="stable")][np.sort(sizes) <= MAX_GROUP][1 : MAX_GROUPS + 1]
    return np.asarray(sets[:, None] & bits(len(segments)) != 0)


def bits(count: int) -> NDArray[np.uint64]:
    return np.uint64(1) << np.arange(count, dtype=np.uint64)


def describe(segments: Sequence[Segment], members: Mask) -> Groups:
    boxes = boxes_around(segment_boxes(segments), members)
    corner, sides = frames(boxes)
    order = np.zeros((len(members), MAX_GROUP), np.intp)
    order[:, : len(segments)] = np.argsort(~members, axis=1, kind="stable")[:, :MAX_GROUP]
    kinds = np.array([KINDS.index(segment.kind) for segment in segments])[order]
    marks = np.array([segment.landmarks for segment in segments])[order]
    marks = (marks - corner[:, None, None]) / sides[:, None, None]

    lines = [resample(segment.points, MAP_STEP) for segment in segments]
    owners = np.repeat(np.arange(len(lines)), [len(line) - 1 for line in lines])
    tails, heads = (np.concatenate([line[part] for line in lines]) for part in (np.s_[:-1], np.s_[1:]))
    maps = position_maps((tails + heads) / 2, heads - tails, members[:, owners], boxes, directed=False)
    lengths = members @ np.array([length(segment.points) for segment in segments])
    return Groups(members, boxes, kinds, marks.reshape(len(members), MAX_GROUP, 6), maps, lengths)


def _enclosed(boxes: Floats) -> NDArray[np.uint64]:
    """Every set of boxes that a rectangle can hold, as bits; the empty set is among them."""
    spans = []
    for low, high in (boxes[:, ::2].T, boxes[:, 1::2].T):
        after, before = (low >= low[:, None]) @ bits(len(boxes)), (high <= high[:, None]) @ bits(len(boxes))
        spans.append(np.unique(np.append(after[:, None] & before, np.uint64(0))))
    return np.unique(spans[0][:, None] & spans[1])
