"""SVG elements for the engines' figures. Coordinates are (x, y) pixels of the image drawn."""

from collections.abc import Iterable
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from recognizer.types import Mask

# Okabe and Ito's palette, which stays distinct to colour-blind readers, and two darker tones.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7b3294", "#8c510a")
INK = "#222222"
FAINT = "#dddddd"
GREY = "#888888"
SHOWN_PIXELS = 320


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def svg(width: float, height: float, elements: Iterable[str]) -> str:
    """A self-contained picture on white, with a margin for labels."""
    pad = 0.06 * max(width, height)
    wide, high = width + 2 * pad, height + 2 * pad
    zoom = SHOWN_PIXELS / max(wide, high)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="{-pad:g} {-pad:g} {wide:g} {high:g}" '
        f'width="{wide * zoom:.0f}" height="{high * zoom:.0f}">'
        f'<rect x="{-pad:g}" y="{-pad:g}" width="{wide:g}" height="{high:g}" fill="white"/>'
        f"{''.join(elements)}</svg>"
    )


def pixels(mask: Mask, fill: str = FAINT) -> str:
    """The mask's pixels as squares centred on their coordinates."""
    rows, columns = np.nonzero(np.diff(np.pad(mask, ((0, 0), (1, 1))), axis=1))
    runs = zip(rows[::2].tolist(), columns[::2].tolist(), columns[1::2].tolist(), strict=True)
    outline = "".join(f"M{left - 0.5} {y - 0.5}h{right - left}v1h{left - right}z" for y, left, right in runs)
    return f'<path d="{outline}" fill="{fill}" shape-rendering="crispEdges"/>'


def polyline(points: ArrayLike, stroke: str = INK, width: float = 1, dashed: bool = False) -> str:
    listed = " ".join(f"{x:.1f},{y:.1f}" for x, y in np.asarray(points, float))
    dashes = f' stroke-dasharray="{width:g} {2 * width:g}"' if dashed else ""
    return (
        f'<polyline points="{listed}" fill="none" stroke="{stroke}" stroke-width="{width:g}" '
        f'stroke-linecap="round" stroke-linejoin="round"{dashes}/>'
    )


def dot(point: ArrayLike, fill: str = INK, radius: float = 1) -> str:
    x, y = np.asarray(point, float)
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:g}" fill="{fill}"/>'


def label(point: ArrayLike, text: str, fill: str = INK, size: float = 5) -> str:
    """Text centred on the point, with a white halo that keeps it legible over lines."""
    x, y = np.asarray(point, float)
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" font-size="{size:g}" font-family="sans-serif" fill="{fill}" '
        f'text-anchor="middle" dominant-baseline="central" stroke="white" stroke-width="{size / 4:g}" '
        f'stroke-linejoin="round" paint-order="stroke">{escape(text)}</text>'
    )
