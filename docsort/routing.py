"""From the scripts and languages on a page to the language setting of each OCR engine."""

import re
from collections.abc import Collection, Sequence
from dataclasses import astuple
from typing import NamedTuple

from docsort.language.candidates import parse_among, parse_languages
from docsort.language.catalogue import LANGUAGES, REAL_SHARE, USUAL_LANGUAGE, Language, find_language
from docsort.types import Direction, DocsortError, Label, OcrRoute, PageResult, Routes, Script

__all__ = [
    "InstalledModels",
    "installed_models",
    "parse_among",
    "parse_languages",
    "parse_route",
    "route",
    "scripts_to_read",
    "tesseract_languages",
]

FRAKTUR = "frk"

_HAS_VERTICAL_MODEL = {"chi_sim", "chi_tra", "jpn", "kor"}
_OTHER_NAMES = {FRAKTUR: ("deu_latf", "Fraktur")}
_TESSERACT_LANGUAGES = re.compile(r"\w[\w/-]*(\+\w[\w/-]*)*", re.ASCII)


class InstalledModels(NamedTuple):
    """`chosen` is empty when nothing installed reads the page's main script. `missing` would do better."""

    chosen: tuple[str, ...]
    missing: tuple[str, ...]


def route(result: PageResult, overrides: Routes | None = None) -> OcrRoute | None:
    """The settings that cover a page's text; None when it has no text or no engine reads it.

    `overrides` replaces the Tesseract models of a script or a language, as in `{"de": "deu+eng"}`.
    """
    scripts = scripts_to_read(result)
    if not scripts:
        return None
    models = [model for script in scripts for model in _models(result, script, overrides or {})]
    # The other engines load one script at a time, and their models of other scripts read English as well.
    leading = next((script for script in scripts if script is not Script.LATIN), Script.LATIN)
    own = _in_one_script(result, leading, with_english=Script.LATIN in scripts)
    spare = _in_one_script(result, scripts[0], with_english=False)
    found = OcrRoute(
        "+".join(dict.fromkeys(models)) or None,
        own.paddleocr or spare.paddleocr,
        own.easyocr or spare.easyocr,
        own.rapidocr or spare.rapidocr,
    )
    return found if any(astuple(found)) else None


def installed_models(result: PageResult, overrides: Routes, installed: Collection[str]) -> InstalledModels:
    """A page's Tesseract models. Where a language's model is not installed, its script's stands in."""
    vertical = result.direction is Direction.VERTICAL
    chosen: list[list[str]] = []
    missing: list[str] = []
    for script in scripts_to_read(result):
        found = {name: _installed_name(name, installed) for name in _models(result, script, overrides)}
        missing += [name for name, own in found.items() if own not in _spellings(name)]
        usable = [own for own in found.values() if own]
        if not usable:
            names = tesseract_languages(script, overrides, vertical=vertical)
            usable = [own for name in names if (own := _installed_name(name, installed))]
        chosen.append(usable)
    # Without the main script's model, those of the lesser scripts are no better than the caller's default.
    models = [name for names in chosen for name in names] if chosen and chosen[0] else []
    return InstalledModels(tuple(dict.fromkeys(models)), tuple(dict.fromkeys(missing)))


def scripts_to_read(result: PageResult) -> list[Script]:
    """The host script, then each other that has a real share of the text and needs a model of its own."""
    if result.label is None:
        return []
    chosen = [result.script or Script.usual(result.label)]
    for script, share in sorted(result.scripts.items(), key=lambda item: -item[1]):
        # Han characters on a Korean page are Hanja, which keep their traditional forms.
        if chosen[0] is Script.KOREAN and script is Script.HAN:
            script = Script.TRADITIONAL
        if share >= REAL_SHARE and script is not Script.UNKNOWN and not _is_covered(script, chosen):
            chosen.append(script)
    return chosen


def tesseract_languages(script: Script, overrides: Routes, *, vertical: bool) -> list[str]:
    """Tesseract's models for a script whose language is not known."""
    setting = _override(overrides, script)
    if script is Script.HAN and not setting:
        kinds = Script.SIMPLIFIED, Script.TRADITIONAL
        return [name for kind in kinds for name in tesseract_languages(kind, overrides, vertical=vertical)]
    if not setting and (usual := USUAL_LANGUAGE.get(script)):
        setting = _override(overrides, usual.tag) or usual.route.tesseract
    return _split(setting, vertical=vertical)


def parse_route(text: str) -> tuple[str, str]:
    """Read an override such as `Latn=deu+eng` or `de=deu+eng`. The key is a `Script` or a language tag."""
    code, _, models = (part.strip() for part in text.partition("="))
    if not _TESSERACT_LANGUAGES.fullmatch(models):
        raise DocsortError(
            f"{text!r} is not a route. Write SCRIPT=MODELS or LANGUAGE=MODELS, "
            "such as Latn=deu+eng or de=deu+eng."
        )
    if code.capitalize() in set(Script):
        return Script(code.capitalize()), models
    if language := find_language(code):
        return language.tag, models
    raise DocsortError(
        f"{code!r} is neither a script nor a language. "
        f"Choose from {', '.join(Script)}, or {', '.join(sorted(LANGUAGES))}."
    )


def _languages_in(result: PageResult, script: Script) -> list[Language]:
    tags = result.languages or [result.language or ""]
    return [LANGUAGES[tag] for tag in tags if tag in LANGUAGES and LANGUAGES[tag].script is script]


def _models(result: PageResult, script: Script, overrides: Routes) -> list[str]:
    """The user's route for the language comes first, then the user's for the script, then docsort's own."""
    vertical = result.direction is Direction.VERTICAL
    languages, for_script = _languages_in(result, script), _override(overrides, script)
    given = [_override(overrides, language.tag) or for_script for language in languages]
    settings = [own or language.route.tesseract for own, language in zip(given, languages, strict=True)]
    models = [name for setting in settings for name in _split(setting, vertical=vertical)]
    models = models or tesseract_languages(script, overrides, vertical=vertical)
    if result.fraktur and script is Script.LATIN and not (for_script or any(given)):
        models.insert(1, FRAKTUR)
    return models


def _in_one_script(result: PageResult, script: Script, *, with_english: bool) -> OcrRoute:
    """The settings of the engines other than Tesseract."""
    usual = USUAL_LANGUAGE.get(Script.SIMPLIFIED if script is Script.HAN else script)
    routes = [language.route for language in _languages_in(result, script) or filter(None, [usual])]
    if not routes:
        return OcrRoute(None, None, None)
    # A model for English alone may lack accents, while that of any other Latin language reads English too.
    first = min(routes, key=lambda one: one.paddleocr == "en")
    easyocr = [code for one in routes for code in one.easyocr or ()]
    if easyocr and with_english and script is not Script.LATIN:
        easyocr.append("en")
    return OcrRoute(None, first.paddleocr, tuple(dict.fromkeys(easyocr)) or None, first.rapidocr)


def _override(overrides: Routes, key: str) -> str | None:
    settings: dict[str, str] = dict(overrides.items())
    return settings.get(key)


def _split(setting: str | None, *, vertical: bool) -> list[str]:
    names = setting.split("+") if setting else []
    return [f"{name}_vert" if vertical and name in _HAS_VERTICAL_MODEL else name for name in names]


def _installed_name(model: str, installed: Collection[str]) -> str | None:
    """A missing vertical model's horizontal twin at least knows the script."""
    names = (*_spellings(model), *_spellings(model.removesuffix("_vert")))
    return next((name for name in names if name in installed), None)


def _spellings(model: str) -> list[str]:
    """The model of a whole script is `script/Latin` in Tesseract's own collections, and `Latin` on Debian."""
    names = (model.removeprefix("script/"), *_OTHER_NAMES.get(model, ()))
    return [model, *(folder + name for name in names for folder in ("", "script/"))]


def _is_covered(script: Script, chosen: Sequence[Script]) -> bool:
    if script.label is Label.CHINESE:
        return any(other.label in (Label.CHINESE, Label.JAPANESE) for other in chosen)
    return script in chosen
