"""Names a page's languages at the least cost: from the pieces already read, and more only while in doubt."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from docsort.language.alphabet import BLACKLETTER, NASTALIQ, WRITINGS
from docsort.language.network import Reading
from docsort.language.two_languages import Identification, calibration, identify
from docsort.types import Script

_PIECES_SO_FAR = (7, 11, 18, 30, 50, 90, 160)  # After each round.
_SETTLED = 0.002  # The doubt that may remain after the first rounds.
_ENOUGH_LETTERS = 40
_NO_SECOND_LANGUAGE = 2.5  # Log-odds.
_MIXED_PIECES = 30  # It takes this many to tell the shares of two languages.
_STYLES = {Script.LATIN: BLACKLETTER, Script.ARABIC: NASTALIQ}
_MIN_OWN_SHARE = 0.3  # Of a piece's letters. With less, those that seem to be in the script are misread.
_FRAKTUR_SHARE = 0.4


class Findings(NamedTuple):
    """`identifications` is by script, in the order that was asked for."""

    readings: Sequence[Reading]
    identifications: dict[Script, Identification]

    @property
    def fraktur(self) -> bool:
        amounts = sum(reading.amounts for reading in self.readings) + np.zeros(len(WRITINGS))
        blackletter, roman = amounts[WRITINGS.index(BLACKLETTER)], amounts[WRITINGS.index(Script.LATIN)]
        return bool(blackletter > _FRAKTUR_SHARE * (blackletter + roman))


def find_languages(
    scripts: Sequence[Script],
    readings: Sequence[Reading],
    read_more: Callable[[int], Sequence[Reading]],
    allowed: Collection[str],
) -> Findings:
    """`read_more(count)` reads up to that many further pieces. Only the first script is worth that."""
    readings = list(readings)
    found = identify(_written_in(scripts[0], readings), scripts[0], allowed)
    for count in _PIECES_SO_FAR:
        if count <= len(readings):
            continue
        if _is_settled(found, len(readings)) or not (more := read_more(count - len(readings))):
            break
        readings += more
        found = identify(_written_in(scripts[0], readings), scripts[0], allowed)
    others = {script: identify(_written_in(script, readings), script, allowed) for script in scripts[1:]}
    return Findings(readings, {scripts[0]: found, **others})


def _written_in(script: Script, readings: Sequence[Reading]) -> list[Reading]:
    own = [WRITINGS.index(writing) for writing in {script, _STYLES.get(script, script)}]
    return [one for one in readings if one.amounts[own].sum() > _MIN_OWN_SHARE * one.amounts[1:].sum()]


def _is_settled(found: Identification, pieces: int) -> bool:
    # Each further round is another chance to be sure by accident, so the bar rises.
    if (
        1 - found.confidence > _SETTLED * min(_PIECES_SO_FAR[1] / pieces, 1) ** 3
        or found.letters < _ENOUGH_LETTERS
    ):
        return False
    if found.second_evidence >= calibration().second_evidence:
        return pieces >= _MIXED_PIECES
    return found.second_evidence < _NO_SECOND_LANGUAGE or pieces >= _MIXED_PIECES
