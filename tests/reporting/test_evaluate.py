import csv
import json
import os
import shutil

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from playwright.sync_api import sync_playwright
from scipy.stats import binomtest

from docsort.batch.runner import Batch
from docsort.cli import cli
from docsort.labels.names import Truth
from docsort.reporting.evaluation import write_evaluation
from docsort.reporting.gallery import Card, Group, gallery
from docsort.reporting.measures import Judged, Rate, measure
from docsort.types import Label, PageResult, Script, Status
from tests.drawing import draw_page

ODD_NAME = "=1+1 <img src=x onerror=alert(1)> [red]\x1b[2J" + os.fsdecode(b"\xff") + ".png"
ODD_SHOWN = r"=1+1 <img src=x onerror=alert(1)> [red]\u001b[2J\udcff.png"


def docsort(*words):
    return CliRunner().invoke(cli, [*map(str, words), "--jobs", "1"], catch_exceptions=False)


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf8").splitlines()))


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def visit(browser):
    """Opens a report, and fails the test on a script error, an alert or a request for another file."""
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url.endswith("/index.html") or faults.append(request.url))

    def open_report(folder):
        page.goto((folder / "index.html").as_uri())
        return page

    yield open_report
    page.close()
    assert faults == []


@pytest.fixture(scope="module")
def evaluated(tmp_path_factory, labelled_folder):
    """Four pages with their labels, a Korean page filed as Japanese, and a damaged file."""
    root = tmp_path_factory.mktemp("evaluated")
    scans = shutil.copytree(labelled_folder, root / "scans")
    shutil.copy(scans / "korean/ko.png", scans / "japanese" / ODD_NAME)
    (scans / "korean" / ODD_NAME).write_text("no image")
    return root / "report", docsort("evaluate", scans, "--report", root / "report", "--compare", "classic")


def test_the_terminal_json_and_csv_agree(evaluated):
    report, done = evaluated
    assert done.exit_code == 1
    assert ["japanese", ".", ".", "1", "1", ".", "."] in [line.split() for line in done.stdout.splitlines()]
    assert "80.0% (37.6 to  96.4)" in done.stdout
    assert ODD_SHOWN in done.stderr
    summary = json.loads((report / "summary.json").read_text())
    assert list(summary["methods"]) == ["auto", "classic"]
    auto = summary["methods"]["auto"]
    assert (auto["pages"], auto["unreadable"], auto["error"]["rate"]) == (5, 1, 0.2)
    assert (
        auto["labels"]["korean"]["precision"]["rate"] == auto["labels"]["japanese"]["recall"]["rate"] == 0.5
    )
    japanese = next(row for row in rows(report / "confusion.csv") if row["truth"] == "japanese")
    assert (japanese["method"], japanese["japanese"], japanese["korean"]) == ("auto", "1", "1")
    assert len(rows(report / "pages.csv")) == 12


def test_a_click_on_a_cell_shows_its_pages(evaluated, visit):
    page = visit(evaluated[0])
    assert page.locator("[data-shows=misses-auto] figure").count() == 2
    page.click("[data-opens=auto-label-japanese-korean]")
    assert page.locator("dialog a").all_inner_texts() == [f"japanese/{ODD_SHOWN}"]
    assert page.locator("dialog img").evaluate("image => image.decode().then(() => image.naturalWidth)") > 100
    page.get_by_role("button", name="Close").click()
    assert not page.locator("dialog").is_visible()


def test_ten_thousand_pages_on_a_phone(tmp_path, visit):
    scripts = list(Script)

    def judged(number):
        truth, said = scripts[number % 13], scripts[number % 13 if number % 10 else number % 7]
        result = PageResult(f"gone/{number}.png", 1, Status.OK, said.label, said, number % 100 / 100)
        return Judged(result, Truth(truth.label, truth))

    evaluation = measure("auto", [judged(number) for number in range(10_000)])
    written = write_evaluation([evaluation], "archive", tmp_path, Batch())
    assert written.stat().st_size < 3_000_000
    page = visit(tmp_path)
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.locator("#threshold").fill("50")
    assert page.inner_text("#reading-0").startswith("50.0% rejected")
    page.click("[data-opens=auto-label-european-european]")
    first = page.locator("dialog figure").count()
    page.click("dialog .more")
    assert page.locator("dialog figure").count() == 2 * first
    assert page.evaluate("document.querySelectorAll('*').length") < 3000


def test_a_label_file_picks_pages_and_missing_ones_are_named(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    draw_page("en").save("=doc.tif", save_all=True, append_images=[draw_page("ko"), draw_page("ja")])
    (tmp_path / "l.csv").write_text("file;page;label\n=doc.tif;2;ko\n=doc.tif;7;ko\ngone.png;1;ja\n")
    done = docsort("evaluate", ".", "--labels", "l.csv", "--report", "out")
    assert done.exit_code == 1
    assert "the labels name page 7, but the last is page 3" in done.stderr
    assert [(row["path"], row["page"], row["verdict"]) for row in rows(tmp_path / "out/pages.csv")] == [
        ("'=doc.tif", "2", "right"),
        ("'=doc.tif", "7", "unreadable"),
        ("gone.png", "", "unreadable"),
    ]


def test_a_report_replaces_only_a_report(tmp_path):
    (tmp_path / "scans/no_text").mkdir(parents=True)
    (tmp_path / "scans/no_text/empty.png").touch()
    for _ in range(2):
        assert docsort("evaluate", tmp_path / "scans", "--report", tmp_path / "report").exit_code == 1
    (tmp_path / "index.html").write_text("mine")
    assert docsort("evaluate", tmp_path / "scans", "--report", tmp_path).exit_code == 2
    assert (tmp_path / "index.html").read_text() == "mine"


def test_the_inventory_starts_with_the_least_certain(tmp_path, labelled_folder, visit):
    scans = shutil.copytree(labelled_folder, tmp_path / "scans")
    draw_page("ko", lines=1, columns=6).save(scans / ODD_NAME)
    Image.new("L", (300, 300), 255).save(scans / "blank.png")
    done = docsort("classify", scans, "--method", "classic", "--report", tmp_path / "report")
    assert done.exit_code == 0
    listed = rows(tmp_path / "report/pages.csv")
    assert [row["status"] for row in listed] == ["unsure", "ok", "ok", "ok", "ok", "no_text"]
    confidences = [float(row["confidence"]) for row in listed[1:5]]
    assert confidences == sorted(confidences)
    page = visit(tmp_path / "report")
    assert page.locator("[data-shows=pages] a").first.inner_text() == ODD_SHOWN
    assert page.locator("[data-shows=pages] img").count() == 6
    page.click("[data-opens=label-korean]")
    assert page.locator("dialog a").get_attribute("href") == "../scans/korean/ko.png"


@pytest.mark.parametrize("rate", [Rate(0, 5), Rate(4, 5), Rate(97, 100), Rate(400, 400)])
def test_intervals_match_scipy(rate):
    assert rate.interval == pytest.approx(binomtest(*rate).proportion_ci(method="wilson"), abs=1e-6)


@given(st.lists(st.tuples(st.sampled_from(Label), st.sampled_from(Label), st.floats(0, 1)), min_size=1))
def test_rates_add_up_and_the_run_lies_on_its_curve(answers):
    pages = [
        Judged(PageResult("a", 1, Status.OK if p >= 0.7 else Status.UNSURE, said, None, p), Truth(truth))
        for truth, said, p in answers
    ]
    evaluation = measure("auto", pages)
    assert sum(rate.pages for rate in evaluation.rates.values()) == len(pages)
    assert (0.7, evaluation.rates["rejection"].pages, evaluation.rates["error"].pages) in evaluation.curve


def test_a_scan_that_is_damaged_after_its_answer_gets_a_card_without_a_picture(tmp_path):
    draw_page("en").save(tmp_path / "sound.png")
    (tmp_path / "cut.png").write_bytes((tmp_path / "sound.png").read_bytes()[:2000])
    cards = [Card(PageResult(str(tmp_path / name), 1, Status.OK), []) for name in ("sound.png", "cut.png")]
    sound, cut = gallery(cards, {"all": Group("All", [0, 1])}, tmp_path, Batch())["cards"]
    assert sound["picture"].startswith("data:image/")
    assert cut["picture"] is None
