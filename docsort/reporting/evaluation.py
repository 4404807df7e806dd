"""The report of `docsort evaluate`: one HTML page, a JSON summary and CSV tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from docsort.batch.runner import Batch
from docsort.output.formats import printable
from docsort.reporting.chart import error_chart
from docsort.reporting.figures import summary, tables
from docsort.reporting.files import write_report
from docsort.reporting.gallery import Card, Group, Note, answer_note, gallery
from docsort.reporting.html import render
from docsort.reporting.measures import THRESHOLDS, Confusion, Evaluation, advice
from docsort.reporting.verdicts import ASPECTS, Judged, Verdict, script_class, turn_class
from docsort.reporting.wording import spelt_out
from docsort.types import Status

# The pages behind each figure at the top.
_TILES: dict[str, tuple[str, Callable[[Judged], object]]] = {
    "right": ("Right", lambda page: page.verdict is Verdict.RIGHT),
    "wrong": ("Wrong", lambda page: page.verdict is Verdict.WRONG),
    "rejected": ("Left open", lambda page: page.verdict is Verdict.REJECTED),
    "unreadable": ("Not read", lambda page: page.verdict is Verdict.UNREADABLE),
    "script": ("Script missed", lambda page: page.truth.script not in (None, script_class(page.result))),
    "language": ("Language missed", lambda page: page.language_verdict not in (None, Verdict.RIGHT)),
    "turn": ("Turn missed", lambda page: page.true_turn not in (None, turn_class(page.result))),
}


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
    figures = {
        "kind": "evaluation",
        "name": name,
        "methods": {one.method: summary(one) for one in evaluations},
    }
    return write_report(folder, _page(evaluations, name, folder, batch), figures, tables(evaluations))


def _page(evaluations: Sequence[Evaluation], name: str, folder: Path, batch: Batch) -> str:
    order = sorted(range(len(evaluations[0].pages)), key=lambda at: _badness(evaluations[0].pages[at]))
    groups = {"all": Group("All pages, the worst first", order)}
    for one in evaluations:
        by = f", by {one.method}" if len(evaluations) > 1 else ""
        for key, (title, belongs) in _TILES.items():
            positions = [at for at in order if belongs(one.pages[at])]
            groups[f"{one.method}-{key}"] = Group(title + by, positions)
    maps = [
        _heat_map(one, aspect, one.matrices[aspect], groups)
        for aspect in ASPECTS
        for one in evaluations
        if aspect in one.matrices
    ]
    cards = [_card(evaluations, at) for at in range(len(order))]
    context = {
        "name": printable(name),
        "evaluations": evaluations,
        "maps": maps,
        "chart": error_chart(evaluations),
        "advice": advice,
        "thresholds": THRESHOLDS,
        "gallery": gallery(cards, groups, folder, batch),
    }
    return render("evaluation.html", context)


def _badness(page: Judged) -> tuple[int, float]:
    """The surest of the wrong pages come first, and the least sure of the others."""
    confidence = page.confidence or 0.0
    return list(Verdict).index(page.verdict), -confidence if page.verdict is Verdict.WRONG else confidence


def _heat_map(evaluation: Evaluation, by: str, confusion: Confusion, groups: dict[str, Group]) -> HeatMap:
    """Also adds the pages of each cell to `groups`."""

    def cell(truth: str, answer: str) -> Cell | None:
        positions = confusion.cells.get((truth, answer))
        if not positions:
            return None
        key = f"{evaluation.method}-{by}-{truth}-{answer}"
        title = f"{spelt_out(truth)}, answered as {spelt_out(answer)}"
        groups[key] = Group(title, positions)
        style = _style(evaluation.pages[positions[0]], by, answer)
        return Cell(key, title, len(positions), len(positions) / confusion.total(truth), style)

    rows = [
        (truth, confusion.total(truth), [cell(truth, answer) for answer in confusion.answers])
        for truth in confusion.truths
    ]
    return HeatMap(evaluation.method, by, confusion.answers, rows)


def _style(page: Judged, aspect: str, answer: str) -> Verdict:
    """The verdict on one aspect of a page."""
    if aspect == "language" and page.language_verdict:
        return page.language_verdict
    if answer == Status.ERROR:
        return Verdict.UNREADABLE
    if page.result.status is Status.UNSURE:
        return Verdict.REJECTED
    if aspect in page.faults or (aspect == "script" and "label" in page.faults):
        return Verdict.WRONG
    if aspect == "turn":
        return Verdict.RIGHT if answer == page.true_turn else Verdict.REJECTED
    is_untold = aspect == "script" and page.truth.script and answer != page.truth.script
    return Verdict.REJECTED if is_untold else Verdict.RIGHT


def _card(evaluations: Sequence[Evaluation], at: int) -> Card:
    first, notes = evaluations[0].pages[at], []
    for one in evaluations:
        page = one.pages[at]
        note = answer_note(page.result, page.verdict, page.confidence)
        notes.append(note._replace(text=f"{one.method}: {note.text}") if len(evaluations) > 1 else note)
        if page.verdict is Verdict.WRONG:
            turn = f": it said {page.result.rotate}°" if page.faults[0] == "turn" else ""
            notes.append(Note("wrong", f"Wrong {page.faults[0]}{turn}"))
    if first.result.reason:
        notes.append(Note("aside", first.result.reason))
    return Card(first.result, notes, first.truth)
