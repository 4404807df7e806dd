"""Runs the line detection network, which says for each cell of 4 x 4 pixels what text is there."""

import math
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

from docsort.types import Gray
from recognizer.runtime import session

WEIGHTS = Path(__file__).with_name("model") / "detector.onnx"
CELL = 4
OUTPUTS = 8
HEIGHT, LIGHT, TEXT, SEAL = 4, 5, 6, 7
"""The network's outputs. The first four are the logits of being on a spine: of a line that runs across, for
the upper and lower half of the cell, and of one that runs down, for its left and right half. Then come the
logarithm of the text's height in `UNIT`s, and the logits of light text, of any text and of a seal."""
UNIT = 14
CONTRAST_STEP = 1 / 64

Logits = NDArray[np.float32]

_STRIDE = 32  # Pixels to a cell of the network's coarsest layer.
_TILE = 448  # Cells, like the next.
_OVERLAP = 24
_GROUND = 33  # Pixels; the side of the square whose mean is taken for the ground.
_CONTRASTS = np.arcsinh((np.arange(256) - 128) / 7)
# Faint print keeps most of the 256 levels, as in a companded signal.
_COMPANDING = np.rint(128 + 127 * _CONTRASTS / np.abs(_CONTRASTS).max()).astype(np.uint8)


def predict(gray: Gray) -> Logits:
    """The network's outputs, indexed [row, column, output]. A large page goes through in tiles."""
    height, width = gray.shape
    padded = cv2.copyMakeBorder(gray, 0, -height % _STRIDE, 0, -width % _STRIDE, cv2.BORDER_REPLICATE)
    cells = contrast_cells(np.asarray(padded, np.uint8))
    tiles = [
        [_tile(cells, rows, columns) for columns in _spans(cells.shape[1])] for rows in _spans(len(cells))
    ]
    whole = tiles[0][0] if len(tiles) == len(tiles[0]) == 1 else np.vstack([np.hstack(row) for row in tiles])
    return whole[: -(-height // CELL), : -(-width // CELL)]


def _spans(cells: int) -> list[tuple[int, int]]:
    unit = _STRIDE // CELL
    step = unit * math.ceil(cells / math.ceil(cells / _TILE) / unit)
    return [(start, min(start + step, cells)) for start in range(0, cells, step)]


def _tile(cells: Gray, rows: tuple[int, int], columns: tuple[int, int]) -> Logits:
    top, left = max(rows[0] - _OVERLAP, 0), max(columns[0] - _OVERLAP, 0)
    window = np.ascontiguousarray(cells[top : rows[1] + _OVERLAP, left : columns[1] + _OVERLAP])
    logits: Logits = session(WEIGHTS).run(None, {"cells": window[None]})[0][0]
    return logits[rows[0] - top : rows[1] - top, columns[0] - left : columns[1] - left]


def contrast_cells(gray: Gray) -> Gray:
    """Each pixel's contrast to its ground, around 128, indexed [row, column, pixel of the cell]."""
    # A ratio is the same in dim light as in bright. Lifting black first keeps its noise from being magnified.
    lifted = cv2.convertScaleAbs(gray, alpha=0.75, beta=63)
    contrast = cv2.LUT(cv2.divide(lifted, cv2.blur(lifted, (_GROUND, _GROUND)), scale=128), _COMPANDING)
    rows, columns = len(gray) // CELL, gray.shape[1] // CELL
    # A cell's four pixels in one row move as one 32-bit word.
    words = np.asarray(contrast).view(np.uint32).reshape(rows, CELL, columns)
    return np.ascontiguousarray(words.transpose(0, 2, 1)).view(np.uint8)


def dequantised(cells: Gray) -> NDArray[np.float32]:
    return (cells.astype(np.float32) - 128) * np.float32(CONTRAST_STEP)
