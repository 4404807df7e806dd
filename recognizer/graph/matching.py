"""Naming the jamo in each slot of the best divisions, then composing and ranking syllables (section 2.4)."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from recognizer.graph.costs import Costs
from recognizer.graph.distance import attributes, edit_distances
from recognizer.graph.lines import Graph
from recognizer.graph.references import References, Slot, Variant
from recognizer.graph.search import Search
from recognizer.graph.sketch import sketches
from recognizer.graph.structure import Structure, isomorphism, structure_of
from recognizer.graph.subgraphs import Subgraphs
from recognizer.hangeul.jamo import MEDIALS, compose
from recognizer.hangeul.layouts import PAIRS
from recognizer.types import Mask

DIVISIONS = 6
JAMO_A_SLOT = 3
VARIANTS_A_JAMO = 6
MAX_LONE_LINES = 40
_SYLLABLE_SLOTS = [Slot.INITIAL, Slot.FLAT, Slot.UPRIGHT, Slot.FINAL]
_COMPOUNDS = {letters: jamo for jamo, letters in PAIRS.items()}


@dataclass(frozen=True, eq=False)
class Match:
    """Some lines of the graph read as one jamo; `exact` when their structure is isomorphic to the variant."""

    lines: Mask
    structure: Structure
    variant: Variant
    edit_distance: float
    exact: bool
    cost: float


@dataclass(frozen=True, eq=False)
class Reading:
    text: str
    cost: float
    matches: tuple[Match, ...]


def readings(graph: Graph, references: References, costs: Costs, lone: bool = True) -> list[Reading]:
    """The syllables, and if `lone` the single jamo, that the graph may be, cheapest first."""
    search = Search(Subgraphs(graph), references, costs)
    found = list(_syllables(search))
    if lone and len(graph.lines) <= MAX_LONE_LINES:
        (matches,) = _matches(search, np.ones((1, len(graph.lines)), bool), Slot.LONE)
        found += [Reading(match.variant.jamo, costs.lone + match.cost, (match,)) for match in matches]
        if any(match.variant.jamo in MEDIALS and match.variant.jamo in PAIRS for match in matches):
            found += _compound_vowels(search)
    best: dict[str, Reading] = {}
    for reading in sorted(found, key=lambda reading: reading.cost):
        best.setdefault(reading.text, reading)
    return list(best.values())


def _syllables(search: Search) -> Iterator[Reading]:
    divisions, layout_costs = search.best(DIVISIONS)
    if not len(divisions):
        return
    by_slot = [_matches(search, divisions == slot, slot) for slot in _SYLLABLE_SLOTS]
    for layout_cost, *options in zip(layout_costs.tolist(), *by_slot, strict=True):
        for matches in product(*filter(None, options)):
            if text := _composed(matches):
                yield Reading(text, layout_cost + sum(match.cost for match in matches), matches)


def _compound_vowels(search: Search) -> Iterator[Reading]:
    """Section 4.1: a lone ㅟ is also ㅜ and ㅣ, each with its own size and proportions."""
    divisions, cuts = search.best_as_vowels()
    by_slot = [_matches(search, divisions == slot, slot) for slot in (Slot.FLAT, Slot.UPRIGHT)]
    for cut_cost, *options in zip(cuts.tolist(), *by_slot, strict=True):
        for flat, upright in product(*options):
            if text := _COMPOUNDS.get(flat.variant.jamo + upright.variant.jamo):
                cost = search.costs.lone_vowels + cut_cost + flat.cost + upright.cost
                yield Reading(text, cost, (flat, upright))


def _composed(matches: tuple[Match, ...]) -> str | None:
    """Section 2.4.3. None when the two vowels make no compound, as ㅗ and ㅓ do not."""
    jamo = [match.variant.jamo for match in matches]
    final = jamo.pop() if matches[-1].variant.slot is Slot.FINAL else ""
    medial = jamo[1] if len(jamo) == 2 else _COMPOUNDS.get(jamo[1] + jamo[2])
    return medial and compose(jamo[0], medial, final)


def _matches(search: Search, chosen: Mask, slot: Slot) -> list[list[Match]]:
    """For each subgraph, the few jamo of this slot that it is most like; none for an empty one."""
    distinct = {row.tobytes(): row for row in chosen if row.any()}
    if not distinct:
        return [[] for _ in chosen]
    subgraphs, bank, costs = search.subgraphs, search.references.banks[slot], search.costs
    nodes = subgraphs.nodes(np.array(list(distinct.values())))
    estimates, found = bank.estimates(sketches(nodes)), attributes(nodes)
    matches: dict[bytes, list[Match]] = {key: [] for key in distinct}
    for number, (key, lines) in enumerate(distinct.items()):
        structure = structure_of([subgraphs.graph.lines[line] for line in np.flatnonzero(lines)])
        own, share = estimates[number], float(subgraphs.shares[lines].sum())
        likely = np.minimum.reduceat(own, bank.starts[:-1]).argsort()[:JAMO_A_SLOT].tolist()
        nearest = np.array([bank.nearest(own, jamo, VARIANTS_A_JAMO) for jamo in likely])
        edits = edit_distances(found, number, bank.nodes, nearest.ravel()).reshape(nearest.shape)
        for jamo, variants, distances in zip(likely, nearest, edits, strict=True):
            alike = sorted(bank.with_types(jamo, structure.types), key=own.__getitem__)
            twin = next((v for v in alike if isomorphism(bank.variants[v].structure, structure)), None)
            exact, distance = twin is not None, float(distances.min())
            variant = bank.variants[variants[distances.argmin()] if twin is None else twin]
            cost = share * (costs.edit * distance - costs.exact * exact)
            matches[key].append(Match(lines, structure, variant, distance, exact, cost))
    return [matches.get(row.tobytes(), []) for row in chosen]
