"""Writes results as hOCR 1.2 and as ALTO 4.3, in pixels. A page that could not be read keeps its place, empty."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from docsort.output.formats import printable
from docsort.output.geometry import believable_dpi, nearest_right_angle, writing_angle
from docsort.output.text import blocks_of
from docsort.types import BlockType, Box, Direction, PageResult, TextLine
from docsort.version import __version__


class _Paragraph(NamedTuple):
    """`direction` is `rtl`, `ttb` for vertical writing, or None."""

    name: str
    box: Box
    lines: list[TextLine]
    language: str | None
    direction: str | None


class _Area(NamedTuple):
    """A block. Each filled cell of a table is a paragraph."""

    name: str
    type: BlockType
    box: Box
    paragraphs: list[_Paragraph]


def hocr(results: Iterable[PageResult]) -> Iterator[str]:
    """One document, in pieces."""
    return _rendered("hocr.xml", results)


def alto(results: Sequence[PageResult]) -> Iterator[str]:
    """The pages of one file, in pieces."""
    return _rendered("alto.xml", results, results[0].path)


def _rendered(template: str, results: Iterable[PageResult], path: str = "") -> Iterator[str]:
    pages = ((number, result, _areas(result, number)) for number, result in enumerate(results, 1))
    stream = _environment().get_template(template).stream(pages=pages, path=path)
    stream.enable_buffering(500)
    return stream


def _areas(result: PageResult, number: int) -> Iterator[_Area]:
    for place, block in enumerate(blocks_of(result), 1):
        name = f"{number}_{place}"
        parts = [[line for line in part.lines if line.words] for part in block.cells or [block]]
        paragraphs = [_paragraph(f"{name}_{at}", lines, result) for at, lines in enumerate(parts, 1) if lines]
        if paragraphs:
            yield _Area(name, block.type, Box.around(each.box for each in paragraphs), paragraphs)


def _paragraph(name: str, lines: list[TextLine], page: PageResult) -> _Paragraph:
    languages: Counter[str | None] = Counter()
    for line in lines:
        language = line.language or (page.language if line.script is page.script else None)
        languages[language] += len(line.words) if language else 0
    classes = Counter(unicodedata.bidirectional(letter) for line in lines for letter in line.text or "")
    direction = "rtl" if classes["R"] + classes["AL"] > classes["L"] else None
    if any(line.direction is Direction.VERTICAL for line in lines):
        direction = "ttb"
    return _Paragraph(
        name, Box.around(line.box for line in lines), lines, languages.most_common(1)[0][0], direction
    )


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("docsort.output"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["printable"] = printable
    environment.globals |= {
        "version": __version__,
        "dpi": lambda page: round(believable_dpi(page.size, page.dpi)),
        # Vertical writing keeps the angle at which its line runs, since few programs heed more.
        "angle": lambda line: nearest_right_angle(writing_angle(line)),
    }
    return environment
