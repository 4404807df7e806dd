import pytest

from docsort.routing import parse_route, route
from docsort.types import Direction, DocsortError, Label, OcrRoute, PageResult, Script, Status


def page(script, shares=None, *, vertical=False):
    host = Script(script)
    scripts = {Script(code): share for code, share in (shares or {script: 1.0}).items()}
    direction = Direction.VERTICAL if vertical else Direction.HORIZONTAL
    return PageResult("a.png", 1, Status.OK, host.label, host, 0.99, 0, direction, scripts)


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        (page("Kore", {"Kore": 0.86, "Latn": 0.14}), OcrRoute("kor+eng", "korean", ("ko", "en"))),
        (page("Kore", {"Latn": 0.6, "Kore": 0.4}), OcrRoute("kor+eng", "korean", ("ko", "en"))),
        (page("Kore", {"Kore": 0.99, "Latn": 0.01}), OcrRoute("kor", "korean", ("ko",))),
        (page("Kore", {"Kore": 0.7, "Hani": 0.3}), OcrRoute("kor+chi_tra", "korean", ("ko",))),
        (page("Jpan", vertical=True), OcrRoute("jpn_vert", "japan", ("ja",))),
        (page("Jpan", {"Jpan": 0.7, "Hant": 0.3}), OcrRoute("jpn", "japan", ("ja",))),
        (page("Hans", {"Hans": 0.7, "Hant": 0.3}), OcrRoute("chi_sim", "ch", ("ch_sim",))),
        (page("Hani", vertical=True), OcrRoute("chi_sim_vert+chi_tra_vert", "ch", ("ch_sim",))),
        (page("Latn"), OcrRoute("eng", "en", ("en",))),
        (page("Latn", {"Latn": 0.9, "Hans": 0.1}), OcrRoute("eng+chi_sim", "ch", ("ch_sim", "en"))),
        (page("Latn", {"Latn": 0.9, "Hebr": 0.1}), OcrRoute("eng+heb", "en", ("en",))),
        (page("Hebr"), OcrRoute("heb", None, None)),
        (page("Zzzz"), None),
        (PageResult("a.png", 1, Status.NO_TEXT), None),
        (PageResult("a.png", 1, Status.UNSURE, Label.EUROPEAN), OcrRoute("eng", "en", ("en",))),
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
