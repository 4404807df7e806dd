from dataclasses import replace

import pytest

from docsort.language.catalogue import LANGUAGES
from docsort.routing import installed_models, parse_among, parse_languages, parse_route, route
from docsort.types import Direction, DocsortError, Label, OcrRoute, PageResult, Script, Status


def page(script, shares=None, *, vertical=False):
    host = Script(script)
    scripts = {Script(code): share for code, share in (shares or {script: 1.0}).items()}
    direction = Direction.VERTICAL if vertical else Direction.HORIZONTAL
    return PageResult("a.png", 1, Status.OK, host.label, host, 0.99, 0, direction, scripts)


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        (page("Kore", {"Kore": 0.86, "Latn": 0.14}), OcrRoute("kor+eng", "korean", ("ko", "en"), "korean")),
        (page("Kore", {"Latn": 0.6, "Kore": 0.4}), OcrRoute("kor+eng", "korean", ("ko", "en"), "korean")),
        (page("Kore", {"Kore": 0.99, "Latn": 0.01}), OcrRoute("kor", "korean", ("ko",), "korean")),
        (page("Kore", {"Kore": 0.7, "Hani": 0.3}), OcrRoute("kor+chi_tra", "korean", ("ko",), "korean")),
        (page("Jpan", vertical=True), OcrRoute("jpn_vert", "japan", ("ja",), "japan")),
        (page("Jpan", {"Jpan": 0.7, "Hant": 0.3}), OcrRoute("jpn", "japan", ("ja",), "japan")),
        (page("Hans", {"Hans": 0.7, "Hant": 0.3}), OcrRoute("chi_sim", "ch", ("ch_sim",), "ch")),
        (page("Hani", vertical=True), OcrRoute("chi_sim_vert+chi_tra_vert", "ch", ("ch_sim",), "ch")),
        (page("Latn"), OcrRoute("eng", "en", ("en",), "en")),
        (page("Latn", {"Latn": 0.9, "Hans": 0.1}), OcrRoute("eng+chi_sim", "ch", ("ch_sim", "en"), "ch")),
        (page("Latn", {"Latn": 0.9, "Hebr": 0.1}), OcrRoute("eng+heb", "en", ("en",), "en")),
        (page("Hebr"), OcrRoute("heb", None, None)),
        (page("Zzzz"), None),
        (PageResult("a.png", 1, Status.NO_TEXT), None),
        (PageResult("a.png", 1, Status.UNSURE, Label.EUROPEAN), OcrRoute("eng", "en", ("en",), "en")),
    ],
)
def test_route(result, expected):
    assert route(result) == expected


def test_an_override_holds_for_host_and_guest_and_follows_the_direction():
    overrides = dict(map(parse_route, ["latn = deu+eng", "Jpan=jpn+script/Japanese"]))
    assert route(page("Latn"), overrides).tesseract == "deu+eng"
    assert route(page("Kore", {"Kore": 0.8, "Latn": 0.2}), overrides).tesseract == "kor+deu+eng"
    assert route(page("Jpan", vertical=True), overrides).tesseract == "jpn_vert+script/Japanese"


@pytest.mark.parametrize("text", ["Latn", "Latn=", "Latn=deu+", "Latn=deu eng", "German=deu"])
def test_a_bad_override_is_refused_with_the_right_form(text):
    with pytest.raises(DocsortError, match="Latn"):
        parse_route(text)


def written_in(*languages, script="Latn", shares=None, fraktur=False):
    return replace(page(script, shares), languages=languages, fraktur=fraktur)


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        (written_in("de"), OcrRoute("deu", "de", ("de",), "de")),
        (written_in("en", "fr"), OcrRoute("eng+fra", "fr", ("en", "fr"), "fr")),
        (written_in("da", fraktur=True), OcrRoute("dan+frk", "da", ("da",), "da")),
        (written_in("fi"), OcrRoute("fin", "fi", ("sv",), "fi")),
        (
            written_in("sr", script="Cyrl", shares={"Cyrl": 0.8, "Latn": 0.2}),
            OcrRoute("srp+eng", "rs_cyrillic", ("rs_cyrillic", "en"), "cyrillic"),
        ),
        (
            written_in("de", "uk", shares={"Latn": 0.6, "Cyrl": 0.4}),
            OcrRoute("deu+ukr", "uk", ("uk", "en"), "eslav"),
        ),
        (written_in("vi"), OcrRoute("vie", None, ("vi",), None)),
        (written_in("mk", script="Cyrl"), OcrRoute("mkd", "mk", ("rs_cyrillic", "tjk"), "cyrillic")),
        (written_in("sr-Latn"), OcrRoute("srp_latn", "rs_latin", ("rs_latin",), "rs_latin")),
        (written_in("sa", "hi", script="Deva"), OcrRoute("san+hin", "sa", ("hi",), "devanagari")),
        (page("Taml"), OcrRoute("tam", "ta", None, "ta")),
        (page("Knda"), OcrRoute("kan", "ka", ("kn",), "ka")),
        (page("Geor"), OcrRoute("kat", None, None)),
    ],
)
def test_a_language_has_its_own_models(result, expected):
    assert route(result) == expected


def test_a_route_for_the_language_wins_over_one_for_the_script_and_that_over_the_language_found():
    overrides = dict(map(parse_route, ["Latn=script/Latin", "DE=deu+eng"]))
    assert route(written_in("de", fraktur=True), overrides).tesseract == "deu+eng"
    assert route(written_in("fr"), overrides).tesseract == "script/Latin"


@pytest.mark.parametrize(
    ("result", "installed", "chosen", "missing"),
    [
        (written_in("de", "fr"), "eng deu", "deu", "fra"),
        (written_in("pl"), "eng", "eng", "pol"),
        (written_in("de", fraktur=True), "deu deu_latf", "deu deu_latf", ""),
        (written_in("uk", script="Cyrl", shares={"Cyrl": 0.8, "Latn": 0.2}), "eng", "", "ukr"),
        (page("Jpan", vertical=True), "jpn", "jpn", "jpn_vert"),
    ],
)
def test_a_missing_model_falls_back_to_the_scripts(result, installed, chosen, missing):
    models = installed_models(result, {}, installed.split())
    assert (models.chosen, models.missing) == (tuple(chosen.split()), tuple(missing.split()))


@pytest.mark.parametrize(("given", "installed"), [("script/Latin", "Latin"), ("Latin", "script/Latin")])
def test_a_scripts_model_is_found_in_or_out_of_its_folder(given, installed):
    assert installed_models(page("Latn"), {"Latn": given}, [installed]) == ((installed,), ())


def test_a_route_for_unknown_scripts_leaves_the_named_ones_alone():
    assert route(page("Zzzz"), {"Zzzz": "syr"}).tesseract == "syr"
    assert route(page("Geor"), {"Zzzz": "syr"}).tesseract == "kat"


def test_rapidocr_has_a_model_for_each_of_its_settings():
    from rapidocr import OCRVersion
    from rapidocr.utils.model_resolver import list_supported_langs
    from rapidocr.utils.typings import TaskType

    known = {code for version in OCRVersion for code in list_supported_langs(TaskType.REC, version)}
    assert {language.route.rapidocr for language in LANGUAGES.values()} - known == {None}


def test_languages_go_by_tag_or_by_tesseracts_name():
    assert parse_languages("DE, fra+nb,pt_BR,zh") == {"de", "fr", "no", "pt", "zh-Hans", "zh-Hant"}
    assert parse_languages("sr,uzb") == {"sr", "sr-Latn", "uz"}
    assert parse_languages("sr-Latn-RS,uzb_cyrl") == {"sr-Latn", "uz-Cyrl"}
    assert parse_among("Korean,en") == {Label.KOREAN, "en"}
    with pytest.raises(DocsortError, match=r"'xx' is not a language.* de, el, en"):
        parse_languages("de,xx")
