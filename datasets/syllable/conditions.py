"""How a syllable arrives from scanners and forms. These are for measuring, not for training."""

from collections.abc import Callable, Sequence
from random import Random

import cv2
import numpy as np

from recognizer.types import Gray

ROW_STYLES = ("grid", "separate boxes", "comb", "no rules")


def _scaled(gray: Gray, scale: float) -> Gray:
    how = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    return np.asarray(cv2.resize(gray, None, fx=scale, fy=scale, interpolation=how), np.uint8)


def _turned(gray: Gray, degrees: float) -> Gray:
    height, width = gray.shape
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
    return np.asarray(cv2.warpAffine(gray, turn, (width, height), borderMode=cv2.BORDER_REPLICATE), np.uint8)


def _tight(gray: Gray, _: Random) -> Gray:
    left, top, width, height = cv2.boundingRect((gray < 180).astype(np.uint8))
    return gray[top : top + height, left : left + width]


def _wide_margin(gray: Gray, rng: Random) -> Gray:
    page = np.pad(gray, [(rng.randint(50, 300), rng.randint(50, 300)) for _ in "yx"], constant_values=255)
    for _ in range(3):
        page[rng.randrange(40), rng.randrange(page.shape[1])] = 0
    return page


def _grainy(gray: Gray, rng: Random) -> Gray:
    light = np.linspace(0.55, 0.9, gray.shape[1])
    grain = np.random.default_rng(rng.getrandbits(32)).normal(0, 7, gray.shape)
    return np.asarray(np.clip(gray * light + grain, 0, 255), np.uint8)


def _peppered(gray: Gray, rng: Random) -> Gray:
    gray = np.pad(_scaled(gray, 2), len(gray) // 4, constant_values=255)
    return np.where(np.random.default_rng(rng.getrandbits(32)).random(gray.shape) < 0.005, np.uint8(0), gray)


def _in_box(gray: Gray, rng: Random) -> Gray:
    inset = len(gray) // 6
    boxed = np.pad(gray, inset + len(gray) // 12, constant_values=255)
    far = len(boxed) - 1 - inset
    cv2.rectangle(boxed, (inset, inset), (far, far), rng.randint(0, 100), rng.randint(1, 2))
    return _turned(boxed, rng.uniform(-2, 2))


def _box_remains(gray: Gray, rng: Random) -> Gray:
    """One to three sides of the box, where a crop that missed a little leaves them."""
    gray = np.pad(gray, len(gray) // 8, constant_values=255)
    for side in rng.sample(range(4), rng.randint(1, 3)):
        start = rng.randint(0, len(gray) // 12)
        np.rot90(gray, side)[start : start + rng.randint(1, 2)] = rng.randint(0, 100)
    return _turned(gray, rng.uniform(-1.5, 1.5))


CONDITIONS: dict[str, Callable[[Gray, Random], Gray]] = {
    "as it is": lambda gray, _: gray,
    "white on black": lambda gray, _: ~gray,
    "eight times the size": lambda gray, _: _scaled(gray, 8),
    "half the size": lambda gray, _: _scaled(gray, 0.5),
    "a wider pen": lambda gray, _: np.asarray(cv2.erode(gray, np.ones((2, 2), np.uint8)), np.uint8),
    "faint": lambda gray, _: gray // 5 + 190,
    "no margin": _tight,
    "a wide margin with dirt": _wide_margin,
    "shaded, grainy paper": _grainy,
    "grey paper padded with white": lambda gray, rng: np.pad(
        _tight(gray, rng) // 3 + 135, 8, constant_values=255
    ),
    "specks": _peppered,
    "in a box": _in_box,
    "remains of a box": _box_remains,
}


def small_scan(gray: Gray, side: int, rng: Random) -> Gray:
    """The syllable `side` pixels large, blurred by 0.7 of a pixel, as a JPEG of grey, grainy paper."""
    tight = _tight(gray, rng)
    small = np.pad(_scaled(tight, side / max(tight.shape)), rng.randint(2, 6), constant_values=255)
    blurred = cv2.GaussianBlur(small.astype(np.float32), (0, 0), 0.7)
    grain = np.random.default_rng(rng.getrandbits(32)).normal(0, 2, small.shape)
    jpeg = cv2.imencode(
        ".jpg", (0.9 * blurred + grain).clip(0, 255).astype(np.uint8), (cv2.IMWRITE_JPEG_QUALITY, 80)
    )
    return np.asarray(cv2.imdecode(jpeg[1], cv2.IMREAD_GRAYSCALE), np.uint8)


def boxed_row(pictures: Sequence[Gray | None], side: int, style: str, rng: Random) -> Gray:
    """A form's field with square pictures of `side` pixels in its boxes; None leaves a box empty."""
    box, gap = round(1.2 * side), side // 6 * (style == "separate boxes")
    margin = 0 if style == "no rules" else side // 3
    row = np.full((box + 2 * margin + 1, len(pictures) * (box + gap) - gap + 2 * margin + 1), 255, np.uint8)
    for index, gray in enumerate(pictures):
        left, bottom = margin + index * (box + gap), margin + box
        if gray is not None:
            x, y = left + rng.randint(1, box - side - 1), margin + rng.randint(1, box - side - 1)
            row[y : y + side, x : x + side] = gray
        top = bottom - box // 4 if style == "comb" else margin
        corners = np.array([(left, top), (left, bottom), (left + box, bottom), (left + box, top)], np.int32)
        if style != "no rules":
            cv2.polylines(row, [corners], style != "comb", 40, 1 + side // 100)
    return _turned(row, rng.uniform(-1.5, 1.5))
