"""From the scripts and languages on a page to the language setting of each OCR engine."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from docsort.language.candidates import parse_among, parse_languages
from docsort.language.catalogue import LANGUAGES, USUAL_LANGUAGE, Language, find_language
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

# A further language slows Tesseract and costs the host script some accuracy, so a stray line gets none.
REAL_SHARE = 0.05
FRAKTUR = "frk"

_SCRIPT_OF_LABEL = {
    Label.EUROPEAN: Script.LATIN,
    Label.CHINESE: Script.HAN,
    Label.JAPANESE: Script.JAPANESE,
    Label.KOREAN: Script.KOREAN,
    Label.OTHER: Script.UNKNOWN,
}
# Version 0.1 called these `Zzzz`, so a route for that still covers them.
_ONCE_UNKNOWN = frozenset(list(Script)[list(Script).index(Script.UNKNOWN) :])
_HAS_VERTICAL_MODEL = {"chi_sim", "chi_tra", "jpn", "kor"}
_OTHER_NAMES = {FRAKTUR: ("deu_latf", "Fraktur", "script/Fraktur")}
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
    # PaddleOCR and EasyOCR load one script at a time, and each of their other models reads English as well.
    paddleocr, easyocr = _codes(result, next((s for s in scripts if s is not Script.LATIN), Script.LATIN))
    if scripts[0] is Script.LATIN:
        latin = _codes(result, Script.LATIN)
        paddleocr = paddleocr or latin[0]
        easyocr = easyocr or latin[1]
    if easyocr and Script.LATIN in scripts and easyocr != _codes(result, Script.LATIN)[1]:
        easyocr = (*easyocr, "en")
    if not (models or paddleocr or easyocr):
        return None
    return OcrRoute("+".join(dict.fromkeys(models)) or None, paddleocr, easyocr or None)


def installed_models(result: PageResult, overrides: Routes, installed: Collection[str]) -> InstalledModels:
    """A page's Tesseract models. Where a language's model is not installed, its script's stands in."""
    vertical = result.direction is Direction.VERTICAL
    chosen: list[list[str]] = []
    missing: list[str] = []
    for script in scripts_to_read(result):
        found = {name: _installed_name(name, installed) for name in _models(result, script, overrides)}
        missing += [name for name, own in found.items() if own not in (name, *_OTHER_NAMES.get(name, ()))]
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
    chosen = [result.script or _SCRIPT_OF_LABEL[result.label]]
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


def _codes(result: PageResult, script: Script) -> tuple[str | None, tuple[str, ...]]:
    """PaddleOCR's and EasyOCR's codes for the text in one script."""
    usual = USUAL_LANGUAGE.get(Script.SIMPLIFIED if script is Script.HAN else script)
    routes = [language.route for language in _languages_in(result, script) or filter(None, [usual])]
    # PaddleOCR's English model has no accents, while its model for any other Latin language reads English too.
    paddleocr = min((route.paddleocr for route in routes), key=lambda code: code == "en", default=None)
    return paddleocr, tuple(dict.fromkeys(code for route in routes for code in route.easyocr or ()))


def _override(overrides: Routes, key: str) -> str | None:
    settings: dict[str, str] = dict(overrides.items())
    return settings.get(key) or (settings.get(Script.UNKNOWN) if key in _ONCE_UNKNOWN else None)


def _split(setting: str | None, *, vertical: bool) -> list[str]:
    names = setting.split("+") if setting else []
    return [f"{name}_vert" if vertical and name in _HAS_VERTICAL_MODEL else name for name in names]


def _installed_name(model: str, installed: Collection[str]) -> str | None:
    """A missing vertical model's horizontal twin at least knows the script."""
    names = (model, *_OTHER_NAMES.get(model, ()), model.removesuffix("_vert"))
    return next((name for name in names if name in installed), None)


def _is_covered(script: Script, chosen: Sequence[Script]) -> bool:
    if script.label is Label.CHINESE:
        return any(other.label in (Label.CHINESE, Label.JAPANESE) for other in chosen)
    return script in chosen
