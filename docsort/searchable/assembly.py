"""Writes the PDF: a new one around an image file's pictures, or the old one with text added."""

import io
import warnings
from collections.abc import Collection, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

import pikepdf
from pikepdf import Dictionary, Matrix, Name, Pdf

from docsort.output.geometry import POINTS_AN_INCH, Rectangle, believable_dpi, turned_size
from docsort.output.pdf_file import save_pdf
from docsort.output.text_layer import Layer, add_text_layers, inverse, placement
from docsort.searchable.old_layer import Silencer
from docsort.searchable.pages import PdfPage, ReadPage, languages_of
from docsort.searchable.pictures import Picture
from docsort.types import DocsortError

_PDF_UA = "{http://www.aiim.org/pdfua/ns/id/}"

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
            [(_, image)] = holder.pages[0].Resources.XObject.items()
            layers.append(_add_picture(pdf, pdf.copy_foreign(image), page.origin.orientation, page))
        add_text_layers(pdf, layers)
        if languages := languages_of(page.result for page in pages):
            pdf.Root.Lang = languages[0]
        pdf.docinfo[Name.Producer] = "docsort"
        save_pdf(pdf, target, min_version="1.5")  # JPEG 2000 and 16 bits came with 1.5.


def _add_picture(pdf: Pdf, image: pikepdf.Object, orientation: int, page: ReadPage) -> Layer:
    """The picture is drawn turned, so that the page itself needs no /Rotate."""
    loaded, placed = page.result, page.placed(page.result)
    assert loaded.size and placed.size
    zoom = POINTS_AN_INCH / believable_dpi(loaded.size, loaded.dpi)
    width, height = (side * zoom for side in placed.size)
    turn = (loaded.rotate or 0) + (page.straightening.degrees if page.straightening else 0)
    centred = Matrix(1, 0, 0, 1, -0.5, -0.5) @ Matrix(*_ORIENTATIONS.get(orientation, (1, 0, 0, 1)), 0, 0)
    sized = centred @ Matrix().scaled(loaded.size[0] * zoom, loaded.size[1] * zoom)
    matrix = sized @ Matrix().rotated(-turn) @ Matrix().translated(width / 2, height / 2)
    sheet = pdf.add_blank_page()
    sheet.MediaBox = [0, 0, round(width, 4), round(height, 4)]
    sheet.Resources = Dictionary(XObject=Dictionary(Scan=image))
    sheet.Contents = pdf.make_stream(f"q {_numbers(matrix.shorthand)} cm /Scan Do Q".encode())
    return Layer(sheet, placed.lines or (), placement(placed.size, (0, 0, width, height)))


def _numbers(values: Sequence[float]) -> str:
    return " ".join(f"{value:.5f}" for value in values)


def add_to_pdf(
    source: Path,
    pages: Sequence[ReadPage],
    count: int,
    target: Path,
    *,
    password: str | None,
    force: bool,
    drop: Collection[int] = (),
) -> str | None:
    """Change `pages` of a PDF that has `count`, and return what the user should know.

    `force` changes even a PDF that is signed or forbids changes. `drop` holds the numbers of pages to delete.
    """
    try:
        with _open(source, password) as pdf:
            if len(pdf.pages) != count:
                raise DocsortError("its list of pages is damaged; save it anew with a PDF viewer")
            remarks = _check_protection(pdf, force=force)
            sheets, silencer = list(pdf.pages), Silencer(pdf)
            add_text_layers(pdf, [_prepare(sheets, page, silencer) for page in pages])
            for number in sorted(drop, reverse=True):
                del pdf.pages[number - 1]
            if any(page.has_new_text for page in pages):
                remarks += _withdraw_claims_of_tags(pdf)
            save_pdf(pdf, target)
    except (pikepdf.PdfError, pikepdf.PasswordError) as error:
        cause = str(error).removeprefix(str(source)).strip(": ")
        raise DocsortError(f"text cannot be added ({cause}); save it anew with a PDF viewer") from error
    return "; ".join(remarks) or None


def _open(source: Path, password: str | None) -> Pdf:
    """Many protected PDFs open without a password, but only their owner's allows changes."""
    if password:
        with suppress(pikepdf.PasswordError), warnings.catch_warnings():
            warnings.filterwarnings(
                "ignore", "A password was provided"
            )  # One password serves a whole folder.
            return Pdf.open(source, password=password)
    return Pdf.open(source)


def _check_protection(pdf: Pdf, *, force: bool) -> list[str]:
    signed = _is_signed(pdf)
    if signed and not force:
        raise ProtectedError("signed, and adding text would void the signature")
    if pdf.is_encrypted and not (force or pdf.owner_password_matched or pdf.allow.modify_other):
        raise ProtectedError("protected against changes")
    return ["its signature is no longer valid"] * signed + ["it is encrypted as before"] * pdf.is_encrypted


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


def _withdraw_claims_of_tags(pdf: Pdf) -> list[str]:
    """PDF/UA and level A of PDF/A promise that all text is tagged, and the new text is not."""
    metadata = pdf.open_metadata(set_pikepdf_as_editor=False, update_docinfo=False)
    claims = [key for key in metadata if key.startswith(_PDF_UA)]
    is_level_a = metadata.get("pdfaid:conformance") == "A"
    if not (claims or is_level_a):
        return []
    with metadata:
        for key in claims:
            del metadata[key]
        if is_level_a:
            metadata["pdfaid:conformance"] = "B"
    withdrawn = " or ".join(["PDF/UA"] * bool(claims) + ["level A of PDF/A"] * is_level_a)
    return [f"it no longer claims {withdrawn}, since the new text is not tagged"]


def _prepare(sheets: Sequence[pikepdf.Page], page: ReadPage, silencer: Silencer) -> Layer:
    """Turning the page by its /Rotate keeps its links and notes in their places."""
    origin, result, placed = page.origin, page.result, page.placed(page.result)
    assert isinstance(origin, PdfPage) and result.page and result.size and placed.size
    sheet, box = sheets[result.page - 1], origin.box
    silencer.silence(sheet, origin.silenced)
    rotation = (origin.rotation + (result.rotate or 0)) % 360
    if result.rotate:
        sheet.Rotate = rotation
    if page.straightening:
        before, after = turned_size(result.size, origin.rotation), turned_size(placed.size, rotation)
        box = _straighten(
            sheet, box, page.straightening.degrees, (after[0] / before[0], after[1] / before[1])
        )
    return Layer(sheet, placed.lines or (), placement(placed.size, box, rotation))


def _straighten(
    sheet: pikepdf.Page, box: Rectangle, degrees: float, growth: tuple[float, float]
) -> Rectangle:
    """Turn what the page draws clockwise, and return the page's new box. What was cropped stays cropped."""
    left, bottom, right, top = box
    width, height = right - left, top - bottom
    to_centre = Matrix().translated(left + width / 2, bottom + height / 2)
    matrix = inverse(to_centre) @ Matrix().rotated(-degrees) @ to_centre
    start = f"q {_numbers(matrix.shorthand)} cm {_numbers((left, bottom, width, height))} re W n\n"
    sheet.contents_add(start.encode(), prepend=True)
    sheet.contents_add(b"\nQ")
    if growth == (1, 1):
        return box
    across, up = width * (growth[0] - 1) / 2, height * (growth[1] - 1) / 2
    grown = left - across, bottom - up, right + across, top + up
    for name in ("/MediaBox", "/CropBox", "/BleedBox", "/TrimBox", "/ArtBox"):
        if name in sheet or name == "/MediaBox":
            sheet[name] = [round(edge, 4) for edge in grown]
    return grown
