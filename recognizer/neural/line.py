"""Reads one line of Korean print.

One network marks the centres of the characters. A second names each: its kind (a syllable, something
unreadable, or one of the other characters), a syllable's three jamo, and whether a space comes before it.
"""

import json
from functools import cache
from pathlib import Path

import numpy as np

from recognizer.jamo import FINALS, FIRST_SYLLABLE, INITIALS, MEDIALS
from recognizer.neural import line_prior
from recognizer.neural.line_image import TEXT_HEIGHT, Floats, Strip, normalise
from recognizer.neural.line_prior import EDGE, Numbers
from recognizer.runtime import session
from recognizer.types import Character, Gray

FINDER = Path(__file__).with_name("line_finder.onnx")
NAMER = Path(__file__).with_name("line_namer.onnx")
ALPHABET = Path(__file__).with_name("line_alphabet.json")
VERSION = 1
UNREADABLE = "\ufffd"
CELL = 2
"""Pixels of a strip to each cell of the finder's marks."""

_SYLLABLE_KIND, _UNREADABLE_KIND = 0, 1
_MIN_MARK = 0.3
_SURE_MARK = 0.7
_MAX_OVERLAP = 0.55  # Of the narrower of two characters.
_CLEAR = 0.995  # A syllable this probable is not put to the prior.
_RIVALS = 8
_PRIOR_WEIGHT = 0.5
_MAX_SWAY = 4.0  # The most that the prior can add to the log odds of one syllable against another.
_RARE = -12.0  # Log frequency. Nearly all running text is above it, and most of the 11,172 syllables below.
_HOPELESS = 0.1  # A guess less probable than this is given as unreadable.


@cache
def _kinds() -> str:
    stored = json.loads(ALPHABET.read_text(encoding="utf8"))
    if stored["version"] != VERSION:
        raise ValueError(f"{ALPHABET} is not of version {VERSION}; install docsort again")
    return str(stored["kinds"])


def read_line(gray: Gray, min_height: float = 0) -> list[Character]:
    """The characters and spaces of the one line in `gray`, left to right.

    What cannot be read, such as Hanja, is U+FFFD with confidence 0. Text is taken to be at least
    `min_height` pixels high.
    """
    strip = normalise(gray, min_height)
    return read_strip(strip) if strip else []


def read_strip(strip: Strip) -> list[Character]:
    features, marks = session(FINDER).run(None, {"ink": strip.ink[None, None]})
    centres, widths, strengths = _peaks(marks[0])
    if not len(centres):
        return []
    (logits,) = session(NAMER).run(None, {"features": features, "centres": centres})
    ends = np.cumsum([len(_kinds()), 2, len(INITIALS), len(MEDIALS)])
    kinds, spaces, *jamo = (_softmax(head) for head in np.split(logits, ends, axis=1))
    spaced = spaces[:, 1] > 0.5
    spaced[0] = False
    kind = kinds.argmax(axis=1)
    syllables, certainty = _syllables(jamo, kind == _SYLLABLE_KIND, spaced)
    confidences = kinds.max(axis=1) * certainty * np.minimum(strengths / _SURE_MARK, 1)

    characters: list[Character] = []
    for i, (centre, width) in enumerate(zip(centres.tolist(), widths.tolist(), strict=True)):
        left, right = strip.to_source(centre - width / 2), strip.to_source(centre + width / 2)
        if spaced[i]:
            characters.append(Character(" ", min(characters[-1].right, left), left, float(spaces[i, 1])))
        if kind[i] == _UNREADABLE_KIND or confidences[i] < _HOPELESS:
            characters.append(Character(UNREADABLE, left, right, 0.0))
            continue
        text = chr(FIRST_SYLLABLE + syllables[i]) if kind[i] == _SYLLABLE_KIND else _kinds()[kind[i]]
        joined = 1 if spaced[i] or i == 0 else spaces[i, 0]
        characters.append(Character(text, left, right, float(confidences[i] * joined)))
    return characters


def _softmax(logits: Floats) -> Floats:
    odds = np.exp(logits - logits.max(axis=1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))


def _peaks(marks: Floats) -> tuple[Floats, Floats, Floats]:
    """The centre, width and strength of each character. Of two marks on one character the stronger stays."""
    heat = np.zeros(len(marks) + 2, np.float32)
    heat[1:-1] = 0.5 + 0.5 * np.tanh(marks[:, 0] / 2)
    before, here, after = heat[:-2], heat[1:-1], heat[2:]
    cells = np.flatnonzero((here > _MIN_MARK) & (here > before) & (here >= after))
    before, here, after = before[cells], here[cells], after[cells]
    centres = (cells + 0.5 + 0.5 * (after - before) / (2 * here - before - after)) * CELL
    widths = np.exp(marks[cells, 1]) * TEXT_HEIGHT
    kept: list[int] = []
    for i in range(len(cells)):
        if kept:
            last = kept[-1]
            overlap = (widths[i] + widths[last]) / 2 - (centres[i] - centres[last])
            if overlap > _MAX_OVERLAP * min(widths[i], widths[last]) + 1:
                kept[-1] = i if here[i] > here[last] else last
                continue
        kept.append(i)
    return centres[kept].astype(np.float32), widths[kept], here[kept]


def _syllables(jamo: list[Floats], is_syllable: np.ndarray, spaced: np.ndarray) -> tuple[Numbers, Floats]:
    """Each character's syllable and its probability (EDGE and 1 for others), with close calls settled."""
    initial, medial, final = jamo
    best = (initial.argmax(axis=1) * len(MEDIALS) + medial.argmax(axis=1)) * len(FINALS) + final.argmax(
        axis=1
    )
    best = np.where(is_syllable, best, EDGE)
    certainty = np.where(is_syllable, initial.max(axis=1) * medial.max(axis=1) * final.max(axis=1), 1)
    prior = line_prior.load()
    # A line that is full of clear, rare syllables is not ordinary language, and the prior has no say in it.
    rare = (prior.frequency[best] < _RARE) & (certainty > 0.9)
    weight = _PRIOR_WEIGHT * max(1 - 5 * rare.sum() / (is_syllable.sum() + 3), 0)
    for i in np.argsort(-certainty):
        if certainty[i] >= _CLEAR:
            continue
        seen = (initial[i][:, None, None] * medial[i][:, None] * final[i]).ravel()
        rivals = np.argpartition(seen, -_RIVALS)[-_RIVALS:]
        previous = EDGE if i == 0 or spaced[i] else best[i - 1]
        following = EDGE if i + 1 == len(best) or spaced[i + 1] else best[i + 1]
        fit = prior.frequency[rivals] + prior.between(previous, rivals) + prior.between(rivals, following)
        odds = seen[rivals] * np.exp(np.maximum(weight * (fit - fit.max()), -_MAX_SWAY))
        best[i] = rivals[odds.argmax()]
        certainty[i] = odds.max() / odds.sum() * seen[rivals].sum()
    return best, certainty.astype(np.float32)
