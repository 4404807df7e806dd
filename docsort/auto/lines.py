"""The scripts and the turn of single lines."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from docsort.auto import network
from docsort.auto.evidence import weigh
from docsort.auto.glyphs import FRAME_WIDTH, SCRIPTS, TEXT, TEXT_HEIGHT, Glyph
from docsort.types import Floats, Gray, Line, Script

_LINES_AT_ONCE = 8


class LineEvidence(NamedTuple):
    """What one line shows, whatever the rest of its page does. Amounts are lengths, in text heights.

    `letters` has the sure letters of each script: Han characters are `Hani`, kana `Jpan` and Hangeul `Kore`.
    `turns` has the log-likelihood that the glyphs lie 0 to 3 quarter turns anticlockwise, when the line is laid
    with its spine from left to right.
    """

    letters: dict[Script, float]
    figures: float
    clutter: float
    turns: Floats


def line_evidence(gray: Gray, lines: Sequence[Line]) -> list[LineEvidence]:
    found, unit = [], FRAME_WIDTH / TEXT_HEIGHT
    for start in range(0, len(lines), _LINES_AT_ONCE):
        strips = [network.strip_of(gray, line) for line in lines[start : start + _LINES_AT_ONCE]]
        for frames in network.run(strips):
            evidence = weigh([frames])
            sure, clutter = evidence.sure.tolist(), float(evidence.seen[Glyph.CLUTTER])
            letters = {script: unit * sure[glyph] for glyph, script in SCRIPTS.items()}
            turns = np.asarray(evidence.turns[TEXT].sum(axis=0))
            found.append(LineEvidence(letters, unit * sure[Glyph.NEUTRAL], unit * clutter, turns))
    return found
