"""The weights that turn the evidence for a reading into one cost; `data/costs.toml` explains each."""

from dataclasses import dataclass

from recognizer.graph.linetypes import DATA
from recognizer.hangeul.layouts import read_table


@dataclass(frozen=True)
class Costs:
    edit: float
    exact: float
    estimate: float
    place: float
    cut: float
    stray: float
    lone: float
    lone_vowels: float
    margin: float
    doubt: float
    limit: float


COSTS = Costs(**read_table(DATA / "costs.toml", version=1)["costs"])
