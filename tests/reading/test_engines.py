"""Every line reaches an engine that reads it, whatever the page around it is like."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageChops, ImageDraw, ImageFilter

import docsort
from docsort.engines.tesseract_models import install_advice, packages
from reports.measure.viewers import poppler
from tests.command import records, run
from tests.drawing import SENTENCES, draw_line, draw_page, font_for, page_text
from tests.pdfs import HEBREW, hebrew_page, only_models

SAMPLES = Path(__file__).parents[2] / "docs/samples"
ENGLISH = page_text("en", lines=5)


def read(image, **options):
    (result,) = docsort.read(image, **options)
    return result


def rows(result):
    return [line.text for line in result.lines]


def stacked(*parts):
    sheet, top = Image.new("L", (max(p.width for p in parts), sum(p.height for p in parts)), 255), 0
    for part in parts:
        sheet.paste(part, (0, top))
        top += part.height
    return sheet


def fake_tesseract(folder, script):
    """An environment whose Tesseract lists its real models, and runs a shell script in place of reading."""
    real = shutil.which("tesseract")
    (folder / "tesseract").write_text(
        f'#!/bin/sh\nreal={real}\n[ "$1" = --list-langs ] && exec $real "$@"\n{script}\n'
    )
    (folder / "tesseract").chmod(0o755)
    return {"PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}


def test_the_readmes_first_command_needs_no_tesseract(tmp_path):
    done = run("ocr", SAMPLES, tmp_path, env={"PATH": ""})
    assert done.returncode == 0
    languages = {
        "chinese-sideways": "zh-Hant",
        "chinese": "zh-Hans",
        "english": "en",
        "japanese-vertical": "ja",
        "korean": "ko",
    }
    for name, language in languages.items():
        found = "".join(poppler(tmp_path / f"{name}.pdf")[0].split())
        assert all("".join(sentence.split())[:8] in found for sentence in SENTENCES[language][:3]), name


def test_classify_imports_no_engine():
    program = f"import sys, docsort; docsort.classify({str(SAMPLES / 'chinese.png')!r}); print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "docsort.auto" in modules
    assert [
        name for name in modules if name.startswith(("rapidocr", "docsort.engines", "recognizer.line"))
    ] == []


@pytest.mark.parametrize(("language", "script"), [("zh-Hans", "Hans"), ("zh-Hant", "Hant"), ("ja", "Jpan")])
@pytest.mark.parametrize("vertical", [False, True])
def test_chinese_and_japanese_are_read(language, script, vertical):
    result = read(draw_page(language, lines=4, columns=18, vertical=vertical))
    letters = ["".join(filter(str.isalpha, row)) for row in page_text(language, lines=4, columns=18)]
    assert ["".join(filter(str.isalpha, row)) for row in rows(result)] == letters
    assert {(line.script, line.language, line.engine) for line in result.lines} == {
        (script, language, "rapidocr")
    }
    assert not result.doubtful


def test_each_line_of_a_page_in_four_scripts_gets_its_own_engine():
    korean, japanese = page_text("ko", lines=2), page_text("ja", lines=2)
    parts = draw_page("en", lines=5), draw_page("ko", lines=2), draw_page("ja", lines=2), hebrew_page()
    result = read(stacked(*parts))
    assert rows(result) == [*ENGLISH, *korean, *japanese, *HEBREW]
    assert [line.engine for line in result.lines[5:]] == ["docsort-korean"] * 2 + ["rapidocr"] * 2 + [
        "tesseract"
    ] * 4
    assert [line.language for line in result.lines] == ["en"] * 5 + ["ko"] * 2 + ["ja"] * 2 + ["he"] * 4


@pytest.mark.parametrize("language", ["ru", "el", "he", "ja"])
def test_an_address_in_latin_letters_is_kept_within_another_script(language):
    if language == "he":
        page, text = hebrew_page(), f"{HEBREW[1][::-1][-16:]} help@example.org {HEBREW[0][::-1][-16:]}"
    else:
        first, second = page_text(language, lines=2, columns=9)
        page, text = draw_page(language, lines=4), f"{first} help@example.org {second}"
    result = read(stacked(page, draw_line(text, "ja" if language == "ja" else "en")))
    assert "help@example.org" in result.lines[-1].text
    assert result.lines[-1].script == result.script


def shadowed(page):
    shade = np.interp(np.arange(page.width) / page.width, (0.45, 0.55), (0.95, 0.4))
    return Image.fromarray((np.asarray(page) * shade).astype(np.uint8))


def highlighted(page):
    marker = Image.new("RGB", page.size, "white")
    ImageDraw.Draw(marker).rounded_rectangle([200, 122, page.width - 50, 168], 10, (255, 90, 170))
    return ImageChops.multiply(page.convert("RGB"), marker)


def watermarked(page):
    mark = Image.new("L", page.size, 255)
    ImageDraw.Draw(mark).text(
        (page.width / 2, page.height / 2), "DRAFT", 170, font_for("en", 190), "mm", stroke_width=5
    )
    return ImageChops.multiply(page, mark.rotate(20, fillcolor=255))


def red_on_green(page):
    """Both colours are the same grey."""
    return Image.composite(
        Image.new("RGB", page.size, (0, 130, 0)), Image.new("RGB", page.size, (255, 0, 0)), page
    )


def on_a_long_strip(page):
    return stacked(Image.new("L", (1, 33_000), 255), page)


@pytest.mark.parametrize("spoil", [shadowed, highlighted, watermarked, red_on_green, on_a_long_strip])
def test_a_spoilt_page_loses_no_word(spoil):
    assert rows(read(spoil(draw_page("en", lines=5)))) == ENGLISH


@pytest.mark.parametrize("spoil", [shadowed, highlighted, watermarked])
def test_tesseract_gets_its_lines_without_what_spoils_them(spoil):
    assert rows(read(spoil(hebrew_page()))) == HEBREW


def test_text_that_differs_in_hue_alone_is_no_blank_page():
    assert docsort.classify(red_on_green(draw_page("en")))[0].script == "Latn"


@settings(max_examples=6)
@given(st.sampled_from(["en", "ko", "zh-Hans"]), st.floats(-8, 8), st.sampled_from([0, 90, 180, 270]))
def test_the_text_does_not_depend_on_how_the_page_lies(language, skew, turn):
    straight = read(draw_page(language, lines=4, columns=16)).text
    assert read(draw_page(language, lines=4, columns=16, skew=skew, turn=turn)).text == straight


@pytest.mark.parametrize(
    ("language", "turn"), [("en", 180), ("en", 90), ("de", 270), ("ko", 180), ("ko", 270)]
)
def test_a_block_that_is_turned_on_its_page_is_read_in_its_own_order(language, turn):
    block = draw_page(language, lines=3, columns=18, seed=5, turn=turn)
    result = read(stacked(draw_page(language, lines=6), block))
    assert result.rotate == 0
    assert rows(result) == page_text(language, lines=6) + page_text(language, lines=3, columns=18, seed=5)
    assert [round(line.angle / 90) % 4 * 90 for line in result.lines] == [0] * 6 + [turn] * 3


def test_a_headline_across_vertical_writing_is_read():
    result = read(
        stacked(
            draw_line("図書館だより秋の特別号", "ja", 44), draw_page("ja", lines=8, columns=14, vertical=True)
        )
    )
    assert result.lines[0].text == "図書館だより秋の特別号"
    assert [line.direction for line in result.lines] == ["horizontal"] + ["vertical"] * 8


def test_a_page_that_reads_badly_is_doubtful():
    assert read(draw_page("en", lines=6, size=16).filter(ImageFilter.GaussianBlur(2.2))).doubtful


def test_a_route_gives_its_lines_to_tesseract():
    result = read(stacked(draw_page("de", lines=4), draw_page("ko", lines=2)), routes={"de": "deu"})
    assert [line.engine for line in result.lines] == ["tesseract"] * 4 + ["docsort-korean"] * 2
    assert rows(result)[:4] == page_text("de", lines=4)


def test_a_line_without_an_engine_is_reported_and_a_model_installed_later_is_seen(tmp_path, monkeypatch):
    page = stacked(draw_page("en", lines=5), hebrew_page())
    with monkeypatch.context() as patch:
        patch.setenv("TESSDATA_PREFIX", only_models(tmp_path / "few", "eng")["TESSDATA_PREFIX"])
        result = read(page)
    assert [(line.script, line.text) for line in result.lines[5:]] == [("Hebr", None)] * 4
    assert (rows(result)[:5], result.missing, result.doubtful) == (ENGLISH, ("heb",), False)
    assert rows(read(page))[5:] == HEBREW


def test_tesseract_is_started_once_for_a_page(tmp_path):
    hebrew_page().save(tmp_path / "a.png")
    env = fake_tesseract(tmp_path, f'echo started >> {tmp_path}/starts; exec $real "$@"')
    assert run("read", tmp_path / "a.png", env=env).stdout.decode().split() == " ".join(HEBREW).split()
    assert (tmp_path / "starts").read_text() == "started\n"


@pytest.mark.parametrize(
    ("ending", "said"),
    [("kill -SEGV $$", "crashed (Segmentation fault)"), ("exit 3", "failed (exit status 3)")],
)
def test_a_failure_of_tesseract_is_not_reported_as_its_chatter(tmp_path, ending, said):
    hebrew_page().save(tmp_path / "a.png")
    env = fake_tesseract(tmp_path, f"echo Estimating resolution as 200 >&2; {ending}")
    (record,) = records(run("ocr", tmp_path / "a.png", tmp_path / "a.pdf", env=env).stdout)
    assert record["status"] == "incomplete"
    assert said in record["reason"]


def test_tesseract_is_found_where_its_windows_installer_puts_it(tmp_path):
    hebrew_page().save(tmp_path / "a.png")
    (tmp_path / "Tesseract-OCR").mkdir()
    (tmp_path / "Tesseract-OCR/tesseract").symlink_to(shutil.which("tesseract"))
    done = run("read", tmp_path / "a.png", env={"PATH": "", "ProgramFiles": str(tmp_path)})
    assert done.stdout.decode().split() == " ".join(HEBREW).split()


@pytest.mark.parametrize(
    ("model", "ending"),
    [
        ("tesseract", ""),
        ("chi_sim_vert", "-chi-sim-vert"),
        ("deu_latf", "-frk"),
        ("Latin", "-script-latn"),
        ("script/Myanmar", "-script-mymr"),
        ("script/Syriac", "-script-syrc"),
        ("Hangul_vert", "-script-hang-vert"),
    ],
)
def test_packages_have_debians_names(model, ending):
    assert packages([model]) == [f"tesseract-ocr{ending}"]


@pytest.mark.parametrize(
    ("platform", "said"),
    [
        ("linux", "apt install tesseract-ocr tesseract-ocr-srp-latn"),
        ("darwin", "brew install"),
        ("win32", "for srp_latn"),
    ],
)
def test_each_system_is_told_its_own_way_to_install(platform, said):
    assert said in install_advice(packages(["tesseract", "srp_latn"]), platform)
