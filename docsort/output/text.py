"""Writes a page as plain text."""

from docsort.output.formats import printable_lines
from docsort.types import Block, BlockType, PageResult


def blocks_of(result: PageResult) -> tuple[Block, ...]:
    """The page's blocks. Where its lines were never arranged, each is a paragraph."""
    if result.blocks is not None:
        return result.blocks
    return tuple(Block(BlockType.PARAGRAPH, line.box, (line,), line.text) for line in result.lines or ())


def plain_text(result: PageResult) -> str:
    """One printed line to a line, and an empty line between blocks."""
    blocks = ("\n".join(line.text for line in block.lines if line.text) for block in blocks_of(result))
    return printable_lines("\n\n".join(filter(None, blocks))) + "\n"
