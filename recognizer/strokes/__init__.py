"""Recognition by the stroke order of elementary segments (Song, Akizuki, Lee and Choi), in images and ink."""

from recognizer.hangeul.assembly import rank
from recognizer.strokes import figures
from recognizer.strokes.reading import ink_segments, search, search_image
from recognizer.types import Candidate, Figure, Gray, Ink

__all__ = ["explain", "explain_ink", "recognize", "recognize_ink"]

_TEMPERATURE = 1.2


def recognize(gray: Gray, top: int = 5) -> list[Candidate]:
    """The readings of one syllable's image, best first; none for a blank or a scribble."""
    *_, found = search_image(gray)
    return rank(found.readings, top, _TEMPERATURE)


def recognize_ink(ink: Ink, top: int = 5) -> list[Candidate]:
    """The readings of one syllable's strokes, best first. Raises `InkError` for malformed strokes."""
    return rank(search(ink_segments(ink), "ink").readings, top, _TEMPERATURE)


def explain(gray: Gray) -> list[Figure]:
    mask, skeleton, found = search_image(gray)
    return [figures.thinned(mask, skeleton), *figures.steps(found)]


def explain_ink(ink: Ink) -> list[Figure]:
    return figures.steps(search(ink_segments(ink), "ink"))
