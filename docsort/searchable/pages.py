"""What a worker does with one page: read it, and fetch what its page in the PDF needs."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from docsort.loading import LoadOptions, file_format
from docsort.output.geometry import bounds, holds_centre
from docsort.searchable.existing_text import PdfPage, inspect_page
from docsort.searchable.pictures import Picture, picture_of
from docsort.searchable.recognition import Recognition, recognise
from docsort.types import Options, Page, PageResult, Status, TextLine

# Tesseract is stopped before its worker is, so that the page itself is not lost.
_TESSERACT_SHARE = 0.75


@dataclass(frozen=True)
class ReadPage:
    """`origin` is the page's picture, or what the page is like in its PDF.

    The recognition's lines are only those to add. It has none for a page that is `left_alone`.
    """

    recognition: Recognition
    origin: Picture | PdfPage
    left_alone: bool = False

    @property
    def result(self) -> PageResult:
        return self.recognition.result

    @property
    def has_new_text(self) -> bool:
        return any(line.words for line in self.result.lines or ())

    @property
    def changes_pdf(self) -> bool:
        """A page that was read again and gave nothing new keeps its old text, and lies as it did."""
        had_text = isinstance(self.origin, PdfPage) and self.origin.has_text
        return self.has_new_text or bool(self.result.rotate and not had_text)

    @property
    def all_lines(self) -> tuple[TextLine, ...]:
        """The text of the finished page, old and new."""
        new = self.result.lines or ()
        if isinstance(self.origin, Picture):
            return new
        return (*(new if self.has_new_text else self.origin.hidden), *self.origin.visible)


def read_page(page: Page, options: Options, loading: LoadOptions, *, redo: bool) -> ReadPage:
    """`page.path` must lead to the file."""
    seconds = _TESSERACT_SHARE * loading.max_seconds
    if (kind := file_format(page.path) or "") != "PDF":
        return ReadPage(recognise(page, options, seconds), picture_of(page, kind, loading))
    origin = inspect_page(page, loading.password)
    if origin.has_text and not redo:
        result = PageResult(page.path, page.number, Status.OK, size=page.size, dpi=page.dpi)
        return ReadPage(Recognition(result), origin, left_alone=True)
    recognition = recognise(page, options, seconds)
    if origin.visible and (lines := recognition.result.lines):
        unseen = tuple(rest for line in lines if (rest := _beside(line, origin.visible)))
        recognition = replace(recognition, result=replace(recognition.result, lines=unseen))
    return ReadPage(recognition, origin)


def languages_of(pages: Iterable[ReadPage]) -> tuple[str, ...]:
    """The languages that docsort is sure of, the commonest first."""
    counts = Counter(page.result.language for page in pages if page.result.status is Status.OK)
    return tuple(language for language, _ in counts.most_common() if language)


def _beside(line: TextLine, visible: tuple[TextLine, ...]) -> TextLine | None:
    """Without the words that the PDF shows as text already, which a search would otherwise find twice."""
    words = tuple(word for word in line.words if not any(holds_centre(old.box, word.box) for old in visible))
    if not words:
        return None
    text = " ".join(word.text for word in words)
    return replace(line, box=bounds(word.box for word in words), text=text, words=words)
