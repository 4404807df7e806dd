"""From letter hypotheses to syllables: a beam search through the finite-state network of Hangeul.

The network is Kim et al.'s (section 4.2): initial, vowel and final, joined by links, once for each layout.
Its paths spell the 11,172 syllables and the 51 lone jamo, and nothing else.
"""

import math
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from recognizer.hangeul.jamo import FINALS, INITIALS, LONE_JAMO, MEDIALS, compose
from recognizer.hangeul.layouts import (
    CONSONANTS,
    LAYOUTS,
    LETTERS,
    PAIRS,
    Box,
    letters_of,
    place,
    place_consonant,
)
from recognizer.types import Candidate

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

BEAM = 48
ARCS_PER_EDGE = 64
MAX_ARCS = 900
MAX_LETTERS = 6
BOX_SPREAD = 0.2  # of the syllable's side: how far a letter's edges stray from the layout's
OVERLAP_SPREAD = 0.18
LONE_CONSONANT_COST = 2.5
LONE_JAMO_COST = 5.0  # a lone vowel or pair is more easily mistaken for a syllable

_START, _END = "start", "end"
_JAMO_OF = {letters_of(jamo): jamo for jamo in LONE_JAMO}
_LONE_LINES = {
    "ㅣ": (0.5, 0.0, 0.5, 1.0),
    "ㅡ": (0.0, 0.5, 1.0, 0.5),
}  # every other lone letter fills its box
_RUNS = re.compile(f"[{CONSONANTS}]+|[^{CONSONANTS}]+")


@dataclass(frozen=True)
class Lattice:
    """Groups of an engine's units, each of which may be a letter. Costs add up, and lower is better."""

    boxes: Floats
    """(groups, 4), as shares of the syllable's box."""
    misfits: Floats
    """(groups, letters): how unlike each of `LETTERS` the group is."""
    rewards: Floats
    """(groups,): what explaining the group's ink is worth, which makes unfinished paths comparable."""
    deferred_rewards: Floats
    """(groups,): the rest of its worth, paid at the end so that big groups do not crowd the beam."""
    members: NDArray[np.uint64]
    """(groups,): one bit for each unit. Groups that share a unit exclude each other."""
    links: Floats
    """(groups + 1, groups + 1): the cost of going on from one group to another; the last index is outside."""


@dataclass(frozen=True)
class Reading:
    """A path through the network: `groups` has one group for each of the text's letters."""

    text: str
    cost: float
    groups: tuple[int, ...]


@dataclass(frozen=True)
class _Edge:
    """One letter's place in a syllable."""

    source: str
    target: str
    boxes: Floats  # (letters, 4)
    follows: Floats  # (letters + 1, letters): the cost after each letter, infinite where it cannot come
    axis: int | None  # the letter stands right of (0) or below (1) the one before


@dataclass(frozen=True)
class _Arcs:
    """The likelier (group, letter) pairs. The last one stands for the outside of the syllable."""

    groups: Indices
    letters: Indices
    costs: Floats
    deferred: Floats
    boxes: Floats
    members: NDArray[np.uint64]


@dataclass(frozen=True)
class _Paths:
    costs: Floats
    members: NDArray[np.uint64]
    arcs: Indices  # (paths, MAX_LETTERS), filled from the right
    strays: Floats  # (paths, 4): how far the last letter's edges are from the layout's


def assemble(lattice: Lattice) -> list[Reading]:
    """The cheapest path for each text that survives the beam, best first."""
    return _search(lattice, _network(), lattice.misfits)


def align(lattice: Lattice, text: str) -> Reading | None:
    """The cheapest path that spells a known text."""
    placed = place(text)
    states = [_START, *map(str, range(1, len(placed))), _END]
    edges = [
        _edge(source, target, dict([placed[i]]), axis=_axis(placed[i - 1][1], placed[i][1]) if i else None)
        for i, (source, target) in enumerate(pairwise(states))
    ]
    wanted = [letter in letters_of(text) for letter in LETTERS]
    return next(iter(_search(lattice, tuple(edges), np.where(wanted, lattice.misfits, np.inf))), None)


def rank(readings: list[Reading], top: int, temperature: float) -> list[Candidate]:
    """Candidates whose scores are shares of all the readings' weight."""
    weights = [math.exp((readings[0].cost - reading.cost) / temperature) for reading in readings]
    return [
        Candidate(one.text, weight / sum(weights))
        for one, weight in zip(readings[:top], weights, strict=False)
    ]


def _search(lattice: Lattice, edges: tuple[_Edge, ...], misfits: Floats) -> list[Reading]:
    arcs = _likely_arcs(lattice, misfits)
    empty = _Paths(np.zeros(1), np.zeros(1, np.uint64), np.full((1, MAX_LETTERS), -1), np.zeros((1, 4)))
    arrived: defaultdict[str, list[_Paths]] = defaultdict(list, {_START: [empty]})
    for edge in edges:
        arrived[edge.target] += [
            longer
            for paths in _merged(arrived[edge.source])
            if len((longer := _extend(paths, edge, arcs, lattice.links)).costs)
        ]
    best: dict[str, Reading] = {}
    for paths in _merged(arrived[_END], 2 * BEAM):
        for cost, path in zip(paths.costs.tolist(), paths.arcs, strict=True):
            path = path[path >= 0]
            text = _spell("".join(LETTERS[letter] for letter in arcs.letters[path]))
            best.setdefault(text, Reading(text, cost, tuple(arcs.groups[path].tolist())))
    return list(best.values())


def _likely_arcs(lattice: Lattice, misfits: Floats) -> _Arcs:
    costs = misfits - lattice.rewards[:, None]
    groups, letters = np.divmod(_cheapest(costs.ravel(), MAX_ARCS), len(LETTERS))
    return _Arcs(
        np.append(groups, -1),
        np.append(letters, -1),
        np.append(costs[groups, letters], np.inf),
        np.append(lattice.deferred_rewards[groups], 0),
        np.vstack([lattice.boxes[groups], np.zeros(4)]),
        np.append(lattice.members[groups], np.uint64(0)),
    )


def _extend(paths: _Paths, edge: _Edge, arcs: _Arcs, links: Floats) -> _Paths:
    """The best ways to go on along one edge."""
    strays = arcs.boxes - edge.boxes[arcs.letters]
    costs = arcs.costs + np.einsum("ij,ij->i", strays, strays) / (2 * BOX_SPREAD**2)
    if edge.source == _START:
        costs += links[-1, arcs.groups]
    if edge.target == _END:
        costs += links[arcs.groups, -1]
    new, last = _cheapest(costs, ARCS_PER_EDGE), paths.arcs[:, -1]
    total = paths.costs[:, None] + costs[new] + edge.follows[arcs.letters[last]][:, arcs.letters[new]]
    if edge.source != _START:
        total += links[arcs.groups[last, None], arcs.groups[new]]
        total[paths.members[:, None] & arcs.members[new] != 0] = np.inf
    if edge.target == _END:
        total -= arcs.deferred[paths.arcs].sum(axis=1)[:, None] + arcs.deferred[new]
    if edge.axis is not None:
        overlap = np.maximum(paths.strays[:, edge.axis + 2, None] - strays[new, edge.axis], 0)
        total += overlap**2 / (2 * OVERLAP_SPREAD**2)
    kept, chosen = np.divmod(_cheapest(total.ravel(), BEAM), max(1, len(new)))
    return _Paths(
        total[kept, chosen],
        paths.members[kept] | arcs.members[new[chosen]],
        np.column_stack([paths.arcs[kept, 1:], new[chosen]]),
        strays[new[chosen]],
    )


def _merged(arrivals: list[_Paths], width: int = BEAM) -> list[_Paths]:
    """One beam of everything that reached a state, best first; none if nothing did."""
    if not arrivals:
        return []
    costs = np.concatenate([paths.costs for paths in arrivals])
    kept = costs.argsort(kind="stable")[:width]
    members = np.concatenate([paths.members for paths in arrivals])[kept]
    arcs = np.concatenate([paths.arcs for paths in arrivals])[kept]
    return [_Paths(costs[kept], members, arcs, np.concatenate([paths.strays for paths in arrivals])[kept])]


def _cheapest(costs: Floats, count: int) -> Indices:
    finite = np.flatnonzero(costs < np.inf)
    return finite if len(finite) <= count else finite[costs[finite].argpartition(count)[:count]]


def _spell(letters: str) -> str:
    jamo = [_JAMO_OF[run] for run in _RUNS.findall(letters)]
    return compose(*jamo) if len(jamo) > 1 else jamo[0]


@cache
def _network() -> tuple[_Edge, ...]:
    """The edges, each after all those that lead to its source."""
    edges = []
    for layout in LAYOUTS:
        vowel, final = f"{layout.name}: vowel", f"{layout.name}: final" if layout.final else _END
        vowels = {**layout.flat, **layout.upright}
        medials = [
            [(letter, vowels[letter]) for letter in letters]
            for letters in map(letters_of, MEDIALS)
            if set(letters) <= set(vowels) and len(letters) == bool(layout.flat) + bool(layout.upright)
        ]
        edges += _slot(_START, vowel, [place_consonant(jamo, layout.initial) for jamo in INITIALS], None)
        edges += _slot(vowel, final, medials, 1 if layout.flat else 0)
        if layout.final:
            edges += _slot(final, _END, [place_consonant(jamo, layout.final) for jamo in FINALS[1:]], 1)
    lone = {letter: [(letter, _LONE_LINES.get(letter, (0.0, 0.0, 1.0, 1.0)))] for letter in LETTERS}
    edges += _slot(_START, _END, [lone.pop(letter) for letter in CONSONANTS], None, LONE_CONSONANT_COST)
    edges += _slot(_START, _END, [*lone.values(), *map(place, PAIRS)], None, LONE_JAMO_COST)
    return tuple(edges)


def _slot(
    source: str, target: str, jamo: list[list[tuple[str, Box]]], axis: int | None, cost: float = 0
) -> list[_Edge]:
    """The edges for one jamo: one for the single letters, and two in a row for the pairs."""
    singles = dict(placed[0] for placed in jamo if len(placed) == 1)
    pairs = [placed for placed in jamo if len(placed) == 2]
    edges = [_edge(source, target, singles, axis, cost)] if singles else []
    if pairs:
        middle = f"{source} to {target}"
        edges.append(_edge(source, middle, dict(first for first, _ in pairs), axis, cost))
        edges.append(_edge(middle, target, dict(second for _, second in pairs), 0, np.inf))
        for (first, _), (second, _) in pairs:
            edges[-1].follows[LETTERS.index(first), LETTERS.index(second)] = 0
    return edges


def _edge(source: str, target: str, boxes: dict[str, Box], axis: int | None, cost: float = 0) -> _Edge:
    table = np.array([boxes.get(letter, (np.inf,) * 4) for letter in LETTERS])
    return _Edge(source, target, table, np.full((len(LETTERS) + 1, len(LETTERS)), cost, np.float64), axis)


def _axis(before: Box, after: Box) -> int:
    return int(after[1] - before[3] > after[0] - before[2])
