"""The plugin, with the real OCRmyPDF and Tesseract."""

import os
import re
import subprocess
import sys
import unicodedata
from difflib import SequenceMatcher
from pathlib import Path

import ocrmypdf
import pypdfium2

from tests.drawing import draw_page, page_text

LINES = 6
OCRMYPDF = [sys.executable, "-m", "ocrmypdf", "--plugin", "docsort.ocrmypdf"]
QUICK = ["--jobs", "2", "--output-type", "pdf", "--optimize", "0"]


def page(language, **settings):
    return draw_page(language, lines=LINES, **settings)


def make_pdf(folder, pages):
    pages[0].save(folder / "in.pdf", save_all=True, append_images=pages[1:], resolution=200, quality=90)
    return folder / "in.pdf"


def ocr(folder, pages, *words, status=0, env=None):
    """The log, and the text of each page."""
    files = [make_pdf(folder, pages), folder / "out.pdf", "--sidecar", folder / "out.txt"]
    done = subprocess.run([*OCRMYPDF, *QUICK, *words, *files], capture_output=True, text=True, env=env)
    assert done.returncode == status, done.stderr
    return " ".join(done.stderr.split()), [] if status else (folder / "out.txt").read_text("utf8").split("\f")


def likeness(text, language):
    truth = "".join(page_text(language, LINES))
    said, truth = ("".join(unicodedata.normalize("NFKC", one).split()) for one in (text, truth))
    return SequenceMatcher(None, said, truth, autojunk=False).ratio()


def rotations(path):
    return [page.get_rotation() for page in pypdfium2.PdfDocument(path)]


def test_each_page_gets_its_language_and_a_sideways_one_is_turned(tmp_path):
    pages = [page("ko", turn=90), page("ja"), page("zh-Hans"), page("en"), page("ja", vertical=True)]
    log, texts = ocr(tmp_path, pages)
    for text, language in zip(texts, ("ko", "ja", "zh-Hans", "en", "ja"), strict=True):
        assert likeness(text, language) > 0.85, log
    assert rotations(tmp_path / "out.pdf") == [90, 0, 0, 0, 0]
    layer = pypdfium2.PdfDocument(tmp_path / "out.pdf")[3].get_textpage().get_text_range()
    assert likeness(layer, "en") > 0.9


def test_the_users_language_stays_for_latin_and_stands_in_for_a_missing_pack(tmp_path):
    listing = subprocess.run(["tesseract", "--list-langs"], capture_output=True, text=True).stdout
    installed, few = Path(re.search('"(.*)"', listing)[1]), tmp_path / "tessdata"
    few.mkdir()
    for name in ("configs", "deu.traineddata", "eng.traineddata"):
        (few / name).symlink_to(installed / name)
    environment = {**os.environ, "TESSDATA_PREFIX": str(few)}
    log, texts = ocr(tmp_path, [page("de"), page("zh-Hans")], "-l", "deu", env=environment)
    assert "Latn; using -l deu" in log
    assert re.search("[äöüß]", texts[0])
    assert "using -l deu, since Tesseract lacks chi_sim. Install tesseract-ocr-chi-sim" in log


def test_an_unsure_page_gets_the_users_language(tmp_path):
    scrap = draw_page("zh-Hans", lines=1, columns=2)
    log, _ = ocr(tmp_path, [scrap], "-l", "deu", "--docsort-min-confidence", "1")
    assert re.search(r"unsure .* using -l deu", log)


def test_a_bad_route_stops_the_run(tmp_path):
    log, _ = ocr(tmp_path, [page("en")], "--docsort-route", "German=deu", status=1)
    assert "'German' is not a script" in log


def test_the_python_call_that_paperless_makes(tmp_path):
    source = make_pdf(tmp_path, [page("de"), page("en", turn=180)])
    user_args = {
        "plugins": ["docsort.ocrmypdf"],
        "docsort_route": ["Latn=deu"],
        "docsort_keep_rotation": True,
    }
    usual = {"language": "eng", "use_threads": True, "jobs": 2, "output_type": "pdf", "progress_bar": False}
    ocrmypdf.ocr(
        source,
        tmp_path / "out.pdf",
        sidecar=tmp_path / "out.txt",
        pdf_renderer="sandwich",
        **usual,
        **user_args,
    )
    assert re.search("[äöüß]", (tmp_path / "out.txt").read_text("utf8"))
    assert rotations(tmp_path / "out.pdf") == [0, 0]


def test_the_route_prints_bare_for_tesseract(tmp_path):
    page("de").save(tmp_path / "page.png")
    classify = f"'{sys.executable}' -m docsort classify page.png --route Latn=deu --print ocr.tesseract"
    subprocess.run(f'tesseract page.png out -l "$({classify})"', shell=True, cwd=tmp_path, check=True)
    assert re.search("[äöüß]", (tmp_path / "out.txt").read_text("utf8"))
