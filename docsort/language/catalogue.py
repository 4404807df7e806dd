"""The languages that docsort names, with each OCR engine's code for them."""

from typing import NamedTuple

from docsort.types import OcrRoute, Script


class Language(NamedTuple):
    """`tag` is the BCP 47 code, and `name` the English name."""

    tag: str
    name: str
    script: Script
    route: OcrRoute


# Tag, name, and the codes of Tesseract 5, PaddleOCR 3.7 and EasyOCR 1.7. A dash stands for no model.
# Where EasyOCR lacks only the language, the codes are those of neighbours that have most of its letters.
# PaddleOCR's `ka` is Kannada, not Georgian, and its model for `vi` lacks most Vietnamese letters.
# EasyOCR lists `ta` and `sa` but cannot load them, and its model for `as` lacks ৰ and ৱ.
_TABLE = {
    Script.LATIN: """
        en English eng en en, de German deu de de, fr French fra fr fr, es Spanish spa es es,
        it Italian ita it it, pt Portuguese por pt pt, nl Dutch nld nl nl, sv Swedish swe sv sv,
        da Danish dan da da, no Norwegian nor no no, fi Finnish fin fi sv, pl Polish pol pl pl,
        cs Czech ces cs cs, sk Slovak slk sk sk, hu Hungarian hun hu hu, ro Romanian ron ro ro,
        hr Croatian hrv hr hr, sl Slovenian slv sl sl, tr Turkish tur tr tr, vi Vietnamese vie - vi,
        id Indonesian ind id id, et Estonian est et et, lv Latvian lav lv lv, lt Lithuanian lit lt lt,
        ca Catalan cat ca es+fr+it, la Latin lat la la, af Afrikaans afr af af, az Azerbaijani aze az az,
        cy Welsh cym cy cy, eu Basque eus eu es, ga Irish gle ga ga, is Icelandic isl is is,
        sq Albanian sqi sq sq, sw Swahili swa sw sw, gl Galician glg gl es, oc Occitan oci oc oc,
        co Corsican cos it it+fr, uz Uzbek uzb uz uz, ms Malay msa ms ms, bs Bosnian bos bs bs,
        sr-Latn Serbian srp_latn rs_latin rs_latin""",
    Script.CYRILLIC: """
        ru Russian rus ru ru, uk Ukrainian ukr uk uk, bg Bulgarian bul bg bg,
        sr Serbian srp rs_cyrillic rs_cyrillic, mk Macedonian mkd mk rs_cyrillic+tjk,
        be Belarusian bel be be, kk Kazakh kaz kk mn+be+tjk, mn Mongolian mon mn mn, tg Tajik tgk tg tjk,
        uz-Cyrl Uzbek uzb_cyrl tg be+tjk""",
    Script.ARABIC: """
        ar Arabic ara ar ar, fa Persian fas fa fa, ur Urdu urd ur ur, ug Uyghur uig ug ug, ps Pashto pus ps -""",
    Script.GREEK: "el Greek ell el -",
    Script.SIMPLIFIED: "zh-Hans Chinese chi_sim ch ch_sim",
    Script.TRADITIONAL: "zh-Hant Chinese chi_tra chinese_cht ch_tra",
    Script.JAPANESE: "ja Japanese jpn japan ja",
    Script.KOREAN: "ko Korean kor korean ko",
    Script.HEBREW: "he Hebrew heb - -, yi Yiddish yid - -",
    Script.DEVANAGARI: "hi Hindi hin hi hi, mr Marathi mar mr mr, ne Nepali nep ne ne, sa Sanskrit san sa hi",
    Script.THAI: "th Thai tha th th",
    Script.BENGALI: "bn Bengali ben - bn, as Assamese asm - -",
    Script.TAMIL: "ta Tamil tam ta -",
    Script.TELUGU: "te Telugu tel te te",
    Script.KANNADA: "kn Kannada kan ka kn",
    Script.MALAYALAM: "ml Malayalam mal - -",
    Script.GUJARATI: "gu Gujarati guj - -",
    Script.GURMUKHI: "pa Punjabi pan - -",
    Script.ODIA: "or Odia ori - -",
    Script.SINHALA: "si Sinhala sin - -",
    Script.KHMER: "km Khmer khm - -",
    Script.LAO: "lo Lao lao - -",
    Script.MYANMAR: "my Burmese mya - -",
    Script.TIBETAN: "bo Tibetan bod - -",
    Script.ETHIOPIC: "am Amharic amh - -, ti Tigrinya tir - -",
    Script.GEORGIAN: "ka Georgian kat - -",
    Script.ARMENIAN: "hy Armenian hye - -",
}
# RapidOCR has PaddleOCR's models and codes, but goes by the model's name where one serves these scripts.
_RAPIDOCR_MODELS = {Script.CYRILLIC: "cyrillic", Script.ARABIC: "arabic", Script.DEVANAGARI: "devanagari"}
_EAST_SLAVIC = ("ru", "uk", "be")


def _language(script: Script, row: str) -> Language:
    tag, name, tesseract, paddleocr, easyocr = row.split()
    rapidocr = "eslav" if tag in _EAST_SLAVIC else _RAPIDOCR_MODELS.get(script, paddleocr)
    route = OcrRoute(
        tesseract,
        None if paddleocr == "-" else paddleocr,
        None if easyocr == "-" else tuple(easyocr.split("+")),
        None if rapidocr == "-" else rapidocr,
    )
    return Language(tag, name, script, route)


_ALL = [_language(script, row) for script, rows in _TABLE.items() for row in rows.split(",")]
_BY_CODE = {
    code.lower(): language for language in _ALL for code in (language.tag, language.route.tesseract) if code
}
_FAMILIES = (("hr", "bs", "sr-Latn"), ("id", "ms"))
_SYNONYMS = {"nb": "no", "nn": "no", "zh-cn": "zh-hans", "zh-tw": "zh-hant", "zh-hk": "zh-hant"}

TOLD_BY_LETTERS = tuple(script for script, rows in _TABLE.items() if "," in rows)
"""The scripts with several languages, which are told apart by reading some of the text."""
RIGHT_TO_LEFT = (Script.ARABIC, Script.HEBREW)
REAL_SHARE = 0.05
"""Of a page's letters. A further language slows Tesseract and costs it some accuracy, so a stray line gets none."""
LANGUAGES = {language.tag: language for language in _ALL}
USUAL_LANGUAGE = {language.script: language for language in reversed(_ALL)}
"""The language whose models read a script when nothing more is known."""


def relatives(tag: str) -> tuple[str, ...]:
    """A language, with any that are spelt so like it that a page may not separate them."""
    return next((family for family in _FAMILIES if tag in family), (tag,))


def find_language(code: str) -> Language | None:
    """The language of a BCP 47 tag or a Tesseract model, such as `de`, `pt-BR`, `deu` or `jpn_vert`."""
    code = code.strip().lower().removesuffix("_vert")
    subtags = code.replace("_", "-").split("-")
    for spelling in (code, "-".join(subtags[:2]), subtags[0]):
        if found := _BY_CODE.get(_SYNONYMS.get(spelling, spelling)):
            return found
    return None
