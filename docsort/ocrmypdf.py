"""An OCRmyPDF plugin, `--plugin docsort.ocrmypdf`: it turns pages, picks their languages and reads Korean.

OCRmyPDF has no hook for any of these, so this is its Tesseract engine with other options for each page. The
text layer is docsort's own, since OCRmyPDF's renderer drops the spaces between Korean words.
"""

import argparse
import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ocrmypdf import OcrEngine, OcrOptions, OrientationConfidence, hookimpl
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine
from ocrmypdf.exceptions import BadArgsError
from pikepdf import Name, Pdf
from PIL import Image

from docsort.batch.work import classifying
from docsort.loading import LoadOptions, load_page
from docsort.output.geometry import POINTS_AN_INCH, turned_lines, turned_size
from docsort.output.hocr import hocr
from docsort.output.paragraphs import paragraphs
from docsort.output.text_layer import Layer, add_text_layers, placement
from docsort.pipeline import analyse
from docsort.routing import parse_route
from docsort.searchable.models import candidate_languages, choose_models
from docsort.searchable.recognition import read_korean, turned_pixels
from docsort.searchable.tesseract import packages
from docsort.searchable.tesseract_output import parse_lines
from docsort.types import DocsortError, Hanja, Options, Page, PageResult, Status
from docsort.version import __version__

# Only the loggers below "ocrmypdf" are printed, with the page's number in front.
log = logging.getLogger("ocrmypdf.docsort")

# Tesseract's confidence in an orientation has no upper end. OCRmyPDF turns a page from 14 up.
TESSERACT_CERTAIN = 30.0
KOREAN_READERS = ("docsort", "tesseract")

_TESSERACT: OcrEngine = TesseractOcrEngine()
_ROTATION_ASKED = "docsort_rotation_asked"
_DEFAULT_LANGUAGES = ["eng"]
_FONT_NAME = Name("/F1")  # The only font that OCRmyPDF copies with a text layer.
_NO_LIMIT = LoadOptions(max_pixels=1 << 40)  # OCRmyPDF has applied its own.


class _RotationThreshold(argparse.Action):
    """OCRmyPDF refuses a threshold without --rotate-pages, before any plugin is asked."""

    def __call__(
        self, _parser: argparse.ArgumentParser, given: argparse.Namespace, value: object, _flag: object = None
    ) -> None:
        given.rotate_pages_threshold, given.rotate_pages = value, True


@hookimpl
def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "docsort", "Turn each page, pick its language, and read Korean", conflict_handler="resolve"
    )
    group.add_argument(
        "--docsort-korean", choices=KOREAN_READERS, help="Which engine reads Korean pages (default: docsort)."
    )
    group.add_argument(
        "--docsort-hanja",
        choices=[choice.value for choice in Hanja],
        help="Keep the Chinese characters in Korean text (the default), or write their readings in Hangeul.",
    )
    group.add_argument(
        "--docsort-route",
        action="append",
        metavar="KEY=MODELS",
        help="Tesseract models for a script or a language, such as Cyrl=ukr+rus or de=deu+eng. May be repeated.",
    )
    group.add_argument(
        "--docsort-min-confidence", type=float, metavar="P", help="Fall back to -l below this confidence."
    )
    group.add_argument("--docsort-model", metavar="FILE", help="A model file made by `docsort fit`.")
    group.add_argument(
        "--docsort-keep-rotation", action="store_true", help="Turn no page, even with --rotate-pages."
    )
    group.add_argument(
        "--rotate-pages-threshold",
        action=_RotationThreshold,
        default=argparse.SUPPRESS,
        type=float,
        metavar="CONFIDENCE",
        help=f"Turn a page only from this confidence up; docsort's runs from 0 to {TESSERACT_CERTAIN:g}.",
    )


@hookimpl
def check_options(options: OcrOptions) -> None:
    try:
        classifying(_settings(options))  # Refuses a damaged model file once, not on every page.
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
    return RoutedTesseract() if options is None or options.ocr_engine in ("auto", "tesseract") else None


class RoutedTesseract(TesseractOcrEngine):
    @staticmethod
    def creator_tag(options: OcrOptions) -> str:
        return f"docsort {__version__} + {_TESSERACT}"

    @staticmethod
    def languages(options: OcrOptions) -> set[str]:
        """`-l kor` needs no pack while docsort reads Korean."""
        return {*_TESSERACT.languages(options), *(["kor"] if _reads_korean(options) else [])}

    @staticmethod
    def get_orientation(input_file: Path, options: OcrOptions) -> OrientationConfidence:
        result = analyse(_load(input_file), _settings(options))
        if result.status is Status.OK and result.rotate is not None:
            # OCRmyPDF wants how far clockwise the page is turned, not the turn that mends it.
            return OrientationConfidence(-result.rotate % 360, TESSERACT_CERTAIN * (result.confidence or 0))
        if options.extra_attrs.get(_ROTATION_ASKED):
            return _TESSERACT.get_orientation(input_file, options)
        return OrientationConfidence(0, 0.0)

    @staticmethod
    def get_deskew(input_file: Path, options: OcrOptions) -> float:
        return _TESSERACT.get_deskew(input_file, _with_models(options, _fallback(options)))

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: OcrOptions) -> None:
        result = _read(input_file, output_text, options)
        output_hocr.write_text("".join(hocr([result])), encoding="utf-8")

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: OcrOptions) -> None:
        _write_layer(_read(input_file, output_text, options), output_pdf)


def _settings(options: OcrOptions) -> Options:
    given = options.extra_attrs
    routes = given.get("docsort_route") or []
    model, threshold = given.get("docsort_model"), given.get("docsort_min_confidence")
    if model and not Path(model).is_file():
        raise DocsortError(f"{model}: no such model file. Make one with `docsort fit`.")
    if threshold is not None and not 0 <= threshold <= 1:
        raise DocsortError(f"--docsort-min-confidence runs from 0 to 1, not to {threshold}.")
    for name, choices in (("docsort_korean", KOREAN_READERS), ("docsort_hanja", tuple(Hanja))):
        if given.get(name) not in (None, *choices):
            raise DocsortError(f"{name} is {given[name]!r}, and must be {' or '.join(choices)}.")
    return Options(
        model=Path(model) if model else None,
        min_confidence=threshold,
        routes=dict(map(parse_route, routes.split() if isinstance(routes, str) else routes)),
        hanja=Hanja(given.get("docsort_hanja") or Hanja.KEEP),
        languages=candidate_languages(_listed(options)),
    )


def _listed(options: OcrOptions) -> list[str]:
    """The user's `-l`. OCRmyPDF's default says nothing about the pages."""
    return [] if options.languages == _DEFAULT_LANGUAGES else list(options.languages)


def _reads_korean(options: OcrOptions) -> bool:
    return options.extra_attrs.get("docsort_korean") != "tesseract"


def _fallback(options: OcrOptions) -> list[str]:
    installed = _TESSERACT.languages(options)
    return [model for model in options.languages if model in installed] or _DEFAULT_LANGUAGES


def _with_models(options: OcrOptions, models: Sequence[str]) -> OcrOptions:
    """A copy, since the pages run in threads that share one options object."""
    return options.model_copy(update={"languages": list(models)})


def _load(image: Path) -> Page:
    return load_page(image, options=_NO_LIMIT)


def _read(image: Path, sidecar: Path, options: OcrOptions) -> PageResult:
    """The page with its lines. Its text is written to `sidecar`."""
    page, settings, seconds = _load(image), _settings(options), options.tesseract.timeout
    result = analyse(page, settings)
    # A timeout of 0 is OCRmyPDF's way to ask for no OCR at all.
    if _reads_korean(options) and seconds and (korean := read_korean(page, result, settings, seconds)):
        log.info("docsort: Korean; read by docsort")
        if korean.missing or korean.problem:
            cause = korean.problem or f"Install {' '.join(packages(korean.missing))}"
            log.warning("docsort: the lines in other scripts were not read. %s", cause)
        result = korean.result
    else:
        models = _models(result, settings, options)
        result = _read_with_tesseract(image, page, result, sidecar, _with_models(options, models))
    if blocks := ["\n".join(line.text or "" for line in lines) for lines in paragraphs(result.lines or ())]:
        sidecar.write_text("\n\n".join(blocks) + "\n", encoding="utf-8")
    sidecar.touch()
    return result


def _models(result: PageResult, settings: Options, options: OcrOptions) -> Sequence[str]:
    fallback = _fallback(options)
    if result.status is not Status.OK:
        level = logging.INFO if result.status is Status.NO_TEXT else logging.WARNING
        log.log(level, "docsort: %s (%s); using -l %s", result.status, result.reason, "+".join(fallback))
        return fallback
    models = choose_models(result, _listed(options), settings.routes, _TESSERACT.languages(options))
    chosen = models.chosen or fallback
    message = f"docsort: {result.script or result.label}; using -l {'+'.join(chosen)}"
    if models.missing:
        lacking, install = ", ".join(models.missing), " ".join(packages(models.missing))
        log.warning("%s, since Tesseract lacks %s. Install %s", message, lacking, install)
    else:
        log.info("%s", message)
    return chosen


def _read_with_tesseract(
    image: Path, page: Page, result: PageResult, sidecar: Path, options: OcrOptions
) -> PageResult:
    """Through OCRmyPDF, so that its --tesseract options hold. A page left sideways is read from a turned copy."""
    turn = (result.rotate or 0) if result.status is Status.OK else 0
    if turn:
        image = sidecar.with_suffix(".upright.png")
        Image.fromarray(turned_pixels(page, turn)).save(image, dpi=(page.dpi or 0,) * 2, compress_level=1)
    output = sidecar.with_name(f"{sidecar.stem}_words.hocr")
    _TESSERACT.generate_hocr(image, output, sidecar, options)
    found = parse_lines(output.read_text("utf-8", "replace"), sidecar.read_text("utf-8", "replace"))
    lines = turned_lines(found, turned_size(page.size, turn), -turn)
    return replace(result, lines=tuple(replace(line, script=result.script) for line in lines))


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
