"""`--method auto`: the answer for a page."""

from dataclasses import replace
from typing import NamedTuple

from docsort.auto import adapter, verdict
from docsort.auto.sample import Sample
from docsort.auto.search import sample_page
from docsort.language.candidates import allowed_labels
from docsort.language.catalogue import LANGUAGES
from docsort.language.pixels import Findings, find_languages
from docsort.types import Label, Options, Page, PageResult, Script, Status

MIN_CONFIDENCE = 0.8
_MIN_PLAUSIBILITY = 0.02  # Below this for all the labels of --among together, the page is none of them.


class Decision(NamedTuple):
    """An answer with its evidence."""

    result: PageResult
    sample: Sample | None = None
    findings: Findings | None = None


def classify(page: Page, options: Options) -> PageResult:
    return decide(page, sample_page(page), options).result


def decide(page: Page, sample: Sample | None, options: Options) -> Decision:
    empty = PageResult(page.path, page.number, Status.NO_TEXT, reason="no lines of text were found")
    if sample is None:
        return Decision(empty)
    if not sample.has_writing:
        return Decision(replace(empty, reason="the marks on the page are not text"), sample)
    named = {LANGUAGES[tag].script for tag in options.languages if tag in LANGUAGES}
    seen = verdict.shares(sample.evidence, sample.script[0], verdict.calibration()) if named else {}
    if options.model or named.difference(seen):
        sample = sample.widened()
    odds = sample.odds
    if options.model:
        from docsort.model_file import load_model

        odds = adapter.correct(odds, sample.evidence, load_model(options.model).auto)
    result = _answer(page, sample, odds, named, options)
    pieces, by_hand = sample.all_pieces(), sample.evidence.is_handwritten
    findings = find_languages(result, pieces, sample.gray, options, flipped=sample.flipped, by_hand=by_hand)
    return Decision(findings.applied_to(result), sample, findings)


def _answer(
    page: Page, sample: Sample, odds: dict[Label, float], named: set[Script], options: Options
) -> PageResult:
    settings, labels = verdict.calibration(), allowed_labels(options)
    allowed = {label: odd + 1e-12 for label, odd in odds.items() if label in labels}
    plausibility = sum(allowed.values())
    odds = {label: odd / max(plausibility, _MIN_PLAUSIBILITY) for label, odd in allowed.items()}
    label = max(odds, key=odds.__getitem__)
    script, script_odds = verdict.script_of(sample.evidence, label, settings)
    if label is not sample.label:
        script_odds = 1  # The user's model or list has chosen the label, so the letters say nothing for it.
    confidence = odds[label] * script_odds * sample.turn_confidence

    reason = None
    if confidence < (MIN_CONFIDENCE if options.min_confidence is None else options.min_confidence):
        is_stranger = plausibility < _MIN_PLAUSIBILITY
        reason = (
            "it looks like none of the given labels" if is_stranger else _doubt(sample, odds, script_odds)
        )
    return PageResult(
        page.path,
        page.number,
        Status.UNSURE if reason else Status.OK,
        label,
        script,
        confidence=confidence,
        rotate=sample.rotate,
        direction=sample.direction,
        scripts=verdict.shares(sample.evidence, script, settings, named) if sample.has_letters else {},
        reason=reason,
        probabilities=odds,
    )


def _doubt(sample: Sample, odds: dict[Label, float], script_odds: float) -> str:
    evidence, ranked = sample.evidence, sorted(odds, key=lambda label: -odds[label])
    if not sample.has_letters and sample.has_figures:
        return "the page has figures or formulas, but no words"
    if not sample.has_letters or evidence.clarity < 0.5:
        return "the text is hard to make out"
    if evidence.letters < verdict.calibration().half_letters:
        return "the page has little text"
    doubts = {"its script is in doubt": script_odds, "it may be turned another way": sample.turn_confidence}
    if len(ranked) > 1:
        doubts[f"it may be {ranked[0]} or {ranked[1]}"] = odds[ranked[0]]
    return min(doubts, key=doubts.__getitem__)
