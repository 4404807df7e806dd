"""Finds the lines to sample at the least cost: by projection profiles, and by the line detector if those fail."""

from itertools import islice

import numpy as np

from docsort.auto import sampling
from docsort.auto.glyphs import TEXT
from docsort.auto.sample import ROUNDS, Sample, sample_lines
from docsort.layout import Layout
from docsort.layout.contrast import is_faint
from docsort.layout.profiles import find_most_lines
from docsort.layout.show_through import mirrored_lines
from docsort.types import Direction, Gray, Page

_FIRST_SIDE = 1400  # Pixels on the long side; ordinary print is then about 16 pixels high.
_BLANK = 14  # Grey levels between the lightest and the darkest pixel.
_SMALL_TEXT = 14  # Pixels. Below this the page is decoded again, larger, if it has more to give.
_GOOD_TEXT = 24
_CLOSER_SIDE = 3500  # For the line detector, which picks its own scale.
_SURE = 0.97
_PLAIN_YIELD, _LEAST_YIELD = 0.6, 0.25
_PROSE_LINES = 3
_WORDY = 3.5  # Text heights. Lines found across a table are shorter than this.


def sample_page(page: Page) -> Sample | None:
    """None when the page has nothing like a line."""
    gray = page.decode(min(1.0, _FIRST_SIDE / max(page.size)))
    if np.ptp(gray[::16]) < _BLANK and np.ptp(gray) < _BLANK:  # Some rows mostly tell, and sooner.
        return None
    quick = sample_lines(*_quick_lines(page, gray), ROUNDS[:-1])
    return quick if quick and _is_plain(quick) else sample_layout(*_detected_lines(page))


def sample_layout(gray: Gray, layout: Layout) -> Sample | None:
    """A sample of the lines that the line detector found, of those that run in the page's main direction.

    The columns of a table of figures pass for lines too. If they leave the turn in doubt, the lines across are asked.
    """
    samples = []
    for direction in sorted(Direction, key=lambda direction: direction is not layout.direction):
        lines = tuple(line for line in layout.lines if line.runs_down == (direction is Direction.VERTICAL))
        if sample := sample_lines(gray, layout._replace(lines=lines, direction=direction)):
            samples.append(sample)
            if sample.turn_confidence >= _SURE:
                break
    return max(samples, key=lambda sample: sample.evidence.sure[TEXT].sum(), default=None)


def _quick_lines(page: Page, gray: Gray) -> tuple[Gray, Layout]:
    layout, scale = find_most_lines(gray), gray.shape[1] / page.size[0]
    if layout.lines and layout.text_size < _SMALL_TEXT and scale < 0.9:
        gray = page.decode(min(1.0, scale * _GOOD_TEXT / layout.text_size))
        layout = layout.scaled(gray.shape[1] / page.size[0] / scale)
    return gray, layout


def _detected_lines(page: Page) -> tuple[Gray, Layout]:
    from docsort.layout.detector import detect_most_lines

    gray = page.decode(min(1.0, _CLOSER_SIDE / max(page.size)))
    return gray, detect_most_lines(gray)


def _is_plain(sample: Sample) -> bool:
    """Whether better lines would not change the answer. Binder holes make few lines."""
    evidence = sample.evidence
    long_lines = (line for line in sample.layout.lines if line.length > sampling.PIECE_LENGTH * line.height)
    # Handwriting is hard to make out in the best of lines, and a sure answer can bear some blur or pictures.
    is_legible = evidence.is_handwritten or (
        sample.turn_confidence >= _SURE
        and evidence.text_yield >= (_LEAST_YIELD if sample.confidence >= _SURE else _PLAIN_YIELD)
    )
    is_usual = sample.rotate == 0 and not sample.turn_scores.argmax()
    return bool(
        sample.has_letters
        and is_legible
        and (is_usual or np.mean([piece.length / piece.height for piece in sample.pieces]) >= _WORDY)
        and len(list(islice(long_lines, _PROSE_LINES))) == _PROSE_LINES
        and not mirrored_lines(sample.gray, [p for p in sample.pieces[:12:2] if is_faint(sample.gray, p)])
    )
