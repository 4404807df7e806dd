"""A first look at a page's ink: how large the text is, which way its lines run and how far they lean."""

import math

import cv2
import numpy as np

from docsort.layout import raster
from docsort.layout.lines import weighted_quantile
from docsort.layout.raster import Ints, Mask
from docsort.types import Direction

_MIN_GLYPH = 4  # Pixels; smaller components are specks and dots.
_SIZE_QUANTILE = 0.6  # Components are parts of characters, so the larger ones tell the height of the line.
_LINE_TO_GLYPH = 1.2
_MAX_SKEW = 24  # Degrees.
_LEAST_PAPER = 0.09
_CLOSE_CALL = 0.3  # A log ratio.
_SLAB = 4  # Columns of the glyph map, about one character.
_LAGS = 14  # Slabs.


def is_texture(ink: Mask) -> bool:
    """Whether ink leaves no paper clear, as noise and halftone do. The densest newspaper leaves a seventh."""
    return cv2.countNonZero(raster.dilate(ink, 7, 7)) > (1 - _LEAST_PAPER) * ink.size


def text_size(stats: Ints) -> float | None:
    """The likely height of a line, from the components that could be characters or words."""
    width, height, area = stats[1:, 2:].T
    long, short = np.maximum(width, height), np.minimum(width, height)
    glyphs = (long >= _MIN_GLYPH) & (short >= 3) & (long < 12 * short) & (area > 0.15 * width * height)
    if not glyphs.any():
        return None
    # A word's box overstates its height when it leans; its area does not.
    sizes = np.sort(np.where(long < 1.5 * short, long, np.minimum(short, 1.7 * area / long))[glyphs])
    # Weighing by size counts text by its length; the cap keeps a picture from outweighing a caption.
    weights = np.minimum(sizes, 2 * sizes[len(sizes) * 3 // 4])
    return _LINE_TO_GLYPH * weighted_quantile(sizes, weights, _SIZE_QUANTILE)


def text_ink(ink: Mask, labels: Ints, stats: Ints, size: float) -> Mask:
    """The ink without frames and pictures."""
    long, short = stats[:, 2:4].max(axis=1), stats[:, 2:4].min(axis=1)
    sparse = (long > 4 * size) & ((short < 0.4 * size) | (stats[:, 4] < 0.15 * long * short))
    return ink & ~raster.select(labels, stats, (short > 4 * size) | sparse)


def glyph_map(text: Mask, size: float) -> Mask:
    """The text, reduced until characters melt into their lines."""
    return raster.resize(raster.close(text, 0.3 * size, 0.3 * size), min(1, _SLAB / size))


def direction(text: Mask, glyphs: Mask, size: float) -> Direction:
    """Lines run the way along which the ink changes least, or, in an even grid, the way of the narrower gaps."""
    padded = np.asarray(cv2.copyMakeBorder(glyphs, 3, 3, 3, 3, cv2.BORDER_CONSTANT, value=0), np.uint8)
    across_rows = cv2.norm(cv2.Sobel(raster.blur(padded, 3 * _SLAB, 1), cv2.CV_16S, 0, 1))
    across_columns = cv2.norm(cv2.Sobel(raster.blur(padded, 1, 3 * _SLAB), cv2.CV_16S, 1, 0))
    downwards = math.log((across_columns + 1) / (across_rows + 1))
    if abs(downwards) < _CLOSE_CALL:
        gap, length = 0.7 * size + 1, 4 * size + 1
        in_rows = cv2.countNonZero(raster.runs(raster.close(text, gap, 1), length, 1))
        in_columns = cv2.countNonZero(raster.runs(raster.close(text, 1, gap), 1, length))
        downwards += 0.2 * math.log((in_columns + size**2) / (in_rows + size**2))
    return Direction.VERTICAL if downwards > 0 else Direction.HORIZONTAL


def skew(glyphs: Mask) -> float:
    """The slope of the lines (dy/dx): the way along which the pattern of lines and gaps repeats best."""
    slabs = cv2.resize(glyphs, (max(1, glyphs.shape[1] // _SLAB), len(glyphs)), interpolation=cv2.INTER_AREA)
    if slabs.shape[1] < 5:
        return 0.0
    reach = _SLAB * _LAGS // 2  # Rows; more than the steepest line climbs over the longest lag.
    rows, columns = slabs.shape
    padded = np.zeros(
        [cv2.getOptimalDFTSize(side) for side in (rows + 2 * reach, columns + _LAGS)], np.float32
    )
    padded[reach : reach + rows, :columns] = slabs
    spectrum = cv2.dft(padded - cv2.blur(padded, (1, 9)))
    # The autocorrelation, by rows and by slabs. Shifts upwards are at its end.
    likeness = cv2.idft(cv2.mulSpectrums(spectrum, spectrum, 0, conjB=True), flags=cv2.DFT_REAL_OUTPUT)
    angles = np.arange(-_MAX_SKEW, _MAX_SKEW + 0.1, 0.5)
    slopes, lags = np.tan(np.radians(angles)), np.arange(1, _LAGS + 1)
    climbs = slopes[:, None] * (_SLAB * lags)
    below = np.floor(climbs).astype(np.intp)
    first, second = likeness[below, lags], likeness[below + 1, lags]
    scores = (first + (second - first) * (climbs - below)).sum(axis=1)
    return float(slopes[np.argmax(scores * (1 - np.abs(angles) / 120))])
