"""Makes a document of the lines that were read."""

from collections.abc import Sequence
from dataclasses import replace

from docsort.layout.regions import Regions
from docsort.structure.order import reading_order
from docsort.types import Line, PageResult, TextLine


def arrange(result: PageResult, read: Sequence[tuple[Line, TextLine]], regions: Regions) -> PageResult:
    """The result with its lines in reading order. Each comes with its spine, which runs the way it was read."""
    order = reading_order([spine for spine, _ in read], regions.gray)
    return replace(result, lines=tuple(read[place][1] for place in order))
