"""The many names that people give to a language or script."""

import re
import unicodedata
from typing import NamedTuple

from docsort.types import Label, Script


class Truth(NamedTuple):
    """What a page is said to hold. No `label` means no text; no `script` means that it was not given."""

    label: Label | None
    script: Script | None = None


NO_TEXT = Truth(None)

# ISO 639, Tesseract's names, English and native names, and the country codes often used in their place.
_SCRIPT_NAMES = {
    Script.KOREAN: "ko kor kr korean hang hangul hangeul 한국어 한글 韓国語 韩语",
    Script.JAPANESE: "ja jpn jp japan japanese hira kana hrkt 日本語 일본어 日语",
    Script.SIMPLIFIED: "chi-sim ch-sim zh-cn zh-sg simplified simplified-chinese chinese-simplified 简体中文",
    Script.TRADITIONAL: """chi-tra ch-tra chinese-cht zh-tw zh-hk zh-mo traditional traditional-chinese
        chinese-traditional 繁體中文""",
    Script.LATIN: """latin la lat en eng english 영어 de deu ger german deutsch fr fra fre french français
        es spa spanish español it ita italian pt por portuguese nl nld dut dutch pl pol polish sv swe swedish
        da dan danish no nb nor norwegian fi fin finnish cs ces cze czech sk slk slovak sl slv slovenian
        hu hun hungarian ro ron rum romanian hr hrv croatian tr tur turkish vi vie vietnamese ca cat catalan
        et est estonian lv lav latvian lt lit lithuanian is isl icelandic id ind indonesian ms msa malay
        uz uzb uzbek az aze azerbaijani latf fraktur""",
    Script.CYRILLIC: """cyrillic ru rus russian русский uk ukr ukrainian bg bul bulgarian be bel belarusian
        mk mkd macedonian kk kaz kazakh ky kir kyrgyz mon tt tat tatar tg tgk tajik srp""",
    Script.GREEK: "el ell gre grc greek",
    Script.ARABIC: "ar ara arabic fa fas per persian ur urd urdu ps pus pashto sd snd sindhi ug uig uyghur",
    Script.HEBREW: "he heb hebrew yi yid yiddish",
    Script.DEVANAGARI: "devanagari hi hin hindi sa san sanskrit mr mar marathi ne nep nepali",
    Script.THAI: "th tha",
    Script.UNKNOWN: """beng bn ben bengali geor ka kat georgian taml ta tam tamil armn hy hye armenian
        ethi am amh amharic telu te tel telugu knda kn kan kannada mlym ml mal malayalam gujr gu guj gujarati
        guru pa pan punjabi sinh si sin sinhala khmr km khm khmer laoo lo lao mymr my mya burmese
        tibt bo bod tibetan mong syrc syr syriac asm ori orya oriya dzo div thaa chr cher iku cans tir""",
}
_OTHER_NAMES = {
    Truth(Label.CHINESE): "chinese zh zho chi ch cn han hani 中文 중국어 中国語",
    Truth(Label.EUROPEAN): "european sr serbian",
    Truth(Label.OTHER): "other 기타",
    NO_TEXT: "no-text notext zxx zxxx blank",
}
_SCRIPT_CODES = {script.lower(): Truth(script.label, script) for script in Script if script is not Script.HAN}
_TRUTHS = {
    **_SCRIPT_CODES,
    **{name: Truth(key.label, key) for key, names in _SCRIPT_NAMES.items() for name in names.split()},
    **{name: truth for truth, names in _OTHER_NAMES.items() for name in names.split()},
}
_LANGUAGE_TAG = re.compile(r"(?P<language>[a-z]{2,3})(-(?P<script>[a-z]{4}))?(-([a-z]{2}|\d{3}))?")


def parse_truth(text: str) -> Truth | None:
    """The meaning of `korean`, `KO`, `kor_vert`, `Kore`, `zh-Hant-TW` and the like; None if it has none."""
    name = "-".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))
    name = name.removesuffix("-vert")
    if name in _TRUTHS:
        return _TRUTHS[name]
    tag = _LANGUAGE_TAG.fullmatch(name)
    if tag is None or tag["language"] not in _TRUTHS:
        return None
    return _SCRIPT_CODES.get(tag["script"]) if tag["script"] else _TRUTHS[tag["language"]]
