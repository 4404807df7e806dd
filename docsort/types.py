"""The domain types.

Images are 8-bit grey, indexed [y, x], with 0 black. Points are (x, y), with y growing downwards.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from pandas import DataFrame

Gray = NDArray[np.uint8]
Rgb = NDArray[np.uint8]
Floats = NDArray[np.floating]


class DocsortError(Exception):
    """Bad input. The message names the file, the cause and the remedy."""


class Status(StrEnum):
    OK = "ok"
    UNSURE = "unsure"
    NO_TEXT = "no_text"
    ERROR = "error"


class Label(StrEnum):
    EUROPEAN = "european"
    CHINESE = "chinese"
    JAPANESE = "japanese"
    KOREAN = "korean"
    OTHER = "other"


class Script(StrEnum):
    """ISO 15924 codes."""

    LATIN = "Latn"
    CYRILLIC = "Cyrl"
    GREEK = "Grek"
    SIMPLIFIED = "Hans"
    TRADITIONAL = "Hant"
    HAN = "Hani"
    JAPANESE = "Jpan"
    KOREAN = "Kore"
    ARABIC = "Arab"
    HEBREW = "Hebr"
    DEVANAGARI = "Deva"
    THAI = "Thai"
    UNKNOWN = "Zzzz"
    BENGALI = "Beng"
    TAMIL = "Taml"
    TELUGU = "Telu"
    KANNADA = "Knda"
    MALAYALAM = "Mlym"
    GUJARATI = "Gujr"
    GURMUKHI = "Guru"
    ODIA = "Orya"
    SINHALA = "Sinh"
    KHMER = "Khmr"
    LAO = "Laoo"
    MYANMAR = "Mymr"
    TIBETAN = "Tibt"
    ETHIOPIC = "Ethi"
    GEORGIAN = "Geor"
    ARMENIAN = "Armn"

    @classmethod
    def usual(cls, label: Label) -> Script:
        """The script to assume when only the label is known."""
        return {Label.CHINESE: cls.HAN, Label.OTHER: cls.UNKNOWN}.get(label) or next(
            s for s in cls if s.label is label
        )

    @property
    def label(self) -> Label:
        return _LABELS.get(self, Label.OTHER)

    @property
    def language(self) -> str | None:
        """The BCP 47 tag, where the script settles it."""
        return _LANGUAGES.get(self)


_LABELS = {
    Script.LATIN: Label.EUROPEAN,
    Script.CYRILLIC: Label.EUROPEAN,
    Script.GREEK: Label.EUROPEAN,
    Script.SIMPLIFIED: Label.CHINESE,
    Script.TRADITIONAL: Label.CHINESE,
    Script.HAN: Label.CHINESE,
    Script.JAPANESE: Label.JAPANESE,
    Script.KOREAN: Label.KOREAN,
}
_LANGUAGES = {
    Script.KOREAN: "ko",
    Script.JAPANESE: "ja",
    Script.SIMPLIFIED: "zh-Hans",
    Script.TRADITIONAL: "zh-Hant",
    Script.GREEK: "el",
    Script.THAI: "th",
    Script.TAMIL: "ta",
    Script.TELUGU: "te",
    Script.KANNADA: "kn",
    Script.MALAYALAM: "ml",
    Script.GUJARATI: "gu",
    Script.GURMUKHI: "pa",
    Script.ODIA: "or",
    Script.SINHALA: "si",
    Script.KHMER: "km",
    Script.LAO: "lo",
    Script.MYANMAR: "my",
    Script.GEORGIAN: "ka",
    Script.ARMENIAN: "hy",
}

Routes = Mapping[Script, str] | Mapping[str, str]
"""Tesseract's models, such as `deu+eng`, by script or by language tag."""


class Direction(StrEnum):
    HORIZONTAL = "horizontal"
    VERTICAL = "vertical"


class Method(StrEnum):
    AUTO = "auto"
    CLASSIC = "classic"


class Hanja(StrEnum):
    """How the Chinese characters of Korean text are written out: as they are, or as their Korean reading."""

    KEEP = "keep"
    HANGEUL = "hangeul"


class Box(NamedTuple):
    """Pixel bounds; `right` and `bottom` are exclusive."""

    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def around(cls, boxes: Iterable[Box]) -> Box:
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return cls(min(lefts), min(tops), max(rights), max(bottoms))


@dataclass(frozen=True)
class Page:
    """One page of a file, decoded only on demand.

    `size` is the (width, height) of the page as loaded: full resolution, square pixels, after EXIF and PDF
    rotation. `decode(scale)` gives the whole page at `scale` times that size or larger, whichever is
    cheapest, and raises `DocsortError` when the data is damaged. `decode_colour()` gives the page at its
    full size, indexed [y, x, channel], or None when it has no colour. `dpi` is the resolution of the page as
    loaded, where its file states one.
    """

    path: str
    number: int
    size: tuple[int, int]
    decode: Callable[[float], Gray]
    decode_colour: Callable[[], Rgb | None] = lambda: None
    dpi: float | None = None

    @classmethod
    def from_pixels(cls, pixels: Gray, path: str = "-", number: int = 1) -> Page:
        return cls(path, number, (pixels.shape[1], pixels.shape[0]), lambda _scale: pixels)


@dataclass(frozen=True, eq=False)
class Line:
    """Where a line of text lies in an image.

    `spine` holds (x, y) points along the middle of the text: left to right, or top to bottom for a line that
    runs down the image. `height` is the extent of the text across the spine, in pixels.
    """

    spine: Floats
    height: float
    light_on_dark: bool = False

    def scaled(self, factor: float) -> Line:
        """The same line in a copy of the image that is `factor` times as large."""
        return self if factor == 1 else Line(self.spine * factor, self.height * factor, self.light_on_dark)

    @cached_property
    def length(self) -> float:
        points = self.spine.tolist()
        return sum(map(math.dist, points, points[1:]), 0.0)

    @cached_property
    def runs_down(self) -> bool:
        dx, dy = (self.spine[-1] - self.spine[0]).tolist()
        return bool(abs(dy) > abs(dx))

    @cached_property
    def box(self) -> Box:
        xs, ys = self.spine.T.tolist()
        dx, dy = (self.height / 2, 0.0) if self.runs_down else (0.0, self.height / 2)
        edges = min(xs) - dx, min(ys) - dy, max(xs) + dx, max(ys) + dy
        return Box(*(round(max(edge, 0)) for edge in edges))


@dataclass(frozen=True)
class Word:
    box: Box
    text: str
    confidence: float


@dataclass(frozen=True)
class TextLine:
    """A line as read. Boxes are in the pixels of the page as loaded; `text` is None for an unread script.

    `direction` is vertical when upright characters stand one below another. `angle` is the number of degrees
    by which the characters are turned anticlockwise on the page as loaded, from 0 up to 360. `language` is a
    BCP 47 tag, and `engine` names the engine that read the line.
    """

    box: Box
    script: Script | None
    text: str | None
    confidence: float | None
    words: tuple[Word, ...] = ()
    direction: Direction = Direction.HORIZONTAL
    angle: float = 0.0
    language: str | None = None
    engine: str | None = None


class BlockType(StrEnum):
    """`figure` is text inside a picture or chart, and `furniture` a running head or a page number."""

    HEADING = "heading"
    PARAGRAPH = "paragraph"
    ITEM = "item"
    TABLE = "table"
    FIGURE = "figure"
    FURNITURE = "furniture"


@dataclass(frozen=True)
class Cell:
    """A cell of a table. `row` and `column` count from 0; `rows` and `columns` are how many it spans."""

    row: int
    column: int
    rows: int
    columns: int
    text: str
    box: Box
    lines: tuple[TextLine, ...] = ()


@dataclass(frozen=True)
class Block:
    """A part of a document. A table has `cells`; any other block has `text`, which is its `lines` joined."""

    type: BlockType
    box: Box
    lines: tuple[TextLine, ...]
    text: str | None = None
    level: int | None = None
    cells: tuple[Cell, ...] = ()

    def to_dataframe(self) -> DataFrame:
        """A table's texts by row and column. A merged cell's text stands in every place that it covers."""
        from pandas import DataFrame

        columns: dict[int, dict[int, str]] = {}
        for cell in self.cells:
            for column in range(cell.column, cell.column + cell.columns):
                rows = range(cell.row, cell.row + cell.rows)
                columns.setdefault(column, {}).update(dict.fromkeys(rows, cell.text))
        return DataFrame(columns).sort_index().sort_index(axis=1).fillna("")


@dataclass(frozen=True)
class OcrRoute:
    """The language setting for each OCR engine; None where the engine has no model."""

    tesseract: str | None
    paddleocr: str | None
    easyocr: tuple[str, ...] | None
    rapidocr: str | None = None


@dataclass(frozen=True)
class PageResult:
    """What docsort says about one page; docs/records.md explains each field.

    `languages` lists each language with a real share of the text, the main one first. When the main one cannot be
    told, `language_confidence` is None. `fraktur` says that the Latin text is set in blackletter. `missing` names
    the Tesseract models without which some lines were not read, and `problem` says what else kept any from it.
    `doubtful` says that so much of the writing was read with low confidence that a person should look.
    """

    path: str
    page: int | None
    status: Status
    label: Label | None = None
    script: Script | None = None
    confidence: float | None = None
    rotate: int | None = None
    direction: Direction | None = None
    scripts: Mapping[Script, float] = field(default_factory=dict)
    ocr: OcrRoute | None = None
    reason: str | None = None
    lines: tuple[TextLine, ...] | None = None
    size: tuple[int, int] | None = None
    probabilities: Mapping[Label, float] = field(default_factory=dict)
    language_confidence: float | None = None
    languages: tuple[str, ...] = ()
    fraktur: bool = False
    dpi: float | None = None
    blocks: tuple[Block, ...] | None = None
    corrected: bool = False
    doubtful: bool = False
    missing: tuple[str, ...] = ()
    problem: str | None = None

    @property
    def language(self) -> str | None:
        """The BCP 47 tag of the main language; None when it cannot be told."""
        if self.languages and self.language_confidence is not None:
            return self.languages[0]
        return self.script.language if self.script else None

    @property
    def text(self) -> str | None:
        """The lines that were read, in reading order; None when reading was not asked for."""
        if self.lines is None:
            return None
        return "\n".join(line.text for line in self.lines if line.text)


@dataclass(frozen=True)
class Correction:
    """What the user says of a page. It overrules docsort wherever it is not None."""

    label: Label | None = None
    script: Script | None = None
    language: str | None = None
    rotate: int | None = None
    no_text: bool = False


@dataclass(frozen=True)
class Options:
    """Everything that changes the answer for a page.

    `min_confidence` None means the method's own threshold. `among` holds the labels and language tags that a
    page may have, and `languages` the tags alone; either allows everything when it is empty. `routes`
    overrides the Tesseract models of a script or a language tag. `corrections` takes a path and a page number.
    """

    method: Method = Method.AUTO
    model: Path | None = None
    min_confidence: float | None = None
    among: frozenset[Label | str] = frozenset()
    routes: Routes = field(default_factory=dict)
    read: bool = False
    engine: str = "neural"
    hanja: Hanja = Hanja.KEEP
    languages: frozenset[str] = frozenset()
    corrections: Callable[[str, int], Correction | None] | None = None
    tesseract_seconds: float | None = None
