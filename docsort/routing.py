"""From the scripts on a page to the language setting of each OCR engine."""

import re
from collections.abc import Mapping, Sequence

from docsort.types import Direction, DocsortError, Label, OcrRoute, PageResult, Script

# A further language slows Tesseract and costs the host script some accuracy, so a stray line gets none.
REAL_SHARE = 0.05

_ROUTES = {
    Script.LATIN: OcrRoute("eng", "en", ("en",)),
    Script.CYRILLIC: OcrRoute("rus", "ru", ("ru",)),
    Script.GREEK: OcrRoute("ell", "el", None),
    Script.SIMPLIFIED: OcrRoute("chi_sim", "ch", ("ch_sim",)),
    Script.TRADITIONAL: OcrRoute("chi_tra", "chinese_cht", ("ch_tra",)),
    Script.HAN: OcrRoute(None, "ch", ("ch_sim",)),  # Tesseract gets the models of both kinds.
    Script.JAPANESE: OcrRoute("jpn", "japan", ("ja",)),
    Script.KOREAN: OcrRoute("kor", "korean", ("ko",)),
    Script.ARABIC: OcrRoute("ara", "ar", ("ar",)),
    Script.HEBREW: OcrRoute("heb", None, None),
    Script.DEVANAGARI: OcrRoute("hin", "hi", ("hi",)),
    Script.THAI: OcrRoute("tha", "th", ("th",)),
    Script.UNKNOWN: OcrRoute(None, None, None),
}
_SCRIPT_OF_LABEL = {
    Label.EUROPEAN: Script.LATIN,
    Label.CHINESE: Script.HAN,
    Label.JAPANESE: Script.JAPANESE,
    Label.KOREAN: Script.KOREAN,
    Label.OTHER: Script.UNKNOWN,
}
_HAS_VERTICAL_MODEL = {"chi_sim", "chi_tra", "jpn", "kor"}
_TESSERACT_LANGUAGES = re.compile(r"\w[\w/-]*(\+\w[\w/-]*)*", re.ASCII)


def route(result: PageResult, overrides: Mapping[Script, str] | None = None) -> OcrRoute | None:
    """The settings that cover a page's text; None when it has no text or no engine reads it.

    `overrides` replaces the Tesseract languages of a script, as in `{Script.LATIN: "deu+eng"}`.
    """
    scripts = scripts_to_read(result)
    if not scripts:
        return None
    vertical = result.direction is Direction.VERTICAL
    languages = [
        language
        for script in scripts
        for language in tesseract_languages(script, overrides or {}, vertical=vertical)
    ]
    # PaddleOCR and EasyOCR load one model at a time, and each of their other models reads English as well.
    model = _ROUTES[next((script for script in scripts if script is not Script.LATIN), Script.LATIN)]
    paddleocr, easyocr = model.paddleocr, model.easyocr or ()
    if scripts[0] is Script.LATIN:
        paddleocr, easyocr = paddleocr or "en", easyocr or ("en",)
    if easyocr and Script.LATIN in scripts:
        easyocr = tuple(dict.fromkeys((*easyocr, "en")))
    if not (languages or paddleocr or easyocr):
        return None
    return OcrRoute("+".join(dict.fromkeys(languages)) or None, paddleocr, easyocr or None)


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


def tesseract_languages(script: Script, overrides: Mapping[Script, str], *, vertical: bool) -> list[str]:
    """Tesseract's models for one script."""
    if script is Script.HAN and script not in overrides:
        kinds = Script.SIMPLIFIED, Script.TRADITIONAL
        return [name for kind in kinds for name in tesseract_languages(kind, overrides, vertical=vertical)]
    setting = overrides.get(script) or _ROUTES[script].tesseract
    names = setting.split("+") if setting else []
    return [f"{name}_vert" if vertical and name in _HAS_VERTICAL_MODEL else name for name in names]


def parse_route(text: str) -> tuple[Script, str]:
    """Read an override such as `Latn=deu+eng`."""
    code, _, languages = (part.strip() for part in text.partition("="))
    if not _TESSERACT_LANGUAGES.fullmatch(languages):
        raise DocsortError(f"{text!r} is not a route. Write SCRIPT=LANGUAGES, such as Latn=deu+eng.")
    try:
        return Script(code.capitalize()), languages
    except ValueError:
        raise DocsortError(f"{code!r} is not a script. Choose from {', '.join(Script)}.") from None


def _is_covered(script: Script, chosen: Sequence[Script]) -> bool:
    if script.label is Label.CHINESE:
        return any(other.label in (Label.CHINESE, Label.JAPANESE) for other in chosen)
    return script in chosen
