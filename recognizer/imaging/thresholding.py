"""From the grey image of one syllable to a clean mask of its ink."""

import cv2
import numpy as np

from recognizer.imaging.components import connected_components
from recognizer.types import Gray, Mask

MIN_CONTRAST = 40
"""Grey levels between ink and ground below which the image counts as empty."""
MAX_SIDE = 512
SPECK_SHARE = 0.01
"""A component is noise when it holds less than this share of the ink."""
SPECK_REACH = 0.15
PINHOLE = 0.25
"""A hole is noise when its area is less than this many squared stroke widths."""
NOISY_SPECKS = 12
MARGIN = 2


def dark_on_light(gray: Gray) -> Gray:
    """The image, inverted if its border says that the ground is the darker tone."""
    if gray.ndim != 2 or gray.dtype != np.uint8 or not gray.size:
        raise ValueError(f"expected an 8-bit grey image, not an array of {gray.dtype} shaped {gray.shape}")
    border = np.concatenate([gray[0], gray[-1], gray[:, 0], gray[:, -1]])
    middle = (int(gray.min()) + int(gray.max())) / 2
    # In a tight crop the border may be mostly ink (ㅁ), so the whole image has to agree.
    if (border < middle).mean() > 0.75 and (gray < middle).mean() > 0.5:
        return np.invert(gray)
    return gray


def ink_level(gray: Gray) -> float | None:
    """The grey level that parts dark ink from its ground; None when there is no ink."""
    level, _ = cv2.threshold(gray, 0, 255, cv2.THRESH_OTSU)
    dark = gray <= level
    if dark.all() or not dark.any():
        return None
    ink, ground = float(gray[dark].mean()), float(gray[~dark].mean())
    # Otsu's level is anywhere in the gap of a two-tone image; resampled edges need its middle.
    return max(level, (ink + ground) / 2) if ground - ink >= MIN_CONTRAST else None


def binarize(gray: Gray) -> Mask:
    """The ink, pixel for pixel, with nothing cleaned away."""
    gray = dark_on_light(gray)
    level = ink_level(gray)
    return np.zeros(gray.shape, bool) if level is None else gray <= level


def stroke_width(mask: Mask) -> float:
    """The mean width of the strokes in pixels, from the area and the length of the outline."""
    outlines, _ = cv2.findContours(mask.astype(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
    length = sum(cv2.arcLength(outline, closed=True) for outline in outlines)
    return max(1.0, 2 * int(mask.sum()) / max(length, 4.0))


def normalize(gray: Gray, size: int) -> Mask:
    """The ink without noise, centred in a square of `size` pixels with its proportions kept."""
    square = np.zeros((size, size), bool)
    gray = _denoised(dark_on_light(gray))
    level = ink_level(gray)
    if level is None:
        return square
    ink = _without_specks(gray <= level)
    left, top, width, height = cv2.boundingRect(ink.astype(np.uint8))
    if not width:
        return square
    scale = (size - 2 * MARGIN) / max(width, height)
    shape = max(1, round(width * scale)), max(1, round(height * scale))
    crop = np.s_[top : top + height, left : left + width]
    if scale >= 1:
        scaled = cv2.resize(gray[crop], shape, interpolation=cv2.INTER_CUBIC) <= level
    else:
        # Hairlines narrower than a pixel of the result need a lower bar to survive.
        cover = cv2.resize(ink[crop].astype(np.float32), shape, interpolation=cv2.INTER_AREA)
        scaled = cover >= min(0.5, 0.3 * stroke_width(ink) * scale)
    x, y = (size - shape[0]) // 2, (size - shape[1]) // 2
    square[y : y + shape[1], x : x + shape[0]] = scaled
    return _without_pinholes(_without_specks(square, SPECK_SHARE / 3))


def _denoised(gray: Gray) -> Gray:
    """The image at a workable size, median-filtered if it is peppered with specks."""
    if (shrink := MAX_SIDE / max(gray.shape)) < 1:
        shape = max(1, round(gray.shape[1] * shrink)), max(1, round(gray.shape[0] * shrink))
        gray = np.asarray(cv2.resize(gray, shape, interpolation=cv2.INTER_AREA), np.uint8)
    _, ink = cv2.threshold(gray, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)
    if (connected_components(np.asarray(ink, np.uint8)).areas[1:] <= 2).sum() > NOISY_SPECKS:
        return np.asarray(cv2.medianBlur(gray, 3), np.uint8)
    return gray


def _without_specks(mask: Mask, share: float = SPECK_SHARE) -> Mask:
    """Drop the small components, except those among the strokes, which may be the dot of ㅎ or a broken line."""
    components = connected_components(mask)
    areas = components.areas / max(1, int(mask.sum()))
    keep = areas >= share
    keep[0] = False
    if keep[1:].all() or not keep.any():
        return mask
    return components.where(keep | (components.near(keep, SPECK_REACH) & (areas >= share / 4)))


def _without_pinholes(mask: Mask) -> Mask:
    holes = connected_components(~mask, connectivity=4)
    return mask | holes.where(holes.areas < PINHOLE * stroke_width(mask) ** 2)
