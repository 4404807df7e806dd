"""European or oriental: the three features of Ding's chapter 3, and their vote."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from docsort.classic.strips import HEIGHT, UNIT_COMPONENTS, Strip
from docsort.types import Gray

Counts = NDArray[np.int64]

SMALL_PEAK_LIMIT = 1 / 3  # Of the profile's highest peak.
BASIN_WIDTH = HEIGHT / 10
BASIN_DEPTH = 0.85  # Of the small peak.
EUROPEAN_RATIO = 0.38  # T1.
ORIENTAL_RATIO = 0.35  # T2, which the thesis leaves open.
ORIENTAL_FILL = 0.68  # Of the rows.

COMMON_MARGIN = 4  # th1.
PEAK_FACTOR = 3  # th2.
PEAK_MARGIN = 6  # th3.
PEAK_REACH = 2  # Heights on either side that count towards a peak.
MIN_LETTERS = 16  # Components of about one height.
LETTER_HEIGHTS = range(HEIGHT // 4, HEIGHT * 13 // 16 + 1)
MAX_LETTER_PEAKS = 2
ENCLOSED_LIMIT = 1 / 8  # Of the components.


class Category(StrEnum):
    EUROPEAN = "european"
    ORIENTAL = "oriental"


@dataclass(frozen=True, eq=False)
class Unit:
    """Fifty components of text and their features.

    `profile` counts the ink of each row from the top, and `fill` is the share of rows that are well inked.
    `heights` counts the components of each height, and `enclosed` is the share that lie within another's box.
    """

    strip: Strip
    profile: Counts
    small_peaks: tuple[int, ...]
    fill: float
    white_ratio: float
    heights: NDArray[np.float64]
    letter_peaks: tuple[int, ...]
    enclosed: float

    @property
    def vote(self) -> Category | None:
        return judge(self)[0]


def measure_unit(strip: Strip) -> Unit:
    profile = row_profile(strip.ink)
    boxes = np.array([component.box for component in strip.glyphs])
    heights = np.bincount(boxes[:, 3] - boxes[:, 1], minlength=HEIGHT + 1) * UNIT_COMPONENTS / len(boxes)
    top, bottom = small_peak(profile), small_peak(profile[::-1])
    return Unit(
        strip,
        profile,
        small_peaks=(*([] if top is None else [top]), *([] if bottom is None else [HEIGHT - 1 - bottom])),
        fill=float(np.mean(profile >= np.percentile(profile, 75) / 2)),
        white_ratio=white_black_ratio(profile),
        heights=heights,
        letter_peaks=letter_peaks(heights),
        enclosed=count_enclosed(boxes) / len(boxes),
    )


def judge(unit: Unit) -> tuple[Category | None, str]:
    """Section 3.4: a unit's vote, and the feature that settled it."""
    # Sans-serif and blackletter ascenders leave a low shelf in the profile rather than a peak.
    ascenders = bool(unit.small_peaks) or unit.fill < ORIENTAL_FILL
    if ascenders and unit.white_ratio >= EUROPEAN_RATIO:
        return Category.EUROPEAN, "projection profile"
    if not ascenders and unit.white_ratio <= ORIENTAL_RATIO:
        return Category.ORIENTAL, "projection profile"
    if not unit.letter_peaks:
        return Category.ORIENTAL, "component heights"
    if len(unit.letter_peaks) > MAX_LETTER_PEAKS:
        return None, "component heights"
    if unit.enclosed > ENCLOSED_LIMIT:
        return Category.ORIENTAL, "enclosed components"
    return Category.EUROPEAN, "component heights"


def majority(votes: Sequence[Category | None]) -> Category | None:
    """Section 3.5.2; None for a tie."""
    lead = votes.count(Category.EUROPEAN) - votes.count(Category.ORIENTAL)
    if lead == 0:
        return None
    return Category.EUROPEAN if lead > 0 else Category.ORIENTAL


def row_profile(ink: Gray) -> Counts:
    return np.asarray(np.count_nonzero(ink, axis=1), np.int64)


def small_peak(profile: Counts) -> int | None:
    """Section 3.3.1: the row of the low peak that ascenders leave above a basin, in the first third."""
    edge = HEIGHT // 3 - 1
    for row in range(edge):
        if profile[row] < profile[: row + 2].max():
            continue
        if profile[row] > SMALL_PEAK_LIMIT * profile.max() or edge - row < BASIN_WIDTH:
            return None
        basin = row + int(profile[row : edge + 1].argmin())
        if basin - row > BASIN_WIDTH / 2 and profile[basin] < BASIN_DEPTH * profile[row]:
            return row
    return None


def main_peaks(profile: Counts) -> tuple[int, int]:
    """The fullest row of the upper half and of the lower half."""
    half = HEIGHT // 2
    return int(profile[:half].argmax()), half + int(profile[half:].argmax())


def white_black_ratio(profile: Counts) -> float:
    """Equations 6 to 8: the white under the chord between the two main peaks, over all the black."""
    upper, lower = main_peaks(profile)
    trapezium = (profile[upper] + profile[lower]) * (lower - upper + 1) / 2
    return float((trapezium - profile[upper : lower + 1].sum()) / profile.sum())


def letter_peaks(heights: NDArray[np.float64]) -> tuple[int, ...]:
    """Section 3.3.2: the prominent peaks at the heights of European letters."""
    if _with_neighbours(heights)[LETTER_HEIGHTS].max() < MIN_LETTERS:
        return ()
    return tuple(peak for peak in prominent_peaks(heights) if peak in LETTER_HEIGHTS)


def _with_neighbours(heights: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray(np.convolve(heights, np.ones(2 * PEAK_REACH + 1), "same"), np.float64)


def prominent_peaks(heights: NDArray[np.float64]) -> list[int]:
    """Equations 9 to 12: the heights that far more components share than is usual."""
    present = heights[heights > 0]
    average = present.mean()
    common = present[present < min(2 * average, average + COMMON_MARGIN)].mean()
    # With only one or two heights in use, the peaks are the average and could never stand out from it.
    bar = min(max(PEAK_FACTOR * common, average + PEAK_MARGIN), MIN_LETTERS)
    if heights.max() < bar:
        crowded = np.where(heights > min(average, common + 2), heights, 0)
        heights = _with_neighbours(crowded) * (crowded > 0)
    rows = np.flatnonzero(heights >= bar)
    # Round letters overshoot flat ones, so neighbouring heights are one peak.
    runs = np.split(rows, np.flatnonzero(np.diff(rows) > PEAK_REACH) + 1)
    return [int(run[heights[run].argmax()]) for run in runs if len(run)]


def count_enclosed(boxes: NDArray[np.int32]) -> int:
    """Section 3.3.3: how many (left, top, right, bottom) boxes lie within another."""
    inner, outer = boxes[:, None], boxes[None]
    within = (outer[..., :2] <= inner[..., :2]).all(axis=2) & (inner[..., 2:] <= outer[..., 2:]).all(axis=2)
    return int((within.sum(axis=1) > 1).sum())
