"""Picks the stretches of a page that the network looks at, so that the first few already stand for all."""

from collections.abc import Iterator

import numpy as np

from docsort.layout import Layout
from docsort.layout.cutting import chord
from docsort.types import Line

PIECE_LENGTH = 6  # Text heights.
_LEGIBLE = 12  # Pixels. Where the body text is lower than this, the headlines tell more.
_GOLDEN = (5**0.5 - 1) / 2


def pieces(layout: Layout) -> Iterator[Line]:
    """Every line in pieces, scattered evenly over the page; those least like text come last."""
    if not layout.lines:
        return
    spines = [line.spine for line in layout.lines]
    points, stops = np.concatenate(spines), np.cumsum([len(spine) for spine in spines])
    spans = points[stops - 1] - points[np.append(0, stops[:-1])]
    heights = np.array([line.height for line in layout.lines])
    lengths = np.hypot(spans[:, 0], spans[:, 1])
    counts = np.maximum(np.rint(lengths / heights / PIECE_LENGTH), 1).astype(np.intp)
    owner = np.repeat(np.arange(len(counts)), counts)
    place = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]

    # Specks, picture parts and merged lines are short, or far from the usual height.
    usual = np.exp(-np.square(np.log(heights / max(layout.text_size, _LEGIBLE)) / 0.6)) + 0.05
    promise = np.minimum(lengths / heights / 5, 1) ** 2 * usual
    for piece in np.argsort((np.arange(len(owner)) * _GOLDEN % 1 + 0.02) / promise[owner]).tolist():
        line = owner[piece]
        yield chord(layout.lines[line], int(place[piece]), int(counts[line]))
