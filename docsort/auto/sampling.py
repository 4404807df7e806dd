"""Picks the stretches of a page that the network looks at, so that the first few already stand for all."""

from collections.abc import Iterator

import numpy as np

from docsort.layout import Layout
from docsort.layout.cutting import chord
from docsort.types import Direction, Line

PIECE_LENGTH = 6  # Text heights.
BANDS = 13  # With a piece from each, no tenth of the page is passed over.
_START = 0.3  # Of a band, like the next. The very top of a page is often a running head.
_JITTER = 0.3  # Even steps could keep to one column, or to every second line.
_LEGIBLE = 12  # Pixels. Where the body text is lower than this, the headlines tell more.
_GOLDEN = (5**0.5 - 1) / 2


def pieces(layout: Layout) -> Iterator[Line]:
    """Every line in pieces, one from each band of the page in turn; those least like text come last."""
    if not layout.lines:
        return
    lines = sorted(
        layout.lines, key=lambda line: line.spine[0, int(layout.direction is Direction.HORIZONTAL)]
    )
    heights = np.array([line.height for line in lines])
    lengths = np.hypot(*np.array([line.spine[-1] - line.spine[0] for line in lines]).T) / heights
    counts = np.maximum(np.rint(lengths / PIECE_LENGTH), 1).astype(np.intp)
    owner, firsts = np.repeat(np.arange(len(counts)), counts), np.cumsum(counts) - counts

    # Specks, picture parts and merged lines are short, or far from the usual height.
    usual = np.exp(-np.square(np.log(heights / max(layout.text_size, _LEGIBLE)) / 0.6)) + 0.05
    promise = (np.minimum(lengths / 5, 1) ** 4 * usual * lengths * heights / counts)[owner]
    turn, band = np.divmod(np.arange(4 * len(owner) + BANDS), BANDS)
    places = (band + (_START + turn * _GOLDEN + band * _GOLDEN % 1 * _JITTER) % 1) / BANDS
    drawn = np.searchsorted(np.cumsum(promise), places * promise.sum())
    for piece in dict.fromkeys([*drawn.tolist(), *np.argsort(-promise).tolist()]):
        line = owner[piece]
        yield chord(lines[line], int(piece - firsts[line]), int(counts[line]))
