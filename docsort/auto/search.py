"""Gathers a page's evidence at the least cost: a few pieces at low resolution, and more only while in doubt."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from docsort.auto import network, sampling, verdict
from docsort.auto.evidence import Evidence, weigh
from docsort.auto.glyphs import STRIP_HEIGHT, TEXT_HEIGHT, TURNS, Glyph
from docsort.layout import Layout
from docsort.layout.contrast import is_faint
from docsort.layout.profiles import find_most_lines
from docsort.types import Direction, Floats, Gray, Label, Line, Page

_FIRST_SIDE = 1400  # Pixels on the long side; ordinary print is then about 16 pixels high.
_BLANK = 14  # Grey levels between the lightest and the darkest pixel.
_SMALL_TEXT = 14  # Pixels. Below this the page is decoded again, larger, if it has more to give.
_GOOD_TEXT = 24
_CLOSER_SIDE = 3500  # For the line detector, which picks its own scale.

_PIECES_SO_FAR = (6, 11, 20, 36, 64, 110)  # After each round.
_QUICK_ROUNDS = 5
_EUROPEAN_PIECES = 11  # A few Latin pieces may be the English of a Korean page.
_MIXED_PIECES = 20
_ENOUGH_LETTERS = 60  # Frames.
_MIN_FIGURES = 25
_SETTLED = 0.99
_SETTLED_HAN = 4.0  # Log-odds, like the next.
_SETTLED_TURN = 20.0
_PURE = 0.9  # A page whose host script has a smaller share is mixed.
_PLAIN_ODDS = 0.95
_PLAIN_LEGIBILITY = (0.6, 0.45)  # The least clarity and text yield, like the next.
_LEGIBILITY_IF_AMPLE = (0.4, 0.25)
_PROSE_LINES = 3
_WORDY = 3.0  # Strip heights. Lines found across a table are shorter than this.


@dataclass(frozen=True)
class Sample:
    """What the network made of some `pieces` of the lines in `layout`, which lie in the pixels of `gray`.

    `flipped` says that it was shown them upside down. `frames` has an entry for each piece.
    """

    evidence: Evidence
    gray: Gray
    layout: Layout
    pieces: Sequence[Line]
    frames: Sequence[network.Frames]
    flipped: bool

    @property
    def direction(self) -> Direction:
        return self.layout.direction

    @cached_property
    def piece_length(self) -> float:
        """The mean length of the pieces with their margins, in strip heights."""
        lengths = [piece.length / piece.height for piece in self.pieces]
        return 1 + (sum(lengths) / len(lengths) - 1) * TEXT_HEIGHT / STRIP_HEIGHT

    @property
    def has_letters(self) -> bool:
        """In a picture or a table a few frames pass for letters by chance: the more of those, the more it takes."""
        evidence = self.evidence
        least, clutter = verdict.calibration().min_letters, float(evidence.seen[Glyph.CLUTTER])
        chance = 0.1 * clutter + 0.02 * float(evidence.sure[Glyph.NEUTRAL])
        return evidence.words >= least + 0.005 * clutter or evidence.letters >= least + chance

    @property
    def has_figures(self) -> bool:
        seen, sure = self.evidence.seen, self.evidence.sure
        return bool(sure[Glyph.NEUTRAL] >= _MIN_FIGURES + 0.2 * seen[Glyph.CLUTTER])

    @property
    def has_writing(self) -> bool:
        return self.has_letters or self.has_figures or self.layout.surely_writing

    @cached_property
    def odds(self) -> dict[Label, float]:
        return verdict.probabilities(self.evidence, verdict.calibration())

    @cached_property
    def label(self) -> Label:
        return max(self.odds, key=self.odds.__getitem__)

    @cached_property
    def turn_scores(self) -> Floats:
        """The log-likelihood of each quarter turn anticlockwise of the glyphs, in the strips as they were cut."""
        scores = verdict.turn_scores(self.evidence, self.label)
        return np.roll(scores, 2) if self.flipped else scores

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
    """None when the page has nothing like a line.

    Projection profiles are far quicker, so the line detector is asked only about pages that are not plain.
    """
    gray = page.decode(min(1.0, _FIRST_SIDE / max(page.size)))
    if np.ptp(gray[::16]) < _BLANK and np.ptp(gray) < _BLANK:  # Some rows mostly tell, and sooner.
        return None
    layout = find_most_lines(gray)
    scale = gray.shape[1] / page.size[0]
    if layout.lines and layout.text_size < _SMALL_TEXT and scale < 0.9:
        gray = page.decode(min(1.0, scale * _GOOD_TEXT / layout.text_size))
        layout = layout.scaled(gray.shape[1] / page.size[0] / scale)
    quick = _sample_lines(gray, layout, _PIECES_SO_FAR[:_QUICK_ROUNDS])
    if quick and _is_plain(quick):
        return quick

    from docsort.layout.detector import detect_most_lines

    if gray.shape[1] < page.size[0] and max(gray.shape) < _CLOSER_SIDE:
        gray = page.decode(min(1.0, _CLOSER_SIDE / max(page.size)))
    careful = sample_layout(gray, detect_most_lines(gray))
    if (
        quick
        and quick.has_writing
        and _is_prose(quick)
        and (careful is None or _merit(quick) > _merit(careful))
    ):
        return quick
    return careful


def sample_layout(gray: Gray, layout: Layout) -> Sample | None:
    """A sample of the lines that the line detector found, of those that run in the page's main direction."""
    down = layout.direction is Direction.VERTICAL
    return _sample_lines(gray, layout._replace(lines=tuple(x for x in layout.lines if x.runs_down == down)))


def _is_prose(sample: Sample) -> bool:
    """Binder holes make one long line or two, and show-through makes faint ones."""
    long_lines = (line for line in sample.layout.lines if line.length > sampling.PIECE_LENGTH * line.height)
    faint = sum(is_faint(sample.gray, piece) for piece in sample.pieces[: _PIECES_SO_FAR[0]])
    return len(list(islice(long_lines, _PROSE_LINES))) == _PROSE_LINES and faint < 2


def _is_plain(sample: Sample) -> bool:
    """Whether better lines would not change the answer. Ample evidence makes up for blur, rules and pictures."""
    clarity, text_yield = _LEGIBILITY_IF_AMPLE if _has_ample_evidence(sample) else _PLAIN_LEGIBILITY
    return (
        sample.has_letters
        and sample.odds[sample.label] >= _PLAIN_ODDS
        and sample.evidence.clarity >= clarity
        and sample.text_yield >= text_yield
        and (sample.is_usual or sample.piece_length >= _WORDY)
        and _is_prose(sample)
    )


def _has_ample_evidence(sample: Sample) -> bool:
    return sample.evidence.letters >= _ENOUGH_LETTERS and sample.odds[sample.label] >= _SETTLED


def _merit(sample: Sample) -> float:
    """How legible a sample is. Going by its confidence would favour whichever of two is the more sure by chance."""
    letters = sample.evidence.letters
    return sample.evidence.clarity * sample.text_yield * letters / (letters + _ENOUGH_LETTERS)


def _sample_lines(gray: Gray, layout: Layout, rounds: Sequence[int] = _PIECES_SO_FAR) -> Sample | None:
    remaining = sampling.pieces(layout)
    pieces: list[Line] = []
    strips: list[Gray] = []
    frames: list[network.Frames] = []
    sample, flipped = None, False
    for count in rounds:
        pieces += islice(remaining, count - len(pieces))
        strips += [network.strip_of(gray, piece) for piece in pieces[len(strips) :]]
        if len(strips) == len(frames):
            break
        frames += _run(strips[len(frames) :], flipped)
        sample = Sample(weigh(frames), gray, layout, tuple(pieces), tuple(frames), flipped)
        if (sample.turn_scores.argmax() >= 2) != flipped and sample.evidence.letters > 1:
            # The network knows upright glyphs best. Both looks have a say in which way is up.
            turned_frames = _run(strips, not flipped)
            turned = Sample(
                weigh(turned_frames), gray, layout, tuple(pieces), tuple(turned_frames), not flipped
            )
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
        _has_ample_evidence(sample)
        and first - second >= _SETTLED_TURN
        and (label is not Label.CHINESE or _is_one_kind_of_chinese(evidence))
        and (label is not Label.EUROPEAN or pieces >= _EUROPEAN_PIECES)
        and (pieces >= _MIXED_PIECES or verdict.shares(evidence, host, settings)[host] >= _PURE)
    )


def _is_one_kind_of_chinese(evidence: Evidence) -> bool:
    """A Japanese table may have no kana in its first few pieces, but its characters have Japanese forms."""
    return bool(abs(verdict.han_lead(evidence)) >= _SETTLED_HAN and evidence.han[:2].max() >= evidence.han[2])
