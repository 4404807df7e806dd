"""New syllables from people's handwriting: cut out their jamo, and swap them about.

Real handwriting covers few syllables beyond the common 2,350, and a network that sees nothing else of real pens
learns that the rest are never handwritten. The shipped network says where the cuts go.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import TypeVar

import cv2
import numpy as np
from numpy.typing import NDArray

from datasets.syllable.sources import Sample, centred
from datasets.syllable.synthetic_hands import CANVAS, FLAT_HEIGHTS, UPRIGHT_WIDTHS
from recognizer.hangeul import jamo
from recognizer.imaging.components import connected_components
from recognizer.runtime import session
from recognizer.syllable.engine import QUICK
from recognizer.syllable.framing import frame
from recognizer.syllable.labels import INDEX, probabilities
from recognizer.types import Gray

Piece = TypeVar("Piece")

SOLID = 100
SURE = 0.15
"""The least probability at which both sides of a cut must read as they should."""
PIECE_SHARES = (0.12, 0.72)
"""The least and the most of the ink that lies beyond a cut."""
CLASH = 0.03
"""The share of a new jamo's ink that may fall on the old ink."""
NUDGES = (0, 2, 4, 6, 8)
CORNER_REACHES = (0, 0.25, 0.4)
"""How far the corners of a jamo's box may move, as shares of its sides."""
RUN_ON_SHARE = 0.4
"""Of the finals: the pen runs on into these from the vowel, as it does in fast writing."""


@dataclass(frozen=True)
class Cut:
    """A syllable in layers that add up to it. Where `initial` is None, it stayed joined to the vowel."""

    text: str
    initial: Gray | None
    vowel: Gray
    final: Gray | None


def cut(sample: Sample) -> Cut | None:
    initial, medial, *final = jamo.split(sample.text)
    top, bottom = sample.ink, None
    if final:
        if not (halves := _best_cut(top, (0, 1), jamo.compose(initial, medial), final[0])):
            return None
        top, bottom = halves
    across = (1, 0) if medial in UPRIGHT_WIDTHS else (0, 1) if medial in FLAT_HEIGHTS else (1, 1)
    if halves := _best_cut(top, across, initial, medial):
        return Cut(sample.text, *halves, bottom)
    return Cut(sample.text, None, top, bottom) if final else None


def _best_cut(ink: Gray, across: tuple[int, int], first: str, second: str) -> tuple[Gray, Gray] | None:
    cuts = list(_cuts(ink, across))
    frames = [fitted for halves in cuts for half in halves if (fitted := frame(half)) is not None]
    if not cuts:
        return None
    (logits,) = session(QUICK).run(["logits"], {"frames": np.stack(frames)[:, None]})
    posterior = probabilities(logits)
    weaker = np.minimum(posterior[::2, INDEX[first]], posterior[1::2, INDEX[second]])
    return cuts[weaker.argmax()] if weaker.max() >= SURE else None


def _cuts(ink: Gray, across: tuple[int, int]) -> Iterator[tuple[Gray, Gray]]:
    """Each way to part the connected components into those before and beyond some point along `across`."""
    labels, _, areas, centres = connected_components(ink > SOLID)
    # The components' pale edges go with them.
    labels = np.where(labels, labels, cv2.dilate(labels.astype(np.uint8), np.ones((3, 3), np.uint8)))
    order = 1 + np.argsort(centres[1:] @ across)
    for start in range(1, len(order)):
        if PIECE_SHARES[0] < areas[order[start:]].sum() / areas[1:].sum() < PIECE_SHARES[1]:
            yield ink * np.isin(labels, order[:start]), ink * np.isin(labels, order[start:])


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
            above, ink = ink, _set(ink, piece, host.final, (0, 1), rng)
            if above is not None and ink is not None and rng.random() < RUN_ON_SHARE:
                ink = _run_on(above, ink - above, np.pad(host.vowel, CANVAS // 2), medial, rng)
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
    piece = _fitted(piece, size.tolist(), rng)
    start = corner + (room - size) * (1 - np.array(away)) // 2 + (rng.randint(-2, 2), rng.randint(-1, 1))
    for nudge in NUDGES:
        left, top = np.clip(start + nudge * np.array(away), 0, len(ink) - size)
        window = np.s_[top : top + size[1], left : left + size[0]]
        if np.minimum(ink[window], piece).sum() <= CLASH * piece.sum():
            ink = ink.copy()
            ink[window] = np.maximum(ink[window], piece)
            return ink
    return None


def _fitted(piece: Gray, size: list[int], rng: Random) -> Gray:
    """The piece in a box of `size`, with each of its corners drawn in by chance."""
    corners, reach = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]), rng.choice(CORNER_REACHES)
    inner = np.abs(corners - [(reach * rng.random() ** 2, reach * rng.random() ** 2) for _ in corners])
    inner = (inner - inner.min(axis=0)) / np.ptp(inner, axis=0)
    warp = cv2.getPerspectiveTransform((corners * piece.shape[::-1]).astype("f"), (inner * size).astype("f"))
    return np.asarray(cv2.warpPerspective(piece, warp, size), np.uint8)


def _run_on(above: Gray, final: Gray, vowel: Gray, medial: str, rng: Random) -> Gray | None:
    """Join the end of the vowel's last stroke to the start of the final: by a ligature, or by moving it there."""
    # The pen leaves a bar at its right end, and a stem at its foot. It starts a consonant at the top left.
    end, start = _farthest(vowel, (1, 0.3) if medial in "ㅗㅛㅡ" else (0.3, 1)), _farthest(final, (-0.7, -1))
    if end is None or start is None:
        return None
    # A final that hung from the end of a bar would stand outside the syllable.
    shift = ((end - start) * rng.random() * ((0, 1) if medial in "ㅗㅛㅡ" else (0.6, 1))).round().astype(int)
    final = np.roll(final, shift, (1, 0))
    if np.minimum(above, final).sum() > 3 * CLASH * final.sum():
        return None
    ink = np.maximum(above, final)
    # A steep line down from a bar would be the stem of ㅜ.
    run, drop = np.abs(end - start - shift)
    if medial not in "ㅗㅛㅡ" or run > 3 * drop:
        cv2.line(ink, end.tolist(), (start + shift).tolist(), rng.randint(170, 255), 1, cv2.LINE_AA)
    return ink


def _farthest(ink: Gray, direction: tuple[float, float]) -> NDArray[np.int32] | None:
    """The inked pixel (x, y) that lies farthest in a direction."""
    if (points := cv2.findNonZero((ink > SOLID).view(np.uint8))) is None:
        return None
    points = points.reshape(-1, 2)
    return np.asarray(points[(points @ direction).argmax()], np.int32)
