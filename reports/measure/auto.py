"""The default method on real pages: accuracy, turned pages, single lines and calibration."""

import csv
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

import docsort
from datasets.auto.calibration import lesser_copies
from docsort import DocsortError, Label, PageResult, Script, Status
from docsort.loading import load_page
from reports.measure.common import score, table, write

# Tesseract 5.3 (--psm 0), as measured with the evaluation set's score.py by those who gathered it.
FIGURES = {
    "right": ("Printed pages right", 89.2),
    "wrong": ("Printed pages wrong (the rest are `unsure`)", 10.8),
    "korean": ("Korean right", 78.7),
    "chinese": ("Chinese right", 83.2),
    "japanese": ("Japanese right", 93.9),
    "european": ("European right", 98.1),
    "other": ("Other scripts right", ""),
    "no_text": ("Pages without text right", ""),
    "script": ("Script right, in the eleven commonest scripts", 80.1),
    "stray_routes": ("Chinese, Japanese and Korean pages routed to a model of a script that they lack", ""),
    "rotate": ("Turn right", 94.2),
    "vertical": ("Vertical writing found", "none"),
    "hard_right": ("Handwriting, woodblock and barely legible pages right", 31),
    "hard_wrong": ("The same, wrong", 69),
}
BANDS = (0, 0.5, 0.65, 0.8, 0.9, 0.99, 1.001)
Row = dict[str, str]


def labelled_rows(data: Path) -> list[Row]:
    with (data / "pages/labels.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def truth_of(row: Row) -> str:
    if row["script"] == "Zxxx":
        return Status.NO_TEXT
    return Script(row["script"]).label if row["script"] in list(Script) else Label.OTHER


def confusion(truths: Sequence[str], results: Sequence[PageResult]) -> str:
    counts: Counter[tuple[str, str | None]] = Counter(
        zip(truths, (r.label if r.status is Status.OK else r.status for r in results), strict=True)
    )
    answers = [*Label, Status.NO_TEXT, Status.UNSURE, Status.ERROR]
    rows = ([truth, *(counts[truth, answer] or "" for answer in answers)] for truth in answers[:-2])
    return table(["Truth", *answers], rows)


def reliability(pairs: Sequence[tuple[str, PageResult]]) -> str:
    rows = []
    for low, high in pairwise(BANDS):
        band = [
            (r.confidence, r.label == truth)
            for truth, r in pairs
            if r.confidence and low <= r.confidence < high
        ]
        if band:
            claimed, right = np.mean(band, axis=0)
            rows.append((f"{low:.2f} to {high:.2f}", len(band), f"{claimed:.1%}", f"{right:.1%}"))
    return table(["Confidence", "Answers", "Mean confidence", "Right"], rows)


def main(data: Path | None) -> None:
    if data is None:
        print("auto: skipped, since it needs --data")
        return
    rows = labelled_rows(data)
    pages = [(truth_of(row), docsort.classify(data / "pages" / row["file"], pages=[1])[0]) for row in rows]
    lesser = []
    for seed, row in enumerate(rows):
        try:
            gray = (
                load_page(data / "pages" / row["file"]).decode(1)
                if seed % 2 and row["tier"] == "print"
                else None
            )
        except DocsortError:
            continue
        if gray is not None:
            lesser += [(truth_of(row), docsort.classify(copy)[0]) for copy in lesser_copies(gray, seed)]
    printed = [pair for pair, row in zip(pages, rows, strict=True) if row["tier"] == "print"]
    lines = docsort.classify(sorted((data / "hangeul/lines-digital").glob("*.png")))
    upright_korean = sum((r.status, r.label, r.rotate) == (Status.OK, Label.KOREAN, 0) for r in lines)
    figures, turned, hands = (score(data, measure) for measure in ("pages", "turned", "hands"))
    results = [
        *((title, figures[name], tesseract) for name, (title, tesseract) in FIGURES.items()),
        (f"Label right on {turned['pages']} images turned by 90, 180 or 270 degrees", turned["right"], ""),
        ("Turn right on those", turned["rotate"], ""),
        (
            f"Script right on {hands['pages']} handwritten and historical pages in twelve scripts",
            hands["right"],
            "",
        ),
        ("The same, wrong (the rest are `unsure`)", hands["wrong"], ""),
        ("The same pages turned, and `ok` with a wrong turn", hands["wrong_turn"], ""),
        (
            f"{len(lines)} single Korean lines called upright Korean",
            f"{100 * upright_korean / len(lines):.1f}",
            "",
        ),
    ]
    write(
        "auto",
        f"""
# The default method on real pages

{len(printed)} printed and {len(rows) - len(printed)} hard pages (handwriting, woodblock prints and barely legible
images) from public repositories: scans, phone photos and born-digital PDFs. Their labels are model-labelled, and the
[caveat on thresholds](README.md) applies. Figures are per cent.
[Languages and the further scripts](languages.md) have a report of their own, and so have
[unseen typefaces](typefaces.md).

{table(["", "docsort", "Tesseract 5.3 `--psm 0`"], results)}

Tesseract's column was measured once, with the same scoring script, when the pages were gathered.

## Confusion on the printed pages

{confusion(*zip(*printed, strict=True))}

An `error` is a damaged file, which docsort refuses to answer from the part that decodes; it counts as wrong above.

## Reliability of `confidence`

Whole pages, hard ones included:

{reliability(pages)}

Whole pages are seldom in doubt, so every second printed page was also reduced to 500 pixels and cut down to a
patch of a few words. A patch is scored against its page's label, even when it holds only an English term.

{reliability(lesser)}

    python -m reports auto --data DIR
""",
    )
