"""A page's blocks and cells, placed on the upright page for `docsort explain`."""

from collections.abc import Sequence
from dataclasses import dataclass

from docsort.types import Block, Box, Cell


@dataclass(frozen=True)
class ShownBlock:
    """`box` and `cell_boxes` are in the pixels of the upright page. `rows` hold the cells that start in each."""

    block: Block
    box: Box
    cell_boxes: Sequence[Box]
    rows: Sequence[Sequence[Cell]]


def shown_blocks(blocks: Sequence[Block], size: tuple[int, int], turn: int) -> list[ShownBlock]:
    """`size` is that of the page as loaded, which a clockwise `turn` in degrees makes upright."""

    def upright(box: Box) -> Box:
        width, height = size
        for _ in range(turn // 90):
            box = Box(height - box.bottom, box.left, height - box.top, box.right)
            width, height = height, width
        return box

    return [
        ShownBlock(block, upright(block.box), [upright(cell.box) for cell in block.cells], _rows(block.cells))
        for block in blocks
    ]


def _rows(cells: Sequence[Cell]) -> list[list[Cell]]:
    rows: list[list[Cell]] = [[] for _ in range(max((cell.row + cell.rows for cell in cells), default=0))]
    for cell in sorted(cells, key=lambda cell: cell.column):
        rows[cell.row].append(cell)
    return rows
