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
_APART = 2.0
"""An attribute that keeps ends from being paired with the middle of lines."""


@dataclass(frozen=True, eq=False)
class Attributes:
    """The nodes of subgraph i are the rows from `starts[i]` to `starts[i + 1]`."""

    values: Floats
    squares: Floats
    weights: Floats
    starts: Indices


def attributes(nodes: Nodes) -> Attributes:
    turn = np.where(nodes.is_end, END_TURN * nodes.heading, TURN * nodes.heading**2)
    columns = nodes.point.real, nodes.point.imag, turn.real, turn.imag, _APART * nodes.is_end
    values = np.column_stack(columns).astype(np.float32)
    return Attributes(
        values,
        (values**2).sum(axis=1),
        np.where(nodes.is_end, END_WEIGHT * nodes.weight, nodes.weight),
        np.searchsorted(nodes.owner, np.arange(len(nodes.frames) + 1)),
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
    return np.asarray(np.sqrt(np.maximum(unexplained + missing, 0)), np.float32)
