"""From ink to readings: the letter and ligature costs of every run of substrokes, through the network."""

from dataclasses import dataclass

import numpy as np

from recognizer.hangeul.assembly import Floats, Indices, Lattice, Reading, assemble
from recognizer.pen.direction_maps import Maps, within_syllable
from recognizer.pen.ink import as_ink, length, normalize
from recognizer.substrokes.cutting import cut_ink
from recognizer.substrokes.features import Path, join
from recognizer.substrokes.ligatures import ligature_costs
from recognizer.substrokes.lookalikes import lookalike_costs
from recognizer.substrokes.matching import MAX_LETTER_SUBSTROKES, Steps, match_runs, step_costs, weights
from recognizer.substrokes.models import AIR_WEIGHT, letter_models, run_boxes, run_maps
from recognizer.types import Ink

MAX_SUBSTROKES = 90
MAX_LENGTH = 30  # times the syllable's side; 뷃 takes about 8
POSITION_COST = 7.0
PROGRESS_REWARD = 1.3
MAX_DISTANCE = 1.4
SPARE_COST = 8.0  # what placing its letters may cost any syllable, however short


@dataclass(frozen=True)
class Search:
    """The work on one sample. Run r goes from node `starts[r]` to node `ends[r]`."""

    path: Path
    steps: Steps
    starts: Indices
    ends: Indices
    form_costs: Maps
    distance: float
    readings: list[Reading]


def search(ink: Ink) -> Search | None:
    """None for ink that is empty, a mere dot, or far too long for a syllable."""
    strokes = normalize(as_ink(ink))
    if len(strokes) > MAX_SUBSTROKES / 2 or not 0 < sum(map(length, strokes)) <= MAX_LENGTH:
        return None
    if len(substrokes := cut_ink(strokes)) > MAX_SUBSTROKES:
        return None
    path, models = join(substrokes), letter_models()
    steps = step_costs(path, models)

    inked = np.flatnonzero(path.inked)
    first, last = np.nonzero((inked >= inked[:, None]) & (inked < inked[:, None] + MAX_LETTER_SUBSTROKES))
    starts, ends = inked[first], inked[last] + 1
    places = np.arange(len(substrokes))
    members = (places >= starts[:, None]) & (places < ends[:, None])
    boxes = run_boxes(path, members)
    likeness = (run_maps(path, members, boxes, AIR_WEIGHT) @ models.maps.transpose(0, 2, 1)).max(axis=0)
    form_costs = match_runs(steps, models, inked)[ends[:, None], first[:, None], models.last_states]
    form_costs += POSITION_COST * (1 - likeness)
    misfits = np.minimum.reduceat(form_costs, models.first_forms, axis=1).astype(np.float64)
    misfits += lookalike_costs(misfits, run_maps(path, members, boxes, air=0, directed=False))

    progress = PROGRESS_REWARD * np.append(0, (weights(path) * path.inked).cumsum())
    lattice = Lattice(
        within_syllable(boxes, np.append(path.points.min(axis=0), path.points.max(axis=0))),
        misfits,
        progress[ends] - progress[starts],
        np.zeros(len(starts)),
        np.zeros(len(starts), np.uint64),  # the links keep the runs apart
        _links(path, steps, progress, starts, ends),
    )
    readings = assemble(lattice)
    # Equation 1: the mean distance over the substrokes. The rewards that made paths comparable go back in.
    distance = (readings[0].cost + progress[-1] - SPARE_COST) / weights(path).sum() if readings else np.inf
    return Search(
        path, steps, starts, ends, form_costs, distance, readings if distance <= MAX_DISTANCE else []
    )


def _links(path: Path, steps: Steps, progress: Floats, starts: Indices, ends: Indices) -> Floats:
    between = ligature_costs(path, steps.strays) - (progress - progress[:, None])
    stray = np.append(0, (steps.strays * path.inked).cumsum()) - progress
    links = np.full((len(starts) + 1,) * 2, np.inf)
    links[:-1, :-1] = between[ends][:, starts]
    links[-1, :-1], links[:-1, -1] = stray[starts], stray[-1] - stray[ends]
    return links
