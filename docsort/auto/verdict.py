"""From evidence to the host script, its probability, the shares of the scripts and the turn."""

import json
import math
from functools import cache
from typing import NamedTuple

import numpy as np

from docsort.auto.evidence import Evidence
from docsort.auto.glyphs import ALPHABETS, EAST_ASIAN, Glyph
from docsort.auto.network import WEIGHTS
from docsort.types import Floats, Label, Script

_EUROPEAN = {Glyph.LATIN: Script.LATIN, Glyph.CYRILLIC: Script.CYRILLIC, Glyph.GREEK: Script.GREEK}
_OTHER = {
    Glyph.ARABIC: Script.ARABIC,
    Glyph.HEBREW: Script.HEBREW,
    Glyph.DEVANAGARI: Script.DEVANAGARI,
    Glyph.THAI: Script.THAI,
    Glyph.OTHER: Script.UNKNOWN,
}
_PLAIN_GLYPHS = _EUROPEAN | _OTHER
_STRAY = 0.5  # Frames that any label is granted, so that a little text proves little.
_CHANCE_CLARITY = 0.22  # What music, or print too small to make out, reaches.
_LEAST_SHARE = 0.03
_LEAST_OTHER_SHARE = 0.1  # Among twenty scripts, there is one that any ornament resembles.
_LEAST_GUEST = 12  # Frames: a word or two.
_UNKNOWN_WEIGHT = 3  # An unknown script is mostly taken for a known one, and a known one seldom for unknown.
_CONFUSABLE = {Label.EUROPEAN: 0.08, Label.OTHER: 0.4}  # Up to this much of a script passes for a sibling.


class Calibration(NamedTuple):
    """The few numbers that are set on real pages; model/CARD.md says what each means."""

    version: int
    latin_weight: float
    kana_share: float
    hangeul_share: float
    kanji_weight: float
    sharpness: float
    half_letters: float
    clarity_power: float
    min_letters: float
    min_confidence: float
    min_han_lead: float


@cache
def calibration() -> Calibration:
    return Calibration(**json.loads(WEIGHTS.with_name("calibration.json").read_text(encoding="utf-8")))


def probabilities(evidence: Evidence, settings: Calibration) -> dict[Label, float]:
    """The probability that each label is the page's host language."""
    sure = evidence.sure.tolist()
    han, kana, hangeul = sure[Glyph.HAN], sure[Glyph.KANA], sure[Glyph.HANGEUL]
    # Terms, code and citations in Latin letters are at home in any language; the reverse is rare.
    # What is taken for an unknown script is often illegible Latin, so beside Latin it gets Latin's weight.
    latin_part = sure[Glyph.LATIN] / (sum(sure[ALPHABETS]) + _STRAY)
    unknown = latin_part * evidence.further.get(Script.UNKNOWN, 0) * sure[Glyph.OTHER]
    families = {
        Label.EUROPEAN: settings.latin_weight * sure[Glyph.LATIN] + sure[Glyph.CYRILLIC] + sure[Glyph.GREEK],
        Label.CHINESE: han + kana + hangeul,
        Label.OTHER: sum(sure[glyph] for glyph in _OTHER) - (1 - settings.latin_weight) * unknown,
    }
    family = _contest(families, evidence.letters, evidence.clarity, settings)

    # Han characters belong to whoever writes their own script beside them.
    kanji_lead = float(evidence.han[2] - evidence.han[:2].max()) / math.sqrt(1 + han / settings.half_letters)
    claims = {
        Label.CHINESE: han * settings.kana_share,
        Label.JAPANESE: kana,
        Label.KOREAN: hangeul * settings.kana_share / settings.hangeul_share
        + hangeul**2 / (han + kana + hangeul + 1),
    }
    leaning = {Label.JAPANESE: settings.kanji_weight * kanji_lead}
    within = _contest(claims, families[Label.CHINESE], evidence.clarity, settings, leaning)
    return {
        label: family[Label.CHINESE] * within[label] if label in within else family[label] for label in Label
    }


def _contest(
    amounts: dict[Label, float],
    letters: float,
    clarity: float,
    settings: Calibration,
    leaning: dict[Label, float] | None = None,
) -> dict[Label, float]:
    """The largest amount wins, the more surely the more and the clearer the text is."""
    legibility = max((clarity - _CHANCE_CLARITY) / (1 - _CHANCE_CLARITY), 0.01) ** settings.clarity_power
    power = settings.sharpness * legibility * letters / (letters + settings.half_letters)
    logits = {
        label: power * math.log(amount + _STRAY) + (leaning or {}).get(label, 0)
        for label, amount in amounts.items()
    }
    odds = {label: math.exp(logit - max(logits.values())) for label, logit in logits.items()}
    return {label: odd / sum(odds.values()) for label, odd in odds.items()}


def han_lead(evidence: Evidence) -> float:
    """The log-odds of Simplified against Traditional."""
    return float(evidence.han[0] - evidence.han[1])


def script_of(evidence: Evidence, label: Label, settings: Calibration) -> Script:
    if label is Label.CHINESE:
        lead = han_lead(evidence)
        return (
            Script.HAN
            if abs(lead) < settings.min_han_lead
            else Script.SIMPLIFIED
            if lead > 0
            else Script.TRADITIONAL
        )
    if label in (Label.JAPANESE, Label.KOREAN):
        return Script.JAPANESE if label is Label.JAPANESE else Script.KOREAN
    # Latin gets no discount here: its capitals are often taken for Cyrillic or Greek ones.
    found = amounts(evidence)
    found[Script.UNKNOWN] *= _UNKNOWN_WEIGHT
    return max((script for script in found if script.label is label), key=found.__getitem__)


def amounts(evidence: Evidence) -> dict[Script, float]:
    """The sure frames of each script but those of East Asia."""
    sure = evidence.sure.tolist()
    plain = {script: sure[glyph] for glyph, script in _PLAIN_GLYPHS.items()}
    return plain | {script: part * sure[Glyph.OTHER] for script, part in evidence.further.items()}


def shares(evidence: Evidence, host: Script, settings: Calibration) -> dict[Script, float]:
    """Each script's share of the page's letters, by their length along the lines; largest first."""
    sure = evidence.sure.tolist()
    found = amounts(evidence) | {Script.JAPANESE: sure[Glyph.KANA], Script.KOREAN: sure[Glyph.HANGEUL]}
    for label, confusable in _CONFUSABLE.items():
        family = [script for script in found if script.label is label]
        leader = max(family, key=found.__getitem__)
        if host is Script.UNKNOWN and host in family:
            leader, confusable = host, math.inf  # Whatever it resembles is not on the page.
        for script in family:
            if script not in (leader, host) and found[script] < confusable * found[leader]:
                found[leader] += found.pop(script)
    han = sure[Glyph.HAN]
    if host.label is Label.CHINESE:
        found[host] = han
    elif host is Script.JAPANESE or sure[Glyph.KANA] > settings.kana_share * han + 2 * _STRAY:
        found[Script.JAPANESE] += han
    else:
        found[Script.HAN if host is Script.KOREAN else script_of(evidence, Label.CHINESE, settings)] = han
    kept = {
        script: amount + 1e-6
        for script, amount in found.items()
        if script is host or amount >= _least_amount(script, evidence.letters, settings)
    }
    return {
        script: round(kept[script] / sum(kept.values()), 2) for script in sorted(kept, key=lambda s: -kept[s])
    }


def _least_amount(guest: Script, letters: float, settings: Calibration) -> float:
    """With fewer frames, a script beside the host is more likely the networks' error than text."""
    if guest is Script.LATIN:
        return max(_LEAST_SHARE * letters, settings.min_letters)
    share = _LEAST_OTHER_SHARE if guest.label is Label.OTHER else _LEAST_SHARE
    return max(share * letters, _LEAST_GUEST)


def turn_scores(evidence: Evidence, label: Label | None) -> Floats:
    """The log-likelihood of each quarter turn of the glyphs within their strips."""
    if label in (Label.CHINESE, Label.JAPANESE, Label.KOREAN):
        # Latin words lie on their side in vertical writing, so they are not asked.
        return np.asarray(evidence.turns[EAST_ASIAN].sum(axis=0) + 0.2 * evidence.turns[Glyph.NEUTRAL])
    scores = evidence.turns[Glyph.NEUTRAL :].sum(axis=0)
    return np.asarray(
        scores + np.array([0, -np.inf, 0, -np.inf], np.float32)
    )  # These never stand in columns.
