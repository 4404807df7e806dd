"""Hangeul in, text out. Names are imported on first use, since start-up time counts."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from recognizer.engines import (
        CellReading,
        explain,
        explain_ink,
        recognize,
        recognize_cells,
        recognize_ink,
        recognize_many,
    )
    from recognizer.pen.ink import InkError
    from recognizer.shapes import Decomposition, decompose
    from recognizer.types import Candidate, Figure

__all__ = [
    "Candidate",
    "CellReading",
    "Decomposition",
    "Figure",
    "InkError",
    "decompose",
    "explain",
    "explain_ink",
    "recognize",
    "recognize_cells",
    "recognize_ink",
    "recognize_many",
]

# Every other public name is in `engines`.
_MODULES = {
    "Candidate": "types",
    "Figure": "types",
    "InkError": "pen.ink",
    "Decomposition": "shapes",
    "decompose": "shapes",
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'recognizer' has no attribute {name!r}")
    return getattr(importlib.import_module(f"recognizer.{_MODULES.get(name, 'engines')}"), name)


def __dir__() -> list[str]:
    return __all__
