"""Sageryd's matching of stroke graphs, which knows Hangeul alone."""

from collections.abc import Sequence
from dataclasses import dataclass

from docsort.engines.interface import KoreanEngine
from docsort.types import Gray
from recognizer.graph import read_line
from recognizer.types import Character


@dataclass(frozen=True)
class Graph(KoreanEngine):
    name = "docsort-graph"
    height, text_height, margin = 60, 40, 16
    sure, least = 0.4, 0.4
    needs_even_light = True

    def read(self, strips: Sequence[Gray]) -> list[list[Character]]:
        return [read_line(strip) for strip in strips]

    def read_picture(self, gray: Gray) -> list[Character]:
        return read_line(gray)
