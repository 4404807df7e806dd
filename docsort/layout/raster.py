"""Short names for the image operations of the line finder. Masks are 255 on 0; sizes are (along x, along y)."""

import cv2
import numpy as np
from numpy.typing import NDArray

from docsort.types import Gray
from recognizer.imaging.components import component_labels

Mask = NDArray[np.uint8]
Ints = NDArray[np.int32]


def _odd(length: float) -> int:
    return int(length) | 1


def _morph(image: Gray, operation: int, width: float, height: float) -> Gray:
    rectangle = cv2.getStructuringElement(cv2.MORPH_RECT, (_odd(width), _odd(height)))
    return np.asarray(cv2.morphologyEx(image, operation, rectangle))


def dilate(image: Gray, width: float, height: float) -> Gray:
    return _morph(image, cv2.MORPH_DILATE, width, height)


def erode(image: Gray, width: float, height: float) -> Gray:
    return _morph(image, cv2.MORPH_ERODE, width, height)


def close(image: Gray, width: float, height: float) -> Gray:
    """Fill the gaps shorter than the given size. On a mask, this is run-length smoothing."""
    return _morph(image, cv2.MORPH_CLOSE, width, height)


def runs(image: Gray, width: float, height: float) -> Gray:
    """Keep what holds a rectangle of the given size."""
    return _morph(image, cv2.MORPH_OPEN, width, height)


def gradient(image: Gray, width: float, height: float) -> Gray:
    """The range of grey within a rectangle of the given size."""
    return _morph(image, cv2.MORPH_GRADIENT, width, height)


def blur(image: Gray, width: float, height: float) -> Gray:
    return np.asarray(cv2.blur(image, (_odd(width), _odd(height))))


def above(image: Gray, level: Gray | float) -> Mask:
    if isinstance(level, np.ndarray):
        return np.asarray(cv2.compare(image, level, cv2.CMP_GT))
    return np.asarray(cv2.threshold(image, level, 255, cv2.THRESH_BINARY)[1])


def times(image: NDArray[np.uint8 | np.uint16], factor: float) -> Gray:
    return np.asarray(cv2.convertScaleAbs(image, alpha=factor))


def resize(image: Gray, scale: float) -> Gray:
    """Scale without aliasing. Halving, then one bilinear step, is several times faster than a general box filter."""
    size = (max(1, round(image.shape[1] * scale)), max(1, round(len(image) * scale)))
    image = halved(image, size[0])
    return image if image.shape[::-1] == size else stretch(image, size)


def halved(image: Gray, width: float) -> Gray:
    """The image, halved until one bilinear step can bring it to this width."""
    while min(image.shape) > 3 and image.shape[1] > 1.7 * width:
        even = image[: len(image) & ~1, : image.shape[1] & ~1]
        image = np.asarray(cv2.resize(even, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA))
    return image


def stretch(image: Gray, size: tuple[int, ...]) -> Gray:
    return np.asarray(cv2.resize(image, (size[0], size[1]), interpolation=cv2.INTER_LINEAR))


def transpose(image: Gray) -> Gray:
    return np.asarray(cv2.transpose(image))


def pair_columns(mask: Mask) -> Mask:
    """The mask at half its width, with ink wherever either of two neighbouring columns has some."""
    even = cv2.copyMakeBorder(mask, 0, 0, 0, 1, cv2.BORDER_CONSTANT, value=0) if mask.shape[1] % 2 else mask
    return np.asarray(np.ascontiguousarray(even).view(np.uint16) > 0).view(np.uint8) * np.uint8(255)


def components(mask: Mask) -> tuple[Ints, Ints]:
    """Each pixel's component, and each component's (left, top, width, height, area); row 0 is the ground."""
    labels = component_labels(mask)
    # Measuring runs takes a third of the time of OpenCV's own statistics, which visit every pixel.
    padded = np.asarray(cv2.copyMakeBorder(mask, 0, 0, 1, 1, cv2.BORDER_CONSTANT, value=0)).ravel()
    edges = np.flatnonzero(padded[1:] != padded[:-1]).astype(np.int32)
    y, x = np.divmod(edges[::2], mask.shape[1] + 2)
    length = edges[1::2] - edges[::2]
    owner = labels.ravel().take(edges[::2] - 2 * y).astype(np.intp)
    count = int(owner.max(initial=0)) + 1
    bounds = np.zeros((4, count), np.int32)
    bounds[:2, 1:] = max(mask.shape)
    for extreme, bound, values in zip(
        (np.minimum, np.minimum, np.maximum, np.maximum), bounds, (x, y, x + length, y + 1), strict=True
    ):
        extreme.at(bound, owner, values)
    area = np.bincount(owner, length, count).astype(np.int32)
    return np.asarray(labels), np.vstack([bounds[:2], bounds[2:] - bounds[:2], area]).T


def select(labels: Ints, stats: Ints, chosen: NDArray[np.bool_]) -> Mask:
    """The mask of the chosen components."""
    indices = np.flatnonzero(chosen[1:]) + 1
    if (stats[indices, 2] * stats[indices, 3]).sum() + 2000 * len(indices) > 3 * labels.size:
        table = np.zeros(len(stats), np.uint8)
        table[indices] = 255
        return table.take(labels)
    mask = np.zeros(labels.shape, np.uint8)
    for index, (left, top, width, height, _) in zip(indices.tolist(), stats[indices].tolist(), strict=True):
        box = np.s_[top : top + height, left : left + width]
        mask[box] |= labels[box] == index
    return mask * np.uint8(255)
