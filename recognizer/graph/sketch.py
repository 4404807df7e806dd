"""A quick estimate of how alike two subgraphs are, to choose the few pairs that are worth matching.

A sketch is a blurred map of where a subgraph's lines run in each direction and where they end.
"""

import numpy as np

from recognizer.graph.lines import Indices
from recognizer.graph.nodes import Floats, Nodes

EXTENT = 2.2
"""Spreads from the centre to the edge of the map."""
FINE, COARSE = 16, 7
"""Cells a side before and after blurring."""
BLUR = 0.5
"""In coarse cells."""
END_WEIGHT = 0.03
PROPORTION_WEIGHT = 0.3
DIMENSIONS = 64
SHRINKAGE = 2.0


def _blur() -> Floats:
    fine, coarse = (np.arange(FINE) + 0.5) * COARSE / FINE, np.arange(COARSE) + 0.5
    across = np.exp(-0.5 * ((fine[:, None] - coarse) / BLUR) ** 2)
    across /= across.sum(axis=1, keepdims=True)
    return np.kron(across, across).astype(np.float32)


_BLUR = _blur()


def sketches(nodes: Nodes) -> Floats:
    """One row a subgraph: four maps of line directions, four of end directions, and the proportions."""
    count = len(nodes.frames)
    x, y = (
        np.clip((axis + EXTENT) * (FINE / (2 * EXTENT)), 0, FINE - 1).astype(np.intp)
        for axis in (nodes.point.real, nodes.point.imag)
    )
    # A line has no sense of direction, so its four channels share half a turn; an end's share a whole one.
    channel = np.angle(nodes.heading) * np.where(nodes.is_end, 2 / np.pi, 4 / np.pi).astype(np.float32) + 4
    lower = channel.astype(np.intp)
    weight = np.where(nodes.is_end, END_WEIGHT * nodes.weight, nodes.weight)
    upper_weight = weight * (channel - lower).astype(np.float32)
    cell = (8 * nodes.owner + 4 * nodes.is_end) * FINE**2 + y * FINE + x
    maps = np.zeros(count * 8 * FINE**2, np.float32)
    np.add.at(maps, cell + (lower & 3) * FINE**2, weight - upper_weight)
    np.add.at(maps, cell + (lower + 1 & 3) * FINE**2, upper_weight)
    blurred = np.sqrt(np.maximum(maps.reshape(-1, FINE**2) @ _BLUR, 0)).reshape(count, -1)
    return np.column_stack([blurred, PROPORTION_WEIGHT * np.log(nodes.frames[:, 2] / nodes.frames[:, 3])])


def projection(rows: Floats, jamo: Indices) -> Floats:
    """A matrix that shortens sketches, and plays down the ways in which one jamo's variants differ."""
    means = np.stack([rows[jamo == number].mean(axis=0) for number in range(jamo.max() + 1)])
    within = np.cov(rows - means[jamo], rowvar=False)
    within += SHRINKAGE * np.trace(within) / len(within) * np.eye(len(within))
    whitening = np.linalg.inv(np.linalg.cholesky(within)).T
    _, axes = np.linalg.eigh(whitening.T @ np.cov(rows, rowvar=False) @ whitening)
    return np.asarray(whitening @ axes[:, -DIMENSIONS:] / np.sqrt(DIMENSIONS), np.float32)
