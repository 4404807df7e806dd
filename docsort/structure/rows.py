"""Tells a table's rows from the lines of its cells, where no rule does.

A band lies between two level rules. White that runs right across cuts it into slabs, which make up its rows.
"""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from docsort.structure import wording
from docsort.structure.pieces import Piece

_CLEARLY_WIDER = 0.35  # Text heights, by which the gap between rows may exceed that between a cell's lines.
_APART = 1.4  # No cell's lines are further apart.
_PROSE = 12
_CELL_LINES = 4  # More lines than this, in step in every column, are rows.


@dataclass
class _Slab:
    """`columns` have text here, `figures` a number, and `prose` a long line or the item of a list."""

    top: float
    bottom: float
    columns: set[int] = field(default_factory=set)
    figures: set[int] = field(default_factory=set)
    prose: set[int] = field(default_factory=set)


def row_boundaries(
    pieces: Sequence[Piece], xs: Sequence[float], ys: Sequence[float], *, is_ruled: bool
) -> list[float]:
    """The places along y between rows, other than the rules `ys`. `is_ruled` says that rules part the columns."""
    bands = [
        _slabs([piece for piece in pieces if top <= piece.rect.y < bottom], xs)
        for top, bottom in pairwise(ys)
    ]
    bands = [band for band in bands if band]
    if not any(_holds_rows(band, bands, is_ruled) for band in bands):
        return []
    return [at for band in bands for at in _boundaries(band)]


def _slabs(pieces: Sequence[Piece], xs: Sequence[float]) -> list[_Slab]:
    slabs: list[_Slab] = []
    pieces = _without_floating_labels(pieces, xs[1])
    for piece in sorted(pieces, key=lambda piece: piece.rect.y):
        _, top, _, bottom = piece.rect.grown(0, -0.1 * piece.size)
        if not slabs or top > slabs[-1].bottom:
            slabs.append(_Slab(top, bottom))
        slab, column = slabs[-1], bisect(xs[1:-1], piece.rect.x)
        slab.bottom = max(slab.bottom, bottom)
        slab.columns.add(column)
        if wording.is_figure(piece.text):
            slab.figures.add(column)
        elif piece.length > _PROSE or piece.text.startswith(tuple(wording.BULLETS)):
            slab.prose.add(column)
    return slabs


def _without_floating_labels(pieces: Sequence[Piece], edge: float) -> list[Piece]:
    """A label that is centred beside an even number of lines stands between two of them, and would join them."""
    others = np.array([piece.rect.y for piece in pieces if piece.rect.x > edge])

    def floats(piece: Piece) -> bool:
        offsets = (others - piece.rect.y) / piece.size
        return (
            all(((side * offsets > 0.4) & (side * offsets < 1.6)).any() for side in (1, -1))
            and np.abs(offsets).min() > 0.4
        )

    return [piece for piece in pieces if piece.rect.x > edge or not floats(piece)]


def _keyed(band: Sequence[_Slab]) -> list[_Slab]:
    """The slabs that have text in the first column with several lines, and in another."""
    key = _key(band)
    return [slab for slab in band if key in slab.columns and len(slab.columns) > 1]


def _key(band: Sequence[_Slab]) -> int:
    return min(min(slab.columns) for slab in band)


def _holds_rows(band: Sequence[_Slab], bands: Sequence[Sequence[_Slab]], is_ruled: bool) -> bool:
    keyed = _keyed(band)
    if is_ruled and 2 * sum(_key(band) in slab.prose for slab in keyed) > len(keyed):
        return False
    with_figures = [slab for slab in band if 2 * len(slab.figures) >= len(slab.columns) > 1]
    if len(keyed) > _CELL_LINES + is_ruled or (len(with_figures) > 2 and len(keyed) + 1 > is_ruled * 2):
        return True
    is_body = len(bands) <= 3 and len(band) == max(map(len, bands))
    return is_body and (len(keyed) > 1 or len(bands) == 1) and (len(with_figures) > 1 or not is_ruled)


def _boundaries(band: Sequence[_Slab]) -> list[float]:
    steps = [after.top - before.bottom for before, after in pairwise(band)]
    starts = _by_spacing(band, steps) or _by_content(band, steps)
    return [
        (before.bottom + after.top) / 2
        for (before, after), is_start in zip(pairwise(band), starts, strict=True)
        if is_start
    ]


def _by_spacing(band: Sequence[_Slab], steps: Sequence[float]) -> list[bool]:
    """Which slabs start a row, if rows are set further apart than the lines of a cell; else nothing."""
    if len(steps) < 2:
        return []
    ordered, counts = np.sort(steps), np.arange(1, len(steps))
    narrow = ordered.cumsum()[:-1] / counts
    wide = (ordered.sum() - narrow * counts) / counts[::-1]
    split = int(np.argmax(counts * counts[::-1] * (wide - narrow) ** 2))  # Otsu's threshold.
    if wide[split] - narrow[split] < _CLEARLY_WIDER or narrow[split] > _APART:
        return []
    starts, keyed = (
        [step > min(ordered[split], narrow[split] + _CLEARLY_WIDER) for step in steps],
        _keyed(band),
    )
    close = [pair for pair, is_start in zip(pairwise(band), starts, strict=True) if not is_start]
    are_rows = [bool(a.figures & b.figures) or (a in keyed and b in keyed) for a, b in close]
    return starts if np.mean(are_rows) < 0.3 else []


def _by_content(band: Sequence[_Slab], steps: Sequence[float]) -> list[bool]:
    """A slab starts a row if it stands well apart, or has a label, a number below a number or a new column."""
    key, starts = _key(band), []
    columns, figures = set(band[0].columns), set(band[0].figures)
    for slab, step in zip(band[1:], steps, strict=True):
        starts.append(
            step > _APART
            or key in slab.columns
            or bool(slab.figures & figures)
            or len(slab.columns - columns) > 0
        )
        if starts[-1]:
            columns, figures = set(), set()
        columns |= slab.columns
        figures |= slab.figures
    return starts
