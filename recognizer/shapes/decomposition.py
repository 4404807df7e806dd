"""The two passes put together (section 3), and their result carried back to the image's own pixels."""

from collections.abc import Callable
from dataclasses import replace
from os import PathLike

import cv2
import numpy as np
from PIL import Image, ImageOps

from recognizer.imaging.components import component_labels, connected_components
from recognizer.imaging.thresholding import binarize, stroke_width
from recognizer.shapes.contour import feature_points, first_pass
from recognizer.shapes.hull import second_pass
from recognizer.shapes.merging import without_needless_bends
from recognizer.shapes.types import Decomposition, FeaturePoint, Junction, Labels, Point, Thresholds
from recognizer.types import Gray, Mask

PAPER = Thresholds()
WORKING_SIDE = 96
WORKING_STROKE = 3
"""Pixels: the contour of a thinner stroke is too coarse to measure angles on."""
MAX_WORKING_SIDE = 512
PAPER_STROKE = 5
"""The stroke width, in pixels, that the paper's distances suit."""
MAX_ROUNDS = 8
MAX_FEATURE_POINTS = 3000
SLIVER = 6
"""Pixels: what two cuts leave between them is no part unless it is at least this large."""


def decompose(
    image: Gray | Mask | Image.Image | str | PathLike[str], thresholds: Thresholds = PAPER
) -> Decomposition:
    """Split the ink into near-convex parts that together restore it exactly.

    `image` is an 8-bit grey array, a boolean array that is true on ink, a Pillow image or an image file.
    """
    mask = _ink(image)
    left, top, width, height = cv2.boundingRect(mask.astype(np.uint8))
    labels = np.zeros(mask.shape, np.int32)
    if not width:
        return Decomposition(labels, (), ())
    crop = np.s_[top : top + height, left : left + width]
    working = _at_working_size(mask[crop])
    found = decompose_mask(working, thresholds)
    labels[crop] = _carried_back(found.labels, mask[crop])

    def placed(point: Point) -> Point:
        x, y = (point[0] + 0.5) * width / working.shape[1], (point[1] + 0.5) * height / working.shape[0]
        return left + x - 0.5, top + y - 0.5

    return _moved(replace(found, labels=labels), placed)


def decompose_mask(mask: Mask, thresholds: Thresholds = PAPER) -> Decomposition:
    """Decompose a mask that is already about `WORKING_SIDE` pixels high."""
    heavier = max(1.0, stroke_width(mask) / PAPER_STROKE)
    limits = replace(
        thresholds,
        reach=thresholds.reach * heavier,
        collinear_distance=thresholds.collinear_distance * heavier,
    )
    ink = mask.astype(np.uint8)
    points = feature_points(ink, limits)
    # Pairing is quadratic, and so many corners are texture, not writing.
    junctions = first_pass(ink, points, limits) if len(points) <= MAX_FEATURE_POINTS else []
    _cut(ink, junctions)
    for _ in range(MAX_ROUNDS):
        if not (further := second_pass(ink, limits)):
            break
        _cut(ink, further)
        junctions += further
    components = connected_components(ink)
    seeds = np.where(components.where(components.areas >= SLIVER), components.labels, 0).astype(np.int32)
    parts, junctions = without_needless_bends(_grown(seeds, mask), junctions, limits)
    return Decomposition(parts, tuple(junctions), tuple(points))


def _ink(image: Gray | Mask | Image.Image | str | PathLike[str]) -> Mask:
    if isinstance(image, str | PathLike):
        with Image.open(image) as opened:
            return _ink(ImageOps.exif_transpose(opened))
    if isinstance(image, Image.Image):
        on_white = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
        return binarize(np.asarray(on_white.convert("L")))
    if image.ndim != 2 or not image.size or image.dtype not in (bool, np.uint8):
        raise ValueError(
            f"cannot decompose an array of {image.dtype} shaped {image.shape}: "
            "pass two dimensions of 8-bit grey or of booleans, or a Pillow image"
        )
    return np.asarray(image, bool) if image.dtype == bool else binarize(np.asarray(image, np.uint8))


def _at_working_size(mask: Mask) -> Mask:
    side = max(mask.shape)
    scale = min(max(WORKING_SIDE / side, WORKING_STROKE / stroke_width(mask)), MAX_WORKING_SIDE / side)
    size = max(1, round(mask.shape[1] * scale)), max(1, round(mask.shape[0] * scale))
    if scale <= 1:
        cover = cv2.resize(mask.astype(np.uint8) * 255, size, interpolation=cv2.INTER_AREA)
    else:
        # The blur takes out the stairs of the coarser grid, which would pass for corners.
        cover = cv2.GaussianBlur(cv2.resize(mask.astype(np.uint8) * 255, size), (0, 0), scale / 2)
    return np.asarray(cover > 100, bool)


def _cut(ink: Gray, junctions: list[Junction]) -> None:
    for junction in junctions:
        corners = np.rint(junction.points).astype(np.int32)
        # Ink is 8-connected, so only a 4-connected cut parts it.
        cv2.polylines(ink, [corners], len(corners) > 2, (0,), lineType=cv2.LINE_4)


def _grown(seeds: Labels, mask: Mask) -> Labels:
    """Give each unlabelled pixel of ink to a part that it touches, and number the parts from 1."""
    labels = seeds.astype(np.float32)
    while (open_ink := mask & (labels == 0)).any():
        reached = cv2.dilate(labels, np.ones((3, 3), np.uint8))[open_ink]
        if reached.any():
            labels[open_ink] = reached
        else:
            labels[open_ink] = labels.max() + component_labels(open_ink)[open_ink]
    whole = labels.astype(np.int32)
    present = np.bincount(whole.ravel()) > 0
    present[0] = False
    return np.cumsum(present, dtype=np.int32)[whole]


def _carried_back(labels: Labels, mask: Mask) -> Labels:
    """The working image's labels on the mask's own grid, each part in one connected piece."""
    resized = cv2.resize(labels, mask.shape[::-1], interpolation=cv2.INTER_NEAREST_EXACT)
    seeds = np.where(mask, resized, 0).astype(np.int32)
    ys, xs = np.nonzero(seeds)
    numbers = seeds[ys, xs]
    for number in np.unique(numbers):
        y, x = ys[numbers == number], xs[numbers == number]
        window = seeds[y.min() : y.max() + 1, x.min() : x.max() + 1]
        pieces, _, areas, _ = connected_components(window == number)
        window[(pieces > 0) & (pieces != 1 + areas[1:].argmax())] = 0
    return _grown(seeds, mask)


def _moved(found: Decomposition, placed: Callable[[Point], Point]) -> Decomposition:
    return Decomposition(
        found.labels,
        tuple(replace(junction, points=tuple(map(placed, junction.points))) for junction in found.junctions),
        tuple(FeaturePoint(*map(placed, (f.before, f.point, f.after))) for f in found.feature_points),
    )
