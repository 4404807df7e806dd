"""Writes results as hOCR 1.2, in XHTML."""

from collections.abc import Iterable, Iterator
from html import escape

from docsort.output.formats import printable
from docsort.output.geometry import believable_dpi, bounds, nearest_right_angle, writing_angle
from docsort.output.paragraphs import language_of, paragraphs
from docsort.types import Box, PageResult, Status, TextLine, Word
from docsort.version import __version__

_HEAD = f"""<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE html>
<html xmlns="http://www.w3.org/1999/xhtml">
<head>
<title>docsort</title>
<meta http-equiv="Content-Type" content="text/html; charset=utf-8"/>
<meta name="ocr-system" content="docsort {__version__}"/>
<meta name="ocr-capabilities" content="ocr_page ocr_carea ocr_par ocr_line ocrx_word ocrp_lang ocrp_wconf"/>
</head>
<body>
"""
_FOOT = "</body>\n</html>\n"


def hocr(results: Iterable[PageResult]) -> Iterator[str]:
    """One document, in pieces. A page that could not be read keeps its place, empty."""
    yield _HEAD
    for number, result in enumerate(results, 1):
        yield "".join(f"{piece}\n" for piece in _page(result, number))
    yield _FOOT


def _page(result: PageResult, number: int) -> Iterator[str]:
    # A semicolon would end the property, in quotes or not, for most readers of hOCR.
    path = printable(result.path).replace('"', "%22").replace(";", "%3B")
    title = f'image "{path}"; {_bbox(Box(0, 0, *(result.size or (0, 0))))}; ppageno {(result.page or 1) - 1}'
    if result.size:
        dpi = round(believable_dpi(result.size, result.dpi))
        title += f"; scan_res {dpi} {dpi}"
    yield f'<div class="ocr_page" id="page_{number}" title="{escape(title)}">'
    if result.status is Status.ERROR:
        yield f"<!-- {escape(printable(result.reason or '')).replace('--', '–')} -->"
    for block, lines in enumerate(paragraphs(result.lines or ()), 1):
        name, box = f"{number}_{block}", _bbox(bounds(line.box for line in lines))
        language = language_of(lines, result) or "und"
        yield f'<div class="ocr_carea" id="block_{name}" title="{box}">'
        yield f'<p class="ocr_par" id="par_{name}" lang="{language}" title="{box}">'
        for place, line in enumerate(lines, 1):
            yield _line(line, f"{name}_{place}")
        yield "</p>\n</div>"
    yield "</div>"


def _line(line: TextLine, name: str) -> str:
    """hOCR has no vertical writing, so such a line counts as turned by 270 degrees."""
    angle = nearest_right_angle(writing_angle(line))
    title = _bbox(line.box) + (f"; textangle {angle}" if angle else "")
    words = " ".join(_word(word, f"{name}_{place}") for place, word in enumerate(line.words, 1))
    return f'<span class="ocr_line" id="line_{name}" title="{title}">{words}</span>'


def _word(word: Word, name: str) -> str:
    title = f"{_bbox(word.box)}; x_wconf {round(100 * word.confidence)}"
    return f'<span class="ocrx_word" id="word_{name}" title="{title}">{escape(word.text)}</span>'


def _bbox(box: Box) -> str:
    return "bbox {} {} {} {}".format(*box)
