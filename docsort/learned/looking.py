"""Gathers a page's evidence at the least cost: a few pieces at low resolution, and more only while in doubt."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from docsort.layout import EVERY_LINE, MOST_LINES, Layout, find_lines
from docsort.learned import network, sampling, verdict
from docsort.learned.evidence import Evidence, weigh
from docsort.learned.glyphs import TURNS, Glyph
from docsort.types import Direction, Gray, Label, Page

_FIRST_SIDE = 1500  # Pixels on the long side; ordinary print is then about 17 pixels high.
_SMALL_TEXT = 15  # Pixels. Below this the page is decoded again, larger, if it has more to give.
_GOOD_TEXT = 24
_ROUNDS = (7, 7, 12, 22, 40)  # Pieces in each look.
_ENOUGH_LETTERS = 90  # Frames.
_SETTLED = 0.995
_SETTLED_HAN = 6.0  # Log-odds.
_SETTLED_TURN = 25.0
_PURE = 0.96  # A page whose host script has a smaller share is mixed, and is sampled further.
_MIXED_PIECES = 26
_POOR_YIELD = (
    0.3  # Of the frames that are not blank. Below this, the lines may have been sought the wrong way.
)


@dataclass(frozen=True)
class Sighting:
    """`turn` counts the quarter turns anticlockwise of the glyphs in lines that run in `direction`."""

    evidence: Evidence
    direction: Direction
    turn: int

    @property
    def rotate(self) -> int:
        # Cutting out a line that runs down turns it once more.
        return 90 * ((self.turn - (self.direction is Direction.VERTICAL)) % TURNS)

    @property
    def writing(self) -> Direction:
        return Direction.VERTICAL if self.turn % 2 else Direction.HORIZONTAL

    @property
    def text_yield(self) -> float:
        seen, sure = self.evidence.seen, self.evidence.sure
        return float(sure[Glyph.NEUTRAL :].sum() / (seen[Glyph.CLUTTER :].sum() + 10))


def look_at(page: Page) -> Sighting | None:
    """None when the page has nothing like a line."""
    gray = page.decode(min(1.0, _FIRST_SIDE / max(page.size)))
    layout = find_lines(gray, detail=MOST_LINES)
    scale = gray.shape[1] / page.size[0]
    if layout.lines and layout.text_size < _SMALL_TEXT and scale < 0.9:
        gray = page.decode(min(1.0, scale * _GOOD_TEXT / layout.text_size))
        layout = layout.scaled(gray.shape[1] / page.size[0] / scale)
    best = _sample(gray, layout)
    if best and _is_clear(best):
        return best
    crosswise = Direction.HORIZONTAL if layout.direction is Direction.VERTICAL else Direction.VERTICAL
    for direction, detail in ((crosswise, MOST_LINES), (None, EVERY_LINE)):
        other = _sample(gray, find_lines(gray, direction, detail))
        if other and (best is None or _merit(other) > 1.15 * _merit(best)):
            best = other
            if _is_clear(best):
                break
    return best


def _is_clear(sighting: Sighting) -> bool:
    return sighting.text_yield >= _POOR_YIELD and sighting.evidence.letters >= _ENOUGH_LETTERS / 3


def _merit(sighting: Sighting) -> float:
    letters = sighting.evidence.letters
    return sighting.text_yield * letters / (letters + _ENOUGH_LETTERS)


def _sample(gray: Gray, layout: Layout) -> Sighting | None:
    pieces = sampling.pieces(layout)
    strips: list[Gray] = []
    frames: list[network.Frames] = []
    sighting, flipped = None, False
    for count in _ROUNDS:
        fresh = [network.strip_of(gray, piece) for piece in islice(pieces, count)]
        if not fresh:
            break
        strips += [strip[::-1, ::-1] for strip in fresh] if flipped else fresh
        frames += network.run(strips[len(frames) :])
        evidence = weigh(frames)
        label, probability, turns = _leader(evidence)
        if turns.argmax() >= 2 and not flipped:
            # The network knows upright glyphs best. Both looks have a say in which way is up.
            turned = [strip[::-1, ::-1] for strip in strips]
            turned_frames = network.run(turned)
            turned_evidence = weigh(turned_frames)
            turned_label, turned_probability, turned_turns = _leader(turned_evidence)
            if (np.roll(turns, 2) + turned_turns).argmax() < 2:
                strips, frames, evidence, flipped = turned, turned_frames, turned_evidence, True
                label, probability, turns = turned_label, turned_probability, turned_turns
        sighting = Sighting(evidence, layout.direction, (int(turns.argmax()) + 2 * flipped) % TURNS)
        if _is_settled(evidence, label, probability, turns, len(strips)):
            break
        if len(strips) >= _MIXED_PIECES and evidence.sure[Glyph.NEUTRAL :].sum() < len(strips) / 4:
            break  # A picture.
    return sighting


def _leader(evidence: Evidence) -> tuple[Label, float, np.typing.NDArray[np.float32]]:
    odds = verdict.probabilities(evidence, verdict.calibration())
    label = max(odds, key=odds.__getitem__)
    return label, odds[label], verdict.turn_scores(evidence, label)


def _is_settled(
    evidence: Evidence, label: Label, probability: float, turns: np.typing.NDArray[np.float32], pieces: int
) -> bool:
    settings = verdict.calibration()
    host = verdict.script_of(evidence, label, settings)
    second, first = np.sort(turns)[-2:]
    return bool(
        evidence.letters >= _ENOUGH_LETTERS
        and probability >= (_SETTLED if pieces < _MIXED_PIECES else 0.98)
        and first - second >= _SETTLED_TURN
        and (label is not Label.CHINESE or abs(verdict.han_lead(evidence)) >= _SETTLED_HAN)
        and (pieces >= _MIXED_PIECES or verdict.shares(evidence, host, settings)[host] >= _PURE)
    )
