"""A second opinion on a sample, from the letter network, which knows more scripts and reads the alphabets.

The two networks look at the same pieces, and their probabilities are multiplied frame by frame. The script
network is not simply retrained, because models from `docsort fit` hold weights over its features.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from docsort.auto import network, sampling, verdict
from docsort.auto.evidence import weigh
from docsort.auto.glyphs import EAST_ASIAN, LETTERS, Glyph
from docsort.auto.search import Sample
from docsort.language import alphabet
from docsort.language import network as letters
from docsort.language.alphabet import WRITINGS
from docsort.language.network import Reading
from docsort.types import Floats, Label, Line, Script

_FIRST_PIECES = 7
_SURE = 0.99
_UPRIGHT = 0.2  # The mean probability that a frame is upside down.
_PIECES_SO_FAR = (14, 30)  # After each further round, while the script is in doubt.
_SETTLED = 0.9  # The leading script's part of the letters.
_ENOUGH_LETTERS = 40  # Frames.

_GLYPH_OF_WRITING = {
    alphabet.NOT_LETTERS: Glyph.BLANK,
    "Latn": Glyph.LATIN,
    alphabet.BLACKLETTER: Glyph.LATIN,
    "Cyrl": Glyph.CYRILLIC,
    "Grek": Glyph.GREEK,
    "Arab": Glyph.ARABIC,
    alphabet.NASTALIQ: Glyph.ARABIC,
    "Hebr": Glyph.HEBREW,
    "Deva": Glyph.DEVANAGARI,
    "Thai": Glyph.THAI,
    alphabet.EAST_ASIAN: Glyph.HAN,
}
_FURTHER = [at for at, writing in enumerate(WRITINGS) if writing not in _GLYPH_OF_WRITING]
# How much the script network's class says for a writing: 1 for its own, and these for the rest.
_CONTRADICTION = 0.03
_LOOKALIKE = 0.4
_LOOKALIKES = {
    Glyph.LATIN: "Armn Geor",
    Glyph.CYRILLIC: "Zzzz",
    Glyph.GREEK: "Zzzz",
    Glyph.HEBREW: "Zzzz",
    Glyph.DEVANAGARI: "Guru Gujr",
    Glyph.THAI: "Laoo Khmr",
}
# Letters that have no twin in another alphabet, as capitals or as small letters.
_TELLING_LETTERS = {
    Glyph.LATIN: "dfglnqrsuvwz",
    Glyph.CYRILLIC: "бгджзийлпфцчшщъыьэюяђєїљњћ",
    Glyph.GREEK: "γδθλξπσφψω",
    Glyph.ARABIC: alphabet.ALPHABETS[Script.ARABIC].replace("ا", ""),
}
_LEGIBLE = 0.5
_PIECES_A_TELLING_WORD = 20


class Review(NamedTuple):
    """`sample` holds what both networks say together. `readings` are of its first pieces, if any."""

    sample: Sample
    readings: Sequence[Reading] = ()


def review(sample: Sample) -> Review:
    script = verdict.script_of(sample.evidence, sample.label, verdict.calibration())

    def read(pieces: Sequence[Line], flipped: bool) -> list[Reading]:
        return letters.read_pieces(sample.gray, pieces, flipped=flipped, arabic=script is Script.ARABIC)

    readings = read(sample.pieces[:_FIRST_PIECES], sample.flipped)
    if _plainly_agree(sample, script, readings):
        return Review(sample, readings)
    readings += read(sample.pieces[_FIRST_PIECES:], sample.flipped)
    both = _combined(sample, readings)
    if both.label in (Label.EUROPEAN, Label.OTHER) and (both.turn_scores.argmax() >= 2) != sample.flipped:
        sample = replace(
            sample, frames=[_turned(frames) for frames in sample.frames], flipped=not sample.flipped
        )
        readings = read(sample.pieces, sample.flipped)
        both = _combined(sample, readings)
    for count in _PIECES_SO_FAR:
        if both.label is not Label.OTHER or _is_settled(both):
            break
        if more := list(islice(sampling.pieces(sample.layout), len(sample.pieces), count)):
            strips = [network.strip_of(sample.gray, piece) for piece in more]
            frames = network.run([strip[::-1, ::-1] for strip in strips] if sample.flipped else strips)
            sample = replace(sample, pieces=(*sample.pieces, *more), frames=(*sample.frames, *frames))
            readings += read(more, sample.flipped)
            both = _combined(sample, readings)
    return Review(both, readings)


def _plainly_agree(sample: Sample, script: Script, readings: Sequence[Reading]) -> bool:
    """Whether both networks see one and the same script, the same way up. Most pages end here."""
    if script not in alphabet.ALPHABETS or sample.odds[sample.label] < _SURE:
        return False
    if list(verdict.shares(sample.evidence, script, verdict.calibration())) != [script]:
        return False
    amounts = (sum(reading.amounts for reading in readings) @ _membership())[LETTERS.start :]
    upside_down = np.concatenate([reading.upside_down for reading in readings]).mean()
    own = amounts[Glyph[script.name] - LETTERS.start]
    return bool(own > _SETTLED * amounts.sum() and upside_down < _UPRIGHT)


def _is_settled(sample: Sample) -> bool:
    amounts = [
        amount for script, amount in verdict.amounts(sample.evidence).items() if script.label is Label.OTHER
    ]
    return max(amounts) >= max(_SETTLED * sum(amounts), _ENOUGH_LETTERS)


def _turned(frames: network.Frames) -> network.Frames:
    """What the script network said of a strip, for the strip turned upside down."""
    turns = np.roll(frames.turns[::-1], 2, axis=1)
    return network.Frames(frames.glyphs[::-1], turns, frames.han[::-1], frames.features[::-1])


def _combined(sample: Sample, readings: Sequence[Reading]) -> Sample:
    lengths = [len(frames.glyphs) for frames in sample.frames]
    glyphs = np.concatenate([frames.glyphs for frames in sample.frames])
    starts = np.cumsum([0, *(len(reading.writings) for reading in readings)])
    # The letter network has nearly two frames for each of the script network's.
    under = np.concatenate(
        [
            start + (np.arange(length) + 0.5) * len(reading.writings) / length
            for start, length, reading in zip(starts, lengths, readings, strict=False)
        ]
    ).astype(np.intp)
    writings = np.concatenate([reading.writings for reading in readings])[under] * (glyphs @ _agreement())
    writings /= writings.sum(axis=1, keepdims=True)

    revised = writings @ _membership()
    # The script network alone says which kind of non-letter or East Asian letter a frame holds.
    for group in (slice(LETTERS.start), EAST_ASIAN):
        within = glyphs[:, group] + 1e-6
        revised[:, group] = (
            revised[:, group].sum(axis=1, keepdims=True) * within / within.sum(axis=1, keepdims=True)
        )
    for glyph, instead in _unread_alphabets(readings).items():
        revised[:, instead] += revised[:, glyph]
        revised[:, glyph] = 0

    upside_down = np.concatenate([reading.upside_down for reading in readings])[under]
    east_asian = revised[:, EAST_ASIAN].sum(axis=1)
    upside_down += east_asian * (0.5 - upside_down)  # It is not asked about those.
    turns = np.concatenate([frames.turns for frames in sample.frames]) + 0.01
    turns += revised[:, [Glyph.OTHER]]  # The script network saw little of those scripts.
    turns[:, ::2] *= 2 * np.column_stack([1 - upside_down, upside_down])
    turns /= turns.sum(axis=1, keepdims=True)

    cuts = np.cumsum(lengths)[:-1]
    frames = [
        old._replace(glyphs=new_glyphs, turns=new_turns)
        for old, new_glyphs, new_turns in zip(
            sample.frames, np.split(revised, cuts), np.split(turns, cuts), strict=True
        )
    ]
    sure = (writings[:, _FURTHER] ** 3).sum(axis=0) + 1e-9
    further = {
        Script(WRITINGS[at]): float(part) for at, part in zip(_FURTHER, sure / sure.sum(), strict=True)
    }
    return replace(sample, frames=frames, evidence=replace(weigh(frames), further=further))


def _unread_alphabets(readings: Sequence[Reading]) -> dict[Glyph, Glyph]:
    """The alphabets of which hardly a word was read, and what their frames hold instead.

    KBO and TEXT could be Latin or Cyrillic, and belong to the alphabet of the other words. What looks like
    Arabic but cannot be read is a smudge.
    """
    words = {
        glyph: sum(
            min(reading.confidences[match.start() : match.end()].tolist()) > _LEGIBLE
            for reading in readings
            for match in _telling_word(glyph).finditer(reading.text)
        )
        for glyph in _TELLING_LETTERS
    }
    leader = max((Glyph.LATIN, Glyph.CYRILLIC, Glyph.GREEK), key=words.__getitem__)
    least = 1 + len(readings) // _PIECES_A_TELLING_WORD
    unread = [glyph for glyph, count in words.items() if count < least and glyph is not leader]
    return {glyph: Glyph.CLUTTER if glyph is Glyph.ARABIC else leader for glyph in unread}


@cache
def _telling_word(glyph: Glyph) -> re.Pattern[str]:
    """Three letters of an alphabet in a row, one of which is telling."""
    letters = alphabet.ALPHABETS[Script[glyph.name]]
    return re.compile(f"(?=.{{0,2}}[{_TELLING_LETTERS[glyph]}])[{letters}]{{3}}")


@cache
def _membership() -> Floats:
    """A row for each writing, with 1 for the `Glyph` that it belongs to."""
    own = [_GLYPH_OF_WRITING.get(writing, Glyph.OTHER) for writing in WRITINGS]
    return np.eye(len(Glyph), dtype=np.float32)[own]


@cache
def _agreement() -> Floats:
    """A row for each `Glyph`, with what it says for each writing."""
    agreement = np.maximum(_membership().T, _CONTRADICTION)
    agreement[: LETTERS.start] = agreement[Glyph.BLANK]
    agreement[EAST_ASIAN] = agreement[Glyph.HAN]
    for glyph, writings in _LOOKALIKES.items():
        agreement[glyph, [WRITINGS.index(writing) for writing in writings.split()]] = _LOOKALIKE
    # The script network calls Syriac Arabic, and the <<< of a passport `other`, without any doubt.
    agreement[Glyph.ARABIC, WRITINGS.index(Script.UNKNOWN)] = 1
    agreement[Glyph.OTHER, WRITINGS.index(alphabet.NOT_LETTERS)] = 1
    return np.asarray(agreement)
