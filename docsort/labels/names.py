"""The many names that people give to a language or script."""

import re
import unicodedata
from typing import NamedTuple

from docsort.language.catalogue import LANGUAGES
from docsort.types import Label, Script

OTHER_LANGUAGE = "other"


class Truth(NamedTuple):
    """What a page is said to hold. No `label` means no text; no `script` or `language`, that it was not given.

    `language` is a tag, or `OTHER_LANGUAGE` for one that docsort does not name.
    """

    label: Label | None
    script: Script | None = None
    language: str | None = None


NO_TEXT = Truth(None)

# Beside the tags, English names and Tesseract models of the catalogue: ISO 639's other codes, native names,
# and the country codes often used in their place.
_LANGUAGE_NAMES = {
    "ko": "kr 한국어 韓国語 韩语",
    "ja": "jp japan 日本語 일본어 日语",
    "zh-Hans": "ch-sim zh-cn zh-sg simplified simplified-chinese chinese-simplified 简体中文",
    "zh-Hant": "ch-tra chinese-cht zh-tw zh-hk zh-mo traditional traditional-chinese chinese-traditional 繁體中文",
    "en": "영어", "de": "ger deutsch", "fr": "fre français", "es": "español", "it": "italiano",
    "pt": "português", "nl": "dut nederlands", "sv": "svenska", "da": "dansk", "fi": "suomi", "pl": "polski",
    "no": "nb nn nob nno norsk bokmål nynorsk", "cs": "cze cz čeština", "sk": "slo slovenčina", "hu": "magyar",
    "ro": "rum română", "hr": "hrvatski", "sl": "slovene slovenščina", "tr": "türkçe", "vi": "tiếng-việt",
    "ru": "русский", "uk": "ua українська", "bg": "български", "mk": "mac", "fa": "per farsi فارسی",
    "ar": "العربية", "ur": "اردو", "el": "gre grc", "or": "oriya", "is": "ice", "sq": "alb",
    "ms": "may", "hi": "हिन्दी", "he": "iw עברית",
}  # fmt: skip
_UNNAMED_LANGUAGES = {
    Script.LATIN: "tl fil tagalog filipino mt mlt maltese eo epo esperanto",
    Script.CYRILLIC: "ky kir kyrgyz tt tat tatar",
    Script.ARABIC: "sd snd sindhi",
}
_SCRIPT_NAMES = {
    Script.KOREAN: "hang hangul hangeul 한글",
    Script.JAPANESE: "hira kana hrkt",
    Script.LATIN: "latin latf fraktur frk",
    Script.CYRILLIC: "cyrillic",
    Script.ARABIC: "arabic aran",
    Script.DEVANAGARI: "devanagari",
    Script.GURMUKHI: "gurmukhi",
    Script.MYANMAR: "myanmar",
    Script.TIBETAN: "dzo dzongkha",
    Script.ETHIOPIC: "ethiopic",
    Script.UNKNOWN: "mong syrc syr syc syriac copt cop coptic java div thaa chr cher iku cans",
}
_OTHER_NAMES = {
    Truth(Label.CHINESE): "chinese zh zho chi ch cn han hani 中文 중국어 中国語",
    Truth(Label.EUROPEAN): "european",
    Truth(Label.EUROPEAN, None, "sr"): "sr serbian",  # These two are written in two scripts.
    Truth(Label.EUROPEAN, None, "uz"): "uzbek",
    Truth(Label.OTHER): "other 기타",
    NO_TEXT: "no-text notext zxx zxxx blank",
}


def _normal(text: str) -> str:
    return "-".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))


_SCRIPT_CODES = {script.lower(): Truth(script.label, script) for script in Script if script is not Script.HAN}
_TRUTHS = {
    **{
        _normal(name): Truth(language.script.label, language.script, tag)
        for tag, language in LANGUAGES.items()
        for name in (
            tag,
            language.name,
            language.route.tesseract or tag,
            *_LANGUAGE_NAMES.get(tag, "").split(),
        )
    },
    **{
        name: Truth(script.label, script, OTHER_LANGUAGE)
        for script, names in _UNNAMED_LANGUAGES.items()
        for name in names.split()
    },
    **_SCRIPT_CODES,
    **{name: Truth(key.label, key) for key, names in _SCRIPT_NAMES.items() for name in names.split()},
    **{name: truth for truth, names in _OTHER_NAMES.items() for name in names.split()},
}
_LANGUAGE_TAG = re.compile(r"(?P<language>[a-z]{2,3})(-(?P<script>[a-z]{4}))?(-([a-z]{2}|\d{3}))?")


def parse_truth(text: str) -> Truth | None:
    """The meaning of `korean`, `KO`, `kor_vert`, `Kore`, `zh-Hant-TW` and the like; None if it has none."""
    name = _normal(text).removesuffix("-vert")
    if name in _TRUTHS:
        return _TRUTHS[name]
    tag = _LANGUAGE_TAG.fullmatch(name)
    if tag is None or tag["language"] not in _TRUTHS:
        return None
    language = _TRUTHS[tag["language"]]
    if not tag["script"]:
        return language
    script = _TRUTHS.get(tag["script"])
    return in_script(language, script) if script and script.script else None


def in_script(language: Truth, script: Truth) -> Truth:
    """A language in a given script: `sr` in Latin letters is `sr-Latn`, and `de` in Cyrillic is not named."""
    if language.language not in LANGUAGES or script.script is None:
        return script._replace(language=language.language)
    base = language.language.partition("-")[0]
    tags = (
        tag for tag, one in LANGUAGES.items() if tag.partition("-")[0] == base and one.script is script.script
    )
    return script._replace(language=next(tags, OTHER_LANGUAGE))
