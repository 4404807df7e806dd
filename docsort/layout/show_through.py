"""Tells show-through, the print on the other side of a thin leaf, from print that is merely faint.

Both are pale, but show-through is in mirror writing, so it reads better in a mirror than as it stands.
"""

from collections.abc import Sequence
from statistics import median

import numpy as np

from docsort.layout.contrast import FAINT, depth, line_contrast
from docsort.layout.cutting import part_of, straighten
from docsort.types import Gray, Line

_SAFELY_DARKER = 1.3
_PALE_SHARE = 0.16
_SCRAP_LENGTH = 4  # Text heights.
_TRIMMING_HEIGHT = 24
_SAMPLE_LENGTH = 8  # Text heights of a line that are tried.
_MAX_TRIED = 12  # Lines. The others are tried only if these show that the page has show-through.
_MIRRORED = 0.3  # How much more confidence mirror images must get: a line's own lead plus twice the page's.


def without_show_through(gray: Gray, lines: Sequence[Line]) -> list[Line]:
    contrasts = {line: line_contrast(gray, line) for line in lines if not line.light_on_dark}
    if not contrasts:
        return list(lines)
    mirrored = _mirrored(gray, [line for line, contrast in contrasts.items() if 0 < contrast < FAINT])
    # Scraps of show-through are too short to try in a mirror, but are far paler than the page's own print.
    level = _PALE_SHARE * median(contrasts.values())
    if mirrored:
        level = max(level, _SAFELY_DARKER * median(contrasts[line] for line in mirrored))
    kept = []
    for line in lines:
        contrast = contrasts.get(line, 1)
        is_scrap = contrast < level and line.length < _SCRAP_LENGTH * line.height
        if line not in mirrored and not is_scrap:
            may_trim = line in contrasts and contrast > max(level, FAINT) and _has_pale_end(gray, line, level)
            kept.append(_trimmed(gray, line, level) if may_trim else line)
    return kept


def _mirrored(gray: Gray, faint: Sequence[Line]) -> set[Line]:
    faint = sorted(faint, key=lambda line: -line.length / line.height)
    leads = _mirror_leads(gray, faint[:_MAX_TRIED]) if faint else [0.0]
    usual = median(leads)
    if usual > _MIRRORED / 3:  # There is show-through, so each faint line must answer for itself.
        leads += _mirror_leads(gray, faint[_MAX_TRIED:])
    return {line for line, lead in zip(faint, leads, strict=False) if lead + 2 * usual > _MIRRORED}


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


def _mirror_leads(gray: Gray, lines: Sequence[Line]) -> list[float]:
    """How much better each line reads in a mirror. Which way up the page is, is not yet known."""
    from recognizer.line import reader, strips

    views = []
    for line in lines:
        step, spare = line.height / strips.TEXT_HEIGHT, max(line.length - _SAMPLE_LENGTH * line.height, 0) / 2
        strip = straighten(
            gray, part_of(line, spare, line.length - spare), strips.HEIGHT, step, strips.MARGIN * step
        )
        views += [strip, strip[::-1, ::-1], strip[:, ::-1], strip[::-1]]
    readings = reader.read_strips([np.ascontiguousarray(view) for view in views])
    letters = [[c.confidence for c in characters if c.text != " "] for characters in readings]
    confidences = np.array([sum(each) / (len(each) + 1) for each in letters]).reshape(-1, 2, 2).max(axis=2)
    return list((confidences[:, 1] - confidences[:, 0]).tolist())
