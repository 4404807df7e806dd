"""The classic method on rendered and real pages, with the thesis's ablations and baselines."""

import csv
import json
import os
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from datasets.classic import baselines, thesis
from datasets.classic.corpus import SCRIPTS, Part, RenderedPage, rendered_pages
from docsort.classic.category import Category, majority
from docsort.classic.centres import by_centres, by_ranges, grow_centres
from docsort.classic.evidence import UNITS, Evidence
from docsort.classic.method import chosen_model, conclude
from docsort.model_file import LANGUAGES, Vectors
from docsort.types import Label, Options, Page, Script, Status
from reports.measure.common import table, write

TEST_PAGES, FIT_PAGES = 120, 40  # For each label.
LABELS = list(SCRIPTS)
FEATURES = "CKV"
THESIS_UNITS = {1: "95.3 / 98.3 / 99.2 / 97.6", 2: "95.4 / 96.7 / 100 / 96.1", 3: "98.1 / 100 / 100 / 100"}
THESIS_UNITS[4] = "99.2 / 100 / 100 / 100"
THESIS_PAIRS = {"CKV": "94.7 / 98.0 / 97.1", "CK": "95.6 / 95.9 / 93.3", "KV": "82.3 / 44.9 / 97.1"}
THESIS_PAIRS["CV"] = "93.8 / 98.0 / 97.1"


@dataclass(frozen=True, eq=False)
class Measured:
    """`answer` is the whole cascade's; `oriental` holds the vector and both densities of an oriental page."""

    label: Label
    family: str
    answer: str
    votes: list[Category | None]
    concavity_votes: list[Category | None]
    oriental: tuple[Vectors, ...]


def main(data: Path | None) -> None:
    if data is None:
        raise SystemExit("the classic report needs the evaluation set: give --data DIR")
    test = measure_all(Part.TEST, LABELS, TEST_PAGES)
    fit = measure_all(Part.FIT, LANGUAGES, FIT_PAGES)
    sections = [
        _INTRODUCTION,
        _cascade(test),
        _first_stage(test),
        _second_stage(fit, test),
        _real(data),
        _k_means(),
    ]
    write("classic", "\n\n".join(sections))


_INTRODUCTION = f"""# The classic method

[The classic method](../docs/internals/classic.md) is from Jie Ding's thesis of 1999. This report measures it on
rendered and on real pages, and gives the thesis's figures on its own scans beside ours. Rates are the per cent of pages
that are right, and an `unsure` page counts as wrong. It is made by `python -m reports classic --data DIR`.

The rendered test has {TEST_PAGES} pages for each label, with type of 30 to 48 pixels, degraded as a scanner would.
Half of the European pages are Latin and half Cyrillic. Half of the Chinese pages are Simplified and half
Traditional. At most a fifth of a Chinese, Japanese or Korean page is Latin, which is the thesis's own limit.

The test shares no typeface and no paragraph with the pages that the method was fitted on, though the text of
both comes from the same manuals and the Declaration of Human Rights. No threshold was set on the test pages,
but they did show one fault of the line finder."""


def measure_all(part: Part, labels: Sequence[Label], count: int) -> list[Measured]:
    return [_measure(page) for label in labels for page in rendered_pages(part, label, count)]


def _measure(rendered: RenderedPage) -> Measured:
    page, label = Page.from_pixels(rendered.pixels), rendered.script.label
    evidence = Evidence.of(page)
    result = conclude(page, evidence, Options())
    return Measured(
        label,
        rendered.family,
        answer=str(result.label if result.status is Status.OK else result.status),
        votes=[unit.vote for unit in evidence.units],
        concavity_votes=[baselines.concavity_vote(strip.ink) for strip in islice(evidence.strips(), 2)],
        oriental=(evidence.vector, *baselines.optical_densities(evidence.lines))
        if label in LANGUAGES
        else (),
    )


def _confusion(pairs: Iterable[tuple[str, str]], labels: Sequence[Label]) -> str:
    counts = Counter(pairs)
    answers = list(dict.fromkeys([*labels, "unsure", *sorted(answer for _, answer in counts)]))
    rows = []
    for label in labels:
        row = [counts[label, answer] for answer in answers]
        rows.append([label, *row, f"{100 * counts[label, label] / sum(row):.1f}"])
    return table(["Truth", *answers, "Right, %"], rows)


def _rates(pages: Sequence[Measured], is_right: Callable[[Measured], bool]) -> list[str]:
    labels = dict.fromkeys(page.label for page in pages)
    return [f"{100 * np.mean([is_right(p) for p in pages if p.label is label]):.1f}" for label in labels]


def _cascade(test: Sequence[Measured]) -> str:
    missed = Counter(page.family for page in test if page.answer != page.label)
    faces = ", ".join(f"{family} ({count})" for family, count in missed.most_common()) or "none"
    return f"""## Rendered pages

Each row counts the answers for the pages of one true label.

{_confusion(((page.label, page.answer) for page in test), LABELS)}

The thesis has 99.2 for European, 94.7 for Chinese, 98.0 for Japanese and 97.1 for Korean. Our misses, by typeface:
{faces}."""


def _first_stage(test: Sequence[Measured]) -> str:
    def rates(votes_of: Callable[[Measured], Sequence[Category | None]]) -> list[str]:
        def is_right(page: Measured) -> bool:
            return majority(votes_of(page)) is (Category.ORIENTAL if page.oriental else Category.EUROPEAN)

        return _rates(test, is_right)

    def by_units(count: int) -> list[str]:
        return [
            f"Units of 50 components: {count}",
            *rates(lambda page: page.votes[:count]),
            THESIS_UNITS[count],
        ]

    rows = [by_units(count) for count in range(UNITS, 0, -1)]
    concavities = rates(lambda page: page.concavity_votes)
    rows.append(["Baseline: upward concavities of two lines", *concavities, "59.2 / 78.0 / 47.9 / 36.6"])
    return f"""## European or oriental

This is the first stage alone. Each unit of text casts one vote, and the method uses four units. The baseline is
Spitz's earlier method, which looks at where in the line the ink has hollows that open upwards. The last column
has the thesis's rates for the same four labels.

{table(["Vote", *LABELS, "Thesis"], rows)}"""


def _second_stage(fit: Sequence[Measured], test: Sequence[Measured]) -> str:
    test, model = [page for page in test if page.oriental], chosen_model(Options())
    rules = [
        (
            "Shipped centres",
            [by_centres(page.oriental[0], model.centres) for page in test],
            THESIS_PAIRS["CKV"],
        ),
        (
            "Shipped ranges",
            [by_ranges(page.oriental[0], model.ranges) for page in test],
            "94.7 / 95.9 / 93.3",
        ),
        *(
            (f"Centres on {', '.join(names)}", _ablated(fit, test, names), was)
            for names, was in THESIS_PAIRS.items()
        ),
        ("Baseline: optical density, Spitz's histogram", _by_density(fit, test, 1), ""),
        ("Baseline: optical density, Lee's mean and variance", _by_density(fit, test, 2), ""),
    ]
    rows, matrices = [], []
    for name, answers, in_thesis in rules:
        said = dict(zip(test, answers, strict=True))
        rows.append(
            [name, *_rates(test, {page: said[page] == page.label for page in test}.__getitem__), in_thesis]
        )
        pairs = ((page.label, said[page] or "unsure") for page in test)
        matrices.append(f"### {name}\n\n{_confusion(pairs, LANGUAGES)}")
    introduction = f"""## Chinese, Japanese or Korean

This is the second stage alone, on the Chinese, Japanese and Korean test pages. It counts complex characters (C),
circles (K) and vertical strokes (V), and then takes the nearest centre or compares the counts with ranges. The
"Centres on" rows show what each count adds. The baselines are earlier methods that measure how much ink each
character has, with a linear discriminant. All but the shipped rules are fitted on the first {FIT_PAGES} fitting pages
of each language. The tables after the first give each rule's answers in full."""
    return "\n\n".join([introduction, table(["Rule", *LANGUAGES, "Thesis"], rows), *matrices])


def _ablated(fit: Sequence[Measured], test: Sequence[Measured], names: str) -> list[Label | None]:
    kept = [FEATURES.index(name) for name in names]
    centres = {
        label: grow_centres(np.array([page.oriental[0][kept] for page in fit if page.label is label]))
        for label in LANGUAGES
    }
    return [by_centres(page.oriental[0][kept], centres) for page in test]


def _by_density(fit: Sequence[Measured], test: Sequence[Measured], kind: int) -> list[Label | None]:
    model = LinearDiscriminantAnalysis().fit([p.oriental[kind] for p in fit], [str(p.label) for p in fit])
    return [Label(name) for name in model.predict([page.oriental[kind] for page in test])]


def _real(data: Path) -> str:
    """The matrix is rebuilt from the misses that the scorer lists, so the pages are classified only once."""
    command = [sys.executable, str(data / "score.py"), "pages", "--misses", "--", "--method", "classic"]
    environment = {"DOCSORT": str(Path(sys.executable).with_name("docsort")), **os.environ}
    printed = subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout
    *misses, figures = printed.splitlines()
    answers = {fields[0]: fields[2] for fields in (line.split("\t") for line in misses)}
    with (data / "pages/labels.tsv").open(encoding="utf8") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    truths = {
        row["file"]: Script(row["script"]).label
        for row in rows
        if row["tier"] == "print" and row["script"] in list(Script)
    }
    pairs = [(label, answers.get(name, label)) for name, label in truths.items() if label in LABELS]
    return f"""## Real pages

The method gives the right label to **{json.loads(figures)["card_labels"]:.1f}%** of the {len(pairs)} printed pages of
[the evaluation set](README.md#the-evaluation-set) that are European, Chinese, Japanese or Korean. No centre was
fitted on these model-labelled pages. They did show the faults that led to the departures from the thesis, and
they set the method's confidence and the type sizes of the fitting pages.

{_confusion(pairs, LABELS)}"""


def _k_means() -> str:
    rows = []
    for label, vectors in thesis.VECTORS.items():
        spreads = (
            thesis.spread(vectors, centres) for centres in (grow_centres(vectors), thesis.CENTRES[label])
        )
        rows.append([label, len(vectors), *(f"{spread:.1f}" for spread in spreads)])
    return f"""## k-means on the thesis's vectors

This checks our k-means against the thesis's. Its tables 6 to 8 list the counts (C, K, V) of its own pages, and
its table 9 lists the centres that it found for them. Each figure is the sum of the squared distances from those
pages to their nearest centres, so less is better.

{table(["Language", "Vectors", "Our centres", "Its Table 9"], rows)}"""
