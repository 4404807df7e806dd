"""Runs the line detection network, which says for each cell of 4 x 4 pixels what text is there."""

import math
from itertools import product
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
_BLOCK = _STRIDE // CELL  # Cells, like the next two.
_TILE = 448
_CONTEXT = 24  # Nearer than this to the edge of its input, the network answers differently.
_PAPER_CONTRAST = 16  # Companded levels. It is a fortieth of the paper's brightness, far too faint to read.
_NOTHING = -20.0  # The logit of everything on blank paper.
_GROUND = 33  # Pixels; the side of the square whose mean is taken for the ground.
_CONTRASTS = np.arcsinh((np.arange(256) - 128) / 7)
# Faint print keeps most of the 256 levels, as in a companded signal.
_COMPANDING = np.rint(128 + 127 * _CONTRASTS / np.abs(_CONTRASTS).max()).astype(np.uint8)


def predict(gray: Gray) -> Logits:
    """The network's outputs, indexed [row, column, output].

    Wide blank margins are left out. A large page goes through in tiles.
    """
    height, width = gray.shape
    padded = cv2.copyMakeBorder(gray, 0, -height % _STRIDE, 0, -width % _STRIDE, cv2.BORDER_REPLICATE)
    cells = contrast_cells(np.asarray(padded, np.uint8))
    logits = np.full((*cells.shape[:2], OUTPUTS), _NOTHING, np.float32)
    marked = _marked_area(cells)
    cells, within = cells[marked], logits[marked]
    for rows, columns in product(_spans(len(cells)), _spans(cells.shape[1])):
        within[slice(*rows), slice(*columns)] = _tile(cells, rows, columns)
    return logits[: -(-height // CELL), : -(-width // CELL)]


def _marked_area(cells: Gray) -> tuple[slice, slice]:
    """The rows and the columns of cells that hold anything but paper, with the context that a tile gets."""
    limits = np.array(128 - _PAPER_CONTRAST), np.array(128 + _PAPER_CONTRAST)
    is_marked = cv2.bitwise_not(cv2.inRange(cells.reshape(len(cells), -1), *limits))
    left, top, width, height = cv2.boundingRect(is_marked)
    return _with_context(top, top + height), _with_context(left / CELL**2, (left + width) / CELL**2)


def _with_context(start: float, stop: float) -> slice:
    first, last = _BLOCK * math.floor(start / _BLOCK), _BLOCK * math.ceil(stop / _BLOCK)
    return slice(max(first - _CONTEXT, 0), last + _CONTEXT)


def _spans(cells: int) -> list[tuple[int, int]]:
    step = _BLOCK * math.ceil(cells / math.ceil(cells / _TILE) / _BLOCK)
    return [(start, min(start + step, cells)) for start in range(0, cells, step)]


def _tile(cells: Gray, rows: tuple[int, int], columns: tuple[int, int]) -> Logits:
    top, left = max(rows[0] - _CONTEXT, 0), max(columns[0] - _CONTEXT, 0)
    window = np.ascontiguousarray(cells[top : rows[1] + _CONTEXT, left : columns[1] + _CONTEXT])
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
