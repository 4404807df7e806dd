"""The endless mixture of training samples."""

import re
from collections.abc import Mapping, Sequence
from random import Random
from typing import NamedTuple

from datasets.render.faces import faces
from datasets.syllable import augmentation, sources, synthetic_hands
from datasets.syllable.pieces import Cut, Recombiner
from datasets.syllable.sources import Sample
from datasets.syllable.synthetic_hands import Form
from recognizer.hangeul import jamo
from recognizer.syllable.framing import Frame, frame
from recognizer.syllable.labels import COMMON, TEXTS


class Source(NamedTuple):
    """A source's share of the samples, and how strongly they are distorted."""

    share: float
    distortion: float


SOURCES = {
    "print": Source(0.16, 0.8),
    "script": Source(0.04, 1.0),
    "invented": Source(0.26, 0.8),
    "people": Source(0.21, 1.1),
    "hand fonts": Source(0.31, 1.2),
    "foreign": Source(0.02, 0.7),
}
LONE_SHARE = 0.05
FLOWING_SHARE = 0.55
LOOK_ALIKE_SHARE = 0.25
RECOMBINED_SHARE = 0.5
JITTERED_SHARE = 0.55
NEW_PEN_SHARE = 0.45
UNSEEN_FAMILIES = ("Gamja Flower", "Gowun Batang")
"""Kept out of training, like every syllable that `is_unseen`, to validate on."""
UNFIT = re.compile("Eco|years later|oraeorae|Black|ExtraBold|Heavy")
"""Faces that are perforated, eroded, or so heavy that their strokes merge."""
SYLLABLES = TEXTS[: jamo.SYLLABLE_COUNT]
LOOK_ALIKES = [text for text in SYLLABLES if jamo.split(text)[1] in "ㅣㅟㅝ"]
"""Printed densely, these differ by a few pixels."""
OPEN = SYLLABLES[:: len(jamo.FINALS)]


def is_held_out(text: str) -> bool:
    """One syllable in 37 is never trained on in people's handwriting."""
    return jamo.is_syllable(text) and ord(text) % 37 == 0


def is_unseen(text: str) -> bool:
    """The rare ones among those are not trained on at all."""
    return is_held_out(text) and text not in COMMON


class Stream:
    """`written` has the samples of "people" and "hand fonts", and `cuts` those that were cut into jamo."""

    def __init__(
        self,
        written: Mapping[str, Sequence[Sample]],
        cuts: Mapping[str, Sequence[Cut]],
        copied: Mapping[str, Sequence[Form]],
        rng: Random,
    ) -> None:
        self.written, self.copied, self.rng = written, copied, rng
        self.recombiners = {source: Recombiner(pieces) for source, pieces in cuts.items()}
        fit = [face for face in faces("Kore") if not UNFIT.search(f"{face.family} {face.style}")]
        seen = [face for face in fit if not face.family.startswith(UNSEEN_FAMILIES)]
        self.typefaces = {
            "print": sources.typefaces([face for face in seen if not face.handwritten]),
            "script": sources.typefaces([face for face in seen if face.handwritten]),
        }

    def fresh(self) -> tuple[str, Sample]:
        """A source's name and a sample from it, before augmentation."""
        source = self.rng.choices(list(SOURCES), [source.share for source in SOURCES.values()])[0]
        while (sample := self._sample(source)) is None or is_unseen(sample.text) or not sample.ink.any():
            pass
        return source, sample

    def augmented(self, source: str, sample: Sample) -> Frame:
        rng, ink = self.rng, sample.ink
        amount = SOURCES[source].distortion * (
            rng.random() ** 2 if source == "print" else rng.uniform(0.4, 1.2)
        )
        if source != "invented":  # Which chose its own places and pen.
            ink = augmentation.jitter_components(ink, amount, rng) if rng.random() < JITTERED_SHARE else ink
            ink = augmentation.change_pen_width(ink, rng) if rng.random() < NEW_PEN_SHARE else ink
        fitted = frame(augmentation.scanned(augmentation.distort(ink, amount, rng), rng))
        return self.augmented(source, sample) if fitted is None else fitted

    def _sample(self, source: str) -> Sample | None:
        rng = self.rng
        if source in self.written:
            if rng.random() > RECOMBINED_SHARE:
                return rng.choice(self.written[source])
            sample = self.recombiners[source](rng)
            return None if sample is None or is_held_out(sample.text) else sample
        if source == "foreign":
            text, ink = "", sources.foreign(rng)
        else:
            shares = LONE_SHARE, 0.1, 0.25, 0.65 - LONE_SHARE
            text = rng.choice(rng.choices((jamo.LONE_JAMO, OPEN, COMMON, SYLLABLES), shares)[0])
            if source == "invented":
                ink = synthetic_hands.draw(synthetic_hands.write(text, rng, self.copied, FLOWING_SHARE), rng)
            else:
                text = rng.choice(LOOK_ALIKES) if rng.random() < LOOK_ALIKE_SHARE else text
                ink = sources.glyph(self.typefaces[source].draw(rng), text)
                if ink is not None and set(jamo.split(text)[1:2]) & set("ㅣㅟㅚㅢ") and rng.random() < 0.5:
                    ink = augmentation.close_stem_gap(ink, rng)
        return None if ink is None else Sample(ink, text)
