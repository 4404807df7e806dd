"""The sixteen types of line (section 2.2.5). This file measures a line; `line-types.toml` names it."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from recognizer.hangeul.layouts import read_table

DATA = Path(__file__).with_name("data")
_TABLE = read_table(DATA / "line-types.toml", version=1)
TYPES: dict[str, list[str]] = _TABLE["types"]
PORTS: dict[str, list[str]] = _TABLE["ports"]
_SLOPES = ("horizontal", "falling", "vertical", "rising")
_STEPS = 20
_FIFTH, _QUARTER = _STEPS // 5, _STEPS // 4


def line_type(points: Sequence[complex]) -> str:
    """The type of a polygonal line, whose points are x + iy."""
    found = _properties(points)
    return next(name for name, needed in TYPES.items() if found.issuperset(needed))


def length(points: Sequence[complex]) -> float:
    return sum(abs(end - start) for start, end in pairwise(points))


def _properties(points: Sequence[complex]) -> set[str]:
    chord = points[-1] - points[0]
    if abs(chord) > _TABLE["thresholds"]["straightness"] * length(points):
        return {f"straight {_slope(chord)}"}
    downwards = np.array(points if chord.imag >= 0 else points[::-1])
    along = np.concatenate([[0], np.abs(np.diff(downwards)).cumsum()])
    even = np.interp(np.linspace(0, along[-1], _STEPS + 1), along, downwards)
    if not chord:
        return {"closed", "elliptical"} if _is_elliptical(even[:-1]) else {"closed"}
    top, bottom = even[0], even[-1]
    sides = ((even[_QUARTER : -_QUARTER or None] - top) / (bottom - top)).imag > 0
    lean = even.mean() - (top + bottom) / 2
    return {
        "crosses its baseline" if np.count_nonzero(sides[1:] != sides[:-1]) == 1 else "keeps to one side",
        f"upper end {_slope(even[_FIFTH] - top)}",
        f"lower end {_slope(even[-1 - _FIFTH] - bottom)}",
        "leans left" if lean.real < 0 else "leans right",
        "leans up" if lean.imag < 0 else "leans down",
        "upper end on the " + ("left" if 2 * top.real < even.real.min() + even.real.max() else "right"),
    }


def _slope(step: complex) -> str:
    """Equation 3, to the nearest eighth of a turn."""
    return _SLOPES[round(cmath.phase(step) / (math.pi / 4)) % 4]


def _is_elliptical(ring: NDArray[np.complex128]) -> bool:
    """Squeeze the ring along its longer axis, then see how much its radius varies."""
    ring = ring - ring.mean()
    spread, stretch = float((np.abs(ring) ** 2).mean()), complex((ring**2).mean())
    if spread - abs(stretch) < 1e-6:
        return False
    round_ring = ring - ring.conj() * stretch / (spread + math.sqrt(spread**2 - abs(stretch) ** 2))
    radii = np.abs(round_ring) * 100 / max(np.ptp(round_ring.real), np.ptp(round_ring.imag))
    return bool(radii.var() <= _TABLE["thresholds"]["circle_variance"])
