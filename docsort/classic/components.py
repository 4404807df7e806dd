"""Eight-connected components and their holes, from one tracing of the contours (Ding, 4.3.1)."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import cv2
import numpy as np
from numpy.typing import NDArray

from docsort.types import Box, Gray

Contour = NDArray[np.int32]
"""Every (x, y) pixel of a closed outline, shaped (n, 1, 2)."""

SPECK_OUTLINE = 8  # Pixels; a shorter outline is dust, or a pinhole.


@dataclass(eq=False, slots=True)
class Component:
    box: Box
    outline: Contour
    holes: list[Contour] = field(default_factory=list)
    holds_ink: bool = False

    def shape(self) -> NDArray[np.bool_]:
        """The pixels of the box that lie within the outline."""
        left, top, right, bottom = self.box
        canvas = np.zeros((bottom - top, right - left), np.uint8)
        cv2.drawContours(canvas, [self.outline], 0, 1, cv2.FILLED, offset=(-left, -top))
        return canvas.view(np.bool_)


def find_components(ink: Gray) -> list[Component]:
    """From left to right."""
    contours, hierarchy = cv2.findContours(ink, cv2.RETR_TREE, cv2.CHAIN_APPROX_NONE)
    if not contours:
        return []
    parents: list[int] = hierarchy[0, :, 3].tolist()
    found: dict[int, Component] = {}
    # A contour is listed after the one around it, and outlines and holes alternate.
    for index, (traced, parent) in enumerate(zip(contours, parents, strict=True)):
        if len(traced) < SPECK_OUTLINE:
            continue
        contour = np.asarray(traced, np.int32)
        if parent in found:
            found[parent].holes.append(contour)
            continue
        found[index] = Component(box_of(contour), contour)
        if parent >= 0 and parents[parent] in found:
            found[parents[parent]].holds_ink = True
    return sorted(found.values(), key=lambda component: component.box)


def box_of(contour: Contour) -> Box:
    left, top, width, height = cv2.boundingRect(contour)
    return Box(left, top, left + width, top + height)


def bounds(components: Sequence[Component]) -> Box:
    lefts, tops, rights, bottoms = zip(*(component.box for component in components), strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))
