"""Clears the specks that a black-and-white scan makes of a shaded cell, which would be read as dots and quotes."""

from collections.abc import Sequence

import numpy as np

from docsort.types import Gray, Line
from recognizer.imaging.components import connected_components

_SPECK = 0.013  # Square text heights. A full stop is larger.
_MANY = 10  # Specks for each text height of a line's length. Thin type, when broken, has fewer.


def without_specks(gray: Gray, lines: Sequence[Line]) -> Gray:
    sample = gray[::8, ::8]
    if ((sample > 0) & (sample < 255)).any():
        return gray
    cleared = gray.copy()
    for line in (line for line in lines if not line.light_on_dark):
        left, top, right, bottom = np.add(line.box, np.array([-1, -1, 1, 1]) * round(line.height / 2)).clip(0)
        if not (patch := cleared[top:bottom, left:right]).size:
            continue
        marks = connected_components(patch < 128, connectivity=4)
        is_speck = marks.areas < _SPECK * line.height**2
        if is_speck.sum() > _MANY * (line.length / line.height + 1):
            patch[marks.where(is_speck)] = 255
    return cleared
