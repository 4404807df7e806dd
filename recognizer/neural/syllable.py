"""The neural engine for one syllable: clean the picture, frame it, and ask the network."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

from recognizer import jamo, picture
from recognizer.binary import stroke_width
from recognizer.boxes import without_box
from recognizer.neural.syllable_frame import Frame, frame
from recognizer.neural.syllable_labels import TEXTS, probabilities
from recognizer.runtime import session
from recognizer.types import Candidate, Gray

FOLDER = Path(__file__).with_name("syllable_model")
NETWORK, SETTINGS = "network.onnx", "settings.json"
VERSION = 1
_NETWORK_FILE = FOLDER / NETWORK

WORKING_SIDE = 160
SMALLEST_SIDE = 56
MIN_INK_PIXELS = 5
HAIRLINE = 0.035
"""The width of a box's rules, at most, as a share of its side."""
SURE = 0.95
"""Below this probability the network takes a second look, from each of GLANCES."""
GLANCES = ((0.14, 0.0), (-0.14, 0.0), (0.0, 0.12), (0.0, -0.08))
"""(slant, tilt)"""
NOT_HANGEUL = 0.8
"""There is no candidate when it is likelier than this that the picture is something else."""
FALLBACK_WEIGHT = 0.5
"""What a less plausible view of the picture counts for."""
LEAST_SCORE = 1e-7


@dataclass(frozen=True, eq=False)
class Look:
    """What the network made of one view of a picture. `attention` is (output, row of cells x column)."""

    ink: Gray
    frame: Frame
    attention: NDArray[np.float32]
    odds: NDArray[np.float64]
    """The probability of each of TEXTS."""


def recognize(gray: Gray, top: int = 5) -> list[Candidate]:
    seen = look(gray)
    return candidates(seen.odds, top) if seen else []


def candidates(odds: NDArray[np.float64], top: int) -> list[Candidate]:
    if odds[-1] > NOT_HANGEUL:
        return []
    likely = (odds[:-1] >= LEAST_SCORE).nonzero()[0]
    best = likely[(-odds[likely]).argsort()[:top]]
    return [Candidate(TEXTS[index], odds.item(index)) for index in best.tolist()]


def look(gray: Gray) -> Look | None:
    """The most convincing view of the picture; None when it is empty."""
    looks = [seen for ink in _views(gray) if (seen := look_at_ink(ink))]
    if len(looks) <= 1:
        return next(iter(looks), None)
    # Taking a real ㅡ or ㅣ for a rule leaves a lone jamo, so a whole syllable is the better sign.
    merits = [
        max(seen.odds[: jamo.SYLLABLE_COUNT].max(), FALLBACK_WEIGHT**2 * seen.odds[:-1].max())
        * (FALLBACK_WEIGHT if index else 1)
        for index, seen in enumerate(looks)
    ]
    return looks[int(np.argmax(merits))]


def look_at_ink(ink: Gray) -> Look | None:
    """`ink` is bright on black, and all of it belongs to the syllable."""
    if (straight := frame(ink)) is None:
        return None
    logits, attention = _run(straight)
    odds = probabilities(logits)
    if odds.max() < SURE:
        glances = [fitted for glance in GLANCES if (fitted := frame(_leaning(ink, *glance))) is not None]
        odds = probabilities(np.mean([logits, *(_run(fitted)[0] for fitted in glances)], axis=0))
    return Look(ink, straight, attention, odds)


def _views(gray: Gray) -> list[Gray]:
    """What the syllable's ink may be, likeliest first: each polarity, without its box and with it."""
    views = []
    for whole in picture.inks(gray):
        ink = picture.cropped(whole, 0.1)
        if max(ink.shape) > WORKING_SIDE:
            # Dirt far out on a wide margin would otherwise set the scale.
            ink = picture.shrunk(picture.cropped(picture.without_dirt(ink), 0.1), WORKING_SIDE)
        inside = without_box(ink)
        if inside is None:
            views.append(ink)
        elif picture.edges_reached(inside) >= 2:  # A tight crop, in which a long stroke looks like a rule.
            views += [ink, inside]
        elif picture.marks(inside).any() or not _is_empty_box(ink):
            views += [inside, ink]
    cleaned = (picture.cropped(picture.without_dirt(view), 0) for view in views)
    return [_enlarged(ink) for ink in cleaned if max(ink.shape) > MIN_INK_PIXELS]


def _is_empty_box(ink: Gray) -> bool:
    """Rules with nothing inside are ㅁ, ㅡ or the like, unless they are hairlines."""
    solid = picture.marks(ink)
    length = max(cv2.boundingRect(solid)[2:])
    return stroke_width(solid > 0) < HAIRLINE * length


def _enlarged(ink: Gray) -> Gray:
    if (scale := SMALLEST_SIDE / max(ink.shape)) < 1.3:
        return ink
    return np.asarray(cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC), np.uint8)


def _leaning(ink: Gray, slant: float, tilt: float) -> Gray:
    height, width = ink.shape
    pad = max(height, width) // 6
    matrix = np.array([[1, slant, pad - slant * height / 2], [tilt, 1, pad - tilt * width / 2]])
    return np.asarray(cv2.warpAffine(ink, matrix, (width + 2 * pad, height + 2 * pad)), np.uint8)


def _run(fitted: Frame) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    logits, attention = session(_NETWORK_FILE).run(["logits", "attention"], {"frames": fitted[None, None]})
    return logits[0] / _temperature(), attention[0]


@cache
def _temperature() -> float:
    settings = json.loads((FOLDER / SETTINGS).read_text())
    if settings["version"] != VERSION:
        raise RuntimeError(f"{FOLDER} is of version {settings['version']}, not {VERSION}; reinstall docsort")
    return float(settings["temperature"])
