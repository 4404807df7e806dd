"""`--method auto`: the answer for a page, and the scripts of its lines."""

from collections.abc import Sequence
from dataclasses import replace

from docsort.auto import adapter, network, verdict
from docsort.auto.evidence import Evidence, weigh
from docsort.auto.glyphs import Glyph
from docsort.auto.search import sample_page
from docsort.layout import part_of
from docsort.types import Floats, Gray, Label, Line, Options, Page, PageResult, Script, Status

_MIN_FIGURES = 25  # Frames.
_MIN_PLAUSIBILITY = 0.02  # Below this for all the labels of --among together, the page is none of them.
_LINE_SAMPLE = 16  # Text heights of a line that are looked at.
_LINES_AT_ONCE = 16


def classify(page: Page, options: Options) -> PageResult:
    sample = sample_page(page)
    empty = PageResult(page.path, page.number, Status.NO_TEXT, reason="no lines of text were found")
    if sample is None:
        return empty
    evidence, settings = sample.evidence, verdict.calibration()
    lettered = _has_letters(evidence)
    if not lettered and not _has_figures(evidence):
        return replace(empty, reason="the marks on the page are not text")

    odds = sample.odds
    if options.model:
        from docsort.fitting.model_file import load_model

        if fitted := load_model(options.model).auto:
            odds = adapter.correct(odds, evidence, fitted)
    allowed = {label: odd + 1e-12 for label, odd in odds.items() if label in (options.among or Label)}
    plausibility = sum(allowed.values())
    odds = {label: odd / max(plausibility, _MIN_PLAUSIBILITY) for label, odd in allowed.items()}
    label = max(odds, key=odds.__getitem__)
    script = verdict.script_of(evidence, label, settings)

    threshold = settings.min_confidence if options.min_confidence is None else options.min_confidence
    reason = None
    if odds[label] < threshold:
        reason = (
            _doubt(evidence, odds)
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
        scripts=verdict.shares(evidence, script, settings) if lettered else {},
        reason=reason,
        probabilities=odds,
    )


def profile(page: Page) -> Floats | None:
    """What `adapt` needs to know of a page; None when it has no text."""
    sample = sample_page(page)
    return adapter.profile_of(sample.evidence) if sample and _has_letters(sample.evidence) else None


def line_scripts(gray: Gray, lines: Sequence[Line]) -> list[Script | None]:
    """The script of each line of an upright page; None for figures, signs and what is not text."""
    settings, scripts = verdict.calibration(), []
    for start in range(0, len(lines), _LINES_AT_ONCE):
        batch = lines[start : start + _LINES_AT_ONCE]
        heads = [part_of(line, 0, min(line.length, _LINE_SAMPLE * line.height)) for line in batch]
        for frames in network.run([network.strip_of(gray, head) for head in heads]):
            evidence = weigh([frames])
            odds = verdict.probabilities(evidence, settings)
            script = verdict.script_of(evidence, max(odds, key=odds.__getitem__), settings)
            scripts.append(script if evidence.letters > max(1.5, evidence.seen[Glyph.CLUTTER]) else None)
    return scripts


def _has_letters(evidence: Evidence) -> bool:
    """In a picture or a table a few frames pass for letters by chance: the more of those, the more it takes."""
    least, clutter = verdict.calibration().min_letters, float(evidence.seen[Glyph.CLUTTER])
    chance = 0.1 * clutter + 0.02 * float(evidence.sure[Glyph.NEUTRAL])
    return evidence.words >= least + 0.005 * clutter or evidence.letters >= least + chance


def _has_figures(evidence: Evidence) -> bool:
    return bool(evidence.sure[Glyph.NEUTRAL] >= _MIN_FIGURES + 0.2 * evidence.seen[Glyph.CLUTTER])


def _doubt(evidence: Evidence, odds: dict[Label, float]) -> str:
    if not _has_letters(evidence):
        return "the page has figures or formulas, but no words"
    if evidence.clarity < 0.5:
        return "the text is hard to make out"
    if evidence.letters < verdict.calibration().half_letters or len(odds) == 1:
        return "the page has little text"
    first, second = sorted(odds, key=lambda label: -odds[label])[:2]
    return f"it may be {first} or {second}"
