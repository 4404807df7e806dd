"""Mends lines that the detector broke within a word, as it may where a watermark or a stain crosses them."""

from collections.abc import Sequence

import numpy as np

from docsort.types import Line

# In text heights.
_GAP = (-1.0, 0.7)  # A gutter is wider.
_OFFSET = 0.25
_HEIGHT_RATIO = 1.3


def joined(lines: Sequence[Line]) -> list[Line]:
    """Each line that starts where another ends becomes part of that one."""
    if len(lines) < 2:
        return list(lines)
    starts, ends = (np.array([complex(*line.spine[end]) for line in lines]) for end in (0, -1))
    heights = np.array([line.height for line in lines])
    kinds = np.array([2 * line.runs_down + line.light_on_dark for line in lines])
    lengths = np.maximum(np.abs(ends - starts), 1e-3)
    following: dict[int, int] = {}
    for at, height in enumerate(heights):
        # The real part is along the line, and the imaginary part across it.
        steps = (starts - ends[at]) * np.conj(ends[at] - starts[at]) / (lengths[at] * height)
        fits = (steps.real > _GAP[0]) & (steps.real < _GAP[1]) & (np.abs(steps.imag) < _OFFSET)
        fits &= (kinds == kinds[at]) & (np.abs(np.log(heights / height)) < np.log(_HEIGHT_RATIO))
        fits &= (
            np.minimum(lengths, lengths[at]) > -2 * steps.real * height
        )  # Both reach well past the overlap.
        if free := [other for other in np.flatnonzero(fits).tolist() if other not in following.values()]:
            following[at] = free[0]

    whole = []
    for first in sorted(set(range(len(lines))) - set(following.values())):
        chain = [first]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        whole.append(_chained([lines[at] for at in chain]) if len(chain) > 1 else lines[first])
    return whole


def _chained(parts: Sequence[Line]) -> Line:
    points = [*parts[0].spine]
    for part in parts[1:]:
        points[-1:] = [(points[-1] + part.spine[0]) / 2, *part.spine[1:]]
    height = np.average([part.height for part in parts], weights=[part.length for part in parts])
    return Line(np.array(points), float(height), parts[0].light_on_dark)
