"""Writes results as hOCR 1.2, in XHTML."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from docsort.output.formats import printable
from docsort.reading.frames import around
from docsort.types import Box, Direction, PageResult, Script, Status, TextLine, Word
from docsort.version import __version__

_HEAD = f"""<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE html>
<html xmlns="http://www.w3.org/1999/xhtml" xml:lang="ko" lang="ko">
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
    yield f'<div class="ocr_page" id="page_{number}" title="{escape(title)}">'
    if result.status is Status.ERROR:
        yield f"<!-- {escape(printable(result.reason or '')).replace('--', '–')} -->"
    angle = f"; textangle {result.rotate}" if result.rotate else ""
    sideways = (result.rotate in (90, 270)) != (result.direction is Direction.VERTICAL)
    for block, lines in enumerate(
        _paragraphs([line for line in result.lines or () if line.text], sideways), 1
    ):
        name, bounds = f"{number}_{block}", _bbox(around(line.box for line in lines))
        language = "ko" if any(line.script is Script.KOREAN for line in lines) else "und"
        yield f'<div class="ocr_carea" id="block_{name}" title="{bounds}">'
        yield f'<p class="ocr_par" id="par_{name}" lang="{language}" title="{bounds}">'
        for place, line in enumerate(lines, 1):
            title = _bbox(line.box) + angle
            words = " ".join(_word(word, f"{name}_{place}_{i}") for i, word in enumerate(line.words, 1))
            yield f'<span class="ocr_line" id="line_{name}_{place}" title="{title}">{words}</span>'
        yield "</p>\n</div>"
    yield "</div>"


def _word(word: Word, name: str) -> str:
    title = f"{_bbox(word.box)}; x_wconf {round(100 * word.confidence)}"
    return f'<span class="ocrx_word" id="word_{name}" title="{title}">{escape(word.text)}</span>'


def _bbox(box: Box) -> str:
    return "bbox {} {} {} {}".format(*box)


def _paragraphs(lines: Sequence[TextLine], sideways: bool) -> list[list[TextLine]]:
    """Runs of lines of which each lies alongside the last, less than a line's height away."""
    runs: list[list[TextLine]] = []
    for line in lines:
        if runs and _follows(runs[-1][-1].box, line.box, sideways):
            runs[-1].append(line)
        else:
            runs.append([line])
    return runs


def _follows(first: Box, second: Box, sideways: bool) -> bool:
    if sideways:
        first, second = (Box(box.top, box.left, box.bottom, box.right) for box in (first, second))
    alongside = min(first.right, second.right) > max(first.left, second.left)
    gap = max(first.top, second.top) - min(first.bottom, second.bottom)
    return alongside and gap < 1.2 * min(first.bottom - first.top, second.bottom - second.top)
