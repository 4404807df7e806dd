"""Cuts single characters out of a strip, for the glyph and Hanja networks."""

import cv2
import numpy as np
from numpy.typing import NDArray

from recognizer.line.strips import HEIGHT, TEXT_HEIGHT, Floats

_ACROSS = (np.arange(HEIGHT, dtype=np.float32) + 0.5) / HEIGHT - 0.5
_ROOM = 1.3  # A crop's width, in widths of its character.


def typical_width(widths: Floats, is_full: NDArray[np.bool_]) -> float:
    """The median width of a line's syllables and Hanja."""
    full = sorted(widths[is_full].tolist())
    return float(full[len(full) // 2]) if full else TEXT_HEIGHT


def glyph_crops(ink: Floats, centres: Floats, widths: Floats, typical: float) -> Floats:
    """A square of ink around each centre. Condensed and wide type come out at the usual proportions."""
    spans = _ROOM * np.maximum((widths + typical) / 2, 0.92 * typical)
    columns = centres[:, None] + spans[:, None] * _ACROSS + 0.5
    padded = np.asarray(cv2.copyMakeBorder(ink, 0, 0, 1, 2, cv2.BORDER_REPLICATE), np.float32)
    columns = np.clip(columns, 0, ink.shape[1] + 1)
    before = columns.astype(np.intp)
    left, right = padded[:, before], padded[:, before + 1]
    crops = left + (right - left) * (columns - before).astype(np.float32)
    return np.ascontiguousarray(crops.transpose(1, 0, 2), np.float32)
