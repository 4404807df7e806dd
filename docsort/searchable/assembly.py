"""Writes the PDF: a new one around an image file's pictures, or the old one with text added."""

import io
import warnings
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

import pikepdf
from pikepdf import Dictionary, Matrix, Name, Pdf

from docsort.output.geometry import POINTS_AN_INCH, believable_dpi, upright
from docsort.output.pdf_file import save_pdf
from docsort.output.text_layer import Layer, add_text_layers, placement
from docsort.searchable.existing_text import PdfPage
from docsort.searchable.old_layer import remove_hidden_text
from docsort.searchable.pages import ReadPage, languages_of
from docsort.searchable.pictures import Picture
from docsort.types import DocsortError

# By EXIF orientation: how the stored picture is turned or mirrored about its centre, with y upwards.
_ORIENTATIONS = {
    2: (-1, 0, 0, 1),
    3: (-1, 0, 0, -1),
    4: (1, 0, 0, -1),
    5: (0, -1, -1, 0),
    6: (0, -1, 1, 0),
    7: (0, 1, 1, 0),
    8: (0, 1, -1, 0),
}


class ProtectedError(DocsortError):
    """The PDF would have to be changed, and may not be."""


def write_from_pictures(pages: Sequence[ReadPage], target: Path) -> None:
    with ExitStack() as stack:
        pdf = stack.enter_context(Pdf.new())
        layers = []
        for page in pages:
            assert isinstance(page.origin, Picture)
            holder = stack.enter_context(Pdf.open(io.BytesIO(page.origin.pdf)))
            [image] = holder.pages[0].Resources.XObject.values()
            layers.append(_add_picture(pdf, pdf.copy_foreign(image), page.origin.orientation, page))
        add_text_layers(pdf, layers)
        if languages := languages_of(pages):
            pdf.Root.Lang = languages[0]
        pdf.docinfo[Name.Producer] = "docsort"
        save_pdf(pdf, target, min_version="1.5")  # JPEG 2000 and 16 bits came with 1.5.


def _add_picture(pdf: Pdf, image: pikepdf.Object, orientation: int, page: ReadPage) -> Layer:
    """The picture is drawn turned, so that the page itself needs no /Rotate."""
    result = upright(page.result)
    assert result.size
    width, height = (side * POINTS_AN_INCH / believable_dpi(result.size, result.dpi) for side in result.size)
    turn = Matrix(*_ORIENTATIONS.get(orientation, (1, 0, 0, 1)), 0, 0) @ Matrix().rotated(
        -(page.result.rotate or 0)
    )
    matrix = Matrix(1, 0, 0, 1, -0.5, -0.5) @ turn @ Matrix(width, 0, 0, height, width / 2, height / 2)
    numbers = " ".join(f"{value:.4f}" for value in matrix.shorthand)
    sheet = pdf.add_blank_page()
    sheet.MediaBox = [0, 0, round(width, 4), round(height, 4)]
    sheet.Resources = Dictionary(XObject=Dictionary(Scan=image))
    sheet.Contents = pdf.make_stream(f"q {numbers} cm /Scan Do Q".encode())
    return Layer(sheet, result.lines or (), placement(result.size, (0, 0, width, height)))


def add_to_pdf(
    source: Path, pages: Sequence[ReadPage], count: int, target: Path, *, password: str | None, force: bool
) -> str | None:
    """Change `pages` of a PDF that has `count`, and return what the user should know of its protection.

    `force` changes even a PDF that is signed or forbids changes.
    """
    try:
        with _open(source, password) as pdf:
            if len(pdf.pages) != count:
                raise DocsortError("its list of pages is damaged; save it anew with a PDF viewer")
            remark = _check_protection(pdf, force=force)
            sheets = list(pdf.pages)
            add_text_layers(pdf, [_prepare(pdf, sheets, page) for page in pages])
            save_pdf(pdf, target)
    except (pikepdf.PdfError, pikepdf.PasswordError) as error:
        cause = str(error).removeprefix(str(source)).strip(": ")
        raise DocsortError(f"text cannot be added ({cause}); save it anew with a PDF viewer") from error
    return remark


def _open(source: Path, password: str | None) -> Pdf:
    """Many protected PDFs open without a password, but only their owner's allows changes."""
    if password:
        with suppress(pikepdf.PasswordError), warnings.catch_warnings():
            warnings.filterwarnings(
                "ignore", "A password was provided"
            )  # One password serves a whole folder.
            return Pdf.open(source, password=password)
    return Pdf.open(source)


def _check_protection(pdf: Pdf, *, force: bool) -> str | None:
    signed = _is_signed(pdf)
    if signed and not force:
        raise ProtectedError("signed, and adding text would void the signature")
    if pdf.is_encrypted and not (force or pdf.owner_password_matched or pdf.allow.modify_other):
        raise ProtectedError("protected against changes")
    remarks = ["its signature is no longer valid"] * signed + ["it is encrypted as before"] * pdf.is_encrypted
    return "; ".join(remarks) or None


def _is_signed(pdf: Pdf) -> bool:
    """/Perms holds the signatures that certify a document. An empty field for a signature is none."""
    if isinstance(permissions := pdf.Root.get(Name.Perms), Dictionary) and permissions.keys():
        return True
    waiting, seen = [pdf.Root.get(Name.AcroForm)], set()
    while waiting:
        node = waiting.pop()
        if not isinstance(node, Dictionary) or (node.is_indirect and node.objgen in seen):
            continue
        seen.add(node.objgen)
        if isinstance(value := node.get(Name.V), Dictionary) and Name.ByteRange in value:
            return True
        if isinstance(children := node.get(Name.Fields, node.get(Name.Kids)), pikepdf.Array):
            waiting.extend(children)
    return False


def _prepare(pdf: Pdf, sheets: Sequence[pikepdf.Page], page: ReadPage) -> Layer:
    """Turning the page by its /Rotate keeps its links and notes in their places."""
    origin, result = page.origin, page.result
    assert isinstance(origin, PdfPage) and result.page
    sheet = sheets[result.page - 1]
    if origin.hidden:
        remove_hidden_text(pdf, sheet)
    rotation = (origin.rotation + (result.rotate or 0)) % 360
    if result.rotate:
        sheet.Rotate = rotation
    turned = upright(result)
    assert turned.size
    return Layer(sheet, turned.lines or (), placement(turned.size, origin.box, rotation))
