"""Lays invisible text over a PDF's pages, so that viewers can search, select and copy it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pikepdf import Dictionary, Matrix, Name, Page, Pdf

from docsort.output.layer_font import ASCENT, DESCENT, EM, LayerFont, width_in_ems
from docsort.output.typesetting import SetLine, set_lines
from docsort.types import TextLine

_FONT_NAME = Name("/DocsortText")


@dataclass(frozen=True)
class Layer:
    """The lines of `page`. `placement` maps their pixels, with y growing downwards, to the page's points."""

    page: Page
    lines: Sequence[TextLine]
    placement: Matrix


def placement(size: tuple[int, int], box: Sequence[float], rotation: int = 0) -> Matrix:
    """For a picture of `size` that shows the part `box` of a page whose /Rotate is `rotation`."""
    left, bottom, right, top = box
    centred = Matrix(1 / size[0], 0, 0, -1 / size[1], -0.5, 0.5)
    on_page = Matrix(right - left, 0, 0, top - bottom, (left + right) / 2, (bottom + top) / 2)
    return centred @ Matrix().rotated(rotation) @ on_page


def inverse(matrix: Matrix) -> Matrix:
    """Before 10.15, pikepdf's own gets the shift wrong."""
    a, b, c, d, e, f = matrix.shorthand
    return Matrix().translated(-e, -f) @ Matrix(a, b, c, d, 0, 0).inverse()


def add_text_layers(pdf: Pdf, layers: Sequence[Layer], font_name: Name = _FONT_NAME) -> None:
    """The text goes before a page's own content, which may leave the drawing state shifted or clipped."""
    layers = [layer for layer in layers if any(line.words for line in layer.lines)]
    if not layers:
        return
    font = LayerFont(pdf, (word.text for layer in layers for line in layer.lines for word in line.words))
    for layer in layers:
        # Copies, since other pages may share these dictionaries.
        resources = _copy(layer.page.get(Name.Resources))
        resources.Font = _copy(resources.get(Name.Font))
        name = font_name
        while name in resources.Font:  # An earlier run's text may stay.
            name = Name(f"{name}_")
        resources.Font[name] = font.dictionary
        layer.page.Resources = resources
        lines = set_lines(line for line in layer.lines if line.words)
        text = (row for line in lines for row in _operators(line, layer.placement, font, name))
        layer.page.contents_add(pdf.make_stream("\n".join(["q", *text, "Q\n"]).encode()), prepend=True)


def _copy(dictionary: object) -> Dictionary:
    return Dictionary(dict(dictionary.items()) if isinstance(dictionary, Dictionary) else {})


def _operators(line: SetLine, to_page: Matrix, font: LayerFont, font_name: Name) -> Iterator[str]:
    """Each word is stretched to its place, and a real space fills the gap to the next."""
    frame = Matrix().rotated(line.angle) @ Matrix(1, 0, 0, -1, 0, 0) @ to_page
    # The type size is given in points, and not left to the matrix, since some viewers judge gaps by it alone.
    zoom = math.hypot(frame.c, frame.d)
    axes = " ".join(_number(value / zoom, 5) for value in (frame.a, frame.b, frame.c, frame.d))
    baseline = -(ASCENT + DESCENT) / 2 / EM * line.height

    def shown(text: str, length: float) -> str:
        return f"{_number(100 * length / (width_in_ems(text) * line.height))} Tz {font.encode(text)} Tj"

    if line.is_whole:
        yield f"/Span <</ActualText <FEFF{line.spans[0].text.encode('utf-16-be').hex()}>>> BDC"
    yield f"BT 3 Tr {font_name} {_number(line.height * zoom)} Tf"
    for span, following in zip(line.spans, [*line.spans[1:], None], strict=True):
        x, y = frame.transform((span.start, span.middle + baseline))
        yield f"{axes} {_number(x)} {_number(y)} Tm {shown(span.text, span.end - span.start)}"
        if following and not span.continued:
            yield shown(" ", following.start - span.end)
    yield "ET EMC" if line.is_whole else "ET"


def _number(value: float, decimals: int = 2) -> str:
    """PDF has no exponents."""
    return f"{round(value, decimals) + 0:.{decimals}f}".rstrip("0").rstrip(".")
