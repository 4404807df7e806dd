"""Chooses a page's Tesseract models from a user's list, such as OCRmyPDF's `-l deu+fra+ukr`."""

from collections.abc import Collection, Sequence

from docsort.engines.tesseract_models import script_of_model
from docsort.language.catalogue import LANGUAGES, find_language
from docsort.routing import InstalledModels, installed_models, scripts_to_read
from docsort.types import Direction, PageResult, Routes, Script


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
