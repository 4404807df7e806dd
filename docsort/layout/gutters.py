"""Cuts the odd line that the detector ran across a rule or a gutter. Lengths are in text heights."""

from collections.abc import Sequence
from statistics import median

import numpy as np

from docsort.layout.cutting import part_of
from docsort.layout.rects import Rect
from docsort.types import Floats, Line

_MIN_GUTTER = 0.7
_MIN_CHANNEL = 0.4  # The width that is white in every row.
_ALIGNED = 0.35
_NEARBY = 14
_SHORT = 16  # A shorter line may be a table's head, whose words are not aligned with the cells below.
_RULE = 0.2  # Half the room that a rule takes.
_SQUARE = 3.5  # Single characters that follow this closely are spaced out, or on squared paper.
_SPECK = 0.4
_ROWS = 3


def cut_lines(
    lines: Sequence[Line],
    rects: Floats,
    phrases: Floats,
    walls: Sequence[Sequence[float]],
    least: float = _MIN_GUTTER,
) -> list[Line]:
    """The lines, which lie at `rects`, in parts. `walls` has the places of the rules that each crosses."""
    phrases = phrases[np.argsort(phrases[:, 0])]
    x, y = (phrases[:, :2] + phrases[:, 2:]).T / 2
    left, top, right, bottom = rects.T[:, :, None]
    holds = (x > left) & (x < right) & (y > top) & (y < bottom)
    parts = []
    for line, place, own, crossed in zip(lines, rects.tolist(), holds, walls, strict=True):
        rect = Rect(*place)
        cuts = _cuts(rect, phrases[own], phrases, crossed, least) if crossed or own.sum() > 1 else []
        if not cuts:
            parts.append(line)
            continue
        spans = (
            (np.reshape([rect.left, *np.ravel(cuts), rect.right], (-1, 2)) - rect.left)
            * line.length
            / rect.width
        )
        parts += [
            part_of(line, start, stop) for start, stop in spans.tolist() if stop - start > 0.2 * line.height
        ]
    return parts


def _cuts(
    line: Rect, own: Floats, phrases: Floats, walls: Sequence[float], least: float
) -> list[tuple[float, float]]:
    """The gaps to cut at. `own` are the line's phrases."""
    if (
        len(own) > 2
        and median(np.diff(own[:, 0])) < _SQUARE * line.height
        and 0.55 < median(own[:, 2] - own[:, 0]) / line.height < 1.5
    ):
        return []
    gaps = list(zip(np.maximum.accumulate(own[:-1, 2]).tolist(), own[1:, 0].tolist(), strict=True))
    cuts = {next((gap for gap in gaps if gap[0] < at < gap[1]), (at - _RULE, at + _RULE)) for at in walls}
    # Spaces that happen to fall below one another in prose are no wider than the line's others.
    usual = median(stop - start for start, stop in gaps) if line.width > _SHORT and len(gaps) > 3 else 0
    least = max(least * line.height, 1.25 * usual)
    wide = (gap for gap in gaps if gap[1] - gap[0] > least and gap[0] - line.left > 1.3 * line.height)
    return sorted(cuts.union(gap for gap in wide if _is_gutter(*gap, line, phrases)))


def _is_gutter(start: float, stop: float, line: Rect, phrases: Floats) -> bool:
    """Whether the gap goes on, up or down, past several other rows that have text at both its sides."""
    left, top, right, bottom = phrases[phrases[:, 3] - phrases[:, 1] > _SPECK].T
    offset, middle = (top + bottom) / 2 - line.y, (start + stop) / 2
    across = offset[(left < middle - 0.1) & (right > middle + 0.1)]
    above, below = across[across < 0].max(initial=-_NEARBY), across[across > 0].min(initial=_NEARBY)
    beside = (offset > above + 0.5) & (offset < below - 0.5) & (np.abs(offset) > 0.6)
    ends, starts = (
        right[beside & (right < middle) & (right > start - 4)],
        left[beside & (left > middle) & (left < stop + 4)],
    )
    if min(len(ends), len(starts)) < _ROWS or starts.min() - ends.max() < _MIN_CHANNEL:
        return False
    aligned = max((np.abs(ends - start) < _ALIGNED).sum(), (np.abs(starts - stop) < _ALIGNED).sum())
    return bool(aligned >= _ROWS or (line.width < _SHORT and min(len(ends), len(starts)) > _ROWS))
