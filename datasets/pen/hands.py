"""Syllables written by made-up hands: the pen templates, distorted as people distort them."""

import numpy as np

from recognizer.hangeul.jamo import FINALS, INITIALS, MEDIALS, compose
from recognizer.hangeul.layouts import place
from recognizer.pen.ink import length, resample
from recognizer.pen.templates import fit, forms, round_corners
from recognizer.types import Ink, Stroke

SCHOOL_FORM_SHARE = 0.3


def random_syllable(rng: np.random.Generator) -> str:
    final = "" if rng.random() < 0.35 else str(rng.choice(FINALS))
    return compose(str(rng.choice(INITIALS)), str(rng.choice(MEDIALS)), final)


def scrawl(text: str, rng: np.random.Generator, care: float = 1.0) -> list[tuple[str, Ink]]:
    """Each letter with its strokes. Distortions shrink as `care` grows."""
    slant = np.eye(2) + rng.normal(0, [[0.12, 0.07], [0.1, 0.12]]) / care
    written: list[tuple[str, Ink]] = []
    for letter, box in place(text):
        choices = forms(letter)
        form = choices[0 if rng.random() < SCHOOL_FORM_SHARE else rng.integers(len(choices))]
        left, top, right, bottom = box + rng.normal(0, 0.12 / care, 4) * np.tile(
            np.subtract(box[2:], box[:2]), 2
        )
        strokes = fit([_unsteady(stroke, rng, care) for stroke in form.strokes], (left, top, right, bottom))
        written.append((letter, tuple(stroke @ slant for stroke in strokes)))
    return written


def run_together(ink: Ink) -> Ink:
    """The same path with the pen never lifted."""
    return (np.concatenate(ink),)


def _unsteady(stroke: Stroke, rng: np.random.Generator, care: float) -> Stroke:
    if len(stroke) > 2 and rng.random() < 0.3 / care:
        stroke = round_corners(resample(stroke, length(stroke) / (2 * len(stroke))))
    points = resample(stroke, 0.04)
    along = np.linspace(0, np.pi, len(points))[:, None]
    waves = sum(rng.normal(0, 0.045 / (k + 1) ** 0.7, 2) * np.cos(k * along) for k in range(5))
    return np.asarray(points + waves * min(1.0, 0.4 + length(stroke)) / care)
