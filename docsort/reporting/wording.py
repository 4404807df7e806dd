"""Scripts, languages and answers in a reader's words."""

import math
from collections import Counter

from docsort.labels.names import OTHER_LANGUAGE
from docsort.language.catalogue import LANGUAGES
from docsort.types import Label, PageResult, Script, Status

NO_LANGUAGE = "none"

_NAMESAKES = Counter(language.name for language in LANGUAGES.values())
_SCRIPTS = {
    Script.SIMPLIFIED: "Simplified Chinese",
    Script.TRADITIONAL: "Traditional Chinese",
    Script.HAN: "Chinese, either form",
    Script.UNKNOWN: "Another script",
}
_WORDS = {
    Status.NO_TEXT: "No text",
    Status.ERROR: "Not read",
    NO_LANGUAGE: "Not told",
    "0": "Upright",
    "90": "Turn 90°",
    "180": "Turn 180°",
    "270": "Turn 270°",
}


def script_name(script: Script) -> str:
    return _SCRIPTS.get(script, script.name.title())


def language_name(tag: str) -> str:
    """With its script, if docsort names it in two."""
    language = LANGUAGES.get(tag)
    if language is None or _NAMESAKES[language.name] == 1:
        return language.name if language else tag
    return _SCRIPTS.get(language.script, f"{language.name} ({script_name(language.script)})")


def spelt_out(code: str) -> str:
    """A script, language, label, status or turn, as it heads a row or column."""
    if code in LANGUAGES:
        return language_name(code)
    if code in tuple(Script):
        return script_name(Script(code))
    return _WORDS.get(code, code.capitalize())


def writing(label: Label | None, script: Script | None, language: str | None) -> str:
    """The most exact of the three."""
    if language and language != OTHER_LANGUAGE:
        return language_name(language)
    if script is None:
        return spelt_out(label or Status.NO_TEXT)
    name = _SCRIPTS.get(script, f"{script_name(script)} script")
    return f"{name}, another language" if language else name


def answer(result: PageResult) -> str:
    """Such as `German and English` or `Perhaps Latin script`."""
    if result.label is None:
        return spelt_out(result.status)
    main = writing(result.label, result.script, result.language)
    others = [language_name(tag) for tag in result.languages if tag != result.language]
    guess = f"{main} with {' and '.join(others)}" if others else main
    return guess if result.status is Status.OK else f"Unsure: {guess}?"


def decimal(confidence: float) -> str:
    """Rounded down, so that a page never seems to reach a threshold that rejects it."""
    places = 2 if confidence < 0.99 or confidence >= 1 else 4
    return f"{math.floor(confidence * 10**places + 1e-9) / 10**places:.{places}f}"
