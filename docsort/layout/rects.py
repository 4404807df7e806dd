"""Upright rectangles in a page's frame, alone and in arrays of (left, top, right, bottom)."""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from docsort.types import Floats

Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

CORNERS = np.array([[0, 1], [2, 1], [0, 3], [2, 3]])
"""Picks the (x, y) of a rectangle's corners from its sides."""
SWAPPED = [1, 0, 3, 2]
"""The sides of a rectangle with x and y in each other's places, which makes an upright rule a level one."""


class Rect(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, rects: Iterable[Iterable[float]]) -> "Rect":
        lefts, tops, rights, bottoms = zip(*rects, strict=True)
        return cls(float(min(lefts)), float(min(tops)), float(max(rights)), float(max(bottoms)))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    def grown(self, dx: float, dy: float) -> "Rect":
        return Rect(self.left - dx, self.top - dy, self.right + dx, self.bottom + dy)

    def holds(self, other: "Rect") -> bool:
        """Whether the other's centre is inside."""
        return self.left <= other.x <= self.right and self.top <= other.y <= self.bottom


def stacked(rects: Iterable[Iterable[float]]) -> Floats:
    return np.fromiter(chain.from_iterable(rects), np.float32).reshape(-1, 4)


def overlaps(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """How far each of the first overlaps each of the second, along x and along y. A gap is negative."""
    x, y = (
        np.minimum(first[:, None, axis + 2], second[:, axis + 2])
        - np.maximum(first[:, None, axis], second[:, axis])
        for axis in (0, 1)
    )
    return x, y


def near(first: Floats, second: Floats, dx: float, dy: float) -> Flags:
    x, y = overlaps(first, second)
    return (x > -dx) & (y > -dy)


def centres_in(rects: Floats, area: Rect) -> Flags:
    x, y = (rects[:, :2] + rects[:, 2:]).T / 2
    return np.asarray((x >= area.left) & (x <= area.right) & (y >= area.top) & (y <= area.bottom))


def group_numbers(count: int, pairs: Iterable[Iterable[int]]) -> Indices:
    """For each of `count` things, the number of its group, where each pair is in one group."""
    parent = list(range(count))

    def root(node: int) -> int:
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    for a, b in pairs:
        parent[root(b)] = root(a)
    roots = np.array([root(node) for node in range(count)], np.intp)
    return np.asarray(np.cumsum(roots == np.arange(count))[roots] - 1)


def groups(linked: Flags) -> list[Indices]:
    """The members of each connected group, from a square matrix of links."""
    numbers = group_numbers(len(linked), np.argwhere(linked).tolist())
    members: dict[int, list[int]] = {}
    for member, number in enumerate(numbers.tolist()):
        members.setdefault(number, []).append(member)
    return [np.array(each) for each in members.values()]
