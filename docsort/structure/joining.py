"""Joins the lines of a paragraph or a cell into running text."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from docsort.structure import wording
from docsort.structure.spacing import space_odds

_UNSPACED = re.compile(
    "[\u0e00-\u0fff\u1000-\u109f\u1780-\u17ff\u3000-\u30ff\u3400-\u9fff\uf900-\ufaff\uff00-\uff60]"
)
"""Thai, Lao, Tibetan, Burmese, Khmer, Japanese and Chinese."""
_HANGEUL = re.compile("[가-힣]")
_HYPHENATED = re.compile(r"([^\W_]+)[-‐¬⸗\u00ad]$")
_USUAL_ODDS = -0.6  # The log odds of a space at any place in Korean text.
_SEEN = 1.5  # Log odds, for what the page itself shows elsewhere.
_SUREST = 4.0
_CONJUNCTIONS = ("and", "or", "und", "oder", "en", "of", "och", "og", "eller", "ja", "и", "или")


def breaks_anywhere(text: str) -> bool:
    """Whether it starts in a script that is written without spaces."""
    return bool(_UNSPACED.match(text))


def one_after_another(before: str, after: str) -> str:
    """Two whole texts, with a space between them unless their script has none."""
    is_unspaced = breaks_anywhere(before[-1]) or breaks_anywhere(after[0])
    return before + after if is_unspaced and not _HANGEUL.search(before + after) else f"{before} {after}"


class Joiner:
    """Knows a page's words, and whether its Korean lines break only between them, as some programs set them."""

    def __init__(self, paragraphs: Iterable[Sequence[str]]) -> None:
        paragraphs = list(paragraphs)
        self._page = "\n".join(line for lines in paragraphs for line in lines)
        odds = [self._odds(*pair) for lines in paragraphs for pair in pairwise(lines) if _is_korean(*pair)]
        # Each line's end that looks like a word's is this much likelier if all of them are.
        evidence = sum(
            _log_probability(max(each, -_SUREST)) - _log_probability(_USUAL_ODDS + 0.5) for each in odds
        )
        self._bias = 0.5 + math.log1p(math.exp(min(evidence - 1, _SUREST + 1)))

    def join(self, lines: Sequence[str]) -> str:
        text = ""
        for line in filter(None, lines):
            text = self._joined(text, line) if text else line
        return text

    def _joined(self, before: str, after: str) -> str:
        if _is_korean(before, after):
            is_spaced = (
                bool(wording.marker(after) and not after.startswith("다."))
                or self._odds(before, after) + self._bias > 0
            )
            return f"{before} {after}" if is_spaced else before + after
        if broken := _HYPHENATED.search(before):
            first = after.split(" ")[0]
            if first in _CONJUNCTIONS:
                return f"{before} {after}"
            is_compound = first[0].isupper() != broken[1].isupper() or not (first[0] + broken[1]).isalpha()
            return (before if is_compound or f"{broken[1]}-{first}" in self._page else before[:-1]) + after
        return one_after_another(before, after)

    def _odds(self, before: str, after: str) -> float:
        last, first = before.split(" ")[-1][-2:], after.split(" ")[0][:2]
        ends = (last[-1:], first), (last, first[:1])
        seen = sum((f"{a} {b}" in self._page) - (a + b in self._page) for a, b in ends)
        return space_odds(before, after) + _SEEN * seen / 2


def _is_korean(before: str, after: str) -> bool:
    return bool(before and after and _HANGEUL.search(before[-1] + after[0]))


def _log_probability(odds: float) -> float:
    return -math.log1p(math.exp(-odds))
