import json
import re

import pytest
from click.testing import CliRunner
from PIL import Image, ImageDraw

from docsort.cli import cli
from docsort.reporting.files import sealed
from recognizer.engines import IMAGE_EXPLAINERS, INK_ENGINES
from recognizer.pen.templates import write
from tests.drawing import draw_line, draw_page, font_for, page_text


@pytest.fixture
def explain(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words, output="why.html"):
        return CliRunner().invoke(cli, ["explain", *words, "--output", output], catch_exceptions=False)

    return run


def test_a_chosen_page_is_shown_at_every_stage_in_a_browser(explain, tmp_path, visit):
    name = "<b onclick=x> scan.tif"
    draw_page("en").save(name, save_all=True, append_images=[draw_page("ko")])
    assert explain(name, "--page", "2").exit_code == 0
    page = visit(tmp_path / "why.html")
    page.set_viewport_size({"width": 380, "height": 700})
    assert name in page.inner_text("h1")
    assert page.locator(".answer strong").all_inner_texts() == ["Korean"]
    assert set(page.locator(".pieces td:nth-child(3)").all_inner_texts()) in ({"Kore"}, {"Korean"})
    assert not page.locator(".unit").first.is_visible()
    page.get_by_text("the classic method says korean").click()
    counts = {part: page.locator(part).count() for part in (".unit", ".centre", ".point", ".lines tbody tr")}
    assert counts == {".unit": 4, ".centre": 24, ".point": 2, ".lines tbody tr": 12}
    assert min(page.locator("rect.circle").count(), page.locator("rect.vertical").count()) > 10
    assert "도서관은" in page.inner_text(".lines tbody tr")
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    assert page.evaluate("[...document.images].every(image => image.src.startsWith('data:'))")


def test_the_cells_of_a_sideways_table_are_drawn_on_the_upright_page(explain, tmp_path, visit):
    texts = [["구분", "장소", "인원"], ["오전반", "체육관", "스무 명"], ["오후반", "수영장", "열다섯 명"]]
    sheet = Image.new("L", (1000, 900), 255)
    sheet.paste(draw_page("ko", lines=3), (0, 450))
    draw = ImageDraw.Draw(sheet)
    for row, cells in enumerate(texts):
        for column, text in enumerate(cells):
            left, top = 70 + 250 * column, 100 + 90 * row
            draw.rectangle((left, top, left + 250, top + 90), outline=0, width=2)
            draw.text((left + 30, top + 45), text, font=font_for("ko"), fill=0, anchor="lm")
    sheet.rotate(90, expand=True).save("table.png")
    assert explain("table.png").exit_code == 0
    page = visit(tmp_path / "why.html")
    assert [row.locator("td").all_inner_texts() for row in page.locator("#block-1 tr").all()] == texts
    corners = page.locator("rect.cell").evaluate_all(
        "all => all.map(cell => [cell.getBBox().x, cell.getBBox().y])"
    )
    drawn = [(70 + 250 * column, 100 + 90 * row) for row in range(3) for column in range(3)]
    assert corners == [pytest.approx(corner, abs=12) for corner in drawn]
    assert page.locator(".overlay .paragraph").count() >= 1


def test_the_letters_and_the_likeliest_languages_are_shown(explain, tmp_path):
    draw_page("de", turn=180).save("de.png")
    assert explain("de.png").exit_code == 0
    html = (tmp_path / "why.html").read_text("utf8")
    assert html.index("<strong>German</strong>") < html.index("German (de)") < html.index("classic")
    words = " ".join(re.findall('<td dir="auto">(.*?)</td>', html)).split()
    assert sum(len(word) > 3 and word in " ".join(page_text("de")).lower() for word in words) >= 5


@pytest.mark.parametrize("size", [(1, 1), (400, 300)])
def test_a_blank_page_is_explained_too(explain, tmp_path, visit, size):
    Image.new("L", size, 255).save("blank.png")
    assert explain("blank.png").exit_code == 0
    page = visit(tmp_path / "why.html")
    assert page.inner_text(".answer strong") == "No text"
    assert page.get_by_alt_text("The scan").evaluate("image => image.naturalWidth") == size[0]


def test_an_unsure_page_gets_the_reason_and_the_threshold(explain, tmp_path, visit):
    draw_page("ko", lines=3).save("ko.png")
    assert explain("ko.png", "--among", "chinese,european", "--min-confidence", "0.95").exit_code == 0
    page = visit(tmp_path / "why.html")
    assert "none of the given labels" in page.inner_text(".doubt")
    assert "An answer is sure from 0.95" in page.inner_text(".doubt")
    assert set(page.locator(".doubt th").all_inner_texts()) == {"Chinese", "European"}


@pytest.mark.parametrize("engine", IMAGE_EXPLAINERS)
def test_each_image_engine_draws_what_it_saw(explain, tmp_path, engine):
    draw_line("가", size=96).save("ga.png")
    assert explain("ga.png", "--engine", engine).exit_code == 0
    html = (tmp_path / "why.html").read_text("utf8")
    assert "<svg" in html
    assert ("<strong>가</strong>" in html) == (engine != "shapes")


@pytest.mark.parametrize("engine", INK_ENGINES)
def test_each_ink_engine_draws_the_chosen_line(explain, tmp_path, engine):
    lines = (json.dumps({"strokes": [stroke.tolist() for stroke in write(text)]}) for text in "가눈")
    (tmp_path / "ink.jsonl").write_text("\n".join(lines))
    assert explain("ink.jsonl", "--engine", engine, "--page", "2").exit_code == 0
    html = (tmp_path / "why.html").read_text("utf8")
    assert "<svg" in html
    assert "<strong>눈</strong>" in html


@pytest.mark.parametrize(
    ("words", "output", "status", "message"),
    [
        (["missing.png"], "why.html", 1, "missing.png"),
        (["ga.png", "--page", "2"], "why.html", 1, "page"),
        (["bad.jsonl"], "why.html", 1, "line 1: from here on the file is not JSON"),
        (["bad.jsonl", "--page", "5"], "why.html", 1, "no strokes in line 5"),
        (["ga.png", "--engine", "substrokes"], "why.html", 2, "does not take an image"),
        (["bad.jsonl", "--engine", "graph"], "why.html", 2, "does not take pen strokes"),
        (["ga.png", "--model", "bad.jsonl"], "why.html", 2, "not a usable model"),
        (["ga.png"], "ga.png", 2, "overwritten"),
        (["ga.png"], "notes.html", 2, "overwritten"),
        (["ga.png"], "no/why.html", 2, "no such folder"),
    ],
)
def test_bad_input_is_explained_and_changes_no_file(explain, tmp_path, words, output, status, message):
    draw_line("가").save("ga.png")
    (tmp_path / "bad.jsonl").write_text("{")
    (tmp_path / "why.html").write_bytes(sealed("<!doctype html>earlier"))
    (tmp_path / "notes.html").write_text("<!doctype html>mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = explain(*words, output=output)
    assert (done.exit_code, message in done.stderr) == (status, True), done.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_its_own_page_is_replaced_until_someone_changes_it(explain, tmp_path):
    Image.new("L", (40, 40), 255).save("blank.png")
    assert [explain("blank.png").exit_code for _ in range(2)] == [0, 0]
    noted = (tmp_path / "why.html").read_bytes().replace(b"<h1>", b"<h1>Note: ")
    (tmp_path / "why.html").write_bytes(noted)
    assert explain("blank.png").exit_code == 2
    assert (tmp_path / "why.html").read_bytes() == noted
