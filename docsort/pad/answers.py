"""Puts one drawing before every engine."""

import time
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial

from docsort.output.formats import Record
from docsort.output.syllables import candidate_records
from recognizer import engines
from recognizer.pen.ink import draw
from recognizer.types import Candidate, Figure, Ink

PICTURE_SIDE, PEN = 128, 4


def answers(ink: Ink) -> list[Record]:
    """The engines for strokes, then those for images, which get the drawing as a picture."""
    image = draw(ink, PICTURE_SIDE, PEN)
    by_pen = [
        _answer("ink", name, partial(engines.recognize_ink, ink), partial(engines.explain_ink, ink))
        for name in engines.INK_ENGINES
    ]
    by_picture = [
        _answer("syllable", name, partial(engines.recognize, image), partial(engines.explain, image))
        for name in engines.IMAGE_ENGINES
    ]
    return by_pen + by_picture


def _answer(
    command: str,
    engine: str,
    recognize: Callable[[str], Sequence[Candidate]],
    explain: Callable[[str], Sequence[Figure]],
) -> Record:
    figures = [asdict(figure) for figure in explain(engine)]
    # Timed second, so that loading the engine is not counted.
    start = time.thread_time()
    candidates = candidate_records(recognize(engine))
    return {
        "command": command,
        "engine": engine,
        "candidates": candidates,
        "milliseconds": round(1000 * (time.thread_time() - start), 1),
        "figures": figures,
    }
