"""Matching every run of the input's substrokes with every letter model (sections 4.2 and 4.3)."""

from dataclasses import dataclass

import numpy as np

from recognizer.hangeul.assembly import Floats, Indices
from recognizer.pen.direction_maps import Maps
from recognizer.substrokes.cutting import SUDDEN_TURN, Cut
from recognizer.substrokes.features import Path, breaks_merging, features
from recognizer.substrokes.models import MAX_MERGED, Models

MAX_INPUT_MERGED = 6
MAX_LETTER_SUBSTROKES = 14
FULL_WEIGHT_LENGTH = 0.2  # of the syllable; the direction of a shorter substroke is less sure
AIR_WEIGHT = 0.5
DISTANCE_COST = 2.0
CORNER_COST = 1.0  # per radian of a corner that is ignored
INFLECTION_COST = 0.4
UNLIFTED_COST = 0.6  # ink where the template lifts the pen, in a printing hand
PRINTING_LIFTS = 4
LIFTED_COST = 2.0  # air where the template draws
STRAY_COST = 1.0
STRAY_COST_PER_LENGTH = 14.0
STRAY_AIR_COST_PER_LENGTH = 4.0
STRAY_STROKE_COST = 2.5
DOT_LENGTH = 0.05


@dataclass(frozen=True)
class Steps:
    """What each step of a match costs, by the input node at which it ends."""

    merged_input: Maps
    """(node, a, state): the a + 1 input substrokes before the node, merged, for one of the model's."""
    merged_model: Maps
    """(node, b, state): the one input substroke before the node for b + 1 of the model's, merged."""
    strays: Floats
    """(substroke,): leaving an input substroke unmatched."""


def weights(path: Path) -> Floats:
    """How much each substroke has to say."""
    return np.minimum(path.lengths / FULL_WEIGHT_LENGTH, 1) ** 0.5 * np.where(path.inked, 1, AIR_WEIGHT)


def printing(path: Path) -> float:
    """From 0 for a hand that never lifts the pen to 1 for one that lifts it often, and so seldom joins."""
    return min(float((1 - path.inked).sum()) / PRINTING_LIFTS, 1)


def step_costs(path: Path, models: Models) -> Steps:
    count = len(path.substrokes)
    ends = np.tile(np.arange(count + 1)[:, None], MAX_INPUT_MERGED)
    starts = (ends - np.arange(1, MAX_INPUT_MERGED + 1)).clip(0)
    shapes = features(path.sample(starts, ends))
    said = np.append(0, weights(path).cumsum())
    weight = (said[ends] - said[starts]).astype(np.float32)[:, :, None]
    inked = np.append(0, path.inked)[:, None, None] > 0
    pen = np.where(
        inked, UNLIFTED_COST * printing(path) * (1 - models.inked), LIFTED_COST * models.inked
    ).astype(np.float32)
    merge = models.merge_costs.astype(np.float32)
    merged_input = weight * (_distances(shapes, models.features[0]) + pen[:, :1]) + merge[0]
    merged_input += _merge_costs(path).astype(np.float32)[:, :, None]
    one = _distances(shapes[:, 0], models.features.reshape(-1, shapes.shape[-1])).reshape(
        count + 1, MAX_MERGED, -1
    )
    return Steps(merged_input, weight[:, :1] * (one + pen) + merge, _stray_costs(path))


def match_runs(steps: Steps, models: Models, starts: Indices) -> Maps:
    """The cheapest match from each of the `starts` to each node and state: (node, start, state)."""
    nodes, states = len(steps.strays) + 1, len(models.omission_costs)
    omissions = models.omission_costs.astype(np.float32)
    table = np.full((nodes, len(starts), states), np.inf, np.float32)
    for node in range(nodes):
        low, high = np.searchsorted(starts, [node - MAX_LETTER_SUBSTROKES, node + 1])
        before, here = table[:node, low:high], table[node, low:high]
        if node:
            np.add(before[-1], np.float32(steps.strays[node - 1]), out=here)
            for a in range(min(node, MAX_INPUT_MERGED)):
                if steps.merged_input[node, a, 1] < np.inf:
                    _relax(here, before[-1 - a], steps.merged_input[node, a], 1)
            for b in range(1, MAX_MERGED):
                _relax(here, before[-1], steps.merged_model[node, b], b + 1)
        if high > low and starts[high - 1] == node:
            here[-1, models.first_states] = 0
        for _ in range(2):  # a stroke and the move to it
            _relax(here, here, omissions, 1)
    return table


def trace_match(
    table: Maps, steps: Steps, models: Models, start: int, end: int, form: int
) -> list[tuple[range, range]]:
    """Which input substrokes went with which of the form's, from one start's (node, state) table."""
    node, state, first = end, int(models.last_states[form]), int(models.first_states[form])
    pairs = []
    while node > start or state > first:
        moves = {(0, 1): models.omission_costs[state], (1, 0): steps.strays[node - 1]}
        moves |= {(a + 1, 1): steps.merged_input[node, a, state] for a in range(MAX_INPUT_MERGED)}
        moves |= {(1, b + 1): steps.merged_model[node, b, state] for b in range(1, MAX_MERGED)}
        _, a, b = min(
            (table[node - a, state - b] + cost, a, b)
            for (a, b), cost in moves.items()
            if node - a >= start and state - b >= first
        )
        pairs.append((range(node - a, node), range(state - first - b, state - first)))
        node, state = node - a, state - b
    return pairs[::-1]


def _relax(target: Maps, source: Maps, costs: Maps, shift: int) -> None:
    np.minimum(target[:, shift:], source[:, :-shift] + costs[shift:], out=target[:, shift:])


def _distances(shapes: Floats, references: Floats) -> Maps:
    """Section 4.3: the Euclidean distance between features."""
    ours, theirs = shapes.astype(np.float32), references.astype(np.float32)
    flat = ours.reshape(-1, ours.shape[-1])
    squares = (flat**2).sum(axis=1)[:, None] + (theirs**2).sum(axis=1) - 2 * flat @ theirs.T
    return np.asarray(DISTANCE_COST * np.sqrt(np.maximum(squares, 0)).reshape(*ours.shape[:-1], -1))


def _stray_costs(path: Path) -> Floats:
    """A short stroke of its own was meant, where a short piece of a longer one may be a slip."""
    pen = np.pad(path.inked, 1)
    alone = (pen[:-2] + pen[2:] == 0) * np.minimum(path.lengths / DOT_LENGTH, 1)
    drawn = STRAY_COST_PER_LENGTH * path.lengths + STRAY_STROKE_COST * alone
    return STRAY_COST + np.where(path.inked, drawn, STRAY_AIR_COST_PER_LENGTH * path.lengths)


def _merge_costs(path: Path) -> Floats:
    """(node, a): the cost of ignoring the a cuts before the node. A pen lift is never ignored."""
    costs = np.full((len(path.nodes), MAX_INPUT_MERGED), np.inf)
    for end in range(1, len(path.nodes)):
        corners = costs[end, 0] = 0.0
        for ignored in range(1, min(end, MAX_INPUT_MERGED)):
            run = path.substrokes[end - ignored - 1 : end]
            if run[0].cut is Cut.PEN:
                break
            corners += max(abs(run[0].turn) - SUDDEN_TURN, 0)
            costs[end, ignored] = CORNER_COST * corners + INFLECTION_COST * breaks_merging(run)
    return costs
