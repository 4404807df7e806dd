"""The network's four outputs, and how they add up to a reading."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from recognizer import jamo


class Kind(IntEnum):
    """What the picture holds. A lone jamo is named by the output that would name it in a syllable."""

    SYLLABLE = 0
    CONSONANT = 1
    VOWEL = 2
    CLUSTER = 3
    OTHER = 4


OUTPUTS = (len(Kind), len(jamo.INITIALS), len(jamo.MEDIALS), len(jamo.FINALS))
UNUSED = -1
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


def probabilities(logits: NDArray[np.float32]) -> NDArray[np.float64]:
    """The probability of each of TEXTS, from the four outputs laid end to end."""
    odds = np.exp(logits, dtype=np.float64)
    odds /= np.add.reduceat(odds, _STARTS).repeat(OUTPUTS)
    kind, initial, medial, final = (odds[span] for span in _SPANS)
    clusters = final[_CLUSTERS]
    return np.concatenate(
        [
            np.dot(
                (kind[Kind.SYLLABLE] * initial)[:, None], (medial[:, None] * final).reshape(1, -1)
            ).ravel(),
            kind[Kind.CONSONANT] * initial,
            kind[Kind.VOWEL] * medial,
            kind[Kind.CLUSTER] / clusters.sum() * clusters,
            kind[Kind.OTHER :],
        ]
    )
