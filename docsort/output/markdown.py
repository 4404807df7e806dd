"""Writes results as Markdown: CommonMark, with GitHub's tables. The page's own text is never taken for markup."""

import html
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from docsort.output.formats import printable
from docsort.output.text import blocks_of
from docsort.structure.wording import BULLETS
from docsort.types import Block, BlockType, Cell, PageResult

_MARKUP = re.compile(r"[\\`*\[\]<>|~$#]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])|^[-+=:]")
_NUMBER = re.compile(r"^(\d{1,9})([.)])(?= |$)")
_BULLET = re.compile(rf"^(?:[{BULLETS}]|[-–—](?![\d.,]+\b(?!:))|[oㅇ](?= ))\s*")


def markdown(results: Iterable[PageResult]) -> Iterator[str]:
    """A piece for each page, which starts with a comment that names it. Running heads are left out."""
    for index, result in enumerate(results):
        name = html.escape(printable(result.path), quote=False).replace("--", "-&#45;")
        blocks = [
            each
            for each in blocks_of(result)
            if each.type is not BlockType.FURNITURE and (each.text or each.cells)
        ]
        parts = [f"<!-- {name}{f', page {result.page}' if result.page else ''} -->"]
        for is_list, group in groupby(blocks, lambda block: block.type is BlockType.ITEM):
            run = list(group)
            parts += ["\n".join(_items(run))] if is_list else map(_block, run)
        yield "\n" * bool(index) + "\n\n".join(parts) + "\n"


def _escaped(text: str) -> str:
    return _NUMBER.sub(r"\1\\\2", _MARKUP.sub(r"\\\g<0>", printable(text)))


def _block(block: Block) -> str:
    if block.cells:
        rows = [list(row) for _, row in groupby(block.cells, lambda cell: cell.row)]
        is_merged = any(cell.rows * cell.columns > 1 for cell in block.cells)
        return "\n".join(_html_table(rows) if is_merged else _pipe_table(rows))
    text = _escaped(block.text or "")
    if block.type is BlockType.HEADING:
        return f"{'#' * (block.level or 1)} {text}"
    return f"> {text}" if block.type is BlockType.FIGURE else text


def _items(items: Iterable[Block]) -> Iterator[str]:
    """Markdown numbers a list by itself, so a number that is out of turn stays text, behind a bullet."""
    above: list[str] = []  # The marker of the last item at each level.
    for item in items:
        text, depth = item.text or "", min((item.level or 1) - 1, len(above))
        number, last = _NUMBER.match(text), "".join(above[depth : depth + 1])
        is_first = not last[:1].isdigit() and (not depth or bool(number and number[1] == "1"))
        if number and (is_first or last == f"{int(number[1]) - 1}{number[2]}") and number[1][0] != "0":
            marker, text = number[0], text[number.end() :].lstrip()
        else:
            marker, text = "-", _BULLET.sub("", text)
        above[depth:] = [marker]
        yield f"{' ' * sum(len(each) + 1 for each in above[:-1])}{marker} {_escaped(text)}"


def _pipe_table(rows: Sequence[Sequence[Cell]]) -> Iterator[str]:
    for place, row in enumerate(rows):
        yield f"| {' | '.join(_MARKUP.sub(_in_cell, printable(cell.text)) for cell in row)} |"
        if not place:
            yield "|---" * len(row) + "|"


def _in_cell(markup: re.Match[str]) -> str:
    """A cell starts no list, so a minus sign may stand bare."""
    return markup[0] if markup[0] in "-+=:" else f"\\{markup[0]}"


def _html_table(rows: Sequence[Sequence[Cell]]) -> Iterator[str]:
    yield "<table>"
    for row in rows:
        cells = []
        for cell in row:
            spans = {"rowspan": cell.rows, "colspan": cell.columns}
            attributes = "".join(f' {name}="{count}"' for name, count in spans.items() if count > 1)
            cells.append(f"<td{attributes}>{html.escape(printable(cell.text), quote=False)}</td>")
        yield f"<tr>{''.join(cells)}</tr>"
    yield "</table>"
