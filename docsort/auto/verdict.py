"""From evidence to the probabilities of a page's label, script and turn, and to the shares of its scripts."""

import json
import math
from collections.abc import Collection, Mapping
from functools import cache
from typing import NamedTuple, TypeVar

import numpy as np

from docsort.auto.evidence import FRAMES_A_GLYPH, Evidence
from docsort.auto.glyphs import EAST_ASIAN, SCRIPTS, TEXT, Glyph
from docsort.auto.network import WEIGHTS
from docsort.types import Floats, Label, Script
from recognizer.runtime import softmax

CALIBRATION = WEIGHTS.with_name("calibration.json")
EAST_ASIAN_LABELS = (Label.CHINESE, Label.JAPANESE, Label.KOREAN)

_Rival = TypeVar("_Rival")

_LATIN_WEIGHT = 0.3  # Terms, code and citations in Latin letters are at home in any language.
_STRAY = 0.5  # Frames that any script is granted, so that a little text proves little.
_KIND_OF_HAN = 0.85  # With a smaller probability for Simplified and for Traditional, the script is `Hani`.
_LEAST_SHARE = 0.02
_LEAST_GUEST = 8  # Frames: a word.
_PLAIN_CLARITIES = (0.55, 0.85)  # Misread scripts lie below the first, and real ones near the second.
_GLYPHS_OF = {label: [glyph for glyph in SCRIPTS if SCRIPTS[glyph].label is label] for label in Label}


class Calibration(NamedTuple):
    """The numbers that `python -m datasets.auto` fits to labelled pages; model/CARD.md says what each means."""

    sharpness: float
    half_letters: float
    clarity_power: float
    hand_doubt: float
    hand_latin: float
    kana_share: float
    hangeul_share: float
    kanji_weight: float
    han_weight: float
    script_sharpness: float
    turn_sharpness: float


@cache
def calibration() -> Calibration:
    return Calibration(**json.loads(CALIBRATION.read_text(encoding="utf-8")))


def label_odds(evidence: Evidence, settings: Calibration) -> dict[Label, float]:
    """The probability that each label is the page's host language."""
    sure = evidence.sure.tolist()
    han, kana, hangeul = sure[EAST_ASIAN]
    european, other = (
        sum(sure[glyph] for glyph in _GLYPHS_OF[label]) for label in (Label.EUROPEAN, Label.OTHER)
    )
    # Beside Latin, an unknown script is mostly signs or illegible Latin, so it gets Latin's weight.
    illegible = sure[Glyph.UNKNOWN] * sure[Glyph.LATIN] / (evidence.letters + _STRAY)
    families = {
        Label.EUROPEAN: european - (1 - _LATIN_WEIGHT) * sure[Glyph.LATIN],
        Label.CHINESE: han + kana + hangeul,
        Label.OTHER: other - (1 - _LATIN_WEIGHT) * illegible,
    }
    family = _contest(families, settings.sharpness * _trust(evidence, evidence.letters, settings))

    # Han characters belong to whoever writes their own script beside them.
    kanji_lead = float(evidence.han[2] - evidence.han[:2].max()) / math.sqrt(1 + han / settings.half_letters)
    claims = {
        Label.CHINESE: han * settings.kana_share,
        Label.JAPANESE: kana,
        Label.KOREAN: hangeul
        * (settings.kana_share / settings.hangeul_share + hangeul / (families[Label.CHINESE] + 1)),
    }
    # A lack of kana means little until many characters have been seen.
    power = settings.sharpness * _trust(evidence, families[Label.CHINESE] / FRAMES_A_GLYPH, settings)
    within = _contest(claims, power, {Label.JAPANESE: settings.kanji_weight * kanji_lead})
    return {
        label: family[Label.CHINESE] * within[label] if label in within else family[label] for label in Label
    }


def script_of(evidence: Evidence, label: Label, settings: Calibration) -> tuple[Script, float]:
    """The likeliest script of a page with this label, and its probability."""
    if label is Label.CHINESE:
        script, odds = kind_of_han(evidence, settings)
        return (script, odds) if odds >= _KIND_OF_HAN else (Script.HAN, 1)
    if label in EAST_ASIAN_LABELS:
        return Script.usual(label), 1
    sure, plain = evidence.sure.tolist(), _plain_amounts(evidence)
    # The cursive of other alphabets is often taken for Latin.
    sure[Glyph.LATIN] *= settings.hand_latin**evidence.handwritten
    leader = max(_GLYPHS_OF[label], key=sure.__getitem__)
    # A second script that is plainly there too casts no doubt on the first.
    claims = {
        glyph: max(sure[glyph] - plain[glyph] * (glyph is not leader), 0) for glyph in _GLYPHS_OF[label]
    }
    power = settings.script_sharpness * _trust(evidence, evidence.letters, settings)
    return SCRIPTS[leader], _contest(claims, power)[leader]


def kind_of_han(evidence: Evidence, settings: Calibration) -> tuple[Script, float]:
    odds = softmax(settings.han_weight * evidence.han[:2])
    return (Script.SIMPLIFIED, Script.TRADITIONAL)[odds.argmax()], float(odds.max())


def turn_scores(evidence: Evidence) -> Floats:
    """The log-likelihood of each quarter turn of the glyphs within their strips."""
    east_asian, others = evidence.turns[EAST_ASIAN].sum(axis=0), evidence.turns[TEXT].sum(axis=0)
    if evidence.sure[EAST_ASIAN].sum() < _LATIN_WEIGHT * evidence.letters:
        return np.asarray(others)
    # Latin words lie on their side in vertical writing, so they are not asked.
    return np.asarray(east_asian + 0.2 * evidence.turns[Glyph.NEUTRAL])


def turn_odds(evidence: Evidence, scores: Floats, settings: Calibration) -> Floats:
    """Frames of one page err alike, so their number counts only by its root."""
    amount = float(evidence.sure[TEXT].sum())
    return softmax(
        scores * settings.turn_sharpness * _trust(evidence, math.inf, settings) / math.sqrt(amount + 1)
    )


def shares(
    evidence: Evidence, host: Script, settings: Calibration, named: Collection[Script] = ()
) -> dict[Script, float]:
    """Each script's share of the page's letters, by their length along the lines; largest first.

    A script beside the host must be plain to see, unless the user has `named` it.
    """
    sure, plain = evidence.sure.tolist(), _plain_amounts(evidence)
    if host.label in EAST_ASIAN_LABELS:
        han_writer: Script = Script.HAN if host is Script.KOREAN else host
    elif plain[Glyph.KANA] > settings.kana_share * sure[Glyph.HAN] + 2 * _STRAY:
        han_writer = Script.JAPANESE
    else:
        han_writer = script_of(evidence, Label.CHINESE, settings)[0]
    amounts, shown = dict.fromkeys(Script, 1e-6), dict.fromkeys(Script, 0.0)
    for glyph, script in (SCRIPTS | {Glyph.HAN: han_writer}).items():
        amounts[script] += sure[glyph]
        shown[script] += sure[glyph] if script in named else plain[glyph]
    least = max(_LEAST_SHARE * evidence.letters, _LEAST_GUEST)
    kept = [
        s for s in Script if s is host or shown[s] >= (least / 2 if s in (Script.LATIN, *named) else least)
    ]
    total = sum(amounts[script] for script in kept)
    return {script: round(amounts[script] / total, 2) for script in sorted(kept, key=lambda s: -amounts[s])}


def _plain_amounts(evidence: Evidence) -> list[float]:
    """The part of each glyph's amount that is no misreading. A misread script is seen faintly all over the page."""
    plainness = np.interp(evidence.sure / (evidence.seen + 1e-6), _PLAIN_CLARITIES, (0, 1))
    amounts: list[float] = (evidence.sure * plainness * (1 - evidence.handwritten)).tolist()
    return amounts


def _trust(evidence: Evidence, letters: float, settings: Calibration) -> float:
    """From 0 to 1: the more and the clearer the text is, the more its amounts mean."""
    clarity = min(evidence.clarity, 1) ** settings.clarity_power
    return float(
        clarity
        / (1 + settings.half_letters / (letters + 1e-6))
        / (1 + settings.hand_doubt * evidence.handwritten)
    )


def _contest(
    amounts: Mapping[_Rival, float], power: float, leaning: Mapping[_Rival, float] | None = None
) -> dict[_Rival, float]:
    """Each rival's odds are its amount to the `power`."""
    logits = [
        power * math.log(amount + _STRAY) + (leaning or {}).get(rival, 0) for rival, amount in amounts.items()
    ]
    return dict(zip(amounts, softmax(np.array(logits)).tolist(), strict=True))
