"""An evaluation as tables in the terminal."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from docsort.reporting.measures import Confusion, Evaluation, Rate, advice
from docsort.reporting.wording import NO_LANGUAGE
from docsort.types import Status

_TITLES = {"label": "Answers", "script": "Scripts", "language": "Languages", "turn": "Turns"}


def print_evaluations(evaluations: Sequence[Evaluation]) -> None:
    console = Console(markup=False, highlight=False)
    # rich would cut the numbers short to fit a narrow terminal or a pipe's nominal 80 columns.
    console.width = max(console.width, 120)
    for evaluation in evaluations:
        for aspect, matrix in evaluation.matrices.items():
            if aspect in ("label", "language") or evaluation.faults[aspect]:
                console.width = max(console.width, 6 * len(matrix.answers) + 20)
                console.print(_confusion_table(f"{_TITLES[aspect]} of {evaluation.method}", matrix), "")
    console.print(_rate_table(evaluations))
    for evaluation in evaluations:
        if evaluation.rates["error"].pages:
            console.print(f"{evaluation.method}: {advice(evaluation)}")


def _table(title: str, first: str, columns: Sequence[str]) -> Table:
    table = Table(
        first,
        title=title,
        title_justify="left",
        box=box.SIMPLE_HEAD,
        show_edge=False,
        padding=0,
        min_width=len(title),
    )
    for column in columns:
        table.add_column(f" {column}", justify="right")
    return table


def _confusion_table(title: str, matrix: Confusion) -> Table:
    table = _table(title, "truth", matrix.answers)
    for truth in matrix.truths:
        table.add_row(
            truth, *(_cell(truth, answer, matrix.count(truth, answer)) for answer in matrix.answers)
        )
    return table


def _cell(truth: str, answer: str, count: int) -> Text:
    if not count:
        return Text(".", "dim")
    withheld = answer in (Status.UNSURE, NO_LANGUAGE)
    return Text(f"{count:,}", "green" if truth == answer else "yellow" if withheld else "red")


def _rate_table(evaluations: Sequence[Evaluation]) -> Table:
    first = evaluations[0]
    title = f"{first.readable:,} pages, with 95% intervals"
    table = _table(title, "rate", [one.method for one in evaluations])
    for name in first.rates:
        table.add_row(name, *(_rate(one.rates[name]) for one in evaluations))
    if first.script.total:
        table.add_row("exact script", *(_rate(one.script) for one in evaluations))
    if first.language.total:
        table.add_row("language", *(_rate(one.language) for one in evaluations))
        table.add_row("wrong language", *(_rate(one.wrong_language) for one in evaluations))
    if first.turn.total:
        table.add_row("turn", *(_rate(one.turn) for one in evaluations))
    return table


def _rate(rate: Rate) -> str:
    low, high = rate.interval
    return "-" if rate.share is None else f" {rate.share:6.1%} ({100 * low:4.1f} to {100 * high:5.1f})"
