"""The script of single lines."""

from collections.abc import Sequence

from docsort.auto import network, verdict
from docsort.auto.evidence import weigh
from docsort.auto.glyphs import Glyph
from docsort.layout import part_of
from docsort.types import Gray, Line, Script

_LINE_SAMPLE = 16  # Text heights of a line that are looked at.
_LINES_AT_ONCE = 16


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
