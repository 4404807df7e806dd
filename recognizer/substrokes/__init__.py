"""Substroke matching by segmenting and merging (Kim, Park, Jun and Kim 1998), for printed and cursive ink."""

from recognizer.hangeul.assembly import rank
from recognizer.substrokes import figures
from recognizer.substrokes.reading import search
from recognizer.types import Candidate, Figure, Ink

__all__ = ["explain_ink", "recognize_ink"]

_TEMPERATURE = 0.85


def recognize_ink(ink: Ink, top: int = 5) -> list[Candidate]:
    """The readings of one syllable's strokes, best first. Raises `InkError` for malformed strokes."""
    found = search(ink)
    return rank(found.readings, top, _TEMPERATURE) if found else []


def explain_ink(ink: Ink) -> list[Figure]:
    found = search(ink)
    return figures.steps(found) if found else [figures.unread(ink)]
