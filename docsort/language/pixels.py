"""Names a page's languages from its pixels at the least cost: it reads a few pieces, and more only while in doubt."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from docsort.language import network
from docsort.language.candidates import allowed_languages
from docsort.language.catalogue import RIGHT_TO_LEFT, TOLD_BY_LETTERS
from docsort.language.identification import Identification, Word, identify, words_in
from docsort.language.listing import real_scripts, with_languages
from docsort.language.network import Reading
from docsort.types import Gray, Line, Options, PageResult, Script

_PIECES_SO_FAR = (14, 28, 50, 100)  # After each round.
_SETTLED = 0.998
_ENOUGH_LETTERS = 40
_NO_FURTHER_LANGUAGE = 1.0  # Log-odds.
_MIXED_PIECES = 50  # It takes this many to tell the shares of several languages.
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
    result: PageResult,
    pieces: Iterable[Line],
    gray: Gray,
    *,
    flipped: bool,
    options: Options,
    handwritten: bool = False,
) -> Findings:
    """The languages of the scripts in `result`. Any first few `pieces` of the lines in `gray` stand for the page."""
    shares = {script: share for script, share in real_scripts(result).items() if script in TOLD_BY_LETTERS}
    remaining, allowed = iter(pieces), allowed_languages(options)
    readings: list[Reading] = []
    words: dict[Script, list[list[Word]]] = {script: [] for script in shares}

    def identified(script: Script) -> Identification:
        return identify(words[script], script, allowed, guest=script is not result.script)

    found: dict[Script, Identification] = {}
    terms = result.script is not Script.LATIN and shares.get(Script.LATIN, 1) < _LATIN_TERMS
    doubtful = [script for script in shares if not (terms and script is Script.LATIN)]
    for count in _PIECES_SO_FAR:
        if not doubtful or not (more := list(islice(remaining, count - len(readings)))):
            break
        read = network.read_pieces(gray, more, flipped=flipped, arabic=Script.ARABIC in shares)
        readings += read
        for script in shares:
            words[script] += (_words(reading, script) for reading in read)
        found = {script: identified(script) for script in doubtful}
        if all(_is_settled(one, count) for one in found.values()):
            break
    return Findings(readings, {script: found.get(script) or identified(script) for script in shares}, options)


def _words(reading: Reading, script: Script) -> list[Word]:
    step = -1 if script in RIGHT_TO_LEFT else 1
    return words_in(script, reading.text[::step], reading.confidences[::step].tolist())


def _is_settled(found: Identification, pieces: int) -> bool:
    is_sure = found.letters >= _ENOUGH_LETTERS and all(part.confidence >= _SETTLED for part in found.parts)
    is_pure = len(found.parts) == 1 and found.further_evidence < _NO_FURTHER_LANGUAGE
    return is_sure and (is_pure or pieces >= _MIXED_PIECES)
