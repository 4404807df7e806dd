"""The plugin, with the real OCRmyPDF and Tesseract. Searches are made in the PDF itself."""

import os
import re
import subprocess
import sys

import ocrmypdf
import pikepdf
import pytest

from docsort.ocrmypdf.options import routes_for
from reports.measure.viewers import VIEWERS, pdfium, poppler
from tests.command import run
from tests.drawing import draw_page, page_text
from tests.pdfs import (
    annotate,
    difference,
    hebrew_page,
    ink_under_words,
    only_models,
    phrases_found,
    print_text,
    scanned_pdf,
    shown,
    word_boxes,
)

LINES = 5
KOREAN = page_text("ko", LINES)
OCRMYPDF = [sys.executable, "-m", "ocrmypdf", "--plugin", "docsort.ocrmypdf"]
QUICK = ["--jobs", "1", "--output-type", "pdf", "--optimize", "0"]
# What paperless-ngx passes with its default settings, less `skip_text`, which OCRmyPDF refuses together with
# PDF/A on the Ghostscript of Debian 12.
PAPERLESS = {
    "use_threads": True,
    "jobs": 2,
    "language": "eng",
    "output_type": "pdfa",
    "progress_bar": False,
    "color_conversion_strategy": "RGB",
    "clean": True,
    "deskew": True,
    "rotate_pages": True,
    "rotate_pages_threshold": 12.0,
}


@pytest.fixture(autouse=True)
def one_thread(monkeypatch):
    """Tesseract's threads spin while they wait for a busy core."""
    monkeypatch.setenv("OMP_THREAD_LIMIT", "1")


def page(language="ko", **settings):
    return draw_page(language, lines=LINES, **settings)


def ocr(folder, pdf, *words, status=0, env=None):
    """The log, and the sidecar's text for each page. The PDF is `folder / "out.pdf"`."""
    pdf.save(folder / "in.pdf")
    files = [folder / "in.pdf", folder / "out.pdf", "--sidecar", folder / "out.txt"]
    command, env = [*OCRMYPDF, *QUICK, *words, *files], os.environ | (env or {})
    done = subprocess.run(command, capture_output=True, text=True, env=env, timeout=300)
    assert done.returncode == status, done.stderr
    return " ".join(done.stderr.split()), [] if status else (folder / "out.txt").read_text("utf8").split("\f")


def call(folder, pdf, **settings):
    pdf.save(folder / "in.pdf")
    usual = {"output_type": "pdf", "optimize": 0, "progress_bar": False, "plugins": ["docsort.ocrmypdf"]}
    ocrmypdf.ocr(folder / "in.pdf", folder / "out.pdf", sidecar=folder / "out.txt", **usual | settings)
    return folder / "out.pdf"


def test_each_page_gets_its_language_and_a_sideways_one_is_turned(tmp_path):
    languages = "ko", "zh-Hans", "en", "ja"
    pages = [page(turn=90), page("zh-Hans"), page("en", turn=270), page("ja", vertical=True)]
    options = "--rotate-pages-threshold", "10", "--output-type", "pdfa"
    log, sidecar = ocr(tmp_path, scanned_pdf(*pages), *options)
    assert "docsort: ko, read by" in log
    for texts in (sidecar, *(viewer(tmp_path / "out.pdf") for viewer in VIEWERS.values())):
        for text, language in zip(texts, languages, strict=True):
            assert phrases_found(text, page_text(language, LINES)) > 0.8
    for number, language in ((1, "ko"), (3, "en")):
        assert difference(shown(tmp_path / "out.pdf", number), page(language)) < 3
        assert ink_under_words(tmp_path / "out.pdf", number)[0] > 0.9
    with pikepdf.open(tmp_path / "out.pdf") as pdf:
        assert pdf.open_metadata().pdfa_status == "2B"


def test_the_plugin_gives_the_text_of_docsort_ocr_and_needs_no_pack_for_it(tmp_path):
    env = only_models(tmp_path / "few", "eng", "configs")
    log, texts = ocr(tmp_path, scanned_pdf(page("de"), page("fr"), hebrew_page()), "-l", "deu+fra", env=env)
    assert "not read, since Tesseract lacks heb; run `sudo apt install tesseract-ocr-heb`" in log
    run("ocr", tmp_path / "in.pdf", tmp_path / "own.pdf", "--languages", "de,fr,he", env=env)
    assert [text.split() for text in texts] == [text.split() for text in pdfium(tmp_path / "own.pdf")]
    assert re.search("[äöüß]", texts[0])
    assert re.search("[éèà]", texts[1])


@pytest.mark.parametrize(
    ("listed", "expected"),
    [
        ("deu+fra+ukr+jpn_vert", {}),
        ("fra+frm", {"Latn": "fra+frm"}),
        ("eng+script/Myanmar+kat_old+kor_best", {"Mymr": "script/Myanmar", "Geor": "kat_old"}),
    ],
)
def test_a_script_goes_to_tesseract_for_a_model_that_docsort_would_not_choose(listed, expected):
    assert routes_for(listed.split("+")) == expected


def test_a_model_of_no_known_script_is_tried_on_all_but_korean():
    routes = routes_for(["deu", "mine"])
    assert (routes["Latn"], routes["Hebr"], "Kore" in routes) == ("deu+mine", "mine+heb", False)


@pytest.mark.parametrize(("rotation", "turn", "settings"), [(180, 0, {}), (90, 270, {"force_ocr": True})])
def test_a_wrong_rotate_is_mended_for_page_and_text_alike(tmp_path, rotation, turn, settings):
    pdf = scanned_pdf(page(turn=turn))
    pdf.pages[0].Rotate = rotation
    path = call(tmp_path, pdf, **settings)
    assert difference(shown(path), page()) < difference(shown(path), page(turn=180)) / 2
    [(first, box), *_] = word_boxes(path)
    assert (first, max(box[:2]) < 40) == (KOREAN[0].split()[0], True)
    with pikepdf.open(path) as after:
        assert after.Root.Lang == "ko"


def test_a_crooked_page_can_be_searched_and_its_comment_stays_out(tmp_path):
    pdf = scanned_pdf(page("en", skew=4))
    annotate(pdf, "FreeText", (150, 2, 300, 18), "BT /F 12 Tf 152 6 Td (Private remark) Tj ET")
    path = call(tmp_path, pdf)
    assert phrases_found(poppler(path)[0], page_text("en", LINES)) > 0.9
    assert "Private" not in pdfium(path)[0]


def test_korean_can_be_left_to_tesseract_and_keeps_its_spaces(tmp_path, caplog):
    caplog.set_level("INFO", "ocrmypdf.docsort")
    path = call(tmp_path, scanned_pdf(page()), docsort_korean="tesseract")
    assert "ko, read by tesseract" in caplog.text
    assert phrases_found(poppler(path)[0], KOREAN) > 0.6  # Tesseract misreads a few words.


@pytest.mark.parametrize("mode", ["redo_ocr", "force_ocr"])
def test_an_old_text_layer_is_replaced(tmp_path, mode):
    pdf = scanned_pdf(page())
    print_text(pdf, pdf.pages[0], "earlier reading", mode=3)
    [text] = pdfium(call(tmp_path, pdf, **{mode: True}))
    assert "earlier" not in text
    assert phrases_found(text, KOREAN) > 0.9


def test_ocrmypdfs_own_renderer_can_still_be_chosen(tmp_path):
    path = call(tmp_path, scanned_pdf(page("en")), pdf_renderer="fpdf2")
    assert phrases_found(poppler(path)[0], page_text("en", LINES)) > 0.9
    assert ink_under_words(path)[0] > 0.8


@pytest.mark.parametrize("keep", [False, True])
def test_the_python_call_that_paperless_makes(tmp_path, keep):
    user_args = {"docsort_route": ["Latn=deu"], "docsort_keep_rotation": keep}
    path = call(tmp_path, scanned_pdf(page(skew=3), page("de", turn=180)), **PAPERLESS, **user_args)
    for korean, german in (poppler(path), (tmp_path / "out.txt").read_text("utf8").split("\f")):
        assert phrases_found(korean, KOREAN) > 0.9
        assert phrases_found(german, page_text("de", LINES)) > 0.9
    assert ink_under_words(path)[0] > 0.9
    upright, as_scanned = (difference(shown(path, 2), page("de", turn=turn)) for turn in (0, 180))
    assert (as_scanned < upright) == keep


def test_a_bad_route_stops_the_run(tmp_path):
    with pytest.raises(ocrmypdf.BadArgsError, match="'Germanic' is neither a script nor a language"):
        call(tmp_path, scanned_pdf(page("en")), docsort_route=["Germanic=deu"])


def test_the_route_prints_bare_for_tesseract(tmp_path):
    page("de").save(tmp_path / "page.png")
    classify = f"'{sys.executable}' -m docsort classify page.png --route Latn=deu --print ocr.tesseract"
    subprocess.run(
        f'tesseract page.png out -l "$({classify})"', shell=True, cwd=tmp_path, check=True, timeout=300
    )
    assert re.search("[äöüß]", (tmp_path / "out.txt").read_text("utf8"))
