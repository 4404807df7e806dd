"""The ligature models (section 4.1): what may lie between the end of one letter and the start of the next."""

import numpy as np

from recognizer.hangeul.assembly import Floats
from recognizer.substrokes.features import SAMPLES, Path, features, unit
from recognizer.substrokes.matching import DISTANCE_COST, printing, weights

DIRECTIONS = 8
TANGENT_LENGTH = 0.04  # of the syllable
MAX_SUBSTROKES = 3
DRAWN_COST = 1.0
EXTRA_SUBSTROKE_COST = 2.8
DOT_COST = 0.7
PRINTING_COST = 3.0


def ligature_costs(path: Path, strays: Floats) -> Floats:
    """The cost of the path between a letter that ends at one node and a letter that starts at another.

    A pen lift is free, but for any stray ink around it. A drawn ligature is matched with its models. Where
    the two nodes are one, the ligature is left out: the paper's dot connection.
    """
    nodes = np.arange(len(path.nodes))
    ink, lifts = (np.append(0, values.cumsum()) for values in (strays * path.inked, 1 - path.inked))
    spanned, lifted = nodes - nodes[:, None], lifts > lifts[:, None]
    costs = np.where(lifted, ink - ink[:, None], np.inf)
    habit = PRINTING_COST * printing(path)
    costs[nodes, nodes] = DOT_COST + habit
    ends, starts = np.nonzero(~lifted & (spanned > 0) & (spanned <= MAX_SUBSTROKES))
    drawn = path.sample(ends, starts)
    leaving = drawn[:, 0] - path.at(path.nodes[ends] - TANGENT_LENGTH)
    arriving = path.at(path.nodes[starts] + TANGENT_LENGTH) - drawn[:, -1]
    models = _models(drawn[:, -1] - drawn[:, 0], _direction_group(leaving), _direction_group(arriving))
    distance = np.linalg.norm(features(models) - features(drawn), axis=-1).min(axis=0)
    said = np.append(0, weights(path).cumsum())
    costs[ends, starts] = (
        DRAWN_COST
        + habit
        + EXTRA_SUBSTROKE_COST * (starts - ends - 1)
        + DISTANCE_COST * distance * (said[starts] - said[ends])
    )
    return costs


def _direction_group(vectors: Floats) -> Floats:
    sector = 2 * np.pi / DIRECTIONS
    angles = np.round(np.arctan2(vectors[:, 1], vectors[:, 0]) / sector) * sector
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _models(chords: Floats, leaving: Floats, arriving: Floats) -> Floats:
    """Four Hermite curves for each chord: at either end, straight or in line with the letter there."""
    t = np.linspace(0, 1, SAMPLES)[:, None]
    size, straight = np.linalg.norm(chords, axis=1)[:, None, None], unit(chords)
    return np.array(
        [
            (3 - 2 * t) * t**2 * chords[:, None]
            + size * t * (1 - t) * ((1 - t) * out[:, None] - t * into[:, None])
            for out in (straight, leaving)
            for into in (straight, arriving)
        ]
    )
