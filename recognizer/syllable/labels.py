"""The network's four outputs, and how they add up to a reading."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from recognizer.hangeul import jamo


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


def probabilities(logits: NDArray[np.float32]) -> NDArray[np.float32]:
    """The probability of each of TEXTS, for each row of the four outputs laid end to end."""
    shares = np.exp(logits, dtype=np.float64)
    shares /= np.add.reduceat(shares, _STARTS, axis=1).repeat(OUTPUTS, axis=1)
    kind, initial, medial, final = (shares[:, span].clip(_LEAST_SHARE).astype(np.float32) for span in _SPANS)
    clusters = final.take(_CLUSTERS, axis=1)
    odds = np.empty((len(logits), len(TEXTS)), np.float32)
    rhymes = (medial[:, :, None] * final[:, None]).reshape(len(logits), 1, -1)
    syllables = odds[:, : jamo.SYLLABLE_COUNT].reshape(len(logits), len(jamo.INITIALS), -1)
    np.multiply((kind[:, [Kind.SYLLABLE]] * initial)[:, :, None], rhymes, out=syllables)
    odds[:, jamo.SYLLABLE_COUNT :] = np.hstack(
        [
            kind[:, [Kind.CONSONANT]] * initial,
            kind[:, [Kind.VOWEL]] * medial,
            kind[:, [Kind.CLUSTER]] * clusters / clusters.sum(axis=1, keepdims=True),
            kind[:, [Kind.OTHER]],
        ]
    )
    return odds
