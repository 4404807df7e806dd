"""The neural engine for one syllable: clean the picture, frame it, and ask the networks."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

from recognizer import picture
from recognizer.binary import stroke_width
from recognizer.boxes import without_box
from recognizer.jamo import SYLLABLE_COUNT
from recognizer.neural.syllable_frame import Frame, frame
from recognizer.neural.syllable_labels import COMMON, INDEX, TEXTS, probabilities
from recognizer.runtime import session
from recognizer.types import Candidate, Gray

FOLDER = Path(__file__).with_name("syllable_model")
QUICK, CAREFUL, SETTINGS = FOLDER / "quick.onnx", FOLDER / "careful.onnx", FOLDER / "settings.json"
VERSION = 1

WORKING_SIDE = 160
SMALLEST_SIDE = 56
MIN_INK_PIXELS = 5
HAIRLINE = 0.035
"""The width of a box's rules, at most, as a share of its side."""
SURE = 0.95
"""From this probability up, the quick network decides alone."""
RARE_WEIGHT = 0.15
"""What a syllable outside the common 2,350 counts for: enough to settle a close call, and no more."""
NOT_HANGEUL = 0.5
"""There is no candidate when it is likelier than this that the picture is something else."""
OTHER_POLARITY, OTHER_OUTLINE = 0.9, 0.4
"""What the less plausible views of a picture count for."""
FOREIGN_MERIT = 0.7
LEAST_SCORE = 1e-7


@dataclass(frozen=True, eq=False)
class Look:
    """What the networks made of one view of a picture. `attention` is (output, row of cells x column)."""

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
    best, most = None, 0.0
    for weight, view in _views(gray):
        if weight > most and (seen := look_at_ink(_tidied(view))):
            # Foreign writing must not lose to a chance reading of its negative, so it has some merit too.
            merit = weight * max(seen.odds[:-1].max(), FOREIGN_MERIT * seen.odds[-1])
            best, most = (seen, merit) if merit > most else (best, most)
    return best


def look_at_ink(ink: Gray) -> Look | None:
    """`ink` is bright on black, and all of it belongs to the syllable."""
    if (straight := frame(ink)) is None:
        return None
    logits, attention = _run(QUICK, straight)
    odds = probabilities(logits)
    if odds.max() < SURE:
        second, attention = _run(CAREFUL, straight)
        odds = probabilities((logits + second) / 2)
    odds *= _prior()
    odds /= odds.sum()
    return Look(ink, straight, attention, odds)


def _views(gray: Gray) -> Iterator[tuple[float, Gray]]:
    """What the syllable's ink may be, and how plausibly: each polarity, without its box and with it."""
    for weight, whole in zip((1, OTHER_POLARITY), picture.inks(gray), strict=False):
        ink = picture.cropped(whole, 0.1)
        if max(ink.shape) > WORKING_SIDE:
            # Dirt far out on a wide margin would otherwise set the scale.
            ink = picture.shrunk(picture.cropped(picture.without_dirt(ink), 0.1), WORKING_SIDE)
        inside = without_box(ink)
        if inside is None:
            yield weight, ink
        elif _is_tight_crop(ink, inside):
            yield from ((weight, ink), (weight * OTHER_OUTLINE, inside))
        # Rules around nothing are an empty box; thicker lines are ㅁ or the like.
        elif picture.marks(inside).any() or not _is_hairline(ink):
            yield from ((weight, inside), (weight * OTHER_OUTLINE, ink))


def _is_tight_crop(ink: Gray, inside: Gray) -> bool:
    """With no margin, a long outer stroke has no free end either, and is taken for a rule."""
    if picture.edges_reached(ink) < 4:
        return False
    return picture.edges_reached(inside) > 0 or not _is_hairline(ink - inside)


def _is_hairline(ink: Gray) -> bool:
    return bool(stroke_width(ink > picture.SOLID) < HAIRLINE * max(ink.shape))


def _tidied(ink: Gray) -> Gray:
    """Without dirt, and enlarged if it is tiny; all black if only a speck is left."""
    ink = picture.cropped(picture.without_dirt(ink), 0)
    if max(ink.shape) <= MIN_INK_PIXELS:
        return np.zeros_like(ink)
    if (scale := SMALLEST_SIDE / max(ink.shape)) < 1.3:
        return ink
    return np.asarray(cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC), np.uint8)


def _run(network: Path, fitted: Frame) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    logits, attention = session(network).run(["logits", "attention"], {"frames": fitted[None, None]})
    return logits[0] / _temperatures()[network.stem], attention[0]


@cache
def _prior() -> NDArray[np.float64]:
    weights = np.ones(len(TEXTS))
    weights[:SYLLABLE_COUNT] = RARE_WEIGHT
    weights[[INDEX[text] for text in COMMON]] = 1
    return weights


@cache
def _temperatures() -> dict[str, float]:
    settings = json.loads(SETTINGS.read_text())
    if settings["version"] != VERSION:
        raise RuntimeError(f"{FOLDER} is of version {settings['version']}, not {VERSION}; reinstall docsort")
    return dict(settings["temperatures"])
