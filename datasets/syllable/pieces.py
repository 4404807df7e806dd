"""New syllables from people's handwriting: cut out their jamo, and swap them about.

The handwriting covers the 2,350 common syllables alone, and a network that sees nothing else of real pens
learns that the rest are never handwritten. A half-trained network says where the cuts go.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import TypeVar

import cv2
import numpy as np
from numpy.typing import NDArray

from datasets.syllable.sources import Sample, centred
from datasets.syllable.synthetic_hands import CANVAS, FLAT_HEIGHTS, UPRIGHT_WIDTHS
from recognizer.hangeul import jamo
from recognizer.syllable.framing import Frame, frame
from recognizer.syllable.labels import INDEX, probabilities
from recognizer.types import Gray

Reader = Callable[[Sequence[Frame]], NDArray[np.float32]]
Piece = TypeVar("Piece")

SOLID = 100
SURE = 0.15
"""The least probability at which both sides of a cut must read as they should."""
PIECE_SHARES = (0.12, 0.72)
"""The least and the most of the ink that lies beyond a cut."""
CLASH = 0.03
"""The share of a new jamo's ink that may fall on the old ink."""
NUDGES = (0, 2, 4, 6, 8)


@dataclass(frozen=True)
class Cut:
    """A syllable in layers that add up to it. Where `initial` is None, it stayed joined to the vowel."""

    text: str
    initial: Gray | None
    vowel: Gray
    final: Gray | None


def cut(sample: Sample, read: Reader) -> Cut | None:
    initial, medial, *final = jamo.split(sample.text)
    top, bottom = sample.ink, None
    if final:
        if not (halves := _best_cut(top, (0, 1), jamo.compose(initial, medial), final[0], read)):
            return None
        top, bottom = halves
    across = (1, 0) if medial in UPRIGHT_WIDTHS else (0, 1) if medial in FLAT_HEIGHTS else (1, 1)
    if halves := _best_cut(top, across, initial, medial, read):
        return Cut(sample.text, *halves, bottom)
    return Cut(sample.text, None, top, bottom) if final else None


def _best_cut(
    ink: Gray, across: tuple[int, int], first: str, second: str, read: Reader
) -> tuple[Gray, Gray] | None:
    cuts = list(_cuts(ink, across))
    frames = [fitted for halves in cuts for half in halves if (fitted := frame(half)) is not None]
    if not cuts:
        return None
    odds = probabilities(read(frames))
    weaker = np.minimum(odds[::2, INDEX[first]], odds[1::2, INDEX[second]])
    return cuts[weaker.argmax()] if weaker.max() >= SURE else None


def _cuts(ink: Gray, across: tuple[int, int]) -> Iterator[tuple[Gray, Gray]]:
    """Each way to part the blots of ink into those before and those beyond some point along `across`."""
    _, blots, stats, centres = cv2.connectedComponentsWithStats((ink > SOLID).astype(np.uint8))
    # The blots' pale edges go with them.
    blots = np.where(blots, blots, cv2.dilate(blots.astype(np.uint8), np.ones((3, 3), np.uint8)))
    order = 1 + np.argsort(centres[1:] @ across)
    areas = stats[:, cv2.CC_STAT_AREA]
    for start in range(1, len(order)):
        if PIECE_SHARES[0] < areas[order[start:]].sum() / areas[1:].sum() < PIECE_SHARES[1]:
            yield ink * np.isin(blots, order[:start]), ink * np.isin(blots, order[start:])


class Recombiner:
    """Keeps a written vowel, and gives it another initial and final from syllables of the same layout."""

    def __init__(self, cuts: Sequence[Cut]) -> None:
        self.hosts: dict[str, list[Cut]] = defaultdict(list)
        self.initials: dict[str, dict[str, list[Gray]]] = defaultdict(lambda: defaultdict(list))
        self.finals: dict[str, list[Gray]] = defaultdict(list)
        for piece in cuts:
            initial, medial, *final = jamo.split(piece.text)
            self.hosts[medial].append(piece)
            if piece.initial is not None:
                self.initials[_layout(medial)][initial].append(_cropped(piece.initial))
            if piece.final is not None:
                self.finals[final[0]].append(_cropped(piece.final))

    def __call__(self, rng: Random) -> Sample | None:
        """None when the chosen pieces do not fit together."""
        medial, host = _pick(self.hosts, rng)
        initial, final = jamo.split(host.text)[0], ""
        ink: Gray | None = np.pad(host.vowel, CANVAS // 2)
        if host.initial is not None:
            initial, piece = _pick(self.initials[_layout(medial)], rng)
            away = {"upright": (-1, 0), "flat": (0, -1), "both": (-1, -1)}[_layout(medial)]
            ink = _set(ink, piece, host.initial, away, rng)
        if host.final is not None and rng.random() < 0.9:
            final, piece = _pick(self.finals, rng)
            ink = _set(ink, piece, host.final, (0, 1), rng)
        ink = None if ink is None else centred(ink)
        return None if ink is None else Sample(ink, jamo.compose(initial, medial, final))


def _layout(medial: str) -> str:
    return "upright" if medial in UPRIGHT_WIDTHS else "flat" if medial in FLAT_HEIGHTS else "both"


def _pick(pools: dict[str, list[Piece]], rng: Random) -> tuple[str, Piece]:
    """Rare jamo come up more often than they were written, but not so often as to be learnt by heart."""
    name = rng.choices(list(pools), [len(pool) ** 0.35 for pool in pools.values()])[0]
    return name, rng.choice(pools[name])


def _cropped(ink: Gray) -> Gray:
    left, top, width, height = cv2.boundingRect(ink)
    return ink[top : top + height, left : left + width]


def _set(ink: Gray | None, piece: Gray, old: Gray, away: tuple[int, int], rng: Random) -> Gray | None:
    """Put `piece` where `old` was, growing and if need be moving in the direction `away` from the vowel."""
    if ink is None:
        return None
    box = cv2.boundingRect(old)
    corner, room, own = np.array(box[:2]) + CANVAS // 2, np.array(box[2:]), np.array(piece.shape[::-1])
    size = (own * (room / own) ** 0.35 * rng.lognormvariate(0, 0.1)).round().astype(int)
    piece = np.asarray(cv2.resize(piece, size.tolist(), interpolation=cv2.INTER_LINEAR), np.uint8)
    start = corner + (room - size) * (1 - np.array(away)) // 2 + (rng.randint(-2, 2), rng.randint(-1, 1))
    for nudge in NUDGES:
        left, top = np.clip(start + nudge * np.array(away), 0, len(ink) - size)
        window = ink[top : top + size[1], left : left + size[0]]
        if np.minimum(window, piece).sum() <= CLASH * piece.sum():
            np.maximum(window, piece, out=window)
            return ink
    return None
