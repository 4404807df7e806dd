"""Groups a page's lines into the paragraphs of hOCR and ALTO."""

from collections.abc import Sequence

from docsort.output.geometry import nearest_right_angle, writing_angle
from docsort.types import Box, PageResult, Script, TextLine

_PARAGRAPH_GAP = 1.2  # Line heights.


def language_of(paragraph: Sequence[TextLine], page: PageResult) -> str | None:
    """A BCP 47 tag: Korean where the paragraph has some, else the page's if it is in the page's script."""
    scripts = {line.script for line in paragraph}
    if Script.KOREAN in scripts:
        return Script.KOREAN.language
    return page.language if page.script in scripts else None


def paragraphs(lines: Sequence[TextLine]) -> list[list[TextLine]]:
    """The lines that were read, in runs of which each line lies close alongside the last."""
    runs: list[list[TextLine]] = []
    for line in (line for line in lines if line.words):
        if runs and _follows(runs[-1][-1], line):
            runs[-1].append(line)
        else:
            runs.append([line])
    return runs


def _follows(earlier: TextLine, line: TextLine) -> bool:
    angle = nearest_right_angle(writing_angle(line))
    if angle != nearest_right_angle(writing_angle(earlier)):
        return False
    first, second = earlier.box, line.box
    if angle % 180:
        first, second = (Box(box.top, box.left, box.bottom, box.right) for box in (first, second))
    alongside = min(first.right, second.right) > max(first.left, second.left)
    gap = max(first.top, second.top) - min(first.bottom, second.bottom)
    return alongside and gap < _PARAGRAPH_GAP * min(first.bottom - first.top, second.bottom - second.top)
