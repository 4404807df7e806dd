"""The graph engine on unseen fonts, handwriting and lines, and what its steps add."""

import csv
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from recognizer import graph
from recognizer.graph.costs import COSTS
from recognizer.graph.engine import analyse, candidates
from recognizer.graph.matching import Reading
from recognizer.hangeul.jamo import LONE_JAMO
from recognizer.types import Gray
from reports.measure.common import score, table, write
from reports.measure.syllable_samples import FACES, Samples, every_syllable, handwritten, printed, trial

FONT_STRIDE, HANDWRITING_STRIDE, LINE_STRIDE = 23, 6, 12
ABLATION_FONT_STRIDE, ABLATION_HANDWRITING_STRIDE = 73, 15
PAPER = {"dotum": "63.7 (Dotum)", "gulim": "54.5 (Gulim)", "batang": ""}
ENGINE = "--", "--engine", "graph", "--jobs", "1"


def main(data: Path | None) -> None:
    if data is None:
        raise SystemExit("the graph report needs the evaluation set: give --data DIR")
    cv2.setNumThreads(1)
    fonts = score(data, "fonts", "--every", str(FONT_STRIDE), *ENGINE)
    hand = score(data, "handwriting", "--every", str(HANDWRITING_STRIDE), *ENGINE)
    rows: list[list[object]] = [
        [f"Baekmuk {face}", fonts[f"{face}_n"], f"{fonts[face]:.1f}", PAPER[face]] for face in FACES
    ]
    for face in FACES:
        lone = trial(graph.recognize, printed(face, LONE_JAMO))
        rows.append([f"Lone jamo, Baekmuk {face}", len(lone.texts), lone.percent(), 100])
    rows.append(["Handwriting", hand["samples"], f"{hand['top1']:.1f}", 26.9])
    rows.append(["Handwriting, first five", hand["samples"], f"{hand['top5']:.1f}", ""])

    batang = printed("batang", every_syllable(ABLATION_FONT_STRIDE))
    written = handwritten(data, ABLATION_HANDWRITING_STRIDE)
    steps = zip(_STEPS, _ablation(batang), _ablation(written), strict=True)
    step_header = ["Engine", f"Batang ({len(batang.texts)}), %", f"Handwriting ({len(written.texts)}), %"]
    write(
        "graph",
        f"""
# Graph matching

This report shows how many Korean syllables the [`graph` engine](../docs/internals/graph.md) reads right, beside the
figures in Sageryd's thesis, which it follows. Its CPU time is in [engines.md](engines.md). The report is made by
`python -m reports graph --data DIR`.

{table(["Samples of", "Samples", "Right, %", "Sageryd, on his own data"], rows)}

Baekmuk dotum, gulim and batang are three typefaces. From each we take every {FONT_STRIDE}rd of the 11,172 syllables, if
the typeface has it, and all 51 letters on their own ("lone jamo").
The handwriting is every {HANDWRITING_STRIDE}th sample of
[the evaluation set](README.md#the-evaluation-set). "First five" counts a sample as right if the truth is among
the first five candidates. Syllables are read through the command line. Sageryd's best typeface gave 80.6%.

The engine's references (its stored examples) and costs are not fitted on the Baekmuk typefaces. Errors on them
did show that a lone compound vowel must also be matched in halves. The references come partly from other sheets
of the same handwriting collection, so a writer may be in both, and a stranger's hand may be read less well.

## What the steps add

{table(step_header, steps)}

The second row gives no reward for an exact match of graphs, and the third accepts nothing else. The third is
therefore closest to the thesis, though it still parts letters that touch and has far more references. All rows
use the same references. [shapes.md](shapes.md) shows what the shape decomposition adds.

## Lines

This is the character error rate on every {LINE_STRIDE}th line of the evaluation set, counting Korean syllables only.
Digital lines are from born-digital PDFs. The thresholds for reading lines were set on other lines of the set.

{table(["Lines", "Syllables", "Errors, %"], [_lines(data, kind) for kind in ("digital", "scan")])}
""",
    )


_STEPS = "Whole", "Edit distance alone, no isomorphism", "Only readings whose jamo are all isomorphic"


def _ablation(samples: Samples[Gray]) -> list[str]:
    found = [analyse(gray).readings for gray in samples.inputs]
    inexact = [analyse(gray, costs=replace(COSTS, exact=0)).readings for gray in samples.inputs]

    def percent(all_readings: list[list[Reading]], allowed: Callable[[Reading], bool]) -> str:
        best = (candidates(list(filter(allowed, readings)))[:1] for readings in all_readings)
        hits = [[c.text for c in said] == [text] for said, text in zip(best, samples.texts, strict=True)]
        return f"{100 * np.mean(hits):.1f}"

    return [
        percent(found, lambda _: True),
        percent(inexact, lambda _: True),
        percent(found, lambda reading: all(match.exact for match in reading.matches)),
    ]


def _lines(data: Path, kind: str) -> list[object]:
    folder = data / f"hangeul/lines-{kind}"
    with (folder / "labels.tsv").open(encoding="utf8") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))[1::LINE_STRIDE]
    errors = total = 0
    for row in rows:
        said = graph.read_line(np.asarray(Image.open(folder / row["file"]).convert("L")))
        truth, text = (re.sub("[^가-힣]", "", line) for line in (row["text"], "".join(c.text for c in said)))
        errors, total = errors + _edits(truth, text), total + len(truth)
    return [kind.capitalize(), total, f"{100 * errors / total:.1f}"]


def _edits(truth: str, said: str) -> int:
    row = list(range(len(said) + 1))
    for i, wanted in enumerate(truth, 1):
        above, row = row, [i]
        for j, got in enumerate(said, 1):
            row.append(min(above[j] + 1, row[-1] + 1, above[j - 1] + (wanted != got)))
    return row[-1]
