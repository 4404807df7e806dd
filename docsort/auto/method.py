"""`--method auto`: the answer for a page."""

from dataclasses import replace
from typing import NamedTuple

from docsort.auto import adapter, sampling, verdict
from docsort.auto.dots import with_dots_joined
from docsort.auto.review import Review, review
from docsort.auto.search import Sample, sample_page
from docsort.language.candidates import allowed_labels
from docsort.language.pixels import Findings, find_languages
from docsort.routing import REAL_SHARE
from docsort.types import Floats, Label, Options, Page, PageResult, Script, Status

MIN_CONFIDENCE = 0.8
_MIN_PLAUSIBILITY = 0.02  # Below this for all the labels of --among together, the page is none of them.
_EAST_ASIAN = (Label.CHINESE, Label.JAPANESE, Label.KOREAN)
_PLAINLY_EAST_ASIAN = 0.95


class Decision(NamedTuple):
    """An answer with its evidence. `findings` is None unless letters were read to tell the language."""

    result: PageResult
    review: Review | None = None
    findings: Findings | None = None


def classify(page: Page, options: Options) -> PageResult:
    return decide(page, sample_page(page), options)


def decide(page: Page, sample: Sample | None, options: Options) -> PageResult:
    """The answer for a page, from a sample of its lines."""
    return weigh_up(page, sample, options).result


def weigh_up(page: Page, sample: Sample | None, options: Options) -> Decision:
    empty = PageResult(page.path, page.number, Status.NO_TEXT, reason="no lines of text were found")
    if sample is None:
        return Decision(empty)
    if not sample.has_writing:
        return Decision(replace(empty, reason="the marks on the page are not text"), Review(sample))
    sample = with_dots_joined(sample)
    reviewed = review(sample) if _needs_review(sample) else Review(sample)
    odds = reviewed.sample.odds
    if options.model:
        from docsort.model_file import load_model

        if fitted := load_model(options.model).auto:
            odds = adapter.correct(odds, sample.evidence, fitted)
    result = _labelled(page, reviewed, odds, options)
    pieces = sampling.pieces(sample.layout)
    findings = find_languages(result, pieces, sample.gray, flipped=reviewed.sample.flipped, options=options)
    return Decision(findings.applied_to(result), reviewed, findings)


def profile(page: Page) -> Floats | None:
    """What `adapt` needs to know of a page; None when it has no text."""
    sample = sample_page(page)
    return adapter.profile_of(sample.evidence) if sample and sample.has_letters else None


def _needs_review(sample: Sample) -> bool:
    """A plain Chinese, Japanese or Korean page does not, even with English on it."""
    if sum(sample.odds[label] for label in _EAST_ASIAN) < _PLAINLY_EAST_ASIAN:
        return True
    settings = verdict.calibration()
    shares = verdict.shares(
        sample.evidence, verdict.script_of(sample.evidence, sample.label, settings), settings
    )
    return any(
        share >= REAL_SHARE and script is not Script.LATIN and script.label not in _EAST_ASIAN
        for script, share in shares.items()
    )


def _labelled(page: Page, reviewed: Review, odds: dict[Label, float], options: Options) -> PageResult:
    sample, settings, labels = reviewed.sample, verdict.calibration(), allowed_labels(options)
    allowed = {label: odd + 1e-12 for label, odd in odds.items() if label in labels}
    plausibility = sum(allowed.values())
    odds = {label: odd / max(plausibility, _MIN_PLAUSIBILITY) for label, odd in allowed.items()}
    label = max(odds, key=odds.__getitem__)
    script = verdict.script_of(sample.evidence, label, settings)

    threshold = MIN_CONFIDENCE if options.min_confidence is None else options.min_confidence
    reason = None
    if odds[label] < threshold:
        reason = (
            _doubt(sample, odds)
            if plausibility >= _MIN_PLAUSIBILITY
            else "it looks like none of the given labels"
        )
    return PageResult(
        page.path,
        page.number,
        Status.UNSURE if reason else Status.OK,
        label,
        script,
        confidence=odds[label],
        rotate=sample.rotate,
        direction=sample.writing,
        scripts=verdict.shares(sample.evidence, script, settings) if sample.has_letters else {},
        reason=reason,
        probabilities=odds,
    )


def _doubt(sample: Sample, odds: dict[Label, float]) -> str:
    evidence = sample.evidence
    if not sample.has_letters and sample.has_figures:
        return "the page has figures or formulas, but no words"
    if not sample.has_letters or evidence.clarity < 0.5:
        return "the text is hard to make out"
    if evidence.letters < verdict.calibration().half_letters or len(odds) == 1:
        return "the page has little text"
    first, second = sorted(odds, key=lambda label: -odds[label])[:2]
    return f"it may be {first} or {second}"
