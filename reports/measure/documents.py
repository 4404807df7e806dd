"""Tables, paragraphs and headings on real Korean pages, and the share of the time that they take."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest.mock import patch

import docsort
from docsort import structure
from docsort.layout import regions
from reports.measure.common import hardware, score, table, write

MEASURES = {
    "ruled": "Ruled tables",
    "copied": "The same, turned by 1.2 degrees and in black and white",
    "open": "Tables with few rules or none",
    "scan": "Tables in photos and old copies",
    "order": "Running text in the right order",
    "words": "Words of running text",
    "paragraphs": "Starts of paragraphs",
    "headings": "Headings",
}


def share_of_time(files: list[Path]) -> float:
    """The CPU time of finding regions and arranging lines, as a share of all the reading."""
    spent = []

    def timed(stage: Callable[..., Any]) -> Callable[..., Any]:
        def run(*arguments: Any) -> Any:
            start = time.process_time()
            result = stage(*arguments)
            spent.append(time.process_time() - start)
            return result

        return run

    docsort.read(files[0])
    with (
        patch.object(regions, "find_regions", timed(regions.find_regions)),
        patch.object(structure, "arrange", timed(structure.arrange)),
    ):
        start = time.process_time()
        for file in files:  # One at a time, they are read in this process.
            docsort.read(file)
    assert spent
    return sum(spent) / (time.process_time() - start)


def main(data: Path | None) -> None:
    if data is None:
        raise SystemExit("This report needs the evaluation set; name its folder with --data.")
    figures = score(data, "documents", "--", "--jobs", "1")
    files = sorted((data / "hangeul/pages").glob("*.jpg"))
    write(
        "documents",
        f"""
# Tables and paragraphs

These are the `blocks` of {figures["pages"]} real Korean pages, scored from 0 to 100 and averaged over the pages. The
thresholds in `docsort/layout/` and `docsort/structure/` were set on these pages, so expect somewhat less on others.
The true text is mostly the PDFs' own; the types of block and some of the cells are model-labelled.

{table(["Measure", "Score"], ([title, f"{figures[name]:.1f}"] for name, title in MEASURES.items()))}

A table's score is the F1 of its pairs of neighbouring cells, as in the ICDAR 2013 table competition. A pair counts only
if both texts are read with at most one slip in ten characters. Order is one minus the edit distance over the text's
length, and the others are F1 scores. Pages without a table that were given one: {figures["invented"]}.

Regions, reading order and blocks take {share_of_time(files):.0%} of the CPU time of reading {len(files)} Korean
pages in one process, on {hardware()}.

Made by `python -m reports documents --data DIR`.
""",
    )
