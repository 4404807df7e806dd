"""Connected-component labelling."""

from typing import NamedTuple, cast

import cv2
import numpy as np
from numpy.typing import NDArray

from recognizer.types import Gray, Mask

_FEW_PIXELS = 130_000
"""Below this many, 16-bit labels cannot overflow, and OpenCV takes half the time."""


class Components(NamedTuple):
    """Row 0 of `boxes` (left, top, width, height), `areas` and `centres` (x, y) is the ground's."""

    labels: NDArray[np.integer]
    boxes: NDArray[np.int32]
    areas: NDArray[np.int32]
    centres: NDArray[np.float64]

    def where(self, chosen: Mask) -> Mask:
        """The pixels of the rows that are `chosen`."""
        return chosen.take(self.labels)

    def near(self, chosen: Mask, reach: float) -> Mask:
        """Which components centre within the box around the `chosen`, grown by `reach` times its longer side."""
        boxes = self.boxes[chosen]
        low, high = boxes[:, :2].min(axis=0), (boxes[:, :2] + boxes[:, 2:]).max(axis=0)
        reach *= (high - low).max()
        within: Mask = ((self.centres > low - reach) & (self.centres < high + reach)).all(axis=1)
        within[0] = False
        return within


def connected_components(mask: Gray | Mask, connectivity: int = 8) -> Components:
    _, labels, stats, centres = cv2.connectedComponentsWithStats(
        mask.view(np.uint8),
        connectivity=connectivity,
        ltype=cv2.CV_16U if mask.size < _FEW_PIXELS else cv2.CV_32S,
    )
    stats = np.asarray(stats, np.int32)
    return Components(
        cast("NDArray[np.integer]", labels), stats[:, :4], stats[:, 4], np.asarray(centres, np.float64)
    )


def component_labels(mask: Gray | Mask, connectivity: int = 8) -> NDArray[np.int32]:
    """Each pixel's component, from 1, or 0 for the ground. Leaving out the statistics saves most of the time."""
    return np.asarray(cv2.connectedComponents(mask.view(np.uint8), connectivity=connectivity)[1], np.int32)
