"""Tells show-through, the print on the other side of a thin leaf, from print that is merely faint.

Both are pale, but show-through is in mirror writing, which a small network has learnt to tell.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from docsort.layout.contrast import FAINT, depth, line_contrast
from docsort.layout.cutting import cut_line, part_of, straighten
from docsort.types import Gray, Line
from recognizer.runtime import run_end_to_end

WEIGHTS = Path(__file__).with_name("model") / "mirror.onnx"
_SAFELY_DARKER = 1.3
_PALE_SHARE = 0.16
_SCRAP_LENGTH = 4  # Text heights.
_TRIMMING_HEIGHT = 24
_STRIP_HEIGHT, _STRIP_MARGIN, _FRAME_WIDTH = 32, 0.115, 8  # As the network was trained.
_MIRRORED = 0.6  # Log-odds. Losing pale print is worse than keeping a ghost.


def without_show_through(gray: Gray, lines: Sequence[Line]) -> list[Line]:
    contrasts = {line: line_contrast(gray, line) for line in lines if not line.light_on_dark}
    if not contrasts:
        return list(lines)
    mirrored = mirrored_lines(gray, [line for line, contrast in contrasts.items() if 0 < contrast < FAINT])
    # Scraps of show-through are too short to try in a mirror, but are far paler than the page's own print.
    level = _PALE_SHARE * float(np.median(list(contrasts.values())))
    if mirrored:
        level = max(level, _SAFELY_DARKER * float(np.median([contrasts[line] for line in mirrored])))
    kept = []
    for line in lines:
        contrast = contrasts.get(line, 1)
        is_scrap = contrast < level and line.length < _SCRAP_LENGTH * line.height
        if line not in mirrored and not is_scrap:
            may_trim = line in contrasts and contrast > max(level, FAINT) and _has_pale_end(gray, line, level)
            kept.append(_trimmed(gray, line, level) if may_trim else line)
    return kept


def mirrored_lines(gray: Gray, faint: Sequence[Line]) -> set[Line]:
    """A short line says little by itself, so the page's other faint lines have a say too."""
    if not faint:
        return set()
    odds = [_mirror_odds(gray, line) for line in faint]
    usual = np.average(odds, weights=[line.length / line.height for line in faint])
    return {line for line, own in zip(faint, odds, strict=True) if (own + usual) / 2 > _MIRRORED}


def _mirror_odds(gray: Gray, line: Line) -> float:
    """The log-odds of mirror writing, whichever way up. It is a mean, so it does not grow with the line's length."""
    strip = cut_line(gray, line, _STRIP_HEIGHT, _STRIP_MARGIN)
    (scores,), (_, middle, _) = run_end_to_end(WEIGHTS, [strip, strip[:, ::-1]], _FRAME_WIDTH)
    return float(scores[middle:].mean() - scores[:middle].mean())


def _has_pale_end(gray: Gray, line: Line, level: float) -> bool:
    reach = line.height / 2
    squares = (
        gray[max(int(y - reach), 0) : int(y + reach), max(int(x - reach), 0) : int(x + reach)]
        for x, y in (line.spine[0].tolist(), line.spine[-1].tolist())
    )
    return any(square.size and depth(square) < level for square in squares)


def _trimmed(gray: Gray, line: Line, level: float) -> Line:
    """A real line without the show-through that continues it at either end."""
    step = line.height / _TRIMMING_HEIGHT
    strip = straighten(gray, line, _TRIMMING_HEIGHT, step, 0)
    dark = np.flatnonzero(strip.min(axis=0) < (1 - level) * strip.max(axis=0))
    return part_of(line, dark[0] * step, (dark[-1] + 1) * step) if len(dark) else line
