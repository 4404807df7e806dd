"""Rejoins Hanja that the locator took for two or three characters.

The halves of many Hanja are characters themselves (嘔 is 口 and 區), so the locator cannot always tell. The Hanja
network knows which wholes exist.
"""

import math
from statistics import median

import numpy as np

from recognizer.line import networks
from recognizer.line.crops import glyph_crops
from recognizer.line.hanja import common_classes, korean_classes
from recognizer.line.strips import Floats
from recognizer.types import Character

_SPAN = (0.75, 1.3)  # Of the pieces together, in widths of the line's Hanja.
_SNUG = 1.15  # A wider run that already holds the Hanja is that Hanja and a real mark beside it.
_REAL_MARK = 0.25  # Unless the two are less probable than this.
_MIN_PROBABILITY = 0.8


def rejoin_hanja(line: list[Character], ink: Floats) -> list[Character]:
    """The line with each run of pieces replaced by the Hanja that they make, where that is the likelier reading."""
    widths = [c.right - c.left for c in line if "一" <= c.text <= "鿿"]
    if len(widths) < 2:
        return line
    typical = median(widths)
    runs = [
        (start, end)
        for start in range(len(line) - 1)
        for end in range(start + 2, min(start + 3, len(line)) + 1)
        if _SPAN[0] < (line[end - 1].right - line[start].left) / typical < _SPAN[1]
        and all(c.text != " " for c in line[start:end])
    ]
    if not runs:
        return line
    lefts, rights = np.array([(line[start].left, line[end - 1].right) for start, end in runs], np.float32).T
    crops = glyph_crops(ink, (lefts + rights) / 2, rights - lefts, typical)
    (is_han, _), (classes, seen) = networks.classify_glyphs(crops), networks.name_hanja(crops)
    best = common_classes(korean_classes()[classes[:, 0]])
    probabilities = (seen[:, 0] * is_han * (best != networks.UNKNOWN_CLASS)).tolist()

    pieces: list[Character | None] = list(line)
    for i in sorted(range(len(runs)), key=lambda i: -probabilities[i]):
        start, end = runs[i]
        apart = math.prod(c.confidence for c in line[start:end])
        if probabilities[i] > max(_MIN_PROBABILITY, apart) and pieces[start:end] == line[start:end]:
            text = networks.alphabet().glyph_classes[best[i]]
            has_room_for_a_mark = rights[i] - lefts[i] >= _SNUG * typical and apart > _REAL_MARK
            if not (has_room_for_a_mark and any(c.text == text for c in line[start:end])):
                whole = Character(text, line[start].left, line[end - 1].right, probabilities[i])
                pieces[start:end] = [whole, *[None] * (end - start - 1)]
    return [piece for piece in pieces if piece]
