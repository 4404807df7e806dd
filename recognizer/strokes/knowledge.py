"""The knowledge base (section 4): each letter's segment orders (table 2) and position rules (table 3)."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Literal

import numpy as np

from recognizer.hangeul.assembly import Floats, Indices
from recognizer.hangeul.layouts import LETTERS
from recognizer.pen.direction_maps import Maps
from recognizer.strokes.groups import MAX_GROUP, Groups
from recognizer.strokes.segments import KINDS, TABLE

Source = Literal["image", "ink"]

VERSION = 1
FOLDER = Path(__file__).parent / "knowledge_base"
KIND_COST = 1.5
LANDMARK_COST = 2.5
RARITY_COST = 0.25
NO_RULE_COST = 2.0  # and this much more for each segment:
NO_RULE_COST_PER_SEGMENT = 1.3
ZONE_COST = 8.0
ZONE_COST_PER_POINT = 0.35


@dataclass(frozen=True)
class Rule:
    """IF the segments are of these kinds, in this order, and lie at these places THEN it is this letter."""

    letter: str
    kinds: tuple[str, ...]
    landmarks: tuple[tuple[int, ...], ...]
    """Each segment's start, middle and end (x, y), in hundredths of the letter's frame."""
    share: float
    """How often the letter is written so."""


@dataclass(frozen=True)
class _Table:
    """The rules of one length, laid out so that one matrix product tries them all."""

    rules: list[Rule]
    weights: Maps
    offsets: Maps
    letters: Indices
    firsts: Indices


@dataclass(frozen=True, eq=False)
class Knowledge:
    rules: Sequence[Rule]
    zones: Maps
    """Typical position maps, in the order of `LETTERS`: which zones of its box a letter's strokes cross."""
    zone_letters: Indices

    def misfits(self, groups: Groups) -> Floats:
        """(groups, letters): the cost of the best rule, and of the segments' places in the box."""
        return self.rule_costs(groups) + self.zone_costs(groups)

    def rule_costs(self, groups: Groups) -> Floats:
        sizes = groups.sizes
        costs = np.tile(_no_rule_cost(sizes)[:, None], len(LETTERS))
        for size, table in self._tables.items():
            rows = np.flatnonzero(sizes == size)
            best = np.minimum.reduceat(_try_rules(table, groups, rows), table.firsts, axis=1)
            costs[rows[:, None], table.letters] = np.minimum(best, _no_rule_cost(sizes[rows, None]))
        return costs

    def zone_costs(self, groups: Groups) -> Floats:
        firsts = np.searchsorted(self.zone_letters, range(len(LETTERS)))
        likeness = np.maximum.reduceat(groups.maps @ self.zones.T, firsts, axis=1)
        return np.asarray(
            (ZONE_COST + ZONE_COST_PER_POINT * groups.lengths[:, None]) * (1 - likeness), np.float64
        )

    def best_rule(self, groups: Groups, group: int, letter: str) -> Rule | None:
        """The rule by which a group is that letter; None if its zones alone speak for it."""
        size = groups.sizes[[group]]
        if (table := self._tables.get(int(size[0]))) is None:
            return None
        costs = _try_rules(table, groups, np.array([group]))[0]
        costs[[rule.letter != letter for rule in table.rules]] = np.inf
        return table.rules[costs.argmin()] if costs.min() < _no_rule_cost(size)[0] else None

    @cached_property
    def _tables(self) -> dict[int, _Table]:
        rules = sorted(self.rules, key=lambda rule: LETTERS.index(rule.letter))
        by_size = {
            size: [rule for rule in rules if len(rule.kinds) == size] for size in range(1, MAX_GROUP + 1)
        }
        return {size: _table(rules) for size, rules in by_size.items() if rules}


@cache
def load(source: Source) -> Knowledge:
    table = json.loads((FOLDER / f"{source}.json").read_text(encoding="utf-8"))
    with np.load(FOLDER / f"{source}.npz") as arrays:
        if table["version"] != VERSION or arrays["version"] != VERSION:
            raise ValueError(
                f"the {source} rules in {FOLDER} are not of version {VERSION}; reinstall docsort"
            )
        zones, letters = arrays["zones"].astype(np.float32), arrays["letters"]
    rules = [
        Rule(letter, tuple(kinds.split()), tuple(map(tuple, landmarks)), share)
        for letter, kinds, share, landmarks in table["rules"]
    ]
    return Knowledge(rules, zones / np.linalg.norm(zones, axis=1, keepdims=True), letters)


def save(knowledge: Knowledge, source: Source, folder: Path = FOLDER) -> None:
    """One rule a line: the letter, its segments in order, how often, and their landmarks."""
    rows = ([rule.letter, " ".join(rule.kinds), rule.share, rule.landmarks] for rule in knowledge.rules)
    lines = ",\n".join(json.dumps(row, ensure_ascii=False, separators=(",", ":")) for row in rows)
    (folder / f"{source}.json").write_text(
        f'{{"version": {VERSION}, "rules": [\n{lines}\n]}}\n', encoding="utf-8"
    )
    zones = (knowledge.zones / knowledge.zones.max(axis=1, keepdims=True) * 255).round().astype(np.uint8)
    np.savez_compressed(
        folder / f"{source}.npz", version=VERSION, zones=zones, letters=knowledge.zone_letters
    )


def _no_rule_cost(sizes: Indices) -> Floats:
    return np.asarray(NO_RULE_COST + NO_RULE_COST_PER_SEGMENT * sizes, np.float64)


def _table(rules: list[Rule]) -> _Table:
    confusions = 1 - np.eye(len(KINDS))
    for pair, cost in TABLE["confusions"].items():
        a, b = map(KINDS.index, pair.split())
        confusions[a, b] = confusions[b, a] = cost
    kinds = confusions[[[KINDS.index(kind) for kind in rule.kinds] for rule in rules]].reshape(len(rules), -1)
    marks = np.array([rule.landmarks for rule in rules]).reshape(len(rules), -1) / 100
    weights = np.hstack([KIND_COST * kinds, -2 * LANDMARK_COST * marks]).T
    offsets = LANDMARK_COST * (marks**2).sum(axis=1) - RARITY_COST * np.log([rule.share for rule in rules])
    letters, firsts = np.unique([LETTERS.index(rule.letter) for rule in rules], return_index=True)
    return _Table(rules, weights.astype(np.float32), offsets.astype(np.float32), letters, firsts)


def _try_rules(table: _Table, groups: Groups, rows: Indices) -> Maps:
    """(rows, rules): confused kinds, squared distances between landmarks, and the rule's rarity."""
    size = len(table.rules[0].kinds)
    kinds = np.eye(len(KINDS))[groups.kinds[rows, :size]].reshape(-1, size * len(KINDS))
    marks = groups.landmarks[rows, :size].reshape(-1, size * 6).astype(np.float32)
    costs = np.hstack([kinds, marks], dtype=np.float32) @ table.weights + table.offsets
    return np.asarray(costs + LANDMARK_COST * (marks**2).sum(axis=1, keepdims=True))
