"""Mends lines that the detector broke within a word, as it may where a watermark or a stain crosses them."""

from collections.abc import Sequence

import numpy as np

from docsort.layout.cutting import straighten
from docsort.types import Gray, Line

# In text heights.
_GAP = (-1.0, 4.0)
_SPACE = 0.7  # A gutter is wider.
_OFFSET = 0.25
_HEIGHT_RATIO = 1.3
_WRITTEN = 0.55  # The share of a gap's length that letters fill. Leader dots and rules fill less.
_STRIP_HEIGHT = 16


def joined(gray: Gray, lines: Sequence[Line]) -> list[Line]:
    """Each line that starts where the writing of another ends becomes part of that one."""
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
        if not fits.any():
            continue
        nearest = int(np.where(fits, steps.real, np.inf).argmin())
        is_next = steps[nearest].real < _SPACE or _is_written_between(gray, lines[at], lines[nearest])
        if is_next and nearest not in following.values():
            following[at] = nearest

    whole = []
    for first in sorted(set(range(len(lines))) - set(following.values())):
        chain = [first]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        whole.append(_chained([lines[at] for at in chain]) if len(chain) > 1 else lines[first])
    return whole


def _is_written_between(gray: Gray, first: Line, second: Line) -> bool:
    """The gap is looked at with a text height of each line, which shows how dark the ink is."""
    gap = Line(np.array([first.spine[-1], second.spine[0]]), first.height, first.light_on_dark)
    strip = straighten(gray, gap, _STRIP_HEIGHT // 2, gap.height / _STRIP_HEIGHT, gap.height)
    inked = strip.min(axis=0) < (int(strip.min()) + int(strip.max())) / 2
    # A band or a rule along the line is dark without a break, as letters are not.
    within = inked[_STRIP_HEIGHT:-_STRIP_HEIGHT]
    return bool(_WRITTEN < within.mean() < 1)


def _chained(parts: Sequence[Line]) -> Line:
    points = [*parts[0].spine]
    for part in parts[1:]:
        points[-1:] = [(points[-1] + part.spine[0]) / 2, *part.spine[1:]]
    height = np.average([part.height for part in parts], weights=[part.length for part in parts])
    return Line(np.array(points), float(height), parts[0].light_on_dark)
