"""The report of `docsort evaluate`: one HTML page, a JSON summary and CSV tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from docsort.batch.runner import Batch
from docsort.output.formats import printable
from docsort.reporting.chart import error_chart
from docsort.reporting.files import Rows, write_report
from docsort.reporting.gallery import Card, Group, describe, gallery
from docsort.reporting.html import render
from docsort.reporting.measures import THRESHOLDS, Confusion, Evaluation, Judged, Rate, Verdict

_WORST_FIRST = Verdict.WRONG, Verdict.REJECTED, Verdict.UNREADABLE, Verdict.RIGHT


@dataclass(frozen=True)
class Cell:
    """`group` names its pages in the gallery; `share` is of its row."""

    group: str
    title: str
    count: int
    share: float
    style: str


@dataclass(frozen=True)
class HeatMap:
    method: str
    by: str
    answers: Sequence[str]
    rows: Sequence[tuple[str, int, Sequence[Cell | None]]]


def write_evaluation(evaluations: Sequence[Evaluation], name: str, folder: Path, batch: Batch) -> Path:
    """Write the report on the set called `name` into `folder`, and return the path of its page."""
    summary = {
        "kind": "evaluation",
        "name": name,
        "methods": {one.method: _summary(one) for one in evaluations},
    }
    return write_report(folder, _page(evaluations, name, folder, batch), summary, _tables(evaluations))


def _page(evaluations: Sequence[Evaluation], name: str, folder: Path, batch: Batch) -> str:
    groups = {f"misses-{one.method}": _misses(one) for one in evaluations}
    maps = [_heat_map(one, "label", one.by_label, groups) for one in evaluations]
    maps += [_heat_map(one, "script", one.by_script, groups) for one in evaluations if one.by_script]
    maps += [_heat_map(one, "language", one.by_language, groups) for one in evaluations if one.by_language]
    cards = [_card(evaluations, at) for at in range(len(evaluations[0].pages))]
    context = {
        "name": printable(name),
        "evaluations": evaluations,
        "maps": maps,
        "chart": error_chart(evaluations),
        "thresholds": THRESHOLDS,
        "gallery": gallery(cards, groups, folder, batch),
    }
    return render("evaluation.html", context)


def _worst(page: Judged) -> Verdict:
    """Of the verdicts on the label and on the language."""
    return min(page.verdict, page.language_verdict or Verdict.RIGHT, key=_WORST_FIRST.index)


def _misses(evaluation: Evaluation) -> Group:
    pages = evaluation.pages
    missed = [at for at, page in enumerate(pages) if _worst(page) is not Verdict.RIGHT]
    missed.sort(key=lambda at: (_WORST_FIRST.index(_worst(pages[at])), -(pages[at].result.confidence or 0)))
    return Group(f"Missed by {evaluation.method}", missed)


def _heat_map(evaluation: Evaluation, by: str, confusion: Confusion, groups: dict[str, Group]) -> HeatMap:
    """Also adds the pages of each cell to `groups`."""

    def cell(truth: str, answer: str) -> Cell | None:
        positions = confusion.cells.get((truth, answer))
        if not positions:
            return None
        key, title = f"{evaluation.method}-{by}-{truth}-{answer}", f"{truth}, answered {answer}"
        groups[key] = Group(f"{title} by {evaluation.method}", positions)
        example = evaluation.pages[positions[0]]
        near = example.verdict is Verdict.RIGHT and example.truth.script and truth != answer
        share = len(positions) / confusion.total(truth)
        style = example.language_verdict if by == "language" else "near" if near else example.verdict
        return Cell(key, title, len(positions), share, str(style))

    rows = [
        (truth, confusion.total(truth), [cell(truth, answer) for answer in confusion.answers])
        for truth in confusion.truths
    ]
    return HeatMap(evaluation.method, by, confusion.answers, rows)


def _card(evaluations: Sequence[Evaluation], at: int) -> Card:
    page = evaluations[0].pages[at]
    details = ", ".join(filter(None, (page.truth.script, page.true_language)))
    truth = f"truth: {page.true_label}" + (f" ({details})" if details else "")
    said = [(_worst(one.pages[at]), f"{one.method}: {describe(one.pages[at].result)}") for one in evaluations]
    return Card(page.result, [("truth", truth), *said])


def _rates(evaluation: Evaluation) -> Iterator[tuple[str, str | None, Rate]]:
    yield from ((measure, None, rate) for measure, rate in evaluation.rates.items())
    yield "script", None, evaluation.script
    if evaluation.by_language:
        yield "language", None, evaluation.language
        yield "wrong_language", None, evaluation.wrong_language
    for score in evaluation.scores:
        yield "precision", score.label, score.precision
        yield "recall", score.label, score.recall


def _rate_record(rate: Rate) -> dict[str, object]:
    share, (low, high) = rate.share, rate.interval
    rounded = {"rate": share and round(share, 6), "low": round(low, 6), "high": round(high, 6)}
    return {"pages": rate.pages, "of": rate.total, **rounded}


def _matrix(confusion: Confusion) -> dict[str, dict[str, int]]:
    return {
        truth: {answer: confusion.count(truth, answer) for answer in confusion.answers}
        for truth in confusion.truths
    }


def _summary(evaluation: Evaluation) -> dict[str, object]:
    return {
        "pages": evaluation.readable,
        "unreadable": len(evaluation.pages) - evaluation.readable,
        **{measure: _rate_record(rate) for measure, label, rate in _rates(evaluation) if label is None},
        "labels": {
            score.label: {"precision": _rate_record(score.precision), "recall": _rate_record(score.recall)}
            for score in evaluation.scores
        },
        "confusion": _matrix(evaluation.by_label),
        "confusion_by_script": evaluation.by_script and _matrix(evaluation.by_script),
        "confusion_by_language": evaluation.by_language and _matrix(evaluation.by_language),
        "thresholds": [point._asdict() for point in evaluation.curve],
    }


def _page_record(page: Judged) -> dict[str, object]:
    result = page.result
    return {
        "path": result.path,
        "page": result.page,
        "true_label": page.true_label,
        "true_script": page.truth.script,
        "verdict": page.verdict,
        "status": result.status,
        "label": result.label,
        "script": result.script,
        "confidence": result.confidence and round(float(result.confidence), 4),
        "reason": result.reason,
        "true_language": page.truth.language,
        "language": result.language,
        "language_confidence": result.language_confidence and round(float(result.language_confidence), 4),
        "language_verdict": page.language_verdict,
    }


def _confusion_rows(matrices: dict[str, Confusion]) -> Rows:
    answers = dict.fromkeys(answer for matrix in matrices.values() for answer in matrix.answers)
    return [
        {"method": method, "truth": truth, **{answer: matrix.count(truth, answer) for answer in answers}}
        for method, matrix in matrices.items()
        for truth in matrix.truths
    ]


def _tables(evaluations: Sequence[Evaluation]) -> dict[str, Rows]:
    tables: dict[str, Rows] = {
        "pages.csv": [
            {"method": one.method, **_page_record(page)} for one in evaluations for page in one.pages
        ],
        "rates.csv": [
            {"method": one.method, "measure": measure, "label": label, **_rate_record(rate)}
            for one in evaluations
            for measure, label, rate in _rates(one)
        ],
        "confusion.csv": _confusion_rows({one.method: one.by_label for one in evaluations}),
        "confusion-by-script.csv": _confusion_rows(
            {one.method: one.by_script for one in evaluations if one.by_script}
        ),
        "confusion-by-language.csv": _confusion_rows(
            {one.method: one.by_language for one in evaluations if one.by_language}
        ),
        "thresholds.csv": [
            {"method": one.method, **point._asdict(), "of": one.readable}
            for one in evaluations
            for point in one.curve
        ],
    }
    return {name: rows for name, rows in tables.items() if rows}
