"""Reads lines of Korean text, printed or handwritten.

The locator marks the centres of the characters. The classifier gives each one's kind (a syllable, a Hanja,
something unknown, or one of the other characters), a syllable's three jamo, and whether a space comes before
it. The glyph network looks again at doubtful syllables and at what may be Hanja or kana. The Hanja network names
those.
"""

from collections.abc import Sequence

import numpy as np

from recognizer.hangeul.jamo import FIRST_SYLLABLE, INITIALS, MEDIALS
from recognizer.line import decoding, networks
from recognizer.line.bigrams import EDGE
from recognizer.line.crops import glyph_crops, typical_width
from recognizer.line.decoding import Flags
from recognizer.line.hanja import settle_hanja
from recognizer.line.networks import HAN_KIND, SYLLABLE_KIND, UNKNOWN_KIND, Marks, Numbers
from recognizer.line.normalisation import MAX_ASPECT, normalise
from recognizer.line.rejoining import rejoin_hanja
from recognizer.line.strips import Floats, to_ink
from recognizer.runtime import softmax
from recognizer.types import Character, Gray

UNREADABLE = "\ufffd"

_GROUP_WIDTH = 60_000  # Pixels of strips that are decoded together; this bounds the memory.
_DOUBTFUL_LINE = (0.6, 0.92)  # Mean confidences.
_SURE_MARK = 0.7
_MAY_BE_HAN = 0.1
_SECOND_LOOK = 0.9  # A syllable less probable than this goes to the glyph network too.
_OPINION_WEIGHTS = (0.6, 0.45)  # Of the classifier's logits for a jamo, and of the glyph network's.
_MAX_DOUBT = 0.4  # Above this chance of being outside the alphabet, a character is not guessed at.
_HOPELESS = 0.1  # A guess less probable than this is given as unreadable.
_JAMO_ENDS = [len(INITIALS), len(INITIALS) + len(MEDIALS)]


def read_strips(strips: Sequence[Gray]) -> list[list[Character]]:
    """The characters and spaces of each strip, left to right, placed in the strip's columns.

    `recognizer.line.strips` gives a strip's geometry. What cannot be read is U+FFFD with confidence 0.
    """
    lines: list[list[Character]] = []
    group: list[Floats] = []
    width = 0
    for strip in strips:
        group.append(to_ink(strip))
        width += strip.shape[1]
        if width > _GROUP_WIDTH:
            lines += _read_quickly(group)
            group, width = [], 0
    return lines + _read_quickly(group)


def _read_quickly(inks: Sequence[Floats]) -> list[list[Character]]:
    """Only the doubtful lines are read again with care. A hopeless one is not text, or not Korean."""
    lines = _read(inks, careful=False)
    means = [sum(c.confidence for c in line) / max(len(line), 1) for line in lines]
    doubtful = [i for i, mean in enumerate(means) if _DOUBTFUL_LINE[0] < mean < _DOUBTFUL_LINE[1]]
    for i, line in zip(doubtful, _read([inks[i] for i in doubtful], careful=True), strict=True):
        lines[i] = line
    return lines


def read_lines(lines: Sequence[tuple[Gray, float]]) -> list[list[Character]]:
    """As `read_strips`, for loose pictures of one line each, which are measured and straightened first.

    With each picture comes the least height, in pixels, that its text can have.
    """
    too_long = [gray.shape[1] > MAX_ASPECT * len(gray) for gray, _ in lines]
    strips = {i: strip for i, line in enumerate(lines) if not too_long[i] and (strip := normalise(*line))}
    found = {
        i: [
            Character(c.text, strip.to_source(c.left), strip.to_source(c.right), c.confidence)
            for c in characters
        ]
        for (i, strip), characters in zip(
            strips.items(), _read([s.ink for s in strips.values()], careful=True), strict=True
        )
    }
    return [_read_in_halves(*line) if too_long[i] else found.get(i, []) for i, line in enumerate(lines)]


def _read_in_halves(gray: Gray, min_height: float) -> list[Character]:
    """Cuts at the emptiest stretch near the middle, which is taken for a space."""
    start, reach = gray.shape[1] // 3, len(gray) // 4 + 1
    contrast = np.ptp(gray[:, start : 2 * start], axis=0)
    cut = start + int(np.convolve(contrast, np.ones(reach), "valid").argmin()) + reach // 2
    first, second = read_lines([(gray[:, :cut], min_height), (gray[:, cut:], min_height)])
    second = [c._replace(left=c.left + cut, right=c.right + cut) for c in second]
    return [*first, Character(" ", cut, cut, 0.5), *second] if first and second else first + second


def _read(inks: Sequence[Floats], *, careful: bool) -> list[list[Character]]:
    lines: list[list[Character]] = [[] for _ in inks]
    if (marks := networks.locate_and_classify(networks.KOREAN, inks, careful=careful)) is None:
        return lines
    text, confidences, gaps = _decode(inks, marks)
    lefts, rights = marks.centres - marks.widths / 2, marks.centres + marks.widths / 2
    columns = (array.tolist() for array in (marks.strips, lefts, rights, confidences, gaps))
    for character, strip, left, right, confidence, gap in zip(text, *columns, strict=True):
        line = lines[strip]
        if character == "㈜" and line and line[-1].text == "(" and line[-1].right > left:
            line.pop()  # The sign's own bracket was marked by itself too.
        elif gap > 0.5 and line:
            line.append(Character(" ", min(line[-1].right, left), left, gap))
        line.append(Character(character, left, right, confidence))
    return [rejoin_hanja(line, ink) for line, ink in zip(lines, inks, strict=True)]


def _decode(inks: Sequence[Floats], marks: Marks) -> tuple[str, Floats, Floats]:
    """All the characters, the probability of each, and the probability of a space before each."""
    names = networks.alphabet().kinds
    kind_logits, space_logits, jamo_logits = np.split(marks.logits, [len(names), len(names) + 2], axis=1)
    spaces = softmax(space_logits)[:, 1]
    spaced = (spaces > 0.5) | (np.diff(marks.strips, prepend=-1) != 0)
    kinds = decoding.settle_look_alikes(softmax(kind_logits), spaced)
    jamo = _jamo_probabilities(jamo_logits)

    doubtful = (kinds[:, SYLLABLE_KIND] > 0.3) & (decoding.jamo_certainty(jamo) < _SECOND_LOOK)
    again = np.flatnonzero(doubtful | (kinds[:, HAN_KIND] > _MAY_BE_HAN))
    if len(again):
        is_full = kinds[:, SYLLABLE_KIND] + kinds[:, HAN_KIND] > 0.5
        crops = _crops(inks, marks, again, is_full)
        is_han, second_logits = networks.classify_glyphs(crops)
        kinds[again] = _weigh_han(kinds[again], is_han)
        both = _OPINION_WEIGHTS[0] * jamo_logits[again] + _OPINION_WEIGHTS[1] * second_logits
        for probabilities, revised in zip(jamo, _jamo_probabilities(both), strict=True):
            probabilities[again] = revised

    kind = np.where(kinds[:, UNKNOWN_KIND] > _MAX_DOUBT, UNKNOWN_KIND, kinds.argmax(axis=1))
    syllables, certainty = decoding.settle_syllables(jamo, kind == SYLLABLE_KIND, spaced, marks.strips)
    codes = np.where(syllables == EDGE, _codes(names)[kind], FIRST_SYLLABLE + syllables)
    codes[kind == HAN_KIND] = ord(UNREADABLE)
    if len(rows := np.flatnonzero(kind[again] == HAN_KIND)):
        places = again[rows]
        joined = np.flatnonzero((np.diff(places) == 1) & ~spaced[places[1:]])
        hanja, certainty[places] = settle_hanja(
            _text(codes), places, joined, *networks.name_hanja(crops[rows])
        )
        codes[places] = _codes(hanja)

    confidences = kinds.max(axis=1) * certainty * np.minimum(marks.strengths / _SURE_MARK, 1)
    codes[confidences < _HOPELESS] = ord(UNREADABLE)
    confidences[codes == ord(UNREADABLE)] = 0
    return _text(codes), np.minimum(confidences, 1), decoding.settle_spaces(spaces, syllables, kind)


def _jamo_probabilities(logits: Floats) -> list[Floats]:
    return [softmax(head) for head in np.split(logits, _JAMO_ENDS, axis=1)]


def _crops(inks: Sequence[Floats], marks: Marks, chosen: Numbers, is_full: Flags) -> Floats:
    crops = []
    for members in np.split(chosen, np.flatnonzero(np.diff(marks.strips[chosen])) + 1):
        strip = int(marks.strips[members[0]])
        typical = typical_width(marks.widths, is_full & (marks.strips == strip))
        crops.append(glyph_crops(inks[strip], marks.centres[members], marks.widths[members], typical))
    return np.concatenate(crops)


def _weigh_han(kinds: Floats, is_han: Floats) -> Floats:
    """The kinds' probabilities after the glyph network has said whether each character is a Hanja or kana."""
    weighed = kinds * np.sqrt((1 - is_han).clip(1e-4))[:, None]
    weighed[:, HAN_KIND] = kinds[:, HAN_KIND] * np.sqrt(is_han.clip(1e-4))
    return np.asarray(weighed / weighed.sum(axis=1, keepdims=True), np.float32)


def _codes(text: str) -> Numbers:
    return np.frombuffer(text.encode("utf-32-le"), "<u4").astype(np.int64)


def _text(codes: Numbers) -> str:
    return codes.astype("<u4").tobytes().decode("utf-32-le")
