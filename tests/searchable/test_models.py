"""Which of the user's Tesseract models a page gets."""

import pytest

from docsort.searchable.models import choose_models
from docsort.searchable.tesseract import packages
from docsort.types import Direction, PageResult, Script, Status

INSTALLED = {"eng", "deu", "fra", "rus", "jpn", "jpn_vert", "script/Hangul", "script/Hangul_vert"}


@pytest.mark.parametrize(
    ("listed", "script", "languages", "vertical", "expected"),
    [
        ("deu+fra", "Latn", ["fr"], False, "fra"),
        ("deu+fra", "Latn", ["de", "fr"], False, "deu+fra"),
        ("deu+fra", "Latn", [], False, "deu+fra"),
        ("deu+fra", "Cyrl", ["uk"], False, "rus"),
        ("deu+ukr", "Cyrl", [], False, "ukr"),
        ("spa+glg", "Latn", ["es"], False, "spa+glg"),
        ("", "Latn", ["de"], False, "deu"),
        ("", "Latn", ["pl"], False, "eng"),
        ("", "Thai", [], False, ""),
        ("eng+script/Myanmar+kat_old+kor_best", "Latn", ["en"], False, "eng"),
        ("script/Myanmar+kat_old+kor_best", "Latn", [], False, "eng"),
        ("eng+script/Myanmar", "Mymr", [], False, "script/Myanmar"),
        ("eng+kat_old", "Geor", [], False, "kat_old"),
        ("eng+kor_best", "Kore", [], False, "kor_best"),
        ("uzb+uzb_cyrl+srp_latn", "Cyrl", [], False, "uzb_cyrl"),
        ("eng+syr", "Beng", [], False, ""),
        ("eng+script/Hangul_vert", "Kore", [], True, "script/Hangul_vert"),
        ("eng+script/Hangul_vert", "Kore", [], False, "script/Hangul"),
        ("jpn+jpn_vert", "Jpan", [], False, "jpn"),
        ("deu+mine", "Latn", ["de"], False, "deu+mine"),
        ("mine", "Jpan", [], True, "mine+jpn_vert"),
    ],
)
def test_a_page_gets_the_listed_models_that_fit_it(listed, script, languages, vertical, expected):
    models, script = listed.split("+") if listed else [], Script(script)
    direction = Direction.VERTICAL if vertical else Direction.HORIZONTAL
    page = PageResult(
        "a", 1, Status.OK, script.label, script, direction=direction, languages=tuple(languages)
    )
    assert "+".join(choose_models(page, models, {}, INSTALLED | set(models)).chosen) == expected


def test_a_route_wins_over_the_list():
    page = PageResult("a", 1, Status.OK, Script.LATIN.label, Script.LATIN, languages=("de",))
    assert choose_models(page, ["deu", "fra"], {Script.LATIN: "eng"}, INSTALLED).chosen == ("eng",)
    assert choose_models(page, ["deu", "fra"], {"de": "deu+eng"}, INSTALLED).chosen == ("deu", "eng")


def test_packages_have_debians_names():
    names = packages(["tesseract", "chi_sim_vert", "script/Myanmar", "Hangul_vert"])
    endings = ["", "-chi-sim-vert", "-script-hang-vert", "-script-mymr"]
    assert names == [f"tesseract-ocr{ending}" for ending in endings]
