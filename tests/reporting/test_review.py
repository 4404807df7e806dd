"""Reviewing and correcting pages in Chromium, from the report to the label file."""

import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from docsort.batch.runner import Batch
from docsort.labels.corrections import load_corrections
from docsort.reporting import pictures
from docsort.reporting.inventory import write_inventory
from docsort.reporting.wording import writing
from docsort.types import Correction
from tests.drawing import draw_page
from tests.reporting.reports import ODD_NAME, answer, truth

NAMES = "a.png", 'b, "c".png', ODD_NAME, "한글.png"


@pytest.fixture
def report(tmp_path, monkeypatch):
    """Writes an inventory that lists these scans in this order, each taken for Slovak."""
    monkeypatch.chdir(tmp_path)

    def write(names=NAMES, corrections=None, turn=0):
        marked = draw_page("de", lines=6, columns=12).copy()
        marked.paste(0, (0, 0, 120, 120))  # The top left corner of the upright page.
        for name in names:
            if not Path(name).exists():
                marked.rotate(turn, expand=True).save(name)
        answers = [answer("sk", name, 0.9 + at / 10_000, rotate=turn) for at, name in enumerate(names)]
        return write_inventory(answers, tmp_path / "report", Batch(), corrections)

    return write


def downloaded(page, names=NAMES):
    with page.expect_download() as saved:
        page.click("#download")
    found, unmatched = load_corrections(
        saved.value.path(), {Path(n).absolute(): Path(n).absolute() for n in names}
    )
    assert unmatched == []
    return {scan.name: pages[1] for scan, pages in found.items()}


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def label(page, typed):
    press(page, "l")
    page.keyboard.type(typed)
    press(page, "Enter")


def dark_corner(part):
    """Where the mark is in the picture as the browser draws it."""
    part.locator("img").evaluate("image => image.decode()")
    pixels = np.asarray(Image.open(io.BytesIO(part.screenshot())).convert("L").resize((12, 12), Image.BOX))
    row, column = np.unravel_index(pixels.argmin(), pixels.shape)
    return ("top" if row < 6 else "bottom"), ("left" if column < 6 else "right")


def test_corrections_by_keyboard_survive_a_reload_and_come_back_as_labels(report, visit):
    page = visit(report())
    page.locator(".page").first.focus()
    label(page, "cz")
    press(page, "r", "ArrowRight", "Space", "Shift+ArrowRight")
    label(page, "cyril")
    press(page, "End", "a", "Shift+R", "Control+z")
    page.reload()
    assert page.locator(".correction").first.inner_text() == "✓ Czech, turn of 90°"
    expected = [truth("cs", rotate=90), truth("Cyrl"), truth("Cyrl"), truth("sk")]
    assert downloaded(page) == dict(zip(NAMES, expected, strict=True))

    page.locator(".page").first.focus()
    press(page, "Delete")
    assert set(downloaded(page)) == set(NAMES[1:])


def test_a_count_filters_the_pages_and_all_of_them_are_labelled_at_once(report, visit):
    page = visit(report())
    page.click("[data-opens=turned]")
    expect(page.locator(".page")).to_have_count(0)
    press(page, "l", "r", "Enter")
    page.get_by_role("button", name="Slovak 4").click()
    page.fill("#search", "한")
    page.check("#tick-all")
    page.get_by_role("button", name="Language or script").click()
    page.get_by_role("option", name="No text").click()
    assert downloaded(page) == {"한글.png": Correction(no_text=True)}


def test_every_choice_means_in_the_label_file_what_it_says(report, visit):
    page = visit(report())
    page.get_by_role("button", name="Language or script").click()
    offered = page.locator("#choices li").evaluate_all("all => all.map(option => option.firstChild.data)")
    assert len(set(offered)) == len(offered) > 70
    choices = page.evaluate("JSON.parse(gallery.textContent).choices")
    rows = (f"a.png,{number},{cells}" for number, cells in enumerate(choices, 1))
    Path("all.csv").write_text("\n".join(["file,page,label,script,language", *rows]))
    scan = Path("a.png").absolute()
    read = load_corrections(Path("all.csv"), {scan: scan})[0][scan].values()
    meant = {
        writing(one.label, one.script, "other" if one.language == "und" else one.language) for one in read
    }
    assert set(offered) - meant == {"Chinese, either form"}  # As a label, that is just `chinese`.


def test_the_next_label_file_keeps_the_earlier_labels(report, visit):
    page = visit(report(corrections=lambda path, _page: truth("cs") if path == NAMES[3] else None))
    assert page.locator(".given").all_inner_texts() == ["Labelled: Czech"]
    page.get_by_role("button", name="Turn left").click()
    assert downloaded(page) == {"a.png": Correction(rotate=270), NAMES[3]: truth("cs")}


def test_a_new_scan_under_an_old_name_inherits_no_correction(report, visit):
    visit(report()).get_by_role("button", name="Accept").click()
    assert visit(report()).locator(".correction").count() == 1
    draw_page("ko", lines=2).save("a.png")
    assert visit(report()).locator(".correction").count() == 0


@pytest.mark.parametrize("turn", [90, 180])
def test_a_page_is_shown_upright_and_enlarged_to_its_own_pixels(report, visit, turn):
    page = visit(report(["a.tif"], turn=turn))
    assert dark_corner(page.locator(".page .sheet")) == ("top", "left")
    page.click(".pictures")
    sheet = page.locator("#stage .sheet")
    assert dark_corner(sheet) == ("top", "left")
    press(page, "r")
    assert dark_corner(sheet) == ("top", "right")
    fitted = sheet.bounding_box()["width"]
    sheet.click()
    assert sheet.bounding_box()["width"] >= max(1.9 * fitted, min(Image.open("a.tif").size))
    press(page, "Escape")
    expect(page.locator(".page")).to_be_focused()


def test_pages_beyond_the_budget_are_shown_from_their_file_or_by_an_excerpt(report, visit, monkeypatch):
    monkeypatch.setattr(pictures, "BUDGET", 0)
    written = report(["a.png", "b.tif"], turn=270)
    assert written.stat().st_size < 80_000
    page = visit(written)
    assert [dark_corner(sheet) for sheet in page.locator(".page .sheet").all()] == [("top", "left")] * 2
    page.locator(".pictures").last.click()
    expect(page.locator("#viewer-note")).to_contain_text("only a piece")


def test_a_scan_that_is_damaged_after_its_answer_gets_a_card_without_a_picture(report, visit):
    Path("cut.tif").write_bytes(b"II*\0")
    page = visit(report(["a.png", "cut.tif"]))
    assert [sheet.is_visible() for sheet in page.locator(".page .sheet").all()] == [True, False]
