"""The default engine for pen strokes: the network on their picture, joined with the two stroke methods.

Neither method sees the order in which the strokes were written. One reads the picture, and the other gets
them in the order that the network's best reading is taught in.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recognizer import strokes, substrokes
from recognizer.imaging import drawing
from recognizer.pen import stroke_order
from recognizer.pen.ink import draw, length
from recognizer.syllable import engine
from recognizer.syllable.figures import figures
from recognizer.syllable.labels import INDEX, TEXTS
from recognizer.types import Candidate, Figure, Ink

PICTURE_SIDE, PEN = 128, 4
SETTLED = 0.98
"""From this probability up, the picture decides alone."""
OPINIONS = 20
METHOD_WEIGHTS = {"substroke matching": 0.8, "the segment method": 0.4}
"""The power of a method's score in the product; the network's has 1."""
METHOD_FLOOR = 0.01
"""Added to a method's scores, so that it cannot veto a reading that it missed."""


@dataclass(frozen=True, eq=False)
class _Evidence:
    prediction: engine.Prediction
    ordered: Ink
    opinions: dict[str, list[Candidate]]
    posterior: NDArray[np.float32]


def recognize_ink(ink: Ink, top: int = 5) -> list[Candidate]:
    evidence = _combine(ink)
    return engine.candidates(evidence.posterior, top) if evidence else []


def explain_ink(ink: Ink) -> list[Figure]:
    if (evidence := _combine(ink)) is None:
        return figures(None)
    shown = figures(evidence.prediction)[1:]
    if not evidence.opinions:
        return shown
    opinions = {"The network": engine.candidates(evidence.prediction.posterior, 1), **evidence.opinions}
    caption = "; ".join(
        f"{name} read {said[0].text if said else 'nothing'}" for name, said in opinions.items()
    )
    numbered = [
        drawing.polyline(100 * stroke, drawing.colour(index), 2)
        + drawing.label(100 * stroke[0], str(index + 1), drawing.colour(index), 8)
        for index, stroke in enumerate(evidence.ordered)
    ]
    return [
        *shown,
        Figure("Second opinions, in taught order", f"{caption}.", drawing.svg(100, 100, numbered)),
    ]


def _combine(ink: Ink) -> _Evidence | None:
    ink = stroke_order.canonical(ink)
    if not any(map(length, ink)):
        return None
    picture = draw(ink, PICTURE_SIDE, PEN)
    if (prediction := engine.predict_inks([~picture], thorough=True)[0]) is None:
        return None
    if prediction.posterior.max() >= SETTLED:
        return _Evidence(prediction, ink, {}, prediction.posterior)
    ordered = stroke_order.in_writing_order(ink, TEXTS[prediction.posterior[:-1].argmax()])
    opinions = {
        "substroke matching": substrokes.recognize_ink(ordered, OPINIONS),
        "the segment method": strokes.recognize(picture, OPINIONS),
    }
    posterior = prediction.posterior.copy()
    for method, said in opinions.items():
        for candidate in said:
            posterior[INDEX[candidate.text]] *= (1 + candidate.score / METHOD_FLOOR) ** METHOD_WEIGHTS[method]
    # The methods only choose among readings: whether this is Hangeul at all stays the network's word.
    posterior[:-1] *= (1 - posterior[-1]) / posterior[:-1].sum()
    return _Evidence(prediction, ordered, opinions, posterior)
