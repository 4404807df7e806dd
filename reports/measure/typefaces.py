"""The default method on rendered pages in typefaces that were kept out of the script network's training."""

from collections import Counter
from pathlib import Path
from random import Random

import numpy as np

import docsort
from reports.measure.common import table, write

PAGES = 8


def main(data: Path | None) -> None:
    from datasets.auto.pages import rendered_page
    from datasets.auto.typecase import HELD_OUT, Typecase

    rng, case, rows = Random(0), Typecase(held_out=True), []
    totals: list[Counter[str]] = [Counter(), Counter()]

    def outcome(script: str, by_hand: bool) -> str:
        turns = rng.randrange(4)
        [result] = docsort.classify(np.rot90(rendered_page(rng, case, script, by_hand), turns).copy())
        is_right = result.script in (script, script.replace("Hans", "Hani").replace("Hant", "Hani"))
        return (
            "unsure"
            if result.status == "unsure"
            else "right"
            if is_right and result.rotate == 90 * turns
            else "wrong"
        )

    def cells(tallies: list[Counter[str]]) -> list[object]:
        return [tally[name] or "" for tally in tallies for name in ("right", "unsure", "wrong")]

    for script in HELD_OUT:
        tallies = [Counter(outcome(script, by_hand) for _ in range(PAGES)) for by_hand in (False, True)]
        totals = [total + tally for total, tally in zip(totals, tallies, strict=True)]
        rows.append([script, HELD_OUT[script].replace("|", ", "), *cells(tallies)])
    header = ["Script", "Typefaces", "Print right", "unsure", "wrong", "Hand right", "unsure", "wrong"]
    write(
        "typefaces",
        f"""
# Script and turn in unseen typefaces

For each script, {PAGES} printed and {PAGES} handwritten pages of eight short lines were rendered in typefaces that are
kept out of that script's training, and turned at random. Half went through the simulated scanner. A page is right when
it is `ok` with its script and its turn; `Hani` passes for Chinese. The handwriting is made as in training, so it is
easier than [people's](auto.md). The Korean, Georgian, Armenian and Lao faces are known to the weights that training
started from.

{table(header, [*rows, ["All", "", *cells(totals)]])}

    python -m reports typefaces
""",
    )
