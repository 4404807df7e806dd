"""What the network makes of some pieces of a page's lines: a few, and more only while in doubt."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from docsort.auto import network, sampling, verdict
from docsort.auto.evidence import Evidence, weigh
from docsort.auto.glyphs import TEXT, TURNS, Glyph
from docsort.layout import Layout
from docsort.types import Direction, Floats, Gray, Label, Line, Script

ROUNDS = tuple(sampling.BANDS * count for count in (1, 3, 8))  # The pieces so far, after each round.
_SETTLED = 0.99
_CLEAR = 0.8
_ENOUGH_LETTERS = 60  # Frames, like the next two.
_MIN_LETTERS = 4
_MIN_FIGURES = 25
_CLOSE_SHARES = (0.01, 0.2)  # These may lie on either side of what gets a script its own model.


@dataclass(frozen=True)
class Sample:
    """The `pieces` are of the lines in `layout`, which lie in the pixels of `gray`. `frames` has an entry for each.

    `flipped` says that the network was shown them upside down. `turn_scores` is the log-likelihood of each quarter
    turn anticlockwise of the glyphs, in the strips as they were cut.
    """

    gray: Gray
    layout: Layout
    pieces: Sequence[Line]
    frames: Sequence[network.Frames]
    flipped: bool
    evidence: Evidence
    turn_scores: Floats

    def all_pieces(self) -> Iterator[Line]:
        """The sample's pieces, and then the rest of the page's."""
        yield from self.pieces
        yield from islice(sampling.pieces(self.layout), len(self.pieces), None)

    def widened(self) -> "Sample":
        """With as many pieces as are ever taken, for a fitted model or a search for one script."""
        return sample_lines(self.gray, self.layout, ROUNDS[-1:]) or self

    @property
    def has_letters(self) -> bool:
        """In a picture or a table a few frames pass for letters by chance: the more of those, the more it takes."""
        evidence, clutter = self.evidence, float(self.evidence.seen[Glyph.CLUTTER])
        chance = 0.1 * clutter + 0.02 * float(evidence.sure[Glyph.NEUTRAL])
        return evidence.words >= _MIN_LETTERS + 0.005 * clutter or evidence.letters >= _MIN_LETTERS + chance

    @property
    def has_figures(self) -> bool:
        return bool(
            self.evidence.sure[Glyph.NEUTRAL] >= _MIN_FIGURES + 0.2 * self.evidence.seen[Glyph.CLUTTER]
        )

    @property
    def has_writing(self) -> bool:
        """Writing that cannot be made out counts, if the line detector is sure of it and the network sees some."""
        seen = self.evidence.seen
        is_illegible_text = self.layout.surely_writing and seen[TEXT].sum() > 0.15 * seen[Glyph.CLUTTER]
        return bool(self.has_letters or self.has_figures or is_illegible_text)

    @cached_property
    def odds(self) -> dict[Label, float]:
        return verdict.label_odds(self.evidence, verdict.calibration())

    @cached_property
    def label(self) -> Label:
        return max(self.odds, key=self.odds.__getitem__)

    @cached_property
    def script(self) -> tuple[Script, float]:
        return verdict.script_of(self.evidence, self.label, verdict.calibration())

    @cached_property
    def turn_confidence(self) -> float:
        return float(verdict.turn_odds(self.evidence, self.turn_scores, verdict.calibration()).max())

    @property
    def confidence(self) -> float:
        return self.odds[self.label] * self.script[1] * self.turn_confidence

    @property
    def rotate(self) -> int:
        # Cutting out a line that runs down turns it once more.
        return 90 * ((int(self.turn_scores.argmax()) - (self.layout.direction is Direction.VERTICAL)) % TURNS)

    @property
    def direction(self) -> Direction:
        """Other scripts seem to stand in columns only where lines were found down the figures of a table."""
        in_columns = self.turn_scores.argmax() % 2 and self.label in verdict.EAST_ASIAN_LABELS
        return Direction.VERTICAL if in_columns else Direction.HORIZONTAL


def sample_lines(gray: Gray, layout: Layout, rounds: Sequence[int] = ROUNDS) -> Sample | None:
    """None when there are no lines."""
    remaining = sampling.pieces(layout)
    pieces: list[Line] = []
    strips: list[Gray] = []
    looks: dict[bool, list[network.Frames]] = {False: [], True: []}

    def look(flipped: bool) -> tuple[Evidence, Floats]:
        frames = looks[flipped]
        frames += network.run([strip[::-1, ::-1] if flipped else strip for strip in strips[len(frames) :]])
        evidence = weigh(frames)
        return evidence, np.roll(verdict.turn_scores(evidence), 2 * flipped)

    sample: Sample | None = None
    flipped = False
    for count in rounds:
        if not (more := list(islice(remaining, count - len(pieces)))):
            break
        pieces += more
        by_hand = bool(sample and sample.evidence.is_handwritten)
        strips += [network.strip_of(gray, piece, by_hand=by_hand) for piece in more]
        sample = Sample(gray, layout, tuple(pieces), looks[flipped], flipped, *look(flipped))
        is_upright = (sample.turn_scores.argmax() >= 2) == flipped and sample.turn_confidence >= _SETTLED
        if not is_upright or sample.evidence.clarity < _CLEAR:
            # The network knows upright glyphs best, and leans to calling unclear ones so. Both looks have a say.
            other, other_scores = look(not flipped)
            scores = (sample.turn_scores + other_scores) / 2
            evidence = other if (scores.argmax() >= 2) != flipped else sample.evidence
            flipped = bool(scores.argmax() >= 2)
            sample = Sample(gray, layout, tuple(pieces), looks[flipped], flipped, evidence, scores)
        # A picture, or lines that were sought the wrong way.
        is_hopeless = sample.evidence.sure[TEXT].sum() < len(pieces) / 2
        if is_hopeless or _is_settled(sample):
            break
    return sample


def _is_settled(sample: Sample) -> bool:
    evidence, (script, _) = sample.evidence, sample.script
    hinted = verdict.shares(evidence, script, verdict.calibration(), named=list(Script))
    guests = (share for other, share in hinted.items() if other is not Script.LATIN)
    return bool(
        evidence.letters >= _ENOUGH_LETTERS
        and sample.confidence >= _SETTLED
        and not any(_CLOSE_SHARES[0] < share < _CLOSE_SHARES[1] for share in guests)
        # A Japanese table may have no kana in its first pieces, but its characters have Japanese forms.
        and (sample.label is not Label.CHINESE or (script is not Script.HAN and evidence.han.argmax() < 2))
    )
