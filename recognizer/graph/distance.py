"""Error-tolerant matching: the cost of editing one subgraph into another.

Each node is paired with its cheapest counterpart or deleted, in both directions, as in the Hausdorff edit
distance. A broken, bent or extra line raises the cost by its share, where an exact match would just fail.
"""

from dataclasses import dataclass

import numpy as np

from recognizer.graph.lines import Indices
from recognizer.graph.nodes import Floats, Nodes

TURN = 0.55
"""A line turned by a right angle costs as much as one moved by twice this many spreads."""
END_TURN = 0.3
END_WEIGHT = 0.03
"""What a free end weighs beside all the lines of its subgraph."""
DELETION = 1.2
"""The most that a node can cost."""
SURPLUS = 1.0
"""Many nodes may share one counterpart, so a difference in length is charged too: a spiral is no ㅇ."""
_APART = 2.0
"""An attribute that keeps ends from being paired with the middle of lines."""


@dataclass(frozen=True, eq=False)
class Attributes:
    """The nodes of subgraph i are the rows from `starts[i]` to `starts[i + 1]`."""

    values: Floats
    squares: Floats
    weights: Floats
    starts: Indices
    log_lengths: Floats


def attributes(nodes: Nodes) -> Attributes:
    turn = np.where(nodes.is_end, END_TURN * nodes.heading, TURN * nodes.heading**2)
    columns = nodes.point.real, nodes.point.imag, turn.real, turn.imag, _APART * nodes.is_end
    values = np.column_stack(columns).astype(np.float32)
    spread_x, spread_y = nodes.frames[nodes.owner, 2:].T
    stretch = np.hypot(nodes.heading.real / spread_x, nodes.heading.imag / spread_y) * ~nodes.is_end
    lengths = nodes.lengths * np.bincount(nodes.owner, nodes.weight * stretch)
    return Attributes(
        values,
        (values**2).sum(axis=1),
        np.where(nodes.is_end, END_WEIGHT * nodes.weight, nodes.weight),
        np.searchsorted(nodes.owner, np.arange(len(nodes.frames) + 1)),
        np.log(np.maximum(lengths, 1e-3), dtype=np.float32),
    )


def edit_distances(found: Attributes, subgraph: int, references: Attributes, chosen: Indices) -> Floats:
    """The cost of editing one subgraph of `found` into each of the `chosen` references."""
    own = np.s_[found.starts[subgraph] : found.starts[subgraph + 1]]
    sizes = references.starts[chosen + 1] - references.starts[chosen]
    starts = sizes.cumsum() - sizes
    rows = np.arange(sizes.sum()) + np.repeat(references.starts[chosen] - starts, sizes)
    costs = (-2 * found.values[own]) @ references.values.take(rows, axis=0).T
    costs += references.squares[rows]
    costs += found.squares[own, None]
    unexplained = found.weights[own] @ np.minimum(np.minimum.reduceat(costs, starts, axis=1), DELETION)
    missing = np.add.reduceat(np.minimum(costs.min(axis=0), DELETION) * references.weights[rows], starts)
    surplus = SURPLUS * (found.log_lengths[subgraph] - references.log_lengths[chosen]) ** 2
    return np.asarray(np.sqrt(np.maximum(unexplained + missing + surplus, 0)), np.float32)
