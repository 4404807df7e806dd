"""Pairwise checks of letters that look alike (section 5): ㅁ and ㅇ, ㄹ and ㅌ, ㅓ and ㅕ and others.

Each check is a linear test on where the pen was down, whatever the order of the strokes.
"""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np

from recognizer.hangeul.assembly import Floats
from recognizer.hangeul.layouts import LETTERS
from recognizer.pen.direction_maps import Maps

VERSION = 1
FILE = Path(__file__).with_suffix(".json")
CONTENDERS = 3  # the best letters of a run, among which pairs are checked
VERDICT_COST = 0.6  # per unit of log-odds
MAX_VERDICT = 5.0


def lookalike_costs(misfits: Floats, maps: Maps) -> Floats:
    """(runs, letters): what each letter loses in the checks against the run's other contenders."""
    pairs, weights = _checks()
    verdicts = (maps @ weights[:, :-1].T + weights[:, -1]).clip(-MAX_VERDICT, MAX_VERDICT)
    contends = misfits <= np.partition(misfits, CONTENDERS - 1, axis=1)[:, CONTENDERS - 1, None]
    costs = np.zeros(misfits.shape)
    for (first, second), verdict in zip(pairs, verdicts.T, strict=True):
        verdict = verdict * (contends[:, first] & contends[:, second])
        costs[:, first] = np.maximum(costs[:, first], -verdict)
        costs[:, second] = np.maximum(costs[:, second], verdict)
    return VERDICT_COST * costs


def save(checks: Mapping[str, Floats], path: Path = FILE) -> None:
    """For each pair of letters, the log-odds of the first: a weight for each zone, then the intercept."""
    lines = ",\n".join(
        f'"{pair}": {json.dumps(weights.round(2).tolist(), separators=(",", ":"))}'
        for pair, weights in checks.items()
    )
    path.write_text(f'{{"version": {VERSION}, "checks": {{\n{lines}\n}}}}\n', encoding="utf-8")


@cache
def _checks() -> tuple[list[tuple[int, int]], Maps]:
    table = json.loads(FILE.read_text(encoding="utf-8"))
    if table["version"] != VERSION:
        raise ValueError(f"{FILE} is not of version {VERSION}; reinstall docsort")
    pairs = [(LETTERS.index(first), LETTERS.index(second)) for first, second in table["checks"]]
    return pairs, np.array(list(table["checks"].values()), np.float32)
