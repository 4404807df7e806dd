"""How pale a line is beside its paper."""

import cv2

from docsort.types import Gray, Line

FAINT = 0.33  # Of the paper's brightness.


def is_faint(gray: Gray, line: Line) -> bool:
    return not line.light_on_dark and 0 < line_contrast(gray, line) < FAINT


def line_contrast(gray: Gray, line: Line) -> float:
    """How much darker the line's darkest ink is than its paper, as a share of the paper's brightness."""
    left, top, right, bottom = line.box
    patch = gray[top:bottom, left:right]
    return depth(patch) if patch.size else 0


def depth(patch: Gray) -> float:
    darkest, lightest = cv2.minMaxLoc(patch)[:2]
    return float(lightest - darkest) / max(lightest, 1)
