"""An OCRmyPDF plugin that picks each page's language and orientation: `--plugin docsort.ocrmypdf`.

OCRmyPDF has no hook for either, so this is its Tesseract engine with other options for each page.
"""

import argparse
import logging
from collections.abc import Sequence, Set
from pathlib import Path

from ocrmypdf import OcrEngine, OcrOptions, OrientationConfidence, hookimpl
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine
from ocrmypdf.exceptions import BadArgsError

from docsort.labels.names import parse_truth
from docsort.loading import load_pages
from docsort.pipeline import analyse
from docsort.routing import parse_route, scripts_to_read, tesseract_languages
from docsort.types import Direction, DocsortError, Options, PageResult, Script, Status

# Only the loggers below "ocrmypdf" are printed, with the page's number in front.
log = logging.getLogger("ocrmypdf.docsort")

# Tesseract's confidence in an orientation has no upper end. OCRmyPDF turns a page from 14 up.
TESSERACT_CERTAIN = 30.0
_TESSERACT: OcrEngine = TesseractOcrEngine()
_ROTATION_ASKED = "docsort_rotation_asked"


@hookimpl
def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("docsort", "Pick the language and orientation of each page")
    group.add_argument(
        "--docsort-route",
        action="append",
        metavar="SCRIPT=LANGS",
        help="Tesseract languages for a script, such as Cyrl=ukr+rus. May be repeated.",
    )
    group.add_argument(
        "--docsort-min-confidence", type=float, metavar="P", help="Fall back to -l below this confidence."
    )
    group.add_argument("--docsort-model", metavar="FILE", help="A model file made by `docsort fit`.")
    group.add_argument("--docsort-keep-rotation", action="store_true", help="Do not turn pages upright.")


@hookimpl
def check_options(options: OcrOptions) -> None:
    try:
        _settings(options)
    except DocsortError as error:
        raise BadArgsError(str(error)) from error
    options.extra_attrs.setdefault(_ROTATION_ASKED, options.rotate_pages)
    if get_ocr_engine(options) and not options.extra_attrs.get("docsort_keep_rotation"):
        options.rotate_pages = True


@hookimpl
def get_ocr_engine(options: OcrOptions | None) -> TesseractOcrEngine | None:
    return RoutedTesseract() if options is None or options.ocr_engine in ("auto", "tesseract") else None


class RoutedTesseract(TesseractOcrEngine):
    @staticmethod
    def get_orientation(input_file: Path, options: OcrOptions) -> OrientationConfidence:
        result = _classify(input_file, _settings(options))
        if result.status is Status.OK and result.rotate is not None:
            # OCRmyPDF wants how far clockwise the page is turned, not the turn that mends it.
            return OrientationConfidence(-result.rotate % 360, TESSERACT_CERTAIN * (result.confidence or 0))
        if options.extra_attrs.get(_ROTATION_ASKED):
            return _TESSERACT.get_orientation(input_file, options)
        return OrientationConfidence(0, 0.0)

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: OcrOptions) -> None:
        _TESSERACT.generate_hocr(input_file, output_hocr, output_text, _for_page(input_file, options))

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: OcrOptions) -> None:
        _TESSERACT.generate_pdf(input_file, output_pdf, output_text, _for_page(input_file, options))


def _settings(options: OcrOptions) -> Options:
    given = options.extra_attrs
    routes = given.get("docsort_route") or []
    routes = _routes_of(options.languages) | dict(
        map(parse_route, routes.split() if isinstance(routes, str) else routes)
    )
    model, threshold = given.get("docsort_model"), given.get("docsort_min_confidence")
    if model and not Path(model).is_file():
        raise DocsortError(f"{model}: no such model file. Make one with `docsort fit`.")
    if threshold is not None and not 0 <= threshold <= 1:
        raise DocsortError(f"--docsort-min-confidence runs from 0 to 1, not to {threshold}.")
    return Options(model=Path(model) if model else None, min_confidence=threshold, routes=routes)


def _routes_of(languages: Sequence[str]) -> dict[Script, str]:
    """The user's `-l`, sorted by script: `-l deu+ukr` means German for Latin and Ukrainian for Cyrillic."""
    by_script: dict[Script, list[str]] = {}
    for language in languages:
        truth = parse_truth(language.removeprefix("script/"))
        # Every Tesseract language that has no name in our table is written in Latin letters.
        script = truth.script if truth and truth.script else Script.LATIN
        by_script.setdefault(script, []).append(language.removesuffix("_vert"))
    return {script: "+".join(names) for script, names in by_script.items()}


def _classify(image: Path, settings: Options) -> PageResult:
    try:
        [result] = [analyse(page, settings) for page in load_pages(image)]
    except DocsortError as error:
        return PageResult(str(image), 1, Status.ERROR, reason=str(error))
    return result


def _for_page(image: Path, options: OcrOptions) -> OcrOptions:
    """A copy, since the pages run in threads that share one options object."""
    settings = _settings(options)
    languages = _languages(
        _classify(image, settings), settings, options.languages, _TESSERACT.languages(options)
    )
    return options.model_copy(update={"languages": list(languages)})


def _languages(
    result: PageResult, settings: Options, fallback: Sequence[str], installed: Set[str]
) -> Sequence[str]:
    usual = "+".join(fallback)
    if result.status is not Status.OK:
        level = logging.INFO if result.status is Status.NO_TEXT else logging.WARNING
        log.log(level, "docsort: %s (%s); using -l %s", result.status, result.reason, usual)
        return fallback
    vertical = result.direction is Direction.VERTICAL
    wanted = [
        tesseract_languages(script, settings.routes, vertical=vertical) for script in scripts_to_read(result)
    ]
    usable = [[stand_in for name in names if (stand_in := _usable(name, installed))] for names in wanted]
    # Without the host script's model, the models of the lesser scripts are no better than the user's choice.
    chosen = list(dict.fromkeys(name for names in usable for name in names)) if usable[0] else fallback
    message = f"docsort: {result.script or result.label}; using -l {'+'.join(chosen)}"
    if missing := [name for names in wanted for name in names if name not in installed]:
        packages = " ".join(f"tesseract-ocr-{name.replace('_', '-')}" for name in missing)
        log.warning("%s, since Tesseract lacks %s. Install %s", message, ", ".join(missing), packages)
    else:
        log.info("%s", message)
    return chosen


def _usable(language: str, installed: Set[str]) -> str | None:
    """A missing vertical model's horizontal twin at least knows the script."""
    return next((name for name in (language, language.removesuffix("_vert")) if name in installed), None)
