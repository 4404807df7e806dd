"""What a worker does with one page: read it, and fetch what its page in the PDF needs."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from docsort import pipeline
from docsort.loading import LoadOptions, file_format
from docsort.loading.pdf import PdfSheet
from docsort.loading.pdf_rendering import PDFIUM_LOCK
from docsort.output.geometry import Rectangle, nearest_right_angle, upright
from docsort.searchable.existing_text import lines_of
from docsort.searchable.old_layer import Source
from docsort.searchable.pictures import Picture, picture_of
from docsort.searchable.straightening import Straightening, straightening_of
from docsort.searchable.unread import read_unread
from docsort.types import Options, Page, PageResult, Status, TextLine

# Tesseract is stopped before its worker is, so that the page itself is not lost.
_TESSERACT_SHARE = 0.75


@dataclass(frozen=True)
class PdfPage:
    """`box` is the part of the page that is shown, in points, and `rotation` its /Rotate.

    `kept` is the text that it has and keeps, in the pixels of the page as loaded. The new text takes the place
    of what is `silenced`.
    """

    box: Rectangle
    rotation: int
    is_encrypted: bool
    has_annotations: bool
    kept: tuple[TextLine, ...]
    silenced: frozenset[Source]


@dataclass(frozen=True)
class ReadPage:
    """`origin` is the page's picture, or what the page is like in its PDF.

    The result's lines are only those to add, and its `rotate` is the turn that the page is given. A page that is
    `left_alone` has all its text already.
    """

    result: PageResult
    origin: Picture | PdfPage
    straightening: Straightening | None = None
    left_alone: bool = False

    @property
    def has_new_text(self) -> bool:
        return _letters(self.result) > 0

    @property
    def changes_pdf(self) -> bool:
        return self.has_new_text or bool(self.result.rotate)

    @property
    def is_encrypted(self) -> bool:
        return isinstance(self.origin, PdfPage) and self.origin.is_encrypted

    @property
    def all_lines(self) -> tuple[TextLine, ...]:
        """The text of the finished page, old and new."""
        return (*(self.result.lines or ()), *(self.origin.kept if isinstance(self.origin, PdfPage) else ()))

    def placed(self, result: PageResult) -> PageResult:
        """A result for the page as loaded, as it is for the page of the PDF: upright and level."""
        return self.straightening.apply(upright(result)) if self.straightening else upright(result)


def read_page(page: Page, options: Options, loading: LoadOptions, *, redo: bool) -> ReadPage:
    """`page.path` must lead to the file."""
    options = replace(options, tesseract_seconds=_TESSERACT_SHARE * loading.max_seconds)
    if isinstance(page, PdfSheet):
        return _read_pdf_page(page, options, redo=redo)
    result = _with_safe_turn(pipeline.read_page(page, options))
    picture = picture_of(page, file_format(page.path) or "", loading)
    return ReadPage(result, picture, straightening_of(page, result))


def languages_of(results: Iterable[PageResult]) -> tuple[str, ...]:
    """The languages that docsort is sure of, the commonest first."""
    counts = Counter(result.language for result in results if result.status is Status.OK)
    return tuple(language for language, _ in counts.most_common() if language)


def _read_pdf_page(sheet: PdfSheet, options: Options, *, redo: bool) -> ReadPage:
    result, kept, replaced, silenced = read_unread(sheet, options, redo=redo)
    if replaced and not _can_replace(result, len(replaced)):
        unread = tuple(line for line in result.lines or () if not line.words)
        result, kept, silenced = replace(result, lines=unread, blocks=None), [*kept, *replaced], frozenset()
    # A page lies as most of its text asks.
    result = (
        replace(result, rotate=0)
        if len(kept) > _letters(result) and not result.corrected
        else _with_safe_turn(result)
    )
    with PDFIUM_LOCK:
        box, rotation = sheet.handle.get_bbox(), sheet.handle.get_rotation()
    origin = PdfPage(
        box, rotation, sheet.document.is_encrypted, sheet.contents.annotations > 0, lines_of(kept), silenced
    )
    # Anything that was added to a scan, such as a stamp, a link or a comment, would become crooked instead.
    straightening = None if kept or sheet.contents.marks else straightening_of(sheet, result)
    return ReadPage(
        result, origin, straightening, left_alone=bool(kept and not (result.lines or result.problem))
    )


def _can_replace(result: PageResult, characters: int) -> bool:
    """A page keeps its old text when nothing could be read, or when an engine failed and little was."""
    return _letters(result) > (characters / 2 if result.missing or result.problem else 0)


def _with_safe_turn(result: PageResult) -> PageResult:
    """A page is better left as it lies than turned on a guess that its reading does not bear out."""
    turn = result.rotate or 0
    agreeing = sum(
        len(line.text or "") for line in result.lines or () if nearest_right_angle(line.angle) == turn
    )
    is_borne_out = not result.doubtful and agreeing > _letters(result) / 2
    return replace(result, rotate=turn if result.status is Status.OK or is_borne_out else 0)


def _letters(result: PageResult) -> int:
    return sum(len(word.text) for line in result.lines or () for word in line.words)
