"""Substroke matching on real ink, and what each of its additions is worth."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from datasets.pen.hands import run_together
from recognizer.pen.templates import all_forms
from recognizer.substrokes import cutting, lookalikes, models, reading, recognize_ink
from recognizer.types import Ink
from reports.measure.common import score, table, write
from reports.measure.pen_samples import accuracy, ink_samples

HEADER = ["Samples", "First, %", "First five, %"]


def main(data: Path | None) -> None:
    if data is None:
        raise SystemExit("the substrokes report needs the evaluation set: give --data DIR")
    whole = score(data, "ink", "--", "--engine", "substrokes")
    held_out = ink_samples(data)[1::2]
    figures = [
        ["All, through `docsort ink`", whole["samples"], f"{whole['top1']:.1f}", f"{whole['top5']:.1f}"],
        ["The held-out half", *accuracy(_read, held_out)],
        [
            "The held-out half, with the pen never lifted",
            *accuracy(_read, [(label, run_together(ink)) for label, ink in held_out]),
        ],
        ["Kim et al., on their own tablet data", 5000, 83.4, 89.2],
    ]
    printed = tuple(form for form in all_forms() if not form.cursive)
    parts = []
    for name, module, constant, value in [
        ("Cursive templates", models, "all_forms", lambda: printed),
        ("Hook removal", cutting, "HOOK_LENGTH", 0),
        ("Checks of look-alikes", lookalikes, "VERDICT_COST", 0),
        ("Position maps", reading, "POSITION_COST", 0),
    ]:
        with _changed(module, constant, value):
            parts.append([name, *accuracy(_read, held_out)])
    write(
        "substrokes",
        f"""
# Substroke matching

This report shows how many pen-written Korean syllables the [`substrokes` engine](../docs/internals/substrokes.md)
reads right. "First" counts its first candidate, and "First five" any of its first five. Its CPU time is in
[engines.md](engines.md). The report is made by `python -m reports substrokes --data DIR`.

The pen strokes ("ink") are those of [the evaluation set](README.md#the-evaluation-set). They were probably drawn
with a mouse, and were labelled by their writers (bdh92123/hangulrecogize). Nothing is trained on them. We used
every second sample to set the costs and to find ways of writing that lacked a template, and held out the other
half. Both halves have the same writers.

{table(["Ink", *HEADER], figures)}

Few of these writers join their letters. To stand in for cursive writing, the third row joins all the strokes of
each sample into one line, within letters as well as between them.

## Without each addition

Each row switches off one thing that docsort adds to the paper's method. The rows are measured on the held-out
half, where one sample is worth 0.3 points.

{table(["Left out", *HEADER], parts)}
""",
    )


def _read(ink: Ink) -> list[str]:
    return [candidate.text for candidate in recognize_ink(ink)]


@contextmanager
def _changed(module: object, name: str, value: object) -> Iterator[None]:
    with mock.patch.object(module, name, value):
        models.letter_models.cache_clear()
        yield
    models.letter_models.cache_clear()
