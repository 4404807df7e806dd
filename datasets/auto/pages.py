"""Small rendered pages, each in one script and typeface."""

from random import Random

import numpy as np

from datasets.auto.typecase import Typecase
from datasets.auto.typeset import NUMBERS
from datasets.auto.windows import text_line
from datasets.render.glyphs import paste
from datasets.render.scanner import NEVER, Risk, Scanner
from docsort.types import Gray

_LINES, _WIDTH, _MARGIN = 8, 720, 40
_GOOD = Scanner.only(bilevel=Risk(0.4, 0.4, 0.6))
_WORN = Scanner(rules=NEVER, outline=NEVER, seal=NEVER)


def rendered_page(rng: Random, case: Typecase, script: str, by_hand: bool, guests: float = 0) -> Gray:
    """`guests` is the share of the lines that hold Latin words or figures instead."""
    case = case.for_one_page(rng)
    scripts = (rng.choice(["Latn", NUMBERS]) if rng.random() < guests else script for _ in range(_LINES))
    lines = [text_line(rng, case, each, by_hand) for each in scripts]
    leading = round(rng.uniform(1.4, 1.9) * np.median([line.bottom - line.top for line in lines]))
    ink = np.zeros((_LINES * leading + 2 * _MARGIN, _WIDTH), np.uint8)
    for number, line in enumerate(lines):
        paste(ink, line.ink, _MARGIN, _MARGIN + number * leading - line.top)
    return rng.choice([_GOOD, _WORN]).scan(ink, rng, rng.uniform(0.5, 1))
