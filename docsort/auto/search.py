"""Gathers a page's evidence at the least cost: a few pieces at low resolution, and more only while in doubt."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from docsort.auto import network, sampling, verdict
from docsort.auto.evidence import Evidence, weigh
from docsort.auto.glyphs import STRIP_HEIGHT, TURNS, Glyph
from docsort.layout import EVERY_LINE, MOST_LINES, Layout, find_lines
from docsort.types import Direction, Floats, Gray, Label, Page

_FIRST_SIDE = 1400  # Pixels on the long side; ordinary print is then about 16 pixels high.
_SMALL_TEXT = 14  # Pixels. Below this the page is decoded again, larger, if it has more to give.
_GOOD_TEXT = 24
_CLOSER = replace(EVERY_LINE, max_pixels=2_000_000)

_PIECES_SO_FAR = (6, 11, 20, 36, 64, 110)  # After each round.
_EUROPEAN_PIECES = 11  # A few Latin pieces may be the English of a Korean page.
_MIXED_PIECES = 20
_ENOUGH_LETTERS = 60  # Frames.
_FEW_LETTERS = 10
_SETTLED = 0.99
_SETTLED_HAN = 4.0  # Log-odds, like the next.
_SETTLED_TURN = 20.0
_PURE = 0.9  # A page whose host script has a smaller share is mixed.
_POOR_YIELD = 0.3
_FIGURE_WORTH = 0.15  # In letters. Figures name no script, but do show which way the lines run.
_WORDY = 3.0  # Strip heights. Lines found across a table are shorter than this.


@dataclass(frozen=True)
class Sample:
    """What the network made of some pieces of the lines that run in `direction`.

    `flipped` says that it was shown them upside down. `piece_length` is their mean, in strip heights.
    """

    evidence: Evidence
    direction: Direction
    flipped: bool
    piece_length: float

    @cached_property
    def odds(self) -> dict[Label, float]:
        return verdict.probabilities(self.evidence, verdict.calibration())

    @property
    def label(self) -> Label:
        return max(self.odds, key=self.odds.__getitem__)

    @property
    def turn_scores(self) -> Floats:
        """The log-likelihood of each quarter turn anticlockwise of the glyphs, in the strips as they were cut."""
        return np.roll(verdict.turn_scores(self.evidence, self.label), 2 * self.flipped)

    @property
    def rotate(self) -> int:
        # Cutting out a line that runs down turns it once more.
        return 90 * ((int(self.turn_scores.argmax()) - (self.direction is Direction.VERTICAL)) % TURNS)

    @property
    def writing(self) -> Direction:
        return Direction.VERTICAL if self.turn_scores.argmax() % 2 else Direction.HORIZONTAL

    @property
    def is_usual(self) -> bool:
        return self.rotate == 0 and self.writing is Direction.HORIZONTAL

    @property
    def text_yield(self) -> float:
        """The share of the marks that is surely text."""
        seen, sure = self.evidence.seen, self.evidence.sure
        return float(sure[Glyph.NEUTRAL :].sum() / (seen[Glyph.CLUTTER :].sum() + 10))


def sample_page(page: Page) -> Sample | None:
    """None when the page has nothing like a line."""
    gray = page.decode(min(1.0, _FIRST_SIDE / max(page.size)))
    layout = find_lines(gray, detail=MOST_LINES)
    scale = gray.shape[1] / page.size[0]
    if layout.lines and layout.text_size < _SMALL_TEXT and scale < 0.9:
        gray = page.decode(min(1.0, scale * _GOOD_TEXT / layout.text_size))
        layout = layout.scaled(gray.shape[1] / page.size[0] / scale)
    best = _sample_lines(gray, layout)
    if layout.lines and not _is_clear(best):
        crosswise = Direction.HORIZONTAL if layout.direction is Direction.VERTICAL else Direction.VERTICAL
        best = _better(best, _sample_lines(gray, find_lines(gray, crosswise, MOST_LINES)))
    if not _is_legible(best):
        direction = best.direction if best and best.evidence.words >= _FEW_LETTERS else None
        best = _better(best, _sample_lines(gray, find_lines(gray, direction, _CLOSER)))
    return best


def _is_legible(sample: Sample | None) -> bool:
    if sample is None:
        return False
    letters = sample.evidence.letters
    return letters >= _ENOUGH_LETTERS or (letters >= _FEW_LETTERS and sample.text_yield >= _POOR_YIELD)


def _is_clear(sample: Sample | None) -> bool:
    """Whether there is no reason to think that the lines were sought the wrong way."""
    if sample is None or not _is_legible(sample):
        return False
    return sample.is_usual or (sample.piece_length >= _WORDY and sample.text_yield >= _POOR_YIELD)


def _better(first: Sample | None, second: Sample | None) -> Sample | None:
    def merit(sample: Sample) -> float:
        letters = sample.evidence.letters + _FIGURE_WORTH * sample.evidence.sure[Glyph.NEUTRAL]
        shape = min(sample.piece_length / _WORDY, 1) ** 0.5 * (1.25 if sample.is_usual else 1)
        return float(sample.text_yield * shape * letters / (letters + _ENOUGH_LETTERS))

    return max(filter(None, (first, second)), key=merit, default=None)


def _sample_lines(gray: Gray, layout: Layout) -> Sample | None:
    pieces = sampling.pieces(layout)
    strips: list[Gray] = []
    frames: list[network.Frames] = []
    sample, flipped = None, False
    for count in _PIECES_SO_FAR:
        strips += [network.strip_of(gray, piece) for piece in islice(pieces, count - len(strips))]
        if len(strips) == len(frames):
            break
        frames += _run(strips[len(frames) :], flipped)
        length = sum(strip.shape[1] for strip in strips) / STRIP_HEIGHT / len(strips)
        sample = Sample(weigh(frames), layout.direction, flipped, length)
        if (sample.turn_scores.argmax() >= 2) != flipped and sample.evidence.letters > 1:
            # The network knows upright glyphs best. Both looks have a say in which way is up.
            turned_frames = _run(strips, not flipped)
            turned = Sample(weigh(turned_frames), layout.direction, not flipped, length)
            if ((sample.turn_scores + turned.turn_scores).argmax() >= 2) != flipped:
                sample, frames, flipped = turned, turned_frames, not flipped
        if _is_settled(sample, len(strips)) or _is_hopeless(sample, len(strips)):
            break
    return sample


def _run(strips: Sequence[Gray], flipped: bool) -> list[network.Frames]:
    return network.run([strip[::-1, ::-1] for strip in strips] if flipped else strips)


def _is_hopeless(sample: Sample, pieces: int) -> bool:
    """A picture, or lines sought the wrong way."""
    return pieces >= _MIXED_PIECES and sample.evidence.sure[Glyph.NEUTRAL :].sum() < pieces / 2


def _is_settled(sample: Sample, pieces: int) -> bool:
    evidence, label, settings = sample.evidence, sample.label, verdict.calibration()
    host = verdict.script_of(evidence, label, settings)
    second, first = np.sort(sample.turn_scores)[-2:]
    return bool(
        evidence.letters >= _ENOUGH_LETTERS
        and sample.odds[label] >= _SETTLED
        and first - second >= _SETTLED_TURN
        and (label is not Label.CHINESE or abs(verdict.han_lead(evidence)) >= _SETTLED_HAN)
        and (label is not Label.EUROPEAN or pieces >= _EUROPEAN_PIECES)
        and (pieces >= _MIXED_PIECES or verdict.shares(evidence, host, settings)[host] >= _PURE)
    )
