"""Tells show-through, the print on the other side of a thin leaf, from print that is merely faint.

Both are pale, but show-through is in mirror writing, so it reads better in a mirror than as it stands.
"""

from collections.abc import Sequence

import cv2
import numpy as np

from docsort.layout.cutting import part_of, straighten
from docsort.types import Gray, Line

_FAINT = 0.33  # Of the paper's brightness.
_SAFELY_DARKER = 1.3
_TRIMMING_HEIGHT = 24
_SAMPLE_LENGTH = 8  # Text heights of a line that are tried.
_MAX_TRIED = 12  # Lines. The others go with the majority.
_MIRRORED = 0.2  # How much more confidence the mirror images must get: a line's own and the page's, added up.


def is_faint(gray: Gray, line: Line) -> bool:
    return not line.light_on_dark and 0 < _contrast(gray, line) < _FAINT


def _contrast(gray: Gray, line: Line) -> float:
    """How much darker the line's darkest ink is than its paper, as a share of the paper's brightness."""
    left, top, right, bottom = line.box
    patch = gray[top:bottom, left:right]
    darkest, lightest = cv2.minMaxLoc(patch)[:2] if patch.size else (0, 0)
    return float(lightest - darkest) / max(lightest, 1)


def without_show_through(gray: Gray, lines: Sequence[Line]) -> list[Line]:
    faint = sorted((x for x in lines if is_faint(gray, x)), key=lambda line: -line.length / line.height)
    if not faint:
        return list(lines)
    leads = _mirror_leads(gray, faint[:_MAX_TRIED])
    usual = float(np.median(leads))
    if usual > _MIRRORED / 2:  # There is show-through, so each faint line must answer for itself.
        leads += _mirror_leads(gray, faint[_MAX_TRIED:])
    mirrored = {line for line, lead in zip(faint, leads, strict=False) if lead + usual > _MIRRORED}
    kept = [line for line in lines if line not in mirrored]
    if not mirrored:
        return kept
    level = _SAFELY_DARKER * float(np.median([_contrast(gray, line) for line in mirrored]))
    return [line if line in faint or line.light_on_dark else _trimmed(gray, line, level) for line in kept]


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
