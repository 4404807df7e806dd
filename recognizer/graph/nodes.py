"""Lines as attributed nodes, the form in which subgraphs are compared when they do not match exactly.

A subgraph has a node every few pixels along its lines, which carries the direction there, and a node at each
free end, which carries the way that end points. Positions are in the subgraph's own frame, so that a jamo may
have any size and proportions.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recognizer.graph.lines import Indices
from recognizer.types import Mask, Stroke

Floats = NDArray[np.float32]
Points = NDArray[np.complex64]

STEP = 3.0
"""Pixels between the nodes of a line."""
MIN_SPREAD = 4.0
"""Pixels added to every spread, or a frame would blow the tremor of ㅡ up to a full height."""
FULL_END = 9.0
"""Pixels: the free end of a shorter line may be an artefact, and counts for less."""


@dataclass(frozen=True, eq=False)
class Samples:
    """Nodes on a list of lines: those along the lines, then the first and the last end of each line.

    `weight` is a length in pixels for the former, and at most 1 for ends. `moments` holds each line's sums
    of 1, x, y, x² and y², by length.
    """

    line: Indices
    point: Points
    heading: Points
    weight: Floats
    is_end: Mask
    moments: Floats


@dataclass(frozen=True, eq=False)
class Nodes:
    """The nodes of `len(frames)` subgraphs; `owner` says whose each is.

    A frame is the centre and the spread of a subgraph as (x, y, sx, sy), and `point` is in spreads from the
    centre. The weights along the lines of one subgraph add up to 1, which is `lengths` pixels.
    """

    owner: Indices
    point: Points
    heading: Points
    weight: Floats
    is_end: Mask
    frames: Floats
    lengths: Floats


def sample(lines: Sequence[Stroke]) -> Samples:
    corners = (np.concatenate(lines) @ np.array([1, 1j])).astype(np.complex64)
    sizes = np.array([len(line) for line in lines])
    lasts = sizes.cumsum() - 1
    firsts = lasts - sizes + 1
    steps = np.diff(corners, append=corners[-1:])
    steps[lasts] = 0
    lengths = np.abs(steps)
    headings = steps / np.maximum(lengths, 1e-6)
    counts = np.ceil(lengths / STEP).astype(np.intp)
    side = np.repeat(np.arange(len(steps)), counts)
    share = (np.arange(len(side)) - (counts.cumsum() - counts)[side] + 0.5) / counts[side]
    line = np.repeat(np.arange(len(lines)), sizes)[side]
    point, weight = corners[side] + share * steps[side], lengths[side] / counts[side]
    powers = (1, point.real, point.imag, point.real**2, point.imag**2)
    moments = np.column_stack([np.bincount(line, weight * power, len(lines)) for power in powers])
    return Samples(
        line=np.concatenate([line, np.tile(np.arange(len(lines)), 2)]),
        point=np.concatenate([point, corners[firsts], corners[lasts]]).astype(np.complex64),
        heading=np.concatenate([headings[side], -headings[firsts], headings[lasts - 1]]),
        weight=np.concatenate(
            [weight, np.tile(np.minimum(1, moments[:, 0] / FULL_END), 2)], dtype=np.float32
        ),
        is_end=np.arange(len(side) + 2 * len(lines)) >= len(side),
        moments=moments.astype(np.float32),
    )


def frames_of(moments: Floats) -> Floats:
    means = moments[..., 1:] / np.maximum(moments[..., :1], 1e-3)
    spreads = np.sqrt(np.maximum(means[..., 2:] - means[..., :2] ** 2, 0) + MIN_SPREAD**2)
    return np.concatenate([means[..., :2], spreads], axis=-1)


def gather(samples: Samples, chosen: Indices, owner: Indices, moments: Floats) -> Nodes:
    """The `chosen` samples, each in the frame of its `owner`, given the moments of every owner."""
    frames = frames_of(moments)
    x, y, sx, sy = frames[owner].T
    point, is_end = samples.point[chosen], samples.is_end[chosen]
    return Nodes(
        owner,
        ((point.real - x) / sx + 1j * ((point.imag - y) / sy)).astype(np.complex64),
        samples.heading[chosen],
        np.divide(samples.weight[chosen], np.where(is_end, 1, moments[owner, 0]), dtype=np.float32),
        is_end,
        frames,
        moments[:, 0],
    )


def nodes_of(graphs: Sequence[Sequence[Stroke]]) -> Nodes:
    """The nodes of whole graphs that share no lines."""
    samples = sample([line for lines in graphs for line in lines])
    sizes = np.array([len(lines) for lines in graphs])
    owner = np.repeat(np.arange(len(graphs)), sizes)[samples.line]
    ends = samples.point[samples.is_end].astype(np.complex128) + 1000 * owner[samples.is_end]
    _, vertex, degree = np.unique(ends, return_inverse=True, return_counts=True)
    present = ~samples.is_end
    present[samples.is_end] = degree[vertex] == 1
    chosen = np.flatnonzero(present)
    chosen = chosen[np.argsort(owner[chosen], kind="stable")]
    return gather(samples, chosen, owner[chosen], np.add.reduceat(samples.moments, sizes.cumsum() - sizes))
