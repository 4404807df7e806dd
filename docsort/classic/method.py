"""The cascade: European or oriental, then Chinese, Japanese or Korean."""

import math
from collections.abc import Mapping
from pathlib import Path

from docsort.classic.category import Category, majority
from docsort.classic.centres import by_centres, by_ranges, distances
from docsort.classic.evidence import UNITS, Evidence
from docsort.classic.strips import UNIT_COMPONENTS
from docsort.language.candidates import allowed_labels
from docsort.model_file import LANGUAGES, ClassicModel, Rule, Vectors, load_model
from docsort.types import Direction, DocsortError, Label, Options, Page, PageResult, Script, Status

SHIPPED_MODEL = Path(__file__).with_name("centres.json")
ENOUGH_CELLS = 200  # Section 4.5.
FEWEST_CELLS = 100
SCRIPTS = {Label.CHINESE: Script.HAN, Label.JAPANESE: Script.JAPANESE, Label.KOREAN: Script.KOREAN}

# The thesis has no confidence. These turn its votes and distances into log odds.
ODDS_PER_VOTE = 1.1
ODDS_PER_DISTANCE = 0.2


def classify(page: Page, options: Options) -> PageResult:
    """Label a page by Ding's method, which does not look for the page's rotation."""
    return conclude(page, Evidence.of(page), options)


def chosen_model(options: Options) -> ClassicModel:
    return load_model(options.model or SHIPPED_MODEL).classic


def conclude(page: Page, evidence: Evidence, options: Options) -> PageResult:
    allowed = [label for label in (Label.EUROPEAN, *LANGUAGES) if label in allowed_labels(options)]
    if not allowed:
        raise DocsortError("the classic method never answers `other`; add a label to --among")
    if not any(evidence.strips()):
        return PageResult(page.path, page.number, Status.NO_TEXT, reason="no lines of text were found")
    label, probabilities, reason = decide(evidence, chosen_model(options), allowed)
    if reason is None and probabilities[label] < (options.min_confidence or 0):
        reason = f"the confidence is below {options.min_confidence}"
    script = SCRIPTS.get(label)
    return PageResult(
        page.path,
        page.number,
        Status.UNSURE if reason else Status.OK,
        label,
        script,
        confidence=probabilities[label],
        direction=Direction.HORIZONTAL if label is Label.EUROPEAN else evidence.layout.direction,
        scripts={script: 1.0} if script else {},
        reason=reason,
        probabilities=probabilities,
    )


def decide(
    evidence: Evidence, model: ClassicModel, allowed: list[Label]
) -> tuple[Label, dict[Label, float], str | None]:
    """The best label, the probability of each, and the reason to reject the page, if any."""
    languages: list[Label] = [label for label in allowed if label is not Label.EUROPEAN]
    if Label.EUROPEAN in allowed and languages:
        category, european, doubt = _category(evidence)
    else:
        category, european, doubt = (
            (Category.ORIENTAL, 0, None) if languages else (Category.EUROPEAN, 1, None)
        )
    if category is Category.EUROPEAN:
        rest = {label: (1 - european) / len(languages) for label in languages}
        return Label.EUROPEAN, {Label.EUROPEAN: european, **rest}, doubt
    label, shares, second_doubt = _language(evidence, model, languages)
    probabilities = {language: (1 - european) * share for language, share in shares.items()}
    return label, {Label.EUROPEAN: european, **probabilities}, doubt or second_doubt


def _category(evidence: Evidence) -> tuple[Category, float, str | None]:
    votes = [unit.vote for unit in evidence.units]
    lead = votes.count(Category.EUROPEAN) - votes.count(Category.ORIENTAL)
    european = 1 / (1 + math.exp(-ODDS_PER_VOTE * lead))
    winner, doubt = majority(votes), None
    if len(votes) < UNITS:
        doubt = f"too little text: the classic method needs {UNITS * UNIT_COMPONENTS} connected components"
    elif winner is None:
        doubt = "the vote between European and oriental is tied"
    return winner or Category.ORIENTAL, european, doubt


def _language(
    evidence: Evidence, model: ClassicModel, languages: list[Label]
) -> tuple[Label, Mapping[Label, float], str | None]:
    centres = {label: model.centres[label] for label in languages}
    away = distances(evidence.vector, centres)
    nearest, *others = away
    cells = evidence.cell_count
    steepness = ODDS_PER_DISTANCE * min(cells / ENOUGH_CELLS, 1)
    weights = {label: math.exp(steepness * (away[nearest] - away[label])) for label in away}
    shares = {label: weight / sum(weights.values()) for label, weight in weights.items()}
    if model.rule is Rule.RANGES and others:
        label = by_ranges(evidence.vector, model.ranges)
        doubt = None if label in languages else "the features lie in the range of no language to choose from"
    else:
        label = by_centres(evidence.vector, centres)
        doubt = None if label else f"the {nearest} and {others[0]} centres are equally near"
    if cells < ENOUGH_CELLS and not (cells >= FEWEST_CELLS and _beyond_chance(evidence, centres)):
        doubt = f"too little text: {cells} character cells, where the classic method wants {ENOUGH_CELLS}"
    return label if label in shares else nearest, shares, doubt


def _beyond_chance(evidence: Evidence, centres: Mapping[Label, Vectors]) -> bool:
    """Whether the nearest language stays nearest when the vector moves by its sampling error."""
    vector = evidence.vector.clip(0, 100)
    error = math.sqrt((vector * (100 - vector)).sum() / evidence.cell_count)
    return by_centres(vector, centres, margin=2 * error) is not None
