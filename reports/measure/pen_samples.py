"""The samples and the measure that the stroke-order and substroke reports share."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from recognizer.pen.ink import as_ink
from recognizer.types import Ink

Sample = TypeVar("Sample")


def ink_samples(data: Path) -> list[tuple[str, Ink]]:
    """The labelled ink. Costs were set on samples 0, 2, 4 and so on; the others were held out."""
    lines = (data / "hangeul/ink-test.jsonl").read_text(encoding="utf-8").splitlines()
    return [(record["label"], as_ink(record["strokes"])) for record in map(json.loads, lines)]


def accuracy(read: Callable[[Sample], list[str]], samples: Sequence[tuple[str, Sample]]) -> list[object]:
    """The number of samples, and the per cent whose label is read first and among the first five."""
    said = [(label, read(sample)) for label, sample in samples]
    shares = (sum(label in texts[:top] for label, texts in said) / len(said) for top in (1, 5))
    return [len(said), *(f"{100 * share:.1f}" for share in shares)]
