"""The names of Tesseract's models: which script each is for, and how to install it."""

import re
import sys
from collections.abc import Iterable

from docsort.labels.names import parse_truth
from docsort.language.catalogue import find_language
from docsort.types import Script

PROGRAM = "tesseract"
"""Stands among the missing models for Tesseract itself."""

_PACKAGE = "tesseract-ocr"
_DEBIAN_NAMES = {
    "deu_latf": "frk", "Fraktur": "script-frak", "Hangul": "script-hang", "Vietnamese": "script-viet",
    "Syriac": "script-syrc", "Thaana": "script-thaa", "Cherokee": "script-cher", "Canadian_Aboriginal": "script-cans",
}  # fmt: skip
# Tesseract's models whose names are neither a language of docsort's nor in its table of names.
_OTHER_MODELS = {
    Script.LATIN: """bre ceb enm epo fao fil frk frm fry gla hat jav kmr ltz mlt mri que sun
        tgl ton yor fraktur vietnamese""",
    Script.SIMPLIFIED: "hans",
    Script.TRADITIONAL: "hant",
    Script.TIBETAN: "dzo tibetan",
    Script.ETHIOPIC: "ethiopic",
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


def packages(models: Iterable[str]) -> list[str]:
    """Debian's and Ubuntu's package for each model, or for `PROGRAM`."""
    return sorted(set(map(_package, models)))


def install_advice(needed: Iterable[str], platform: str = sys.platform) -> str:
    """How to get what Debian calls the `needed` packages, as a clause. `platform` is named as in `sys.platform`."""
    names = sorted(needed)
    if platform == "darwin":
        return "run `brew install tesseract tesseract-lang`"
    if platform == "win32":
        models = [name.removeprefix(f"{_PACKAGE}-").replace("-", "_") for name in names if name != _PACKAGE]
        return f"run `winget install --interactive UB-Mannheim.TesseractOCR`, and tick the data for {', '.join(models)}"
    return f"run `sudo apt install {' '.join(names)}`"


def _package(model: str) -> str:
    if model == PROGRAM:
        return _PACKAGE
    name = model.removeprefix("script/").removesuffix("_vert")
    # A model for a whole script has a capital, and is packaged under the script's ISO code.
    name = _DEBIAN_NAMES.get(name) or (
        f"script-{script_of_model(name) or name}" if name[0].isupper() else name
    )
    return f"{_PACKAGE}-{name.lower().replace('_', '-')}" + "-vert" * model.endswith("_vert")
