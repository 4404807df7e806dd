"""Joins a letter-spaced label, such as `성    명`, whose gap was too wide for the line detector."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from docsort.layout.cutting import straighten
from docsort.reading.readings import Reading
from docsort.types import Gray
from recognizer.hangeul.jamo import is_syllable
from recognizer.types import Character

_MAX_GAP = 5.5  # Text heights, like the next two.
_SAME_ROW = 0.3
_SAME_HEIGHT = 0.2
_BLANK = 0.3  # Of the contrast of the label's own ink. A table's rule in the gap has more.
_STRIP_HEIGHT = 32


def join_spaced_labels(gray: Gray, readings: Sequence[Reading]) -> list[Reading]:
    """A syllable that stands alone goes with the next line in its row, if that starts with a lone syllable too."""
    joined = list(readings)
    for lone in [r for r in readings if len(r.printed) == 1 and _starts_with_lone_syllable(r)]:
        options = (
            _joined(gray, lone, other)
            for other in joined
            if other is not lone and _starts_with_lone_syllable(other)
        )
        if lone in joined and (found := next(filter(None, options), None)):
            other, whole = found
            joined = [whole if reading is other else reading for reading in joined if reading is not lone]
    return joined


def _starts_with_lone_syllable(reading: Reading) -> bool:
    texts = [character.text for character in reading.characters[:2]]
    return bool(texts) and is_syllable(texts[0]) and texts[1:] in ([], [" "], [":"])


def _joined(gray: Gray, lone: Reading, other: Reading) -> tuple[Reading, Reading] | None:
    """`other` and the whole label; None unless `other` follows `lone` over blank paper."""
    line, start, height = other.line, lone.line.spine[0], other.line.height
    x, y = ((line.spine[-1] - line.spine[0]) / line.length).tolist()
    dx, dy = (line.spine[0] - start).tolist()
    offset, (first,) = dx * x + dy * y, lone.printed
    left, right = first.right, offset + other.characters[0].left
    alike = (
        abs(dx * y - dy * x) < _SAME_ROW * height and abs(lone.line.height - height) < _SAME_HEIGHT * height
    )
    if not alike or not height / 2 < right - left < _MAX_GAP * height:
        return None
    whole, step = replace(line, spine=np.vstack([start, line.spine])), height / _STRIP_HEIGHT
    strip = straighten(gray, whole, _STRIP_HEIGHT, step, 0)
    gap = strip[:, max(int((left + height / 8) / step), 0) : max(int((right - height / 8) / step), 0)]
    if not gap.size or np.ptp(gap) > _BLANK * np.ptp(strip):
        return None
    moved = [replace(c, left=c.left + offset, right=c.right + offset) for c in other.characters]
    return other, replace(other, line=whole, characters=[first, Character(" ", left, right, 1.0), *moved])
