"""Cuts training lines into crops of single characters, and shuffles them into batches."""

from collections.abc import Callable, Iterator
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from datasets.line.alphabet import is_han
from datasets.line.cutting import Line
from recognizer.hangeul.jamo import is_syllable
from recognizer.line.crops import glyph_crops, typical_width
from recognizer.line.strips import Floats, to_ink

BATCH = 512
PLACING_ERROR = 0.6  # Pixels between the middle of a character and its mark.
_POOL = 8  # Batches that are shuffled together, so that each holds many faces.


class Crops(NamedTuple):
    """Square pictures of characters, with one channel, and the characters themselves."""

    ink: Floats
    texts: NDArray[np.str_]


def cut(line: Line, random: Random, placing_error: float, is_wanted: Callable[[str], bool]) -> Crops:
    """The wanted characters, each cut about `placing_error` pixels off its centre, as the locator would."""
    placed = [p for p in line.placed if is_wanted(p.text)]
    is_full = np.array([is_syllable(p.text) or is_han(p.text) for p in placed], np.bool_)
    centres = np.array([(p.left + p.right) / 2 + random.gauss(0, placing_error) for p in placed], np.float32)
    widths = np.array([(p.right - p.left) * random.gauss(1, 0.04) for p in placed], np.float32)
    ink = glyph_crops(to_ink(line.strip), centres, widths, typical_width(widths, is_full))
    return Crops(ink[:, None], np.array([p.text for p in placed], np.str_))


def batches(next_line: Callable[[], Crops], random: Random) -> Iterator[Crops]:
    while True:
        lines, count = [], 0
        while count < _POOL * BATCH:
            lines.append(next_line())
            count += len(lines[-1].texts)
        ink, texts = (np.concatenate(part) for part in zip(*lines, strict=True))
        for chosen in np.reshape(random.sample(range(count), _POOL * BATCH), (_POOL, BATCH)):
            yield Crops(ink[chosen], texts[chosen])
