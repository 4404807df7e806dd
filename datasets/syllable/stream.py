"""The endless mixture of training samples."""

import re
from collections.abc import Callable, Mapping, Sequence
from random import Random

from datasets.fonts import faces
from datasets.syllable import augmentation, sources, synthetic_hands
from datasets.syllable.sources import Sample, Typefaces
from datasets.syllable.synthetic_hands import Form
from recognizer.hangeul import jamo
from recognizer.syllable.framing import Frame, frame
from recognizer.syllable.labels import COMMON, TEXTS

SHARES = {"print": 0.2, "script": 0.07, "invented": 0.43, "people": 0.275, "foreign": 0.025}
BENDING = {"print": 0.9, "script": 1.0, "invented": 0.8, "people": 1.15, "foreign": 0.7}
LONE_SHARE = 0.05
LOOK_ALIKE_SHARE = 0.25
RECOMBINED_SHARE = 0.5
LOOSE_SHARE = 0.55
REPENNED_SHARE = 0.35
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
    def __init__(self, people: Sequence[Sample], copied: Mapping[str, Sequence[Form]], rng: Random) -> None:
        self.people, self.copied, self.rng = people, copied, rng
        self.recombine: Callable[[Random], Sample | None] | None = None
        fit = [face for face in faces("Kore") if not UNFIT.search(f"{face.family} {face.style}")]
        seen = [face for face in fit if not face.family.startswith(UNSEEN_FAMILIES)]
        self.typefaces = {
            "print": Typefaces([face for face in seen if not face.handwritten]),
            "script": Typefaces([face for face in seen if face.handwritten]),
        }

    def fresh(self) -> tuple[str, Sample]:
        """A source's name and an unworn sample from it."""
        source = self.rng.choices(list(SHARES), list(SHARES.values()))[0]
        while (sample := self._sample(source)) is None or is_unseen(sample.text) or not sample.ink.any():
            pass
        return source, sample

    def worn(self, source: str, sample: Sample) -> Frame:
        amount = BENDING[source] * (
            self.rng.random() ** 2 if source == "print" else self.rng.uniform(0.4, 1.2)
        )
        ink = sample.ink
        if source != "invented":  # Which chose its own places and pen.
            ink = augmentation.loosen(ink, amount, self.rng) if self.rng.random() < LOOSE_SHARE else ink
            ink = augmentation.repen(ink, self.rng) if self.rng.random() < REPENNED_SHARE else ink
        fitted = frame(augmentation.soil(augmentation.bend(ink, amount, self.rng), self.rng))
        return self.worn(source, sample) if fitted is None else fitted

    def _sample(self, source: str) -> Sample | None:
        rng = self.rng
        if source == "people":
            if not self.recombine or rng.random() > RECOMBINED_SHARE:
                return rng.choice(self.people)
            sample = self.recombine(rng)
            return None if sample is None or is_held_out(sample.text) else sample
        if source == "foreign":
            text, ink = "", sources.foreign(rng)
        else:
            shares = LONE_SHARE, 0.1, 0.25, 0.65 - LONE_SHARE
            text = rng.choice(rng.choices((jamo.LONE_JAMO, OPEN, COMMON, SYLLABLES), shares)[0])
            if source == "invented":
                ink = synthetic_hands.draw(synthetic_hands.write(text, rng, self.copied), rng)
            else:
                text = rng.choice(LOOK_ALIKES) if rng.random() < LOOK_ALIKE_SHARE else text
                ink = self.typefaces[source].glyph(text, rng)
                if ink is not None and set(jamo.split(text)[1:2]) & set("ㅣㅟㅚㅢ") and rng.random() < 0.5:
                    ink = augmentation.crowd(ink, rng)
        return None if ink is None else Sample(ink, text)
