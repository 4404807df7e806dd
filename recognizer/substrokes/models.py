"""The letter models (section 4.1): the pen templates cut into reference substrokes, as rows of states.

A form of m substrokes has m + 1 states in a row; in state k, its first k substrokes have been matched.
"""

from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np

from recognizer.hangeul.assembly import Floats, Indices
from recognizer.hangeul.layouts import LETTERS
from recognizer.pen.direction_maps import Maps, boxes_around, position_maps
from recognizer.pen.ink import resample
from recognizer.pen.templates import Form, all_forms
from recognizer.substrokes.cutting import STEP, Cut, Substroke, cut_stroke, turn_between
from recognizer.substrokes.features import Path, breaks_merging, features, join
from recognizer.types import Mask

LETTER_SIZE = 0.5  # of a syllable, which is the scale that the cutting conditions are set for
MAX_MERGED = 4
MERGE_COST = 0.35  # for each corner of the model that the writer rounded off
OMISSION_COST = 1.5
OMISSION_COST_PER_LENGTH = 6.0
AIR_OMISSION_COST_PER_LENGTH = 3.0
AIR_WEIGHT = 0.3  # of a move through the air, beside ink, in the position maps
MAP_STEP = 0.025


@dataclass(frozen=True)
class Models:
    """Tables by state. Index b of a first axis is for the b + 1 substrokes that end at the state, merged."""

    forms: tuple[Form, ...]
    paths: tuple[Path, ...]
    first_states: Indices
    last_states: Indices
    first_forms: Indices
    """For each of `LETTERS`, where its forms begin."""
    features: Floats
    merge_costs: Floats
    """Infinite where the merging condition or the form's start forbids it."""
    inked: Floats
    """The share of the length that the template draws with the pen down."""
    omission_costs: Floats
    maps: Maps
    """(2, forms, zones): as printed, and with the pen never lifted."""


@cache
def letter_models() -> Models:
    forms = all_forms()
    paths = tuple(join(_substrokes(form)) for form in forms)
    last = np.cumsum([len(path.nodes) for path in paths]) - 1
    shapes, costs, inked = (
        np.concatenate(part, axis=1) for part in zip(*map(_references, paths), strict=True)
    )
    omissions = [np.append(np.inf, _omission_costs(path)) for path in paths]
    maps = [[_whole_map(path, air) for path in paths] for air in (AIR_WEIGHT, 1.0)]
    first_forms = np.searchsorted([LETTERS.index(form.letter) for form in forms], range(len(LETTERS)))
    first = np.append(0, last[:-1] + 1)
    return Models(
        forms,
        paths,
        first,
        last,
        first_forms,
        shapes,
        costs,
        inked,
        np.concatenate(omissions),
        np.array(maps),
    )


def run_boxes(path: Path, members: Mask) -> Floats:
    """The box of each run, given as a row of a (runs, substrokes) table."""
    corners = [(*one.points.min(axis=0), *one.points.max(axis=0)) for one in path.substrokes]
    return boxes_around(np.array(corners), members)


def run_maps(path: Path, members: Mask, boxes: Floats, air: float, directed: bool = True) -> Maps:
    """The position map of each run, with moves through the air weighed by `air`."""
    along = np.unique(np.append(np.arange(0, path.nodes[-1], MAP_STEP), path.nodes))
    points = path.at(along)
    owners = np.searchsorted(path.nodes, along[:-1], side="right") - 1
    steps = np.diff(points, axis=0) * np.where(path.inked[owners], 1, air)[:, None]
    return position_maps((points[:-1] + points[1:]) / 2, steps, members[:, owners], boxes, directed)


def _whole_map(path: Path, air: float) -> Maps:
    members = np.ones((1, len(path.substrokes)), bool)
    return np.asarray(run_maps(path, members, run_boxes(path, members), air)[0])


def _substrokes(form: Form) -> list[Substroke]:
    """The form as a hand that never lifts would write it: each pen lift becomes a turn."""
    pieces: list[Substroke] = []
    for stroke in form.strokes:
        points = resample(stroke * LETTER_SIZE, STEP)
        if pieces:
            pieces.append(Substroke(np.array([pieces[-1].points[-1], points[0]]), False, Cut.PEN))
        pieces += cut_stroke(points, at_bends=False)
    for i, (piece, after) in enumerate(pairwise(pieces)):
        if piece.cut is Cut.PEN:
            turn = turn_between(piece.points[-1] - piece.points[-2], after.points[1] - after.points[0])
            pieces[i] = replace(piece, cut=Cut.TURN, turn=float(turn))
    return pieces


def _references(path: Path) -> tuple[Floats, Floats, Floats]:
    """Section 4.2: the features, cost and inked share of every merged run that ends at each state."""
    ends = np.tile(np.arange(len(path.nodes)), (MAX_MERGED, 1))
    starts = ends - np.arange(1, MAX_MERGED + 1)[:, None]
    costs = np.full(ends.shape, np.inf)
    for merged, end in np.argwhere(starts >= 0).tolist():
        if not breaks_merging(path.substrokes[end - merged - 1 : end]):
            costs[merged, end] = MERGE_COST * merged
    starts = starts.clip(0)
    ink = np.append(0, (path.lengths * path.inked).cumsum())
    inked = (ink[ends] - ink[starts]) / np.maximum(path.nodes[ends] - path.nodes[starts], 1e-9)
    return features(path.sample(starts, ends)), costs, inked


def _omission_costs(path: Path) -> Floats:
    drawn = OMISSION_COST + OMISSION_COST_PER_LENGTH * path.lengths
    return np.where(path.inked, drawn, AIR_OMISSION_COST_PER_LENGTH * path.lengths)
