"""The scripts and the turn of single lines."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from docsort.auto import network, verdict
from docsort.auto.evidence import weigh
from docsort.auto.glyphs import FRAME_WIDTH, TEXT_HEIGHT, Glyph
from docsort.layout import part_of
from docsort.types import Floats, Gray, Line, Script

_LINE_SAMPLE = 16  # Text heights of a line that are looked at.
_LINES_AT_ONCE = 8
_EAST_ASIAN = {Glyph.HAN: Script.HAN, Glyph.KANA: Script.JAPANESE, Glyph.HANGEUL: Script.KOREAN}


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
            amounts = verdict.amounts(evidence) | {
                script: sure[glyph] for glyph, script in _EAST_ASIAN.items()
            }
            letters = {script: unit * amount for script, amount in amounts.items()}
            turns = np.asarray(evidence.turns[Glyph.NEUTRAL :].sum(axis=0))
            found.append(LineEvidence(letters, unit * sure[Glyph.NEUTRAL], unit * clutter, turns))
    return found


def line_scripts(gray: Gray, lines: Sequence[Line]) -> list[Script | None]:
    """The script of each line of an upright page; None for figures, signs and what is not text."""
    settings, scripts = verdict.calibration(), []
    for start in range(0, len(lines), _LINES_AT_ONCE):
        batch = lines[start : start + _LINES_AT_ONCE]
        heads = [part_of(line, 0, min(line.length, _LINE_SAMPLE * line.height)) for line in batch]
        for frames in network.run([network.strip_of(gray, head) for head in heads]):
            evidence = weigh([frames])
            odds = verdict.probabilities(evidence, settings)
            script = verdict.script_of(evidence, max(odds, key=odds.__getitem__), settings)
            scripts.append(script if evidence.letters > max(1.5, evidence.seen[Glyph.CLUTTER]) else None)
    return scripts
