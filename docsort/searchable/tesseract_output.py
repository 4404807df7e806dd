"""Turns Tesseract's hOCR and plain text for one page into lines of words.

Its hOCR alone will not do: it cuts Korean, Chinese and Japanese into pieces that are not words. For Korean
the plain text tells where the spaces are, and in scripts without spaces only a wide gap parts two words.
"""

import math
import re
from collections.abc import Iterator, Sequence
from xml.etree import ElementTree

from docsort.output.geometry import bounds
from docsort.types import Box, Direction, TextLine, Word

_LINES = {"ocr_line", "ocr_header", "ocr_caption", "ocr_textfloat"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")
_HANGEUL = re.compile("[가-힣]")
# The narrowest gap, in line heights, that parts two words of a script without spaces.
_UNSPACED = (
    (re.compile("[\u3000-\u30ff\u3400-\u9fff\uf900-\ufaff\uff00-\uff9f\U00020000-\U0003ffff]"), 1.2),
    (re.compile("[\u0e00-\u109f\u1780-\u17ff]"), 0.4),  # Thai, Lao, Tibetan, Myanmar and Khmer.
)
_COLUMN_SHAPE = 1.5  # Height over width.


def parse_lines(hocr: str, text: str) -> tuple[TextLine, ...]:
    """The lines in Tesseract's reading order. Their `script` is left for the caller to fill."""
    if not hocr.strip():
        return ()
    spaces = _Spaces(text)
    root = ElementTree.fromstring(_NOT_XML.sub("", hocr))
    lines = (
        _line(element, list(_words(element)), spaces, paragraph.get("lang", ""))
        for paragraph in root.iterfind(".//*[@class='ocr_par']")
        for element in paragraph
        if element.get("class") in _LINES
    )
    return tuple(line for line in lines if line)


class _Spaces:
    """Follows the words of the hOCR through the plain text."""

    def __init__(self, text: str) -> None:
        self._text, self._place = text, 0

    def before(self, word: str) -> bool:
        if self._text.startswith(word, self._place):
            self._place += len(word)
            return False
        if (found := self._text.find(word, self._place)) >= 0:
            self._place = found + len(word)
        return True


def _properties(element: ElementTree.Element) -> dict[str, list[float]]:
    pairs = (part.split() for part in element.get("title", "").split(";"))
    wanted = ("bbox", "baseline", "textangle", "x_wconf")
    return {pair[0]: [float(value) for value in pair[1:]] for pair in pairs if pair and pair[0] in wanted}


def _words(line: ElementTree.Element) -> Iterator[Word]:
    for element in line.iterfind(".//*[@class='ocrx_word']"):
        if text := "".join("".join(element.itertext()).split()):
            found = _properties(element)
            confidence = min(max(found.get("x_wconf", [0])[0] / 100, 0), 1)
            yield Word(Box(*map(int, found["bbox"])), text, confidence)


def _line(element: ElementTree.Element, pieces: list[Word], spaces: _Spaces, model: str) -> TextLine | None:
    if not pieces:
        return None
    found = _properties(element)
    box = Box(*map(int, found["bbox"]))
    width, height = box.right - box.left, box.bottom - box.top
    is_column = height > _COLUMN_SHAPE * width and sum(len(piece.text) for piece in pieces) > 1
    vertical = is_column and (model.endswith("_vert") or _is_steep(found))
    angle = 0.0 if vertical else found.get("textangle", [_slant(found)])[0]
    words = _joined(pieces, spaces, min(width, height))
    return TextLine(
        box,
        None,
        " ".join(word.text for word in words),
        _confidence(words),
        tuple(words),
        Direction.VERTICAL if vertical else Direction.HORIZONTAL,
        angle % 360,
    )


def _is_steep(properties: dict[str, list[float]]) -> bool:
    return "textangle" not in properties and abs(properties.get("baseline", [math.inf])[0]) > 1


def _slant(properties: dict[str, list[float]]) -> float:
    return 0.0 if _is_steep(properties) else -math.degrees(math.atan(properties.get("baseline", [0])[0]))


def _joined(pieces: Sequence[Word], spaces: _Spaces, height: int) -> list[Word]:
    runs: list[list[Word]] = []
    has_spaces = any(_HANGEUL.search(piece.text) for piece in pieces)
    for piece in pieces:
        spaced = spaces.before(piece.text)
        if runs and (not spaced or (not has_spaces and _runs_on(runs[-1][-1], piece, height))):
            runs[-1].append(piece)
        else:
            runs.append([piece])
    return [
        Word(bounds(piece.box for piece in run), "".join(piece.text for piece in run), _confidence(run))
        for run in runs
    ]


def _runs_on(first: Word, second: Word, height: int) -> bool:
    gap = max(second.box.left - first.box.right, second.box.top - first.box.bottom)
    joint = first.text[-1] + second.text[0]
    return any(script.search(joint) and gap < parting * height for script, parting in _UNSPACED)


def _confidence(words: Sequence[Word]) -> float:
    return sum(word.confidence * len(word.text) for word in words) / sum(len(word.text) for word in words)
