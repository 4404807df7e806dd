"""Recognition by the stroke order of elementary segments (Song, Akizuki, Lee and Choi), in images and ink."""

from recognizer.assembly import rank
from recognizer.strokes import figures
from recognizer.strokes.search import ink_segments, search
from recognizer.strokes.skeleton import disassemble_image, preprocess
from recognizer.types import Candidate, Figure, Gray, Ink

__all__ = ["explain", "explain_ink", "recognize", "recognize_ink"]

_TEMPERATURE = 2.5


def recognize(gray: Gray, top: int = 5) -> list[Candidate]:
    """The readings of one syllable's image, best first; none for a blank or a scribble."""
    return rank(search(disassemble_image(*preprocess(gray)), "image").readings, top, _TEMPERATURE)


def recognize_ink(ink: Ink, top: int = 5) -> list[Candidate]:
    """The readings of one syllable's strokes, best first. Raises `InkError` for malformed strokes."""
    return rank(search(ink_segments(ink), "ink").readings, top, _TEMPERATURE)


def explain(gray: Gray) -> list[Figure]:
    mask, skeleton = preprocess(gray)
    found = search(disassemble_image(mask, skeleton), "image")
    return [figures.thinned(mask, skeleton), *figures.steps(found)]


def explain_ink(ink: Ink) -> list[Figure]:
    return figures.steps(search(ink_segments(ink), "ink"))
