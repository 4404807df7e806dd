"""The plugin's options, and what they and OCRmyPDF's `-l` mean to docsort."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from ocrmypdf import OcrOptions, hookimpl

from docsort.engines.tesseract_models import script_of_model
from docsort.language.catalogue import LANGUAGES, find_language
from docsort.routing import parse_route, tesseract_languages
from docsort.types import DocsortError, Hanja, Options, Script

# Tesseract's confidence in an orientation has no upper end. OCRmyPDF turns a page from 14 up.
TESSERACT_CERTAIN = 30.0
KOREAN_READERS = ("docsort", "tesseract")
DEFAULT_LANGUAGES = ["eng"]


class _RotationThreshold(argparse.Action):
    """OCRmyPDF refuses a threshold without --rotate-pages, before any plugin is asked."""

    def __call__(
        self, _parser: argparse.ArgumentParser, given: argparse.Namespace, value: object, _flag: object = None
    ) -> None:
        given.rotate_pages_threshold, given.rotate_pages = value, True


@hookimpl
def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "docsort", "Turn each page, and read each line in its own language", conflict_handler="resolve"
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
        "--docsort-min-confidence", type=float, metavar="P", help="Turn no page below this confidence."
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


def settings_of(options: OcrOptions) -> Options:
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
    listed = [] if options.languages == DEFAULT_LANGUAGES else list(options.languages)  # That says nothing.
    own = routes_for(listed, is_for_korean=given.get("docsort_korean") == "tesseract")
    return Options(
        model=Path(model) if model else None,
        min_confidence=threshold,
        routes=own | dict(map(parse_route, routes.split() if isinstance(routes, str) else routes)),
        hanja=Hanja(given.get("docsort_hanja") or Hanja.KEEP),
        languages=_candidates(listed),
        tesseract_seconds=options.tesseract.timeout,
    )


def _candidates(listed: Sequence[str]) -> frozenset[str]:
    """The listed languages, and every language of the scripts that the list leaves out."""
    scripts = set(map(script_of_model, listed))
    free = (tag for tag, language in LANGUAGES.items() if language.script not in scripts)
    return frozenset([*free, *filter(None, map(_language_of, listed))]) if listed else frozenset()


def routes_for(listed: Sequence[str], *, is_for_korean: bool = False) -> dict[str, str]:
    """A script goes to Tesseract when a model is listed for it that docsort would never choose.

    A model whose script is not known might be meant for any.
    """
    unknown = [model for model in listed if script_of_model(model) is None]
    routes: dict[str, str] = {}
    for script in Script:
        own = [model for model in listed if script_of_model(model) is script]
        is_unusual = bool(unknown) or not all(map(_language_of, own))
        if is_for_korean if script is Script.KOREAN else is_unusual:
            usual = tesseract_languages(script, {}, vertical=False)
            routes[script] = "+".join([*own, *unknown] if own else [*unknown, *usual])
    return routes


def _language_of(model: str) -> str | None:
    """The language for which docsort would choose the model."""
    name = model.removesuffix("_vert")
    language = find_language(name)
    return language.tag if language and name in (language.route.tesseract or "").split("+") else None
