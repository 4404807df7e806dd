"""Picks the stretches of a page that the network looks at, so that the first few already stand for all."""

from collections.abc import Iterator

import numpy as np

from docsort.layout import Layout
from docsort.layout.cutting import chords
from docsort.types import Line

PIECE_LENGTH = 6  # Text heights.
_LEGIBLE = 12  # Pixels. Where the body text is lower than this, the headlines tell more.
_GOLDEN = (5**0.5 - 1) / 2


def pieces(layout: Layout) -> Iterator[Line]:
    """Every line in pieces, scattered evenly over the page; those least like text come last."""
    if not layout.lines:
        return
    spans = np.array([line.spine[-1] - line.spine[0] for line in layout.lines])
    heights = np.array([line.height for line in layout.lines])
    lengths = np.hypot(spans[:, 0], spans[:, 1])
    counts = np.maximum(np.rint(lengths / heights / PIECE_LENGTH), 1).astype(np.intp)
    owner = np.repeat(np.arange(len(counts)), counts)
    place = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]

    # Specks, picture parts and merged lines are short, or far from the usual height.
    usual = np.exp(-np.square(np.log(heights / max(layout.text_size, _LEGIBLE)) / 0.6)) + 0.05
    promise = np.minimum(lengths / heights / 5, 1) ** 2 * usual
    cut: dict[int, list[Line]] = {}
    for piece in np.argsort((np.arange(len(owner)) * _GOLDEN % 1 + 0.02) / promise[owner]).tolist():
        line = int(owner[piece])
        if line not in cut:
            cut[line] = chords(layout.lines[line], int(counts[line]))
        yield cut[line][place[piece]]
