"""Tells a blank page from one that has no text but something else: a picture, a signature, a pencil note.

Dust, punched holes, folds, staples, the scanner's shadow along the edges and faint print that shows through do
not count. In doubt a page is not blank.
"""

from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from docsort.output.geometry import believable_dpi
from docsort.searchable.pages import ReadPage
from docsort.searchable.pictures import Picture
from docsort.types import Gray, Page

_PIXELS_A_MM = 6
_MM_AN_INCH = 25.4
_SHADOW_MM = 7  # A mark that starts at the edge and reaches no further in is the scanner's.
_PAPER_REACH_MM = 8  # The paper's shade at a point is the median this far around it.
# In grey levels of any colour channel.
_FAINTEST_MARK = 24
_DARKEST_PAPER = 140
_WIDEST_SHADING = 40

_STROKE_GAP_MM = 1  # Ink this close together is one mark.
_SPECK_MM, _SMUDGE_MM = 1.5, 4  # The largest size of a speck's dark core, and of the pale smudge around it.
_MOST_SPECKS = 200  # More are a dotted picture.
_HOLE_MM, _HOLE_LIKENESS = (4, 9), 0.9
_STAPLE_MM, _STRAIGHT_MM = (9, 16), 1.3
_BINDING_MM = 20  # Holes lie this near an edge, and staples this near a corner.


def is_blank(page: Page, read: ReadPage) -> bool:
    has_notes = not isinstance(read.origin, Picture) and read.origin.has_annotations
    return not (has_notes or read.all_lines or _has_marks(page))


def _has_marks(page: Page) -> bool:
    if (contrast := _contrast(page)) is None:
        return True
    gap = np.ones((_STROKE_GAP_MM * _PIXELS_A_MM + 1,) * 2, np.uint8)
    ink = cv2.morphologyEx((contrast >= _FAINTEST_MARK).astype(np.uint8), cv2.MORPH_CLOSE, gap)
    count, labels, boxes, _ = cv2.connectedComponentsWithStats(_without_shadows(ink))
    if count > _MOST_SPECKS:
        return True
    for number, (left, top, width, height, _area) in enumerate(boxes.tolist()[1:], 1):
        window = np.s_[top : top + height, left : left + width]
        mark = labels[window] == number
        # From the nearer of the sides, and from the nearer of the top and the bottom.
        margins = min(left, ink.shape[1] - left - width), min(top, ink.shape[0] - top - height)
        if not (
            _is_speck(mark * contrast[window])
            or _is_hole(mark, margins)
            or _is_fold_or_staple(mark, ink.shape, margins)
        ):
            return True
    return False


def _contrast(page: Page) -> Gray | None:
    """How far each point is from the paper around it. None for a page that is not plain paper."""
    zoom = _PIXELS_A_MM * _MM_AN_INCH / believable_dpi(page.size, page.dpi)
    size, colour = [max(round(side * zoom), 1) for side in page.size], page.decode_colour()
    pixels = cv2.resize(
        page.decode(min(zoom, 1)) if colour is None else colour, size, interpolation=cv2.INTER_AREA
    )
    rim = min(2 * _SHADOW_MM * _PIXELS_A_MM, min(size) // 4)  # The shadows reach into the median here.
    shades = cv2.medianBlur(pixels, 2 * _PAPER_REACH_MM * _PIXELS_A_MM + 1)[
        rim : size[1] - rim, rim : size[0] - rim
    ]
    if shades.min() < _DARKEST_PAPER or np.ptp(shades, axis=(0, 1)).max() > _WIDEST_SHADING:
        return None
    paper = cv2.copyMakeBorder(shades, rim, rim, rim, rim, cv2.BORDER_REPLICATE)
    contrast: Gray = np.atleast_3d(cv2.absdiff(pixels, paper)).max(axis=2)
    return contrast


def _without_shadows(ink: NDArray[Any]) -> NDArray[Any]:
    rim, reach = ink.copy(), min(_SHADOW_MM * _PIXELS_A_MM, min(ink.shape) // 8 + 1)
    rim[reach:-reach, reach:-reach] = 0
    labels = cv2.connectedComponents(rim)[1]
    at_edge = np.r_[labels[0], labels[-1], labels[:, 0], labels[:, -1]]
    return np.where(np.isin(labels, at_edge[at_edge > 0]), 0, ink).astype(np.uint8)


def _is_speck(contrast: Gray) -> bool:
    _, _, width, height = cv2.boundingRect((contrast > contrast.max() / 2).astype(np.uint8))
    return max(width, height) <= _SPECK_MM * _PIXELS_A_MM and max(contrast.shape) <= _SMUDGE_MM * _PIXELS_A_MM


def _is_hole(mark: NDArray[np.bool_], margins: tuple[int, int]) -> bool:
    fits = all(_HOLE_MM[0] <= side / _PIXELS_A_MM <= _HOLE_MM[1] for side in mark.shape)
    if not fits or min(margins) > _BINDING_MM * _PIXELS_A_MM:
        return False
    return bool(
        np.mean(mark == cv2.getStructuringElement(cv2.MORPH_ELLIPSE, mark.shape[::-1])) > _HOLE_LIKENESS
    )


def _is_fold_or_staple(mark: NDArray[np.bool_], page: tuple[int, ...], margins: tuple[int, int]) -> bool:
    """A thin straight line, right across the page or short and in a corner. A feeder's streak is like a fold."""
    thickness, length = sorted(
        side / _PIXELS_A_MM for side in cv2.minAreaRect(np.argwhere(mark).astype(np.int32))[1]
    )
    is_across = min(np.subtract(page, mark.shape)) <= 2 * _SHADOW_MM * _PIXELS_A_MM
    is_staple = _STAPLE_MM[0] <= length <= _STAPLE_MM[1] and max(margins) <= _BINDING_MM * _PIXELS_A_MM
    return thickness <= _STRAIGHT_MM and bool(is_across or is_staple)
