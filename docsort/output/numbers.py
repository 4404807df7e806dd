"""Tells which of a table's texts are numbers, and how a spreadsheet should show them."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

_DECIMAL_POINT = (
    "ko", "ja", "zh", "en", "he", "th", "hi", "bn", "ta", "te", "kn", "ml", "gu", "pa", "or", "mr", "ne", "si",
    "my", "ms", "tl", "sw", "ga", "cy", "mt",
)  # fmt: skip
_MAX_DIGITS = 15  # A spreadsheet would round a longer number.


def _pattern(point: str, separator: str) -> re.Pattern[str]:
    whole = rf"0|[1-9][0-9]*|[1-9][0-9]{{0,2}}(?:{re.escape(separator)}[0-9]{{3}})+"
    return re.compile(
        rf"(?P<sign>[-−–] ?)?(?P<whole>{whole})(?:{re.escape(point)}(?P<decimals>[0-9]+))?(?P<percent> ?%)?"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class Number(NamedTuple):
    """`format` is a spreadsheet's, and shows the value with the digits that were printed."""

    value: float
    format: str


def decimal_mark(texts: Iterable[str], language: str | None) -> str | None:
    """The point or the comma: from the language if that has the point, else from the numbers that allow one only."""
    if (language or "").partition("-")[0] in _DECIMAL_POINT:
        return "."
    allowed = ([mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)] for text in texts)
    shown = {marks[0] for marks in allowed if len(marks) == 1}
    return shown.pop() if len(shown) == 1 else None


def parse_number(text: str, mark: str | None) -> Number | None:
    """None for text, for a code such as `0012`, and for a number that could be read in two ways."""
    found = (pattern.fullmatch(text) for each, pattern in _PATTERNS.items() if mark in (each, None))
    numbers = {_number(match) for match in found if match}
    return numbers.pop() if len(numbers) == 1 and sum(map(str.isdigit, text)) <= _MAX_DIGITS else None


def _number(match: re.Match[str]) -> Number:
    whole, decimals = re.sub(r"\D", "", match["whole"]), match["decimals"] or ""
    value = Decimal(f"{'-' if match['sign'] else ''}{whole}.{decimals}") / (100 if match["percent"] else 1)
    shown = ("0" if whole == match["whole"] else "#,##0") + ("." + "0" * len(decimals) if decimals else "")
    return Number(float(value), shown + ("%" if match["percent"] else ""))
