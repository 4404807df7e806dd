import json
import shutil
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy.stats import binomtest

from docsort.batch.runner import Batch
from docsort.reporting.evaluation import write_evaluation
from docsort.reporting.inventory import write_inventory
from docsort.reporting.measures import Rate, measure
from docsort.reporting.verdicts import Judged
from docsort.types import Correction, Label, PageResult, Script, Status
from tests.drawing import draw_page
from tests.reporting.reports import ODD_NAME, ODD_SHOWN, answer, docsort, rows, truth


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
    assert page.locator(".page").count() == 6
    page.click("[data-opens=auto-label-japanese-korean]")
    assert page.locator(".page a").all_inner_texts() == [f"japanese/{ODD_SHOWN}"]
    assert page.locator(".page .sheet img").get_attribute("src").startswith("data:image/")
    page.get_by_role("button", name="Show all pages").click()
    assert page.locator(".page").count() == 6


@pytest.mark.parametrize(
    ("said", "labelled", "verdict", "faults"),
    [
        (answer("sk"), truth("cs"), "wrong", ["language"]),
        (answer("sk"), truth("Latn"), "right", []),
        (answer("zh-Hans"), truth("Hant"), "wrong", ["script"]),
        (answer("ru"), truth("Latn"), "wrong", ["script"]),
        (answer("ko"), truth("ko", rotate=180), "wrong", ["turn"]),
        (answer("ko", rotate=90), Correction(rotate=90), "right", []),
        (answer("ko"), Correction(no_text=True), "wrong", ["label"]),
        (answer("it"), replace(truth("Latn"), language="und"), "wrong", ["language"]),
        (answer("Latn"), replace(truth("Latn"), language="und"), "right", []),
        (answer("Latn"), truth("cs"), "rejected", []),
        (replace(answer("chinese"), script=Script.HAN), truth("Hant"), "rejected", []),
    ],
)
def test_a_page_is_wrong_when_anything_labelled_disagrees(said, labelled, verdict, faults):
    page = Judged(said, labelled)
    assert (page.verdict, page.faults) == (verdict, faults)


def test_a_wrong_language_shows_in_the_tiles_the_slider_and_the_card(tmp_path, visit):
    pages = [Judged(answer("de", f"{number}.png"), truth("de")) for number in range(3)]
    pages.append(Judged(answer("sk", "czech.png", language_confidence=0.9547), truth("cs")))
    write_evaluation([measure("auto", pages)], "post", tmp_path, Batch())
    page = visit(tmp_path)
    assert "1 of 4 pages" in page.inner_text("[data-opens=auto-wrong]")
    assert page.inner_text(".verdict") == "1 page has the wrong language."
    assert page.locator(".page").first.inner_text().split() == [
        "czech.png",
        "Slovak",
        "0.95",
        "Wrong",
        "language",
        "Labelled:",
        "Czech",
    ]
    assert page.inner_text("#reading-0") == "0 pages (0.0%) rejected, 1 page (25.0%) wrong"
    assert "no page is wrong is 0.96. It rejects 1 of 4 pages" in page.inner_text(".advice")
    page.locator("#threshold").fill("96")
    assert page.inner_text("#reading-0") == "1 page (25.0%) rejected, 0 pages (0.0%) wrong"

    pages.append(Judged(answer("zh-Hans", confidence=1.0), truth("zh-Hant")))
    write_evaluation([measure("auto", pages)], "post", tmp_path, Batch())
    page = visit(tmp_path)
    assert page.inner_text(".advice") == "There is no threshold at which no page is wrong."
    assert "Traditional Chinese" in page.inner_text(".matrices") and "Hant" not in page.inner_text("main")


def test_ten_thousand_pages_on_a_phone(tmp_path, visit):
    scripts = [script for script in Script if script is not Script.HAN]

    def judged(number):
        true, said = scripts[number % 13], scripts[number % 13 if number % 10 else number % 7]
        result = PageResult(f"gone/{number}.png", 1, Status.OK, said.label, said, number % 100 / 100)
        return Judged(result, Correction(true.label, true))

    evaluation = measure("auto", [judged(number) for number in range(10_000)])
    written = write_evaluation([evaluation], "archive", tmp_path, Batch())
    assert written.stat().st_size < 3_000_000
    page = visit(tmp_path)
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.locator("#threshold").fill("50")
    assert page.inner_text("#reading-0").startswith("5,000 pages (50.0%) rejected")
    page.click("[data-opens=auto-label-european-european]")
    first = page.locator(".page a").all_inner_texts()
    page.click("#later")
    assert len({*first, *page.locator(".page a").all_inner_texts()}) == 2 * len(first)
    page.click("#show-all")
    page.check("#tick-all")
    page.get_by_role("button", name="Turn right").click()
    page.reload()
    assert page.inner_text("#corrected") == "10,000 corrected"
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
    assert (listed[1]["label"], listed[1]["language"]) == ("chinese", "")
    confidences = [float(row["confidence"]) for row in listed[2:5]]
    assert confidences == sorted(confidences)
    page = visit(tmp_path / "report")
    assert page.locator(".page a").first.inner_text() == ODD_SHOWN
    assert page.locator(".page .sheet img[src^=data]").count() == 6
    page.click("[data-opens=label-korean]")
    assert page.locator(".page a").get_attribute("href") == "../scans/korean/ko.png"


def test_a_doubt_about_the_language_counts_in_the_order(tmp_path):
    answers = [
        answer("ko", "sure", 0.97),
        answer("sk", "doubtful", 1.0, language_confidence=0.92),
        answer("Latn", "untold", 1.0),
        answer("ja", "unsure", 0.6, status=Status.UNSURE),
    ]
    write_inventory(answers, tmp_path, Batch())
    assert [row["path"] for row in rows(tmp_path / "pages.csv")] == ["unsure", "untold", "doubtful", "sure"]


@pytest.mark.parametrize("rate", [Rate(0, 5), Rate(4, 5), Rate(97, 100), Rate(400, 400)])
def test_intervals_match_scipy(rate):
    assert rate.interval == pytest.approx(binomtest(*rate).proportion_ci(method="wilson"), abs=1e-6)


@given(st.lists(st.tuples(st.sampled_from(Label), st.sampled_from(Label), st.floats(0, 1)), min_size=1))
def test_rates_add_up_and_the_run_lies_on_its_curve(answers):
    pages = [
        Judged(PageResult("a", 1, Status.OK if p >= 0.7 else Status.UNSURE, said, None, p), Correction(true))
        for true, said, p in answers
    ]
    evaluation = measure("auto", pages)
    assert sum(rate.pages for rate in evaluation.rates.values()) == len(pages)
    assert (0.7, evaluation.rates["rejection"].pages, evaluation.rates["error"].pages) in evaluation.curve
