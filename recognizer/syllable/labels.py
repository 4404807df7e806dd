"""The network's four outputs, and how they add up to a reading."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recognizer.hangeul import jamo

Floats = NDArray[np.float32]


class Kind(IntEnum):
    """What the picture holds. A lone jamo is named by the output that would name it in a syllable."""

    SYLLABLE = 0
    CONSONANT = 1
    VOWEL = 2
    CLUSTER = 3
    OTHER = 4


OUTPUTS = (len(Kind), len(jamo.INITIALS), len(jamo.MEDIALS), len(jamo.FINALS))
UNUSED = -1
_LEAST_SHARE = 1e-9  # A product of four stays a normal float32; smaller numbers are many times slower.
_STARTS = np.cumsum((0, *OUTPUTS[:-1]))
_SPANS = [slice(start, start + size) for start, size in zip(_STARTS.tolist(), OUTPUTS, strict=True)]
_CLUSTERS = np.flatnonzero([final not in ("", *jamo.INITIALS) for final in jamo.FINALS])
TEXTS = (
    *(chr(jamo.FIRST_SYLLABLE + index) for index in range(jamo.SYLLABLE_COUNT)),
    *jamo.INITIALS,
    *jamo.MEDIALS,
    *(jamo.FINALS[index] for index in _CLUSTERS),
    "",
)
"""Every reading; the last, empty one stands for whatever is not Hangeul."""
INDEX = {text: index for index, text in enumerate(TEXTS)}
COMMON = tuple(
    b"".join(bytes((row, cell)) for row in range(0xB0, 0xC9) for cell in range(0xA1, 0xFF)).decode("euc_kr")
)
"""The 2,350 syllables of KS X 1001."""


def targets(text: str) -> tuple[int, int, int, int]:
    """The right class of each output."""
    if jamo.is_syllable(text):
        return Kind.SYLLABLE, *jamo.to_indices(text)
    if text in jamo.INITIALS:
        return Kind.CONSONANT, jamo.INITIALS.index(text), UNUSED, UNUSED
    if text in jamo.MEDIALS:
        return Kind.VOWEL, UNUSED, jamo.MEDIALS.index(text), UNUSED
    if text in jamo.LONE_JAMO:
        return Kind.CLUSTER, UNUSED, UNUSED, jamo.FINALS.index(text)
    return Kind.OTHER, UNUSED, UNUSED, UNUSED


class Factors(NamedTuple):
    """The probabilities of TEXTS, by (picture, view of it, class), in a twentieth of their room.

    A syllable's is that of its initial times that of its rhyme, the vowel and final. `others` are the rest of TEXTS.
    """

    initials: Floats
    rhymes: Floats
    others: Floats

    @classmethod
    def of(cls, logits: Floats) -> "Factors":
        """The last axis of `logits` has the four outputs laid end to end."""
        shares = np.exp(logits, dtype=np.float64)
        shares /= np.add.reduceat(shares, _STARTS, axis=2).repeat(OUTPUTS, axis=2)
        floored = np.maximum(shares, _LEAST_SHARE).astype(np.float32)
        kind, initial, medial, final = (floored[..., span] for span in _SPANS)
        clusters = final.take(_CLUSTERS, axis=2)
        others = [
            kind[..., [Kind.CONSONANT]] * initial,
            kind[..., [Kind.VOWEL]] * medial,
            kind[..., [Kind.CLUSTER]] * clusters / clusters.sum(axis=2, keepdims=True),
            kind[..., [Kind.OTHER]],
        ]
        rhymes = (medial[..., None] * final[..., None, :]).reshape(*logits.shape[:2], -1)
        return cls(kind[..., [Kind.SYLLABLE]] * initial, rhymes, np.concatenate(others, axis=2))

    def greatest(self) -> Floats:
        """The probability of each view's likeliest text."""
        return np.asarray(
            np.maximum(self.initials.max(axis=2) * self.rhymes.max(axis=2), self.others.max(axis=2))
        )

    def expected(self, values: Floats) -> Floats:
        """Each view's mean of `values`, which has an entry for each of TEXTS."""
        table = values[: jamo.SYLLABLE_COUNT].reshape(len(jamo.INITIALS), -1)
        rest = self.others @ values[jamo.SYLLABLE_COUNT :]
        return np.asarray((self.initials @ table * self.rhymes).sum(axis=2) + rest)

    def mixed(self, weights: Floats) -> Floats:
        """For each picture and each of TEXTS, the sum over the views of their probabilities times `weights`."""
        odds = np.empty((len(weights), len(TEXTS)), np.float32)
        syllables = odds[:, : jamo.SYLLABLE_COUNT].reshape(len(weights), len(jamo.INITIALS), -1)
        np.matmul((self.initials * weights[..., None]).swapaxes(1, 2), self.rhymes, out=syllables)
        odds[:, jamo.SYLLABLE_COUNT :] = (self.others * weights[..., None]).sum(axis=1)
        return odds


def probabilities(logits: Floats) -> Floats:
    """The probability of each of TEXTS, for each row of the four outputs laid end to end."""
    return Factors.of(logits[:, None]).mixed(np.ones((len(logits), 1), np.float32))
