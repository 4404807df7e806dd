"""Measuring many subgraphs of one graph at once.

A division is a row that gives every line of the graph a slot, or `STRAY`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from recognizer.graph.lines import Graph, Indices
from recognizer.graph.nodes import Floats, Nodes, Samples, frames_of, gather, sample
from recognizer.types import Mask

Divisions = NDArray[np.int8]

STRAY = 5
MIN_PROPORTION = 0.6
"""A syllable's box counts as at least this share as wide as it is high, and the other way round."""
_SLOTS = np.arange(4, dtype=np.int8)[:, None]


def members(divisions: Divisions) -> Mask:
    """Indexed [division, slot, line], for the four slots of a syllable."""
    return np.asarray(divisions[:, None] == _SLOTS, bool)


def one_hot(labels: Indices) -> Mask:
    """Indexed [item, distinct label]."""
    return np.asarray(labels[:, None] == np.unique(labels), bool)


@dataclass(frozen=True, eq=False)
class Subgraphs:
    graph: Graph

    @cached_property
    def samples(self) -> Samples:
        return sample(self.graph.lines)

    @cached_property
    def shares(self) -> Floats:
        """Each line's share of the length of them all."""
        lengths = self.samples.moments[:, 0]
        return np.asarray(lengths / lengths.sum(), np.float32)

    def nodes(self, chosen: Mask) -> Nodes:
        """The nodes of the subgraphs whose lines are marked in the rows of `chosen`."""
        lines = chosen.astype(np.float32)
        present = chosen[:, self.samples.line]
        present[:, -len(self._vertex) :] &= (lines @ self._incidence)[:, self._vertex] == 1
        owner, index = np.nonzero(present)
        return gather(self.samples, index, owner, lines @ self.samples.moments)

    def places(self, chosen: Mask) -> Floats:
        """Each subgraph's centre and the roots of its spreads, as shares of the syllable's box."""
        frames = frames_of(self._summed(chosen, self.samples.moments))
        centre, size = self._box
        return np.concatenate([(frames[..., :2] - centre) / size, np.sqrt(frames[..., 2:] / size)], axis=-1)

    def cuts(self, slots: Mask) -> Floats:
        """For each division's `members`, how often it parts lines that touch."""
        meeting = (self._summed(slots, self._touching) > 0).sum(axis=1)
        return np.asarray(np.maximum(meeting - 1, 0).sum(axis=1), np.float32)

    def _summed(self, chosen: Mask, table: Floats) -> Floats:
        flat = chosen.reshape(-1, len(table)).astype(np.float32) @ table
        return flat.reshape(*chosen.shape[:-1], table.shape[1])

    @cached_property
    def _box(self) -> tuple[Floats, Floats]:
        points = self.samples.point.view(np.float32).reshape(-1, 2)
        low, high = points.min(axis=0), points.max(axis=0)
        return (low + high) / 2, np.maximum(high - low, MIN_PROPORTION * (high - low).max())

    @cached_property
    def _vertex(self) -> Indices:
        """The vertex at each end node."""
        return np.unique(self.samples.point[self.samples.is_end], return_inverse=True)[1]

    @cached_property
    def _incidence(self) -> Floats:
        """How many ends of each line are at each vertex."""
        return np.asarray(one_hot(self._vertex).reshape(2, len(self.graph.lines), -1).sum(axis=0), np.float32)

    @cached_property
    def _touching(self) -> Floats:
        """The incidence of lines that meet in the ink itself: a bridged gap costs nothing to open again."""
        contacts = self._vertex * (self.graph.groups.max() + 1) + np.tile(self.graph.groups, 2)
        table = np.logical_or(*np.split(one_hot(contacts), 2))
        return np.asarray(table[:, table.sum(axis=0) > 1], np.float32)
