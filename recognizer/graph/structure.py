"""A jamo's structure, typed lines joined at ports, and the exact match of two structures (section 2.4)."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from statistics import median

import numpy as np

from recognizer.graph.linetypes import PORTS, length, line_type
from recognizer.imaging.thinning import joined
from recognizer.types import Stroke

Line = list[complex]
Link = frozenset[tuple[str, str]]
"""The pairs of ports at which one line meets another; empty when they do not meet."""

SHORT_LINE = 0.2
"""Section 2.2.7: the share of the median length under which a dead end is an artefact."""
GROUP_ANGLE = math.pi / 6
"""Section 2.4.1: how far the bearing of one group from another may differ between two structures."""
CONCENTRIC = 3
"""Pixels: groups whose centres are closer than this have no bearing."""
MAX_STEPS = 2000


@dataclass(frozen=True, eq=False)
class Structure:
    lines: list[Line]
    types: list[str]

    @property
    def strokes(self) -> list[Stroke]:
        return [np.array(line).view(np.float64).reshape(-1, 2) for line in self.lines]

    @cached_property
    def links(self) -> list[list[Link]]:
        """Section 2.2.8: the adjacency matrix, with the ports of each edge."""
        ports = [_ports(line, kind) for line, kind in zip(self.lines, self.types, strict=True)]
        return [
            [frozenset((a[end], b[end]) for end in a.keys() & b.keys() if a is not b) for b in ports]
            for a in ports
        ]

    @cached_property
    def groups(self) -> list[list[int]]:
        """Section 2.2.6: the sets of connected lines."""
        groups, left = [], list(range(len(self.lines)))
        while left:
            group = [left.pop()]
            for line in group:
                group += [other for other in left if self.links[line][other]]
                left = [other for other in left if other not in group]
            groups.append(group)
        return groups

    def centre(self, lines: Sequence[int]) -> complex:
        points = [point for line in lines for point in self.lines[line]]
        xs, ys = [point.real for point in points], [point.imag for point in points]
        return complex(min(xs) + max(xs), min(ys) + max(ys)) / 2


def structure_of(pieces: Sequence[Stroke]) -> Structure:
    """Some lines of a graph on their own: joined where nothing else meets them any more, and typed."""
    lines = _joined([[complex(x, y) for x, y in piece.tolist()] for piece in pieces])
    ends = [end for line in lines for end in (line[0], line[-1])]
    shortest = SHORT_LINE * median(map(length, lines))

    def is_artefact(line: Line) -> bool:
        is_dead_end = (ends.count(line[0]) == 1) != (ends.count(line[-1]) == 1)
        return is_dead_end and length(line) < shortest and line_type(line) != "vertical"

    if len(kept := [line for line in lines if not is_artefact(line)]) < len(lines):
        lines = _joined(kept)
    return Structure(lines, [line_type(line) for line in lines])


def isomorphism(reference: Structure, found: Structure) -> list[int] | None:
    """Section 2.4.2: for each line of the reference, its line in `found`; None when there is no such map."""
    if sorted(reference.types) != sorted(found.types):
        return None
    mappings = _mappings(reference, found)
    return next((mapping for mapping in mappings if _groups_agree(reference, found, mapping)), None)


def _joined(lines: list[Line]) -> list[Line]:
    paths = joined([[(round(point.real), round(point.imag)) for point in line] for line in lines])
    return [[complex(x, y) for x, y in path] for path in paths]


def _ports(line: Line, kind: str) -> dict[complex, str]:
    ends = sorted((line[0], line[-1]), key=lambda end: end.imag if kind == "vertical" else end.real)
    return dict(zip(ends, PORTS.get(kind, ["centre", "centre"]), strict=True))


def _mappings(reference: Structure, found: Structure) -> Iterator[list[int]]:
    """Ullmann's depth-first search, with equation 9 checked at every depth so that it prunes."""

    def attributes(structure: Structure) -> list[tuple[str, list[tuple[str, str]]]]:
        ports = (sorted(pair for link in row for pair in link) for row in structure.links)
        return list(zip(structure.types, ports, strict=True))

    theirs = attributes(found)
    compatible = [[j for j, other in enumerate(theirs) if other == own] for own in attributes(reference)]
    stack: list[list[int]] = [[]]
    for _ in range(MAX_STEPS):
        if not stack:
            return
        mapping = stack.pop()
        if (depth := len(mapping)) == len(compatible):
            yield mapping
            continue
        wanted = reference.links[depth][:depth]
        stack += [
            [*mapping, line]
            for line in compatible[depth]
            if line not in mapping and [found.links[line][other] for other in mapping] == wanted
        ]


def _groups_agree(reference: Structure, found: Structure, mapping: list[int]) -> bool:
    """Section 2.4.1: every group lies in the same direction from every other in both structures."""
    centres = [(reference.centre(g), found.centre([mapping[line] for line in g])) for g in reference.groups]
    return all(
        max(abs(b - a), abs(d - c)) < CONCENTRIC
        or abs(cmath.phase((b - a) * (d - c).conjugate())) <= GROUP_ANGLE
        for (a, c), (b, d) in combinations(centres, 2)
    )
