"""Chooses a page's Tesseract models from a user's list, such as OCRmyPDF's `-l deu+fra+ukr`."""

import re
from collections.abc import Collection, Sequence

from docsort.labels.names import parse_truth
from docsort.language.catalogue import LANGUAGES, find_language
from docsort.routing import InstalledModels, installed_models, scripts_to_read
from docsort.types import Direction, PageResult, Routes, Script

# Tesseract's models whose names are neither a language of docsort's nor in its table of names.
_OTHER_MODELS = {
    Script.LATIN: """bos bre ceb cos enm epo fao fil frk frm fry gla glg hat jav kmr ltz mlt mri oci que sun
        tgl ton yor fraktur vietnamese""",
    Script.SIMPLIFIED: "hans",
    Script.TRADITIONAL: "hant",
    Script.BENGALI: "asm",
    Script.TIBETAN: "dzo tibetan",
    Script.ETHIOPIC: "tir ethiopic",
    Script.GURMUKHI: "gurmukhi",
    Script.MYANMAR: "myanmar",
    Script.ODIA: "oriya",
    Script.UNKNOWN: "canadian cherokee chr div iku syr syriac thaana",
}
_SCRIPTS = {name: script for script, names in _OTHER_MODELS.items() for name in names.split()}
_SCRIPT_SUFFIXES = {"cyrl": Script.CYRILLIC, "latn": Script.LATIN, "ara": Script.ARABIC}


def script_of_model(model: str) -> Script | None:
    """`kat_old`, `kor_best`, `uzb_cyrl` and `script/Myanmar` are known by their parts; `mine` is not known."""
    parts = re.split(r"[_.-]", model.rpartition("/")[2].lower())
    if len(parts) > 1 and (script := _SCRIPT_SUFFIXES.get(parts[1])):
        return script
    for name in ("_".join(parts[:2]), parts[0]):
        if name in _SCRIPTS:
            return _SCRIPTS[name]
        if language := find_language(name):
            return language.script
        if (truth := parse_truth(name)) and truth.script:
            return truth.script
    return None


def candidate_languages(listed: Sequence[str]) -> frozenset[str]:
    """The listed languages, and every language of the scripts that the list leaves out."""
    scripts = set(map(script_of_model, listed))
    free = (tag for tag, language in LANGUAGES.items() if language.script not in scripts)
    return frozenset([*free, *filter(None, map(_language_of_model, listed))]) if listed else frozenset()


def choose_models(
    result: PageResult, listed: Sequence[str], routes: Routes, installed: Collection[str]
) -> InstalledModels:
    """`routes` win over the list, and the list over docsort's own routes.

    A listed model whose script is not known might be meant for any page, so every page gets it.
    """
    found = installed_models(result, _routes(result, listed, routes, installed), installed)
    unknown = [model for model in listed if script_of_model(model) is None]
    if not (found.chosen and unknown):
        return found
    leads = not any(script_of_model(model) is result.script for model in listed)
    models = (*unknown, *found.chosen) if leads else (*found.chosen, *unknown)
    return found._replace(chosen=tuple(dict.fromkeys(models)))


def _routes(result: PageResult, listed: Sequence[str], given: Routes, installed: Collection[str]) -> Routes:
    routes: dict[str, str] = {}
    scripts = {*scripts_to_read(result), Script.SIMPLIFIED, Script.TRADITIONAL} - set(given)
    for script in scripts:
        if not (models := [model for model in listed if script_of_model(model) is script]):
            continue
        models = _for_direction(models, result.direction, installed)
        routes[script] = "+".join(models)
        # A language that docsort cannot name, such as Galician, would lose its pages to a neighbour.
        tags = [_language_of_model(model) for model in models]
        if all(tags):
            for tag in filter(None, tags):
                routes[tag] = "+".join(model for model in models if _language_of_model(model) == tag)
    return routes | dict(given.items())


def _language_of_model(model: str) -> str | None:
    language = find_language(model)
    return language.tag if language and language.script is script_of_model(model) else None


def _for_direction(
    models: Sequence[str], direction: Direction | None, installed: Collection[str]
) -> list[str]:
    """Each model, or its twin for the page's direction of writing where that is installed."""
    suffix = "_vert" if direction is Direction.VERTICAL else ""
    twins = ((model, model.removesuffix("_vert") + suffix) for model in models)
    return list(dict.fromkeys(twin if twin in installed else model for model, twin in twins))
