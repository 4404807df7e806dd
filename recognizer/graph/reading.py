"""Reading a line: its pieces are grouped into the syllables that the graph engine reads most cheaply."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from recognizer.graph.engine import analyse, candidates
from recognizer.graph.pieces import WIDEST, Strip, cut_into_pieces
from recognizer.hangeul.layouts import letters_of
from recognizer.types import Character, Gray

UNREAD = "\N{REPLACEMENT CHARACTER}"
"""Stands for a run of anything but Hangeul, full stops and commas."""

# Shares of the text's height.
NARROWEST, SHORTEST = 0.5, 0.62
USUAL_WIDTH = 0.85
MARK_SIZE = 0.36
MIN_SPACE, SPACE_OVER_USUAL = 0.22, 0.16
STEM_BEARING = 0.08
"""The blank that type leaves after a bare stem, as in 이, beyond what it leaves after 아 or 으."""
WIDEST_GAP = 0.35
"""Between the jamo of one syllable."""

_STEMS = frozenset("ㅐㅒㅓㅔㅕㅖㅣ")

MAX_PIECES = 5
# Costs on the scale of `costs.toml`, for one height of the line's length.
UNREAD_COST = 33.0
HOPED_COST = 14.0
"""Assumed for a span until it is read. Only spans on the cheapest path are read, which saves most of them."""
ODD_WIDTH_COST = 40.0
CUT_COST = 2.0


@dataclass(frozen=True)
class _Span:
    """The pieces from `first` up to `last`; `character` is None until they have been read."""

    first: int
    last: int
    cost: float
    character: Character | None = None


def read_line(gray: Gray) -> list[Character]:
    """The characters of one horizontal line of print, with a space for each gap between words."""
    strip = cut_into_pieces(gray)
    if strip is None:
        return []
    count = len(strip.pieces)
    ending: list[list[_Span]] = [[]] + [_spans(strip, last) for last in range(1, count + 1)]
    while unread := [span for span in _cheapest_path(ending) if span.character is None]:
        for span in unread:
            ending[span.last].remove(span)
            ending[span.last] += _read(strip, span)
    found = [span.character for span in _cheapest_path(ending) if span.character]
    return [
        Character(c.text, c.left / strip.scale, c.right / strip.scale, c.confidence)
        for c in _spaced(found, strip.height)
    ]


def _spans(strip: Strip, last: int) -> list[_Span]:
    """The ways to end a character with the piece before `last`."""
    alone, (start, right) = _mark(strip, last - 1), strip.pieces[last - 1]
    spans = [_Span(last - 1, last, UNREAD_COST * _extent(strip, last - 1, last), alone)]
    if alone.text != UNREAD and not strip.ink[:, start - 1].any():
        # A syllable would swallow the mark as noise.
        return spans
    for first in reversed(range(max(0, last - MAX_PIECES), last)):
        left, end = strip.pieces[first]
        gap = strip.pieces[first + 1][0] - end if first + 1 < last else 0
        if right - left > WIDEST * strip.height or gap > WIDEST_GAP * strip.height:
            break
        top, bottom = _rows(strip, left, right)
        if right - left >= NARROWEST * strip.height and bottom - top >= SHORTEST * strip.height:
            spans.append(_Span(first, last, _cost(strip, first, last, HOPED_COST)))
    return spans


def _extent(strip: Strip, first: int, last: int) -> float:
    """The pieces' length in heights, without the gaps, so that every path adds up to the same."""
    return sum(right - left for left, right in strip.pieces[first:last]) / strip.height


def _cost(strip: Strip, first: int, last: int, reading_cost: float) -> float:
    width = (strip.pieces[last - 1][1] - strip.pieces[first][0]) / strip.height
    through_ink = first > 0 and strip.pieces[first - 1][1] == strip.pieces[first][0]
    oddness = ODD_WIDTH_COST * (width - USUAL_WIDTH) ** 2
    return reading_cost * _extent(strip, first, last) + oddness + CUT_COST * through_ink


def _rows(strip: Strip, left: int, right: int) -> tuple[int, int]:
    rows = np.flatnonzero(strip.ink[:, left:right].any(axis=1))
    return int(rows[0]), int(rows[-1]) + 1


def _mark(strip: Strip, piece: int) -> Character:
    """A piece on its own: a full stop or a comma if it is small and low, and otherwise unread."""
    left, right = strip.pieces[piece]
    top, bottom = _rows(strip, left, right)
    if max(right - left, bottom - top) > MARK_SIZE * strip.height or top < strip.top + 0.55 * strip.height:
        return Character(UNREAD, left, right, 0.0)
    return Character("," if bottom - top > 1.45 * (right - left) else ".", left, right, 0.5)


def _read(strip: Strip, span: _Span) -> list[_Span]:
    """The span with its syllable and true cost, or nothing if it is no syllable."""
    left, right = strip.pieces[span.first][0], strip.pieces[span.last - 1][1]
    top, bottom = _rows(strip, left, right)
    cell = np.pad(strip.gray[top:bottom, left:right], 2, constant_values=255)
    found = analyse(cell, lone=False).readings
    if not found:
        return []
    best = candidates(found)[0]
    cost = _cost(strip, span.first, span.last, found[0].cost)
    return [_Span(span.first, span.last, cost, Character(best.text, left, right, best.score))]


def _cheapest_path(ending: list[list[_Span]]) -> list[_Span]:
    totals, arrivals = [0.0], []
    for spans in ending[1:]:
        arrivals.append(min(spans, key=lambda span: totals[span.first] + span.cost))
        totals.append(totals[arrivals[-1].first] + arrivals[-1].cost)
    path, last = [], len(arrivals)
    while last:
        path.append(arrivals[last - 1])
        last = path[-1].first
    return path[::-1]


def _ends_in_stem(text: str) -> bool:
    return not _STEMS.isdisjoint(letters_of(text))


def _spaced(characters: list[Character], height: int) -> list[Character]:
    """With a space in each gap that is wide for this line, and each run of unread pieces as one."""
    gaps = [
        after.left - before.right - STEM_BEARING * height * _ends_in_stem(before.text)
        for before, after in pairwise(characters)
    ]
    usual = float(np.percentile(gaps, 35, method="lower")) if len(gaps) > 2 else 0
    space = max(MIN_SPACE * height, min(usual, 0.3 * height) + SPACE_OVER_USUAL * height)
    line = characters[:1]
    for gap, character in zip(gaps, characters[1:], strict=True):
        if gap >= space:
            line.append(Character(" ", line[-1].right, character.left, 1.0))
        if character.text == line[-1].text == UNREAD:
            line[-1] = Character(UNREAD, line[-1].left, character.right, 0.0)
        else:
            line.append(character)
    return line
