"""An OCRmyPDF plugin, `--plugin docsort.ocrmypdf`: it turns pages, and reads them as `docsort ocr` does.

The text layer is docsort's own, since OCRmyPDF's renderer drops the spaces between Korean words.
"""

import logging
from pathlib import Path

from ocrmypdf import OcrEngine, OcrOptions, OrientationConfidence, hookimpl
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine
from ocrmypdf.exceptions import BadArgsError
from pikepdf import Name, Pdf

from docsort.batch.work import classifying
from docsort.language.catalogue import LANGUAGES
from docsort.loading import LoadOptions, load_page
from docsort.ocrmypdf.mends import LANGUAGE_SUFFIX, optimize_pdf, rasterize_pdf_page
from docsort.ocrmypdf.options import DEFAULT_LANGUAGES, TESSERACT_CERTAIN, add_options, settings_of
from docsort.output.geometry import POINTS_AN_INCH
from docsort.output.markup import hocr
from docsort.output.text_layer import Layer, add_text_layers, placement
from docsort.pipeline import analyse, read_page
from docsort.searchable.summary import lack_of_text
from docsort.types import DocsortError, Label, PageResult, Status
from docsort.version import __version__

__all__ = ["add_options", "check_options", "get_ocr_engine", "optimize_pdf", "rasterize_pdf_page"]

# Only the loggers below "ocrmypdf" are printed, with the page's number in front.
log = logging.getLogger("ocrmypdf.docsort")

_TESSERACT: OcrEngine = TesseractOcrEngine()
_ROTATION_ASKED = "docsort_rotation_asked"
_FONT_NAME = Name("/F1")  # The only font that OCRmyPDF copies with a text layer.
_NO_LIMIT = LoadOptions(max_pixels=1 << 40)  # OCRmyPDF has applied its own.


@hookimpl
def check_options(options: OcrOptions) -> None:
    try:
        classifying(settings_of(options))  # Refuses a damaged model file once, not on every page.
    except DocsortError as error:
        raise BadArgsError(str(error)) from error
    if not get_ocr_engine(options):
        return
    options.extra_attrs.setdefault(_ROTATION_ASKED, options.rotate_pages)
    options.rotate_pages = not options.extra_attrs.get("docsort_keep_rotation")
    if options.pdf_renderer == "auto":
        options.pdf_renderer = "sandwich"  # The one for which the engine supplies the text layer.
    elif options.pdf_renderer != "sandwich":
        log.warning("docsort: this --pdf-renderer drops the spaces between Korean words; leave it out.")


@hookimpl
def get_ocr_engine(options: OcrOptions | None) -> TesseractOcrEngine | None:
    return Engine() if options is None or options.ocr_engine in ("auto", "tesseract") else None


class Engine(TesseractOcrEngine):
    @staticmethod
    def creator_tag(options: OcrOptions) -> str:
        return f"docsort {__version__} + {_TESSERACT}"

    @staticmethod
    def languages(options: OcrOptions) -> set[str]:
        """`-l kor` or `-l deu` needs no pack, since docsort brings its own engines for those."""
        built_in = (one.route.tesseract for one in LANGUAGES.values() if one.script.label is not Label.OTHER)
        return {*_TESSERACT.languages(options), *filter(None, built_in)}

    @staticmethod
    def get_orientation(input_file: Path, options: OcrOptions) -> OrientationConfidence:
        result = analyse(load_page(input_file, options=_NO_LIMIT), settings_of(options))
        if result.status is Status.OK and result.rotate is not None:
            # OCRmyPDF wants how far clockwise the page is turned, not the turn that mends it.
            return OrientationConfidence(-result.rotate % 360, TESSERACT_CERTAIN * (result.confidence or 0))
        if options.extra_attrs.get(_ROTATION_ASKED):
            return _TESSERACT.get_orientation(input_file, options)
        return OrientationConfidence(0, 0.0)

    @staticmethod
    def get_deskew(input_file: Path, options: OcrOptions) -> float:
        installed = _TESSERACT.languages(options)
        models = [model for model in options.languages if model in installed] or DEFAULT_LANGUAGES
        return _TESSERACT.get_deskew(input_file, options.model_copy(update={"languages": models}))

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: OcrOptions) -> None:
        result = _read(input_file, output_text, options)
        output_hocr.write_text("".join(hocr([result])), encoding="utf-8")

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: OcrOptions) -> None:
        _write_layer(_read(input_file, output_text, options), output_pdf)


def _read(image: Path, sidecar: Path, options: OcrOptions) -> PageResult:
    """The page with its lines. Its text is written to `sidecar`."""
    # A timeout of 0 is OCRmyPDF's way to ask for no OCR at all.
    pick = None if options.tesseract.timeout else lambda _lines: ()
    result = read_page(load_page(image, options=_NO_LIMIT), settings_of(options), pick)
    if engines := sorted({line.engine for line in result.lines or () if line.engine}):
        log.info("docsort: %s, read by %s", result.language or result.script, " and ".join(engines))
    if trouble := lack_of_text(result) or (result.doubtful and "read with low confidence"):
        log.warning("docsort: %s", trouble)
    if result.status is Status.OK and result.language:
        sidecar.with_suffix(LANGUAGE_SUFFIX).write_text(result.language)
    sidecar.write_text(f"{result.text}\n" if result.text else "", encoding="utf-8")
    return result


def _write_layer(result: PageResult, target: Path) -> None:
    """OCRmyPDF scales this page to the real one, but clips it to the real one's box before turning it.

    So it is made small enough to fit that box either way round.
    """
    assert result.size
    zoom = POINTS_AN_INCH / (result.dpi or POINTS_AN_INCH) * min(result.size) / max(result.size)
    box = [0, 0, *(round(side * zoom, 4) for side in result.size)]
    with Pdf.new() as pdf:
        sheet = pdf.add_blank_page()
        sheet.MediaBox = box
        add_text_layers(pdf, [Layer(sheet, result.lines or (), placement(result.size, box))], _FONT_NAME)
        sheet.contents_coalesce()
        pdf.save(target)
