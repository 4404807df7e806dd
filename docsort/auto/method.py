"""`--method auto`: the answer for a page."""

from dataclasses import replace

from docsort.auto import adapter, verdict
from docsort.auto.search import Sample, sample_page
from docsort.language.candidates import allowed_labels
from docsort.types import Floats, Label, Options, Page, PageResult, Status

_MIN_PLAUSIBILITY = 0.02  # Below this for all the labels of --among together, the page is none of them.


def classify(page: Page, options: Options) -> PageResult:
    return decide(page, sample_page(page), options)


def decide(page: Page, sample: Sample | None, options: Options) -> PageResult:
    """The answer for a page, from a sample of its lines."""
    empty = PageResult(page.path, page.number, Status.NO_TEXT, reason="no lines of text were found")
    if sample is None:
        return empty
    evidence, settings = sample.evidence, verdict.calibration()
    if not sample.has_writing:
        return replace(empty, reason="the marks on the page are not text")

    odds = sample.odds
    if options.model:
        from docsort.fitting.model_file import load_model

        if fitted := load_model(options.model).auto:
            odds = adapter.correct(odds, evidence, fitted)
    allowed = {label: odd + 1e-12 for label, odd in odds.items() if label in allowed_labels(options)}
    plausibility = sum(allowed.values())
    odds = {label: odd / max(plausibility, _MIN_PLAUSIBILITY) for label, odd in allowed.items()}
    label = max(odds, key=odds.__getitem__)
    script = verdict.script_of(evidence, label, settings)

    threshold = settings.min_confidence if options.min_confidence is None else options.min_confidence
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
        scripts=verdict.shares(evidence, script, settings) if sample.has_letters else {},
        reason=reason,
        probabilities=odds,
    )


def profile(page: Page) -> Floats | None:
    """What `adapt` needs to know of a page; None when it has no text."""
    sample = sample_page(page)
    return adapter.profile_of(sample.evidence) if sample and sample.has_letters else None


def _doubt(sample: Sample, odds: dict[Label, float]) -> str:
    evidence = sample.evidence
    if not sample.has_letters:
        return "the page has figures or formulas, but no words"
    if evidence.clarity < 0.5:
        return "the text is hard to make out"
    if evidence.letters < verdict.calibration().half_letters or len(odds) == 1:
        return "the page has little text"
    first, second = sorted(odds, key=lambda label: -odds[label])[:2]
    return f"it may be {first} or {second}"
