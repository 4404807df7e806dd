"""What each line may be written in, and which way up, from its own evidence in the light of its page."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from docsort.auto import LineEvidence, line_evidence
from docsort.engines.interface import Writing
from docsort.language.catalogue import LANGUAGES
from docsort.layout.regions import Regions
from docsort.types import Direction, Floats, Label, Line, PageResult, Script, Status

# Amounts of letters are lengths, in text heights.
_TRACE = 0.7  # A line has one of its page's scripts from this amount...
_STRANGER = 2.0  # ...and any other from this, if that is also the next share of its letters.
_STRANGER_SHARE = 0.15
_PRESENT = 6.0  # A script belongs to the page once lines of it add up to this.

# The log-odds, before looking, of 0 to 3 quarter turns of the glyphs. An odd number means vertical writing.
_ACROSS = np.array([0, -40, -20, -40])
_ACROSS_UNSURE = np.array([0, -15, -2, -15])
_DOWN = np.array([0, 0, 0, -20])
_DOWN_IN_COLUMNS = np.array([-6, 0, -20, -40])
_WORTH_TRYING = 12  # A way up is tried when its log-odds are within this of the best.

_EAST_ASIAN = (Script.KOREAN, Script.JAPANESE, Script.HAN)
_EAST_ASIAN_LABELS = (Label.KOREAN, Label.JAPANESE, Label.CHINESE)
_LIKE_HANJA = (Script.TRADITIONAL, Script.HAN)


class Way(NamedTuple):
    """A line whose spine runs the way that it is read."""

    line: Line
    direction: Direction


@dataclass(frozen=True, eq=False)
class Guess:
    """The ways up and the writings that are worth trying for one line, the likeliest first.

    `is_certain` says that the first writing is well shown, on this line and on its page.
    """

    ways: Sequence[Way]
    writings: Sequence[Writing]
    is_certain: bool


def guess_lines(regions: Regions, page: PageResult) -> list[Guess]:
    host = page.script or Script.usual(page.label or Label.EUROPEAN)
    lines = [*regions.across, *regions.down]
    evidence = line_evidence(regions.gray, lines)
    known = _scripts_of(host, page, evidence)
    across = _ACROSS if page.status is Status.OK else _ACROSS_UNSURE
    down = _DOWN_IN_COLUMNS if page.direction is Direction.VERTICAL else _DOWN
    priors = [across] * len(regions.across) + [down] * len(regions.down)

    guesses = []
    for line, seen, prior in zip(lines, evidence, priors, strict=True):
        letters = _by_system(seen, known)
        shown = _shown(letters, known)
        choices = [(known[0],), shown] if page.corrected else [shown, (known[0],)]
        # Figures alone show no script, and every engine for Latin letters reads them.
        choices += [(Script.LATIN,)] * (not shown)
        writings = [writing_of(scripts, page) for scripts in dict.fromkeys(choices) if scripts]
        is_certain = bool(shown) and all(s in known or s is Script.LATIN for s in shown)
        guesses.append(Guess(_ways(line, seen.turns + prior), writings, is_certain))
    return guesses


def _scripts_of(host: Script, page: PageResult, evidence: Sequence[LineEvidence]) -> list[Script]:
    """The host script first. The page's verdict comes from a sample, which may have missed a line or two."""
    found: Counter[Script] = Counter()
    for seen in evidence:
        total = sum(seen.letters.values())
        for script, amount in seen.letters.items():
            if amount >= max(_STRANGER, total / 2) and script is not Script.UNKNOWN:
                found[script] += amount  # type: ignore[assignment]
    present = [script for script, amount in found.items() if amount >= _PRESENT]
    return list(dict.fromkeys([host, *page.scripts, *present]))


def _by_system(seen: LineEvidence, known: Sequence[Script]) -> dict[Script, float]:
    """Han characters belong to whoever writes their own script beside them, on the line or else on the page."""
    letters = dict(seen.letters)
    hangeul, kana, han = (letters.pop(script, 0.0) for script in _EAST_ASIAN)
    usual = next((script for script in known if script.label in _EAST_ASIAN_LABELS), Script.HAN)
    if usual in _LIKE_HANJA and Script.KOREAN in known:  # Old Korean may be nearly all Hanja.
        usual = Script.KOREAN
    if hangeul >= max(_TRACE if Script.KOREAN in known else _STRANGER, kana):
        usual = Script.KOREAN
    elif kana >= (_TRACE if Script.JAPANESE in known else _STRANGER):
        usual = Script.JAPANESE
    letters[usual] = hangeul + kana + han
    return letters


def _shown(letters: dict[Script, float], known: Sequence[Script]) -> tuple[Script, ...]:
    """A line's scripts, the one with the most letters first."""
    for_stranger = max(_STRANGER, _STRANGER_SHARE * sum(letters.values()))
    ranked = sorted(letters, key=lambda script: -letters[script])
    return tuple(s for s in ranked if letters[s] >= (_TRACE if s in (*known, Script.LATIN) else for_stranger))


def writing_of(scripts: tuple[Script, ...], page: PageResult) -> Writing:
    languages = tuple(tag for tag in page.languages if tag in LANGUAGES and LANGUAGES[tag].script in scripts)
    return Writing(scripts, languages, page.fraktur and Script.LATIN in scripts, page.script)


def _ways(line: Line, odds: Floats) -> list[Way]:
    backwards = replace(line, spine=line.spine[::-1])
    return [
        Way(backwards if turns >= 2 else line, Direction.VERTICAL if turns % 2 else Direction.HORIZONTAL)
        for turns in np.argsort(-odds).tolist()
        if odds[turns] > odds.max() - _WORTH_TRYING
    ]
