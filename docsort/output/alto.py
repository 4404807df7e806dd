"""Writes results as ALTO 4.2, the XML that libraries and archives load. Positions are in pixels."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from docsort.output.formats import printable
from docsort.output.geometry import bounds, nearest_right_angle, writing_angle
from docsort.output.paragraphs import language_of, paragraphs
from docsort.types import Box, PageResult, TextLine
from docsort.version import __version__

_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
 xsi:schemaLocation="http://www.loc.gov/standards/alto/ns-v4# http://www.loc.gov/standards/alto/v4/alto-4-2.xsd"
 SCHEMAVERSION="4.2">
<Description>
<MeasurementUnit>pixel</MeasurementUnit>
<sourceImageInformation><fileName>{name}</fileName></sourceImageInformation>
<Processing ID="ocr"><processingSoftware>
<softwareName>docsort</softwareName><softwareVersion>{version}</softwareVersion>
</processingSoftware></Processing>
</Description>
<Layout>
"""
_FOOT = "</Layout>\n</alto>\n"


def alto(results: Sequence[PageResult]) -> Iterator[str]:
    """The pages of one file, in pieces. A page that could not be read keeps its place, empty."""
    yield _HEAD.format(name=escape(printable(results[0].path)), version=__version__)
    for number, result in enumerate(results, 1):
        yield "".join(f"{piece}\n" for piece in _page(result, number))
    yield _FOOT


def _page(result: PageResult, number: int) -> Iterator[str]:
    width, height = result.size or (0, 0)
    place = result.page or number
    yield f'<Page ID="page_{number}" PHYSICAL_IMG_NR="{place}" WIDTH="{width}" HEIGHT="{height}">'
    yield f"<PrintSpace {_position(Box(0, 0, width, height))}>"
    for block, lines in enumerate(paragraphs(result.lines or ()), 1):
        name, language = f"{number}_{block}", language_of(lines, result)
        angle = nearest_right_angle(writing_angle(lines[0]))
        details = (f' LANG="{language}"' if language else "") + (f' ROTATION="{angle}"' if angle else "")
        yield f'<TextBlock ID="block_{name}" {_position(bounds(line.box for line in lines))}{details}>'
        for row, line in enumerate(lines, 1):
            yield f'<TextLine ID="line_{name}_{row}" {_position(line.box)}>'
            yield "<SP/>\n".join(_strings(line, f"{name}_{row}"))
            yield "</TextLine>"
        yield "</TextBlock>"
    yield "</PrintSpace>\n</Page>"


def _strings(line: TextLine, name: str) -> Iterable[str]:
    for place, word in enumerate(line.words, 1):
        content = f'CONTENT="{escape(word.text)}" WC="{word.confidence:.2f}"'
        yield f'<String ID="word_{name}_{place}" {_position(word.box)} {content}/>'


def _position(box: Box) -> str:
    return (
        f'HPOS="{box.left}" VPOS="{box.top}" WIDTH="{box.right - box.left}" HEIGHT="{box.bottom - box.top}"'
    )
