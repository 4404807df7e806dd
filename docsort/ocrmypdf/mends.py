"""Hooks that put right what OCRmyPDF does around its engine."""

from collections.abc import Generator
from pathlib import Path
from statistics import mode
from typing import Any

from ocrmypdf import OcrOptions, PdfContext, hookimpl
from ocrmypdf.builtin_plugins import ghostscript, pypdfium
from ocrmypdf.helpers import Resolution
from pikepdf import Array, Dictionary, Name, Pdf, Rectangle
from PIL import Image

from docsort.output.text_layer import inverse, placement

LANGUAGE_SUFFIX = ".language"
"""Of a file in OCRmyPDF's work folder that holds a page's language, since pages may be read in other processes."""


@hookimpl(tryfirst=True)
def rasterize_pdf_page(
    input_file: Path,
    output_file: Path,
    raster_device: str,
    raster_dpi: "Resolution[float]",
    pageno: int,
    page_dpi: "Resolution[float] | None",
    rotation: int | None,
    filter_vector: bool,
    stop_on_soft_error: bool,
    options: OcrOptions | None,
    use_cropbox: bool,
) -> Path | None:
    """OCRmyPDF's pdfium puts `rotation` in the place of the page's /Rotate, where the two must add up."""
    as_it_lies: dict[str, Any] = locals() | {"rotation": 0}
    is_only_read = options and options.lossless_reconstruction
    private = _private_areas(input_file, pageno) if is_only_read else []
    if not (rotation or private):
        return None
    if not pypdfium.rasterize_pdf_page(**as_it_lies):
        ghostscript.rasterize_pdf_page(**as_it_lies)  # type: ignore[no-untyped-call]
    with Image.open(output_file) as drawn:
        image, dpi = drawn.convert("RGB" if drawn.mode == "P" else drawn.mode), drawn.info["dpi"]
    for area in private:
        edges = (
            area.llx * image.width,
            area.lly * image.height,
            area.urx * image.width,
            area.ury * image.height,
        )
        image.paste("white", tuple(map(round, edges)))  # type: ignore[arg-type]
    turn = rotation or 0
    image.rotate(turn, expand=True).save(output_file, dpi=dpi[::-1] if turn % 180 else dpi)
    return output_file


def _private_areas(path: Path, number: int) -> list[Rectangle]:
    """Typed comments and marks for redaction, which stay out of the text layer. In shares of the page as shown."""
    with Pdf.open(path) as pdf:
        page = pdf.pages[number - 1]
        box = [float(edge) for edge in page.mediabox]
        to_shares = inverse(placement((1, 1), box, int(page.get(Name.Rotate, 0))))
        notes = (note for note in page.get(Name.Annots, ()) if isinstance(note, Dictionary))
        boxes = (
            note.get(Name.Rect) for note in notes if note.get(Name.Subtype) in (Name.FreeText, Name.Redact)
        )
        return [
            to_shares.transform(Rectangle(one)) for one in boxes if isinstance(one, Array) and len(one) == 4
        ]


@hookimpl(wrapper=True)
def optimize_pdf(input_pdf: Path, context: PdfContext) -> Generator[None, object, object]:
    """OCRmyPDF has just tagged the PDF with the first language of `-l`, unless it came with a tag of its own."""
    languages = [path.read_text() for path in sorted(context.work_folder.glob(f"*{LANGUAGE_SUFFIX}"))]
    with Pdf.open(context.origin) as original:
        is_tagged = Name.Lang in original.Root
    if languages and not is_tagged:
        with Pdf.open(input_pdf, allow_overwriting_input=True) as pdf:
            pdf.Root.Lang = mode(languages)
            pdf.save(linearize=pdf.is_linearized, fix_metadata_version=False)
    return (yield)
