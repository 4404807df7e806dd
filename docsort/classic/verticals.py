"""The long vertical vowels of Hangeul: Ding's section 4.3.3."""

import numpy as np

from docsort.classic.components import Component
from docsort.classic.strips import HEIGHT

MIN_SLIMNESS = 2.2  # Height over width.
MIN_HEIGHT = 0.6 * HEIGHT
HEAD = 1 / 8  # Of the stroke's height.
PLAIN_SLIMNESS = 6
MAX_BARS = 2


def is_vertical_stroke(component: Component) -> bool:
    """Tall and slim, and below its head a bare stem or one with at most two bars, all on one side."""
    width, height = component.box.right - component.box.left, component.box.bottom - component.box.top
    if height < MIN_SLIMNESS * width or height < MIN_HEIGHT:
        return False
    head = round(HEAD * height)
    body = component.shape()[head:]
    if len(body) >= PLAIN_SLIMNESS * body.any(axis=0).sum():
        return True
    left, right = np.flatnonzero(body[0])[[0, -1]]
    tolerance = (right - left + 2) // 2
    on_left = body[:, : max(left - tolerance, 0)].any(axis=1)
    on_right = body[:, right + tolerance + 1 :].any(axis=1)
    bars = np.asarray(on_left | on_right)
    # Criterion 5 keeps bars away from the foot, which rules out the hooked stems of Han characters.
    if (on_left.any() and on_right.any()) or bars[-head:].any():
        return False
    return bool(np.count_nonzero(bars[1:] & ~bars[:-1]) <= MAX_BARS)
