"""Makes blocks of the text that a PDF's page has already, for which there are boxes and no picture."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from docsort.layout.frame import Frame
from docsort.layout.rects import Rect
from docsort.layout.regions import Regions
from docsort.reading.scripts import letter_counts
from docsort.structure import arrange
from docsort.types import Block, Box, Line, PageResult, TextLine

_COLUMN_GAP = 1.0  # Text heights.


def with_typed_lines(result: PageResult, typed: Sequence[TextLine]) -> PageResult:
    """The result with blocks for these lines too. The fewer blocks go among the others by their height on the page."""
    if result.blocks is None:
        typed = [*(result.lines or ()), *typed]
    parts = [(_spine(part), part) for line in typed for part in _cut_at_gaps(line)]
    if not parts or not (size := result.size):
        return result
    written = letter_counts("".join(line.text or "" for line in typed))
    result = replace(result, script=result.script or next(iter(written), None))
    spines = [spine for spine, _ in parts]
    frame = Frame.of(spines, [], float(np.median([spine.height for spine in spines])))
    blank = np.broadcast_to(np.uint8(255), size[::-1])
    added = arrange(result, parts, Regions(blank, spines, [], frame)).blocks or ()
    fewer, blocks = sorted((list(result.blocks or ()), list(added)), key=len)
    for block in fewer:
        blocks.insert(
            next((at for at, other in enumerate(blocks) if _is_below(other, block)), len(blocks)), block
        )
    return replace(
        result, lines=tuple(line for block in blocks for line in block.lines), blocks=tuple(blocks)
    )


def _is_below(first: Block, second: Block) -> bool:
    return first.box.top > second.box.top and first.box.right > second.box.left


def _cut_at_gaps(line: TextLine) -> Iterator[TextLine]:
    """A PDF's line may run through all the cells of a row."""
    height = line.box.bottom - line.box.top
    apart = (
        max(b.box.left - a.box.right, a.box.left - b.box.right) > _COLUMN_GAP * height
        for a, b in pairwise(line.words)
    )
    cuts = [0, *(place for place, is_apart in enumerate(apart, 1) if is_apart), len(line.words)]
    for words in (line.words[start:stop] for start, stop in pairwise(cuts) if stop):
        box = Box.around(word.box for word in words)
        yield replace(line, box=box, text=" ".join(word.text for word in words), words=words)


def _spine(line: TextLine) -> Line:
    rect, quarters = Rect(*line.box), round(line.angle / 90) % 4
    length, height = (rect.height, rect.width) if quarters % 2 else (rect.width, rect.height)
    half = np.array([(1, 0), (0, -1), (-1, 0), (0, 1)][quarters]) * max(length, 1) / 2
    return Line(np.array([-half, half]) + np.array([rect.x, rect.y]), max(height, 1))
