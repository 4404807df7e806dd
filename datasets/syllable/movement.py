"""Turns the strokes that a writer intends into those that a fast hand leaves.

A hand takes nearly as long for a short move as for a long one, and its inertia smooths the whole path, in the air
as on the paper. So small features shrink to a wiggle, and each stroke bends towards the next.
"""

from collections.abc import Collection, Sequence
from random import Random

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

DURATION_POWER = 0.4
"""A move takes its length to this power."""
SAMPLES_A_MOVE = 8
INERTIA = (0.18, 0.42)
"""The time over which the path is smoothed, in mean moves."""
LONGEST_LIGATURE = 0.45
"""In syllable heights. A longer one would be a stroke of its own, and change the reading."""


def in_one_movement(
    strokes: Sequence[Sequence[complex]], lifted_before: Collection[int], rng: Random
) -> list[NDArray[np.complex128]]:
    """The pen is lifted cleanly before the strokes whose indices are given, and late or not at all elsewhere."""
    corners = np.concatenate(strokes)
    lengths = np.abs(np.diff(corners))
    durations = lengths**DURATION_POWER + 0.01
    times = np.append(0, durations.cumsum()) * SAMPLES_A_MOVE / durations.mean()
    clock = np.arange(0, times[-1] + 1)
    smoothing = SAMPLES_A_MOVE * rng.uniform(*INERTIA)
    path = gaussian_filter1d(np.interp(clock, times, corners), smoothing, mode="nearest")

    on_paper, dragging = np.ones(len(clock), np.bool_), rng.uniform(0, 0.7)
    for index, move in enumerate(np.cumsum([len(stroke) for stroke in strokes[:-1]]) - 1, 1):
        start, duration = times[move], times[move + 1] - times[move]
        if index in lifted_before:
            late, early = 0.0, 0.0
        elif lengths[move] < LONGEST_LIGATURE and rng.random() < dragging:
            continue
        else:
            late, early = rng.uniform(0, 0.3), rng.uniform(0, 0.15)
        on_paper[(clock > start + late * duration) & (clock < start + (1 - early) * duration)] = False
    changes = np.flatnonzero(np.diff(on_paper)) + 1
    return list(np.split(path, changes)[::2])
