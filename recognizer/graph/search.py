"""Dividing a graph among the slots of a syllable, which parts jamo that touch (section 4.1).

The final is peeled off from below, then the upright vowel from the right, then the flat vowel from below;
the initial is what remains. The best divisions are then improved by moving single lines. Every step keeps a
fixed number of divisions, so the search is bounded whatever the image.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from recognizer.graph.costs import Costs
from recognizer.graph.lines import Indices
from recognizer.graph.nodes import Floats
from recognizer.graph.references import FILLED, JAMO, References, Slot
from recognizer.graph.sketch import sketches
from recognizer.graph.subgraphs import STRAY, Divisions, Subgraphs, members, one_hot
from recognizer.types import Mask

SLANTS = np.exp(1j * np.radians([0, -22, 15]))
"""Handwriting mostly climbs to the right, so the borders between jamo are tried at these angles too."""
MAX_STRAY = 0.06
"""The share of the whole length that one line may have and still be left out as noise."""
OPEN = 0.9
"""The estimate charged for lines whose slot is still open, so that explaining more of them pays."""
MOVES, ROUNDS = 24, 2
_NEVER = 1e6
Byte = TypeVar("Byte", np.bool_, np.int8)


@dataclass(frozen=True)
class _Peel:
    """`tried` divisions that fill the slot are compared with the references, and `kept` go on."""

    slot: Slot
    side: complex
    tried: int
    kept: int


_PEELS = _Peel(Slot.FINAL, 1j, 18, 5), _Peel(Slot.UPRIGHT, 1, 36, 9), _Peel(Slot.FLAT, 1j, 36, 6)


@dataclass(frozen=True, eq=False)
class Search:
    """`known` names the jamo in each slot, when the text is given and only its division is wanted."""

    subgraphs: Subgraphs
    references: References
    costs: Costs
    known: Mapping[Slot, str] | None = None
    _estimates: dict[tuple[Slot, bytes], float] = field(default_factory=dict)

    def best(self, count: int) -> tuple[Divisions, Floats]:
        """Up to `count` divisions into the slots of some layout, best first, and their layout costs."""
        divisions = np.full((1, len(self.subgraphs.shares)), Slot.INITIAL, np.int8)
        shapes = np.full(1, self.costs.estimate * OPEN, np.float32)
        settled: list[Slot] = []
        for peel in _PEELS:
            settled += [peel.slot, Slot.INITIAL] if peel is _PEELS[-1] else [peel.slot]
            peeled, parents = self._peeled(divisions, peel)
            # A division may also leave the slot empty, and is then always tried.
            head_start = np.concatenate([np.full(len(shapes), -np.inf), shapes[parents]])
            divisions, layout = self._plausible(
                np.vstack([divisions, peeled]), settled, peel.tried, head_start
            )
            if not len(divisions):
                return divisions, layout
            divisions, layout, shapes = self._cheapest(divisions, layout, settled, peel.kept)
        for _ in range(ROUNDS):
            leader = divisions[0]
            pool = _distinct(np.vstack([divisions, self._moved(leader)]).astype(np.int8))
            head_start = np.where(np.arange(len(pool)) < len(divisions), -np.inf, 0)
            divisions, layout = self._plausible(pool, settled, len(divisions) + MOVES, head_start)
            divisions, layout, _ = self._cheapest(divisions, layout, settled, count)
            if (divisions[0] == leader).all():
                break
        return divisions, layout

    def best_as_vowels(self) -> tuple[Divisions, Floats]:
        """The best division into a flat and an upright vowel alone, if any, and what its cuts cost."""
        upright = _beyond_borders(self.subgraphs, 1)
        divisions = np.where(upright[~upright.all(axis=1)], Slot.UPRIGHT, Slot.FLAT).astype(np.int8)
        cuts = np.asarray(self.costs.cut * self.subgraphs.cuts(members(divisions)), np.float32)
        if len(divisions):
            divisions, cuts, _ = self._cheapest(divisions, cuts, [Slot.FLAT, Slot.UPRIGHT], 1)
        return divisions, cuts

    def _layout_costs(self, divisions: Divisions, settled: list[Slot]) -> Floats:
        """What a division costs before any jamo is named: for its places, its cuts and its stray lines."""
        slots = members(divisions)
        filled = np.asarray(slots.any(axis=2))
        offsets = (self.subgraphs.places(slots)[:, None] - self.references.places) / self.references.leeway
        # The logarithm forgives one odd proportion, as in a tall ㅜ or a narrow ㅣ.
        misplaced = (4 * np.log1p(offsets**2 / 4).sum(axis=3) * filled[:, None])[:, :, settled].sum(axis=2)
        fits = (filled[:, None] == FILLED)[:, :, settled].all(axis=2) & filled[:, :1] & self._layouts()
        total = (
            self.costs.place * np.where(fits, misplaced, np.inf).min(axis=1)
            + self.costs.cut * self.subgraphs.cuts(slots)
            + self.costs.stray * ((divisions == STRAY) @ self.subgraphs.shares)
        )
        return np.asarray(total, np.float32)

    def _layouts(self) -> Mask:
        if self.known is None:
            return np.ones(len(FILLED), bool)
        return np.array([row == [slot in self.known for slot in range(4)] for row in FILLED.tolist()])

    def _plausible(
        self, divisions: Divisions, settled: list[Slot], count: int, head_start: ArrayLike
    ) -> tuple[Divisions, Floats]:
        """The divisions that are worth comparing with the references, and their layout costs."""
        layout = self._layout_costs(divisions, settled)
        order = np.argsort(np.minimum(layout, _NEVER) + head_start, kind="stable")
        order = order[np.isfinite(layout[order])][:count]
        return divisions[order], layout[order]

    def _cheapest(
        self, divisions: Divisions, layout: Floats, settled: list[Slot], count: int
    ) -> tuple[Divisions, Floats, Floats]:
        """The best divisions, with their layout costs and the estimated costs of their shapes."""
        shares = members(divisions) @ self.subgraphs.shares
        unlike = np.full_like(shares, OPEN)
        for slot in settled:
            unlike[:, slot] = self._unlikeness(divisions == slot, slot)
        shapes = self.costs.estimate * (shares * unlike).sum(axis=1)
        totals = layout + shapes
        order = np.argsort(totals, kind="stable")[:count]
        order = order[totals[order] <= totals[order[0]] + self.costs.margin]
        return divisions[order], layout[order], shapes[order]

    def _unlikeness(self, chosen: Mask, slot: Slot) -> Floats:
        """The estimated distance from each subgraph to the nearest variant that the slot can hold."""
        keys = [(slot, row.tobytes()) for row in chosen]
        filled = np.asarray(chosen.any(axis=1))
        new = {key: i for i, key in enumerate(keys) if filled[i] and key not in self._estimates}
        if new:
            bank = self.references.banks[slot]
            estimates = bank.estimates(sketches(self.subgraphs.nodes(chosen[list(new.values())])))
            if self.known is not None:
                jamo = JAMO[slot].index(self.known[slot])
                estimates = estimates[:, bank.starts[jamo] : bank.starts[jamo + 1]]
            self._estimates.update(zip(new, np.sqrt(np.abs(estimates.min(axis=1))).tolist(), strict=True))
        return np.array([self._estimates.get(key, 0) for key in keys], np.float32)

    def _peeled(self, divisions: Divisions, peel: _Peel) -> tuple[Divisions, Indices]:
        """Each division with its open lines beyond some border given to the slot, and which it came from."""
        beyond = _beyond_borders(self.subgraphs, peel.side)
        taken = beyond & (divisions == Slot.INITIAL)[:, None]
        peeled = np.where(taken, np.int8(peel.slot), divisions[:, None])
        parents, borders = np.nonzero(taken.any(axis=2))
        firsts = _firsts(peeled[parents, borders])
        return peeled[parents[firsts], borders[firsts]], parents[firsts]

    def _moved(self, division: Divisions) -> Divisions:
        """The division with one line, part or group given to another slot, or left out."""
        units = _distinct(np.hstack([one_hot(labels) for labels in _units(self.subgraphs)]).T)
        small = units[units @ self.subgraphs.shares <= MAX_STRAY]
        moves = [np.where(units, slot, division) for slot in np.unique(division[division != STRAY])]
        return _distinct(np.vstack([*moves, np.where(small, np.int8(STRAY), division)]))


def _units(subgraphs: Subgraphs) -> tuple[Indices, ...]:
    """What may change slot as one: a line, a near-convex part, or a group."""
    return np.arange(len(subgraphs.shares)), subgraphs.graph.parts, subgraphs.graph.groups


def _beyond_borders(subgraphs: Subgraphs, side: complex) -> Mask:
    """Sets of lines on one side of the graph: whole units whose centre, or whose near edge, is beyond."""
    samples = subgraphs.samples
    along = ~samples.is_end
    depths = (samples.point[along] * np.conj(side * SLANTS)[:, None]).real
    starts = np.searchsorted(samples.line[along], np.arange(len(subgraphs.shares)))
    edges = np.minimum.reduceat(depths, starts, axis=1)
    sums = np.add.reduceat(depths * samples.weight[along], starts, axis=1)
    keys = []
    for labels in _units(subgraphs):
        together = labels[:, None] == labels
        keys.append(np.where(together, edges[:, None], np.inf).min(axis=2))
        keys.append((sums @ together / (samples.moments[:, 0] @ together)).round(2))
    ranks = np.vstack(keys)
    return _distinct((ranks[:, None] >= ranks[:, :, None]).reshape(-1, len(starts)))


def _distinct(rows: NDArray[Byte]) -> NDArray[Byte]:
    return rows[_firsts(rows)]


def _firsts(rows: NDArray[Byte]) -> list[int]:
    """Where each distinct row first occurs, in order."""
    packed = np.ascontiguousarray(rows).view(f"V{rows.shape[1]}").ravel().tolist()
    return sorted(dict(zip(packed[::-1], range(len(packed) - 1, -1, -1), strict=True)).values())
