"""Names a page's languages from its pixels at the least cost: it reads a few pieces, and more only while in doubt."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from docsort.language import letters
from docsort.language.candidates import allowed_languages
from docsort.language.catalogue import RIGHT_TO_LEFT, TOLD_BY_LETTERS
from docsort.language.identification import (
    Identification,
    Word,
    calibration,
    identify,
    legible_letters,
    words_in,
)
from docsort.language.letters import Reading
from docsort.language.listing import real_scripts, with_languages
from docsort.types import Gray, Line, Options, PageResult, Script

_PIECES_SO_FAR = (13, 26, 65)  # After each round. They are whole turns of `auto.sampling.BANDS`.
_SETTLED = 0.99
_ENOUGH_LETTERS = 40
_NO_FURTHER_LANGUAGE = 1  # Log-odds, like the next.
_STRANGE = 1.7
_LENGTHENING = 3
_LATIN_TERMS = 0.2  # Beside another script, a smaller share of Latin is taken for English without reading.
_FRAKTUR_SHARE = 0.4


class Findings(NamedTuple):
    """`readings` are of the page's first pieces."""

    readings: Sequence[Reading]
    identifications: dict[Script, Identification]
    options: Options

    def applied_to(self, result: PageResult) -> PageResult:
        blackletter = sum(reading.blackletter for reading in self.readings)
        roman = sum(reading.roman for reading in self.readings)
        fraktur = result.script is Script.LATIN and blackletter > _FRAKTUR_SHARE * (blackletter + roman)
        return replace(with_languages(result, self.identifications, self.options), fraktur=fraktur)


def find_languages(
    result: PageResult, pieces: Iterable[Line], gray: Gray, options: Options, *, flipped: bool, by_hand: bool
) -> Findings:
    """The languages of the scripts in `result`. Any first few `pieces` of the lines in `gray` stand for the page."""
    shares = {script: share for script, share in real_scripts(result).items() if script in TOLD_BY_LETTERS}
    read = partial(letters.read_pieces, gray, flipped=flipped, arabic=Script.ARABIC in shares)
    remaining, allowed = iter(pieces), allowed_languages(options)
    readings: list[Reading] = []
    words: dict[Script, list[list[Word]]] = {script: [] for script in shares}

    def identified(script: Script) -> Identification:
        return identify(words[script], script, allowed, guest=script is not result.script)

    found: dict[Script, Identification] = {}
    terms = result.script is not Script.LATIN and shares.get(Script.LATIN, 1) < _LATIN_TERMS
    doubtful = [script for script in shares if not (terms and script is Script.LATIN)]
    for count in _PIECES_SO_FAR:
        more = dict(enumerate(islice(remaining, count - len(readings)), len(readings))) if doubtful else {}
        if not more:
            break
        readings += read(list(more.values()))
        for script in doubtful:
            words[script] += (_words(readings[at], script, by_hand) for at in more)
            found[script] = identified(script)
            # A word or two may be a name. The words on either side show whether the line is in another language.
            if strange := [at for at in more if found[script].strangeness[at] > _STRANGE]:
                for at, longer in zip(strange, read([_lengthened(more[at]) for at in strange]), strict=True):
                    words[script][at] = _in_place_of(words[script][at], _words(longer, script, by_hand))
                found[script] = identified(script)
        if all(map(_is_settled, found.values())):
            break
    return Findings(readings, {script: found.get(script) or identified(script) for script in shares}, options)


def _lengthened(piece: Line) -> Line:
    ends = piece.spine[[0, -1]]
    return replace(piece, spine=ends.mean(axis=0) + _LENGTHENING * (ends - ends.mean(axis=0)))


def _words(reading: Reading, script: Script, by_hand: bool) -> list[Word]:
    step, trust = -1 if script in RIGHT_TO_LEFT else 1, calibration().hand_legibility if by_hand else 1
    return words_in(script, reading.text[::step], (trust * reading.confidences[::step]).tolist())


def _in_place_of(piece: Sequence[Word], longer: Sequence[Word]) -> list[Word]:
    """The longer reading gives more evidence, but must not take a larger share of the page."""
    scale = legible_letters(piece) / max(legible_letters(longer), 1)
    return [word._replace(letters=word.letters * scale) for word in longer]


def _is_settled(found: Identification) -> bool:
    """A mixed page never is: its shares need every round. At first, a second language may have only one piece."""
    first, *others = found.parts
    is_pure = not others and found.further_evidence < _NO_FURTHER_LANGUAGE
    is_pure &= len(found.by_piece) > _PIECES_SO_FAR[0] or found.strangeness.max() < _STRANGE
    return is_pure and found.letters >= _ENOUGH_LETTERS and first.confidence >= _SETTLED
