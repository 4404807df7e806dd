"""Decides where the invisible text of a line stands.

A PDF holds no words or lines: each viewer rebuilds them from where the characters are. The limits here keep
a line whole in poppler, pdfium and pdf.js, of which poppler is the most particular.
"""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median

from docsort.output.geometry import nearest_right_angle, writing_angle
from docsort.output.layer_font import width_in_ems
from docsort.types import Box, TextLine

# In text heights.
_NARROWEST_GAP = 0.2  # Below about 0.15, poppler joins two words whatever stands between them.
_NARROWEST_EM = 0.3  # Viewers take characters that nearly coincide for one doubled to look bold.
_STRAIGHT = 0.5  # Words whose middles lie this near the line's share its baseline.
_SAME_TYPE = 0.2  # Lines in one type differ by this much, with the letters that they hold.
_UNSEEN_RISE = 0.3
_KEPT_RISE = 0.45  # poppler ends a line whose baseline has moved by 0.5.
_MENDED_RISE = 1.4  # A greater rise, if pressed to the one above, would take words off their ink.

# In degrees from the nearest axis.
_STEPPED = 12  # poppler breaks a slanted word into letters, so up to here words are level, like stairs.
_NEARLY_DIAGONAL = 30

_LONGEST_STEP = 8  # Characters. Chinese and Japanese have no spaces at which to step.
_UNSPACED = re.compile("[\u3000-\u9fff]")
_LEFT_TO_RIGHT_RUN = re.compile(r"[A-Za-z\d]+(?:[.,:/-][A-Za-z\d]+)*")


@dataclass(frozen=True)
class Span:
    """Text on one baseline, in pixels: `start` and `end` are along the line, and `middle` is upwards from it.

    `continued` marks a part of a word, after which no space follows.
    """

    text: str
    start: float
    end: float
    middle: float
    continued: bool = False


@dataclass(frozen=True)
class SetLine:
    """The spans' frame is the page's, with y upwards, turned anticlockwise by `angle` degrees.

    A line that `is_whole` is one span, and so steep that poppler must be told not to break it up.
    """

    angle: float
    height: float
    spans: list[Span]
    is_whole: bool = False


def set_lines(lines: Iterable[TextLine]) -> list[SetLine]:
    """Neighbours of about one height get exactly one, since poppler keeps no others together as a paragraph."""
    runs: list[list[SetLine]] = []
    for line in map(_set_line, lines):
        if not runs or abs(line.height / _usual_height(runs[-1]) - 1) > _SAME_TYPE:
            runs.append([])
        runs[-1].append(line)
    return [replace(line, height=_usual_height(run)) for run in runs for line in run]


def _usual_height(lines: Sequence[SetLine]) -> float:
    return median(line.height for line in lines)


def _set_line(line: TextLine) -> SetLine:
    angle = writing_angle(line)
    height = _height(line, angle)
    spans = _spaced(_spans(line, angle, height), height)
    level = nearest_right_angle(angle)
    slant = (angle - level + 180) % 360 - 180
    pieces = [piece for span in spans for piece in _pieces(span, _step_length(span.text))] if slant else spans
    steps = _levelled(pieces, slant)
    is_steep = abs(slant) > _STEPPED or _rise(steps) > _MENDED_RISE * height
    # Viewers disagree on the order of a whole line that runs leftwards, so its words stay apart.
    is_whole = is_steep and not any(_runs_leftwards(word.text) for word in line.words)
    # pdfium orders the pieces of a line from left to right, even when it is upside down.
    if is_whole or level == 180:
        text, middle = " ".join(span.text for span in spans), (spans[0].middle + spans[-1].middle) / 2
        return SetLine(angle, height, [Span(text, spans[0].start, spans[-1].end, middle)], is_whole)
    if abs(slant) > _STEPPED:
        return SetLine(angle, height, spans)
    spans = _spaced(steps, height) if is_steep else _flattened(_spaced(steps, height), height)
    if level and len(spans) == 1:  # pdfium takes columns of one piece each for a row, to copy from the left.
        spans = list(_pieces(spans[0], math.ceil(len(spans[0].text) / 2)))
    return SetLine(level, height, spans)


def _height(line: TextLine, angle: float) -> float:
    """The height of the text itself, which is less than that of the box around a slanted line."""
    cos, sin = map(abs, _cos_sin(angle))

    def within(box: Box, text: str) -> float:
        across, down = box.right - box.left, box.bottom - box.top
        if _NEARLY_DIAGONAL < angle % 90 < 90 - _NEARLY_DIAGONAL:  # The box is square whatever the text.
            return (across + down) / (cos + sin) / (1 + width_in_ems(text))
        return (down * cos - across * sin) / (cos**2 - sin**2)

    tallest = max(within(word.box, word.text) for word in line.words)
    whole = within(line.box, line.text or "")
    # A slightly wrong angle upsets the height from a long line's box more than that from a word's.
    return max(whole if tallest / 2 < whole < tallest else tallest, 1)


def _spans(line: TextLine, angle: float, height: float) -> list[Span]:
    """The words, in the order in which they stand."""
    cos, sin = _cos_sin(angle)

    def span(text: str, box: Box) -> Span:
        x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
        extent = box.right - box.left if abs(cos) > abs(sin) else box.bottom - box.top
        length = (extent - height * min(abs(cos), abs(sin))) / max(abs(cos), abs(sin))
        along = x * cos - y * sin
        return Span(text, along - length / 2, along + length / 2, -x * sin - y * cos)

    spans = [span(word.text, word.box) for word in line.words]
    if any(_runs_leftwards(word.text) for word in line.words):
        spans = sorted((replace(one, text=_as_seen(one.text)) for one in spans), key=lambda one: one.start)
    middle = span("", line.box).middle
    if all(abs(one.middle - middle) < _STRAIGHT * height for one in spans):
        return [replace(one, middle=middle) for one in spans]
    return spans


def _spaced(spans: Sequence[Span], height: float) -> list[Span]:
    """Boxes from OCR may touch, overlap or be far too short; make a gap between all, and room in each."""
    spaced: list[Span] = []
    earliest = -math.inf
    for span, following in zip(spans, [*spans[1:], None], strict=True):
        gap = 0 if span.continued else _NARROWEST_GAP * height
        start = max(span.start, earliest)
        end = min(span.end, following.start - gap) if following else span.end
        end = max(end, start + _NARROWEST_EM * height * width_in_ems(span.text))
        spaced.append(replace(span, start=start, end=end))
        earliest = end + gap
    return spaced


def _step_length(word: str) -> int:
    return _LONGEST_STEP if _UNSPACED.search(word) else len(word)


def _pieces(span: Span, characters: int) -> Iterator[Span]:
    em, start = (span.end - span.start) / width_in_ems(span.text), span.start
    for at in range(0, len(span.text), characters):
        text = span.text[at : at + characters]
        end = start + em * width_in_ems(text)
        yield Span(text, start, end, span.middle, continued=at + characters < len(span.text))
        start = end


def _levelled(spans: Sequence[Span], slant: float) -> list[Span]:
    """From the frame of a slanted line to the level one."""
    cos, sin = _cos_sin(slant)
    return [
        replace(
            span,
            start=span.start * cos - span.middle * sin,
            end=span.end * cos - span.middle * sin,
            middle=(span.start + span.end) / 2 * sin + span.middle * cos,
        )
        for span in spans
    ]


def _rise(spans: Sequence[Span]) -> float:
    return max(span.middle for span in spans) - min(span.middle for span in spans)


def _flattened(spans: list[Span], height: float) -> list[Span]:
    low, high = min(span.middle for span in spans), max(span.middle for span in spans)
    rise, centre = (high - low) / height, (high + low) / 2
    share = 0 if rise < _UNSEEN_RISE else min(_KEPT_RISE / rise, 1)
    return [replace(span, middle=centre + share * (span.middle - centre)) for span in spans]


def _cos_sin(degrees: float) -> tuple[float, float]:
    return math.cos(math.radians(degrees)), math.sin(math.radians(degrees))


def _runs_leftwards(text: str) -> bool:
    return any(unicodedata.bidirectional(character) in ("R", "AL") for character in text)


def _as_seen(word: str) -> str:
    """Viewers expect Arabic and Hebrew letters from left to right, and turn them back when they copy."""
    if not _runs_leftwards(word):
        return word
    return _LEFT_TO_RIGHT_RUN.sub(lambda run: run[0][::-1], word[::-1])
