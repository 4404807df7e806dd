"""An evaluation's figures, for summary.json and the CSV tables."""

from collections.abc import Iterator, Sequence

from docsort.labels.answers import AS_WRITTEN, as_written
from docsort.reporting.files import Rows
from docsort.reporting.measures import Confusion, Evaluation, Rate
from docsort.reporting.verdicts import ASPECTS, Judged, Verdict, given_language

_MATRICES = {aspect: "confusion" if aspect == "label" else f"confusion-by-{aspect}" for aspect in ASPECTS}


def _rates(evaluation: Evaluation) -> Iterator[tuple[str, str | None, Rate]]:
    yield from ((measure, None, rate) for measure, rate in evaluation.rates.items())
    yield "script", None, evaluation.script
    if evaluation.turn.total:
        yield "turn", None, evaluation.turn
    if "language" in evaluation.matrices:
        yield "language", None, evaluation.language
        yield "wrong_language", None, evaluation.wrong_language
    for score in evaluation.scores:
        yield "precision", score.label, score.precision
        yield "recall", score.label, score.recall


def _rate_record(rate: Rate) -> dict[str, object]:
    share, (low, high) = rate.share, rate.interval
    rounded = {"rate": share and round(share, 6), "low": round(low, 6), "high": round(high, 6)}
    return {"pages": rate.pages, "of": rate.total, **rounded}


def _matrix(confusion: Confusion | None) -> dict[str, dict[str, int]] | None:
    if confusion is None:
        return None
    return {
        truth: {answer: confusion.count(truth, answer) for answer in confusion.answers}
        for truth in confusion.truths
    }


def summary(evaluation: Evaluation) -> dict[str, object]:
    return {
        "pages": evaluation.readable,
        "unreadable": len(evaluation.pages) - evaluation.readable,
        **{measure: _rate_record(rate) for measure, label, rate in _rates(evaluation) if label is None},
        "labels": {
            score.label: {"precision": _rate_record(score.precision), "recall": _rate_record(score.recall)}
            for score in evaluation.scores
        },
        "wrong_in": evaluation.faults,
        **{name.replace("-", "_"): _matrix(evaluation.matrices.get(by)) for by, name in _MATRICES.items()},
        "safe_threshold": evaluation.safe.threshold if evaluation.safe else None,
        "thresholds": [point._asdict() for point in evaluation.curve],
    }


def _page_record(page: Judged) -> dict[str, object]:
    result = page.result
    record: dict[str, object] = {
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
        "true_language": given_language(page.truth),
        "language": result.language,
        "language_confidence": result.language_confidence and round(float(result.language_confidence), 4),
        "language_verdict": page.language_verdict,
        "true_rotate": page.truth.rotate,
        "rotate": result.rotate,
        "wrong_in": page.faults if page.verdict is Verdict.WRONG else None,
    }
    return record | {AS_WRITTEN: as_written(record)}


def _confusion_rows(matrices: dict[str, Confusion]) -> Rows:
    answers = dict.fromkeys(answer for matrix in matrices.values() for answer in matrix.answers)
    return [
        {"method": method, "truth": truth, **{answer: matrix.count(truth, answer) for answer in answers}}
        for method, matrix in matrices.items()
        for truth in matrix.truths
    ]


def tables(evaluations: Sequence[Evaluation]) -> dict[str, Rows]:
    rows_of: dict[str, Rows] = {
        "pages.csv": [
            {"method": one.method, **_page_record(page)} for one in evaluations for page in one.pages
        ],
        "rates.csv": [
            {"method": one.method, "measure": measure, "label": label, **_rate_record(rate)}
            for one in evaluations
            for measure, label, rate in _rates(one)
        ],
        **{
            f"{name}.csv": _confusion_rows(
                {one.method: one.matrices[by] for one in evaluations if by in one.matrices}
            )
            for by, name in _MATRICES.items()
        },
        "thresholds.csv": [
            {"method": one.method, **point._asdict(), "of": one.readable}
            for one in evaluations
            for point in one.curve
        ],
    }
    return {name: rows for name, rows in rows_of.items() if rows}
