"""Draws what the syllable network saw."""

import base64

import cv2
import numpy as np

from recognizer.hangeul import jamo
from recognizer.imaging import drawing
from recognizer.syllable.engine import Prediction, candidates, predict
from recognizer.syllable.framing import SIDE
from recognizer.syllable.labels import UNUSED, targets
from recognizer.types import Figure, Gray

ROLES = ("initial", "vowel", "final")
JAMO = (jamo.INITIALS, jamo.MEDIALS, jamo.FINALS)


def explain(gray: Gray) -> list[Figure]:
    return figures(*predict([gray]))


def figures(prediction: Prediction | None) -> list[Figure]:
    if prediction is None:
        return [Figure("Ink", "The picture holds no ink.", drawing.svg(SIDE, SIDE, []))]
    height, width = prediction.ink.shape
    framed = _image((255 * prediction.frame).astype(np.uint8))
    shown = [
        Figure(
            "Ink",
            "Cropped, without ground, box or dirt.",
            drawing.svg(width, height, [_image(prediction.ink)]),
        ),
        Figure(
            "What the network reads",
            f"{SIDE} pixels square, at the slant that read best, with crowded parts stretched. "
            f"Not Hangeul: {prediction.posterior[-1]:.0%}.",
            drawing.svg(SIDE, SIDE, [framed]),
        ),
    ]
    if not (best := candidates(prediction.posterior, 1)):
        return shown
    for role, index in enumerate(targets(best[0].text)[1:]):
        if index != UNUSED and (name := JAMO[role][index]):
            heat = _heat(prediction.attention[role + 1].tolist(), drawing.colour(role))
            caption = "The tint shows where the network looked for it."
            shown.append(
                Figure(f"The {ROLES[role]}: {name}", caption, drawing.svg(SIDE, SIDE, [framed, *heat]))
            )
    return shown


def _image(ink: Gray) -> str:
    data = base64.b64encode(cv2.imencode(".png", ~ink)[1].tobytes()).decode()
    return f'<image width="{ink.shape[1]}" height="{ink.shape[0]}" href="data:image/png;base64,{data}"/>'


def _heat(weights: list[float], colour: str) -> list[str]:
    across = round(len(weights) ** 0.5)
    step = SIDE / across
    return [
        f'<rect x="{index % across * step:g}" y="{index // across * step:g}" width="{step:g}" '
        f'height="{step:g}" fill="{colour}" opacity="{0.6 * weight / max(weights):.2f}"/>'
        for index, weight in enumerate(weights)
    ]
