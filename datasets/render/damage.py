"""What print, paper and lenses do to a picture, one kind at a time; `datasets.render.scanner` puts them in order.

`ink` runs from 0 for none to 1, and `light` from 0 for black to 1 for white paper. Lengths are in pixels, and
suit text that is about 30 high.
"""

import math
from collections.abc import Sequence
from functools import cache
from random import Random

import cv2
import numpy as np

from docsort.types import Floats, Gray

_TABLE = (1024, 4096)


@cache
def _noise_table() -> Floats:
    return np.random.default_rng(0).standard_normal(_TABLE, np.float32)


def noise(rng: Random, height: int, width: int) -> Floats:
    """Gaussian noise of unit size. It may be a view of a table, so it must not be written to."""
    if height >= _TABLE[0] or width >= _TABLE[1]:
        return np.random.default_rng(rng.getrandbits(32)).standard_normal((height, width), np.float32)
    top, left = rng.randrange(_TABLE[0] - height), rng.randrange(_TABLE[1] - width)
    return _noise_table()[top : top + height, left : left + width]


def swell(rng: Random, height: int, width: int, cell: float) -> Floats:
    """Smooth noise of about unit size that changes every `cell` pixels."""
    return resized(noise(rng, int(height / cell) + 2, int(width / cell) + 2), width, height)


def resized(image: Floats, width: int, height: int, method: int = cv2.INTER_LINEAR) -> Floats:
    return np.asarray(cv2.resize(image, (width, height), interpolation=method), np.float32)


def blurred(image: Floats, sigma: float) -> Floats:
    size = 2 * int(2.2 * sigma + 0.5) + 1
    return np.asarray(cv2.GaussianBlur(image, (size, size), sigma), np.float32)


def trembling(ink: Floats, rng: Random, reach: float) -> Floats:
    """An elastic warp by about `reach` pixels."""
    height, width = ink.shape
    xs = np.arange(width, dtype=np.float32) + reach * swell(rng, height, width, 12)
    ys = np.arange(height, dtype=np.float32)[:, None] + reach * swell(rng, height, width, 12)
    return np.asarray(cv2.remap(ink, xs, ys, cv2.INTER_LINEAR), np.float32)


def _has_hairlines(ink: Floats) -> bool:
    """Such strokes would vanish if they were thinned."""
    return float(np.vdot(ink, ink)) < 0.66 * float(ink.sum())


def _nib(rng: Random) -> Gray:
    return np.ones(rng.choice([(2, 2), (2, 2), (1, 2), (2, 1)]), np.uint8)


def bolder(ink: Floats, rng: Random, share: float) -> Floats:
    """Strokes gain a `share` of a pixel."""
    return ink + share * (np.asarray(cv2.dilate(ink, _nib(rng)), np.float32) - ink)


def lighter(ink: Floats, rng: Random, share: float) -> Floats:
    """Strokes lose a `share` of a pixel, unless they are hairlines."""
    if _has_hairlines(ink):
        return ink
    thin = ink * ink if rng.random() < 0.5 else np.asarray(cv2.erode(ink, _nib(rng)), np.float32)
    return ink + share * (thin - ink)


def spread(ink: Floats, rng: Random, gain: float) -> Floats:
    """Ink soaks into the paper."""
    return np.asarray(np.minimum(blurred(ink, rng.uniform(0.4, 0.9)) * gain, 1), np.float32)


def photocopied(ink: Floats, rng: Random, sigma: float) -> Floats:
    """Corners are rounded and small counters fill in, as under a typewriter's ribbon too."""
    level = rng.uniform(0.15, 0.25 if _has_hairlines(ink) else 0.45) * min(float(ink.max()), 1)
    soft = blurred(ink, sigma)
    grain = swell(rng, len(ink), ink.shape[1], 2.5) * rng.uniform(0, 0.1)
    return np.asarray(np.clip((soft + grain * np.minimum(5 * soft, 1) - level) * 5 + 0.5, 0, 1), np.float32)


def impressed(ink: Floats, rng: Random, sigma: float) -> Floats:
    """Type pressed through a ribbon or carbon: hard blows clog, and light ones lose their hairlines."""
    height, width = ink.shape
    soft = blurred(ink, sigma)
    soft *= float(soft.sum()) / max(1.3 * float(np.vdot(soft, soft)), 1e-3)  # A usual stroke is now about 1.
    soft *= 1 + swell(rng, height, width, rng.uniform(1.6, 4)) * rng.uniform(0.03, 0.25)
    soft *= 1 + swell(rng, height, width, rng.uniform(7, 30)) * rng.uniform(0, 0.18)
    return np.clip((soft - rng.uniform(0.08, 0.5)) / rng.uniform(0.2, 1), 0, 1)


def faded(ink: Floats, rng: Random, unevenness: float) -> Floats:
    patches = swell(rng, len(ink), ink.shape[1], rng.choice([3, 7, 12, 40]))
    return np.asarray(ink * np.clip(1 + unevenness * (patches - 0.75), 0.3, 1), np.float32)


def with_dead_dots(ink: Floats, rng: Random, rarity: float) -> Floats:
    """Columns that a thermal head leaves blank. `rarity` is in standard deviations."""
    return ink * (swell(rng, 1, ink.shape[1], 1.5) < rarity)


def ruled(ink: Floats, rng: Random, darkness: float) -> Floats:
    """The rules of a table or a form, along the edges of a strip or across it."""
    (height, width), ink = ink.shape, ink.copy()
    if rng.random() < 0.75:
        for y in rng.sample([rng.randint(0, 4), height - rng.randint(1, 6)], rng.randint(1, 2)):
            cv2.line(ink, (0, y), (width, y + rng.randint(-1, 1)), darkness, rng.randint(1, 2))
    if rng.random() < 0.3:
        x = rng.randrange(width)
        cv2.line(ink, (x, 0), (x, height), darkness, rng.randint(1, 2))
    return ink


def backdrop(rng: Random, height: int, width: int, mean: float, contrast: float) -> Floats:
    """The light of a picture that is out of focus."""
    coarse, fine = (swell(rng, height, width, rng.uniform(*cells)) for cells in ((15, 70), (3, 12)))
    return np.clip(mean + contrast * (coarse + 0.4 * fine), 0, 1)


def stains(rng: Random, height: int, width: int) -> Floats:
    """Mottling from 0 to 1."""
    return np.clip(0.5 + 0.29 * swell(rng, height, width, 9), 0, 1)


def outlined(ink: Floats, rng: Random, reach: float) -> Floats:
    """The light of subtitles and titles: dark letters with a light edge or shadow, or the reverse."""
    brush = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * round(reach) + 1,) * 2)
    edge = np.asarray(cv2.dilate(ink, brush), np.float32)
    if rng.random() < 0.2:
        edge = np.roll(edge, (2, 2), (0, 1))
    light = backdrop(rng, len(ink), ink.shape[1], rng.uniform(0.3, 1), rng.choice([0, 0.1, 0.2])) * (1 - edge)
    light += (rng.uniform(0.8, 1) - light) * ink
    return 1 - light if rng.random() < 0.55 else light


def showing_through(light: Floats, verso: Floats, sigma: float, darkness: float) -> Floats:
    """The ink on the other side of the leaf: mirrored, pale and out of focus."""
    return light * (1 - blurred(np.ascontiguousarray(verso[:, ::-1]), sigma) * np.float32(darkness))


def seal(ink: Floats, rng: Random) -> Floats:
    """The ink of a stamp, whose letters are borrowed from a strip."""
    height, width = ink.shape
    x, radius = rng.randrange(width), rng.randint(30, 70)
    stamp = np.roll(ink, (rng.randint(10, 34), rng.randrange(width)), (0, 1))
    stamp[:, : max(x - radius, 0)] = stamp[:, x + radius :] = 0
    if rng.random() < 0.5:
        cv2.circle(stamp, (x, rng.randrange(height)), radius, 1, rng.randint(2, 4))
    else:
        y = rng.randint(-2 * radius, height // 2)
        cv2.rectangle(stamp, (x - radius, y), (x + radius, y + 2 * radius), 1, rng.randint(2, 4))
    return stamp


def watermark(ink: Floats, rng: Random, zoom: float, shape: tuple[int, ...]) -> Floats:
    """The ink of large, slanting letters in the middle of a picture of this shape."""
    turn = cv2.getRotationMatrix2D((ink.shape[1] / 2, len(ink) / 2), rng.uniform(-55, 55), zoom)
    turn[:, 2] = turn[:, 2] + np.subtract(shape, ink.shape)[::-1] / 2
    return np.clip(
        np.asarray(cv2.warpAffine(ink, turn, (shape[1], shape[0])), np.float32) * zoom - 0.4 * zoom, 0, 1
    )


def shadow(rng: Random, height: int, width: int) -> Floats:
    """1 beyond a straight and fairly hard edge, and 0 before it."""
    angle = rng.uniform(0, 2 * math.pi)
    xs = (np.arange(width, dtype=np.float32) - rng.randrange(width)) * math.cos(angle)
    ys = (np.arange(height, dtype=np.float32) - rng.randrange(height)) * math.sin(angle)
    return np.clip((xs + ys[:, None]) / rng.uniform(1, 25), 0, 1)


def negative(light: Floats) -> Floats:
    return 1 + float(light.min()) - light


def banded(light: Floats, rng: Random, tint: float, word_gaps: Sequence[float]) -> Floats:
    """Some words of a strip stand in white on a band, or are highlighted with a `tint`."""
    start, end = sorted(max(int(x), 0) for x in rng.sample([0, light.shape[1], *word_gaps, *word_gaps], 2))
    top, light = rng.choice([0, 0, rng.randint(1, 4)]), light.copy()
    band = np.s_[top : len(light) - top, start:end]
    light[band] = (negative(light) if rng.random() < 0.7 else light * tint)[band]
    return light


def turned(image: Floats, degrees: float) -> Floats:
    """Anticlockwise, about the middle."""
    height, width = image.shape
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
    return np.asarray(
        cv2.warpAffine(image, turn, (width, height), borderMode=cv2.BORDER_REPLICATE), np.float32
    )


def compressed(gray: Gray, quality: float) -> Gray:
    packed = cv2.imencode(".jpg", gray, [cv2.IMWRITE_JPEG_QUALITY, round(quality)])[1]
    return np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE), np.uint8)
