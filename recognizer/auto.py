"""The default engine for pen strokes."""

from recognizer.ink import draw
from recognizer.neural import syllable
from recognizer.neural.syllable_figures import figures
from recognizer.types import Candidate, Figure, Ink


def recognize_ink(ink: Ink, top: int = 5) -> list[Candidate]:
    seen = syllable.look_at_ink(~draw(ink, 128, 3))
    return syllable.candidates(seen.odds, top) if seen else []


def explain_ink(ink: Ink) -> list[Figure]:
    return figures(syllable.look_at_ink(~draw(ink, 128, 3)))
