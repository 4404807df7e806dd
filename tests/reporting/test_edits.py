"""A report's pages.csv, as the user edits it and gives it back."""

import os
import shutil

import pytest

from docsort.batch.runner import Batch
from docsort.reporting.files import CHECKSUMS
from docsort.reporting.inventory import write_inventory
from tests.reporting.reports import answer, docsort, rows


def edit(path, old, new):
    text = path.read_text("utf8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf8")
    return path.read_bytes()


def test_a_report_never_takes_its_own_answers_for_truth(labelled_folder, tmp_path):
    scans = shutil.copytree(labelled_folder / "korean", tmp_path / "scans")
    shutil.copy(labelled_folder / "european/en.png", scans)
    table = tmp_path / "report/pages.csv"
    write_inventory([answer("ko", scans / "ko.png"), answer("en", scans / "en.png")], table.parent, Batch())
    done = docsort("evaluate", scans, "--labels", table)
    assert (done.exit_code, "docsort's own answers" in done.stderr) == (2, True)

    edited = edit(table, ",ko,", ",ja,")
    done = docsort("evaluate", scans, "--labels", table, "--report", table.parent, "--compare", "classic")
    assert (done.exit_code, table.read_bytes()) == (0, edited)
    judged = table.with_name("pages.new.csv")
    assert [(row["true_language"], row["verdict"]) for row in rows(judged)] == [("ja", "wrong")] * 2

    def recognition():
        return docsort("evaluate", scans, "--labels", judged).stdout.partition("recognition")[2].split()[0]

    assert recognition() == "0.0%"
    edit(judged, ",ja,", ",ko,")
    assert recognition() == "100.0%"


def test_each_edit_is_kept_and_the_rest_is_replaced(tmp_path, caplog):
    def report(language):
        write_inventory([answer(language)], tmp_path, Batch())
        return {path.name: rows(path)[0]["language"] for path in tmp_path.glob("*.csv")}

    assert [report("de"), report("fr")] == [{"pages.csv": "de"}, {"pages.csv": "fr"}]
    edit(tmp_path / "pages.csv", ",fr,", ",it,")
    assert report("es") == {"pages.csv": "it", "pages.new.csv": "es"}
    assert "the new one is pages.new.csv" in caplog.text
    assert report("pt") == {"pages.csv": "it", "pages.new.csv": "pt"}
    edit(tmp_path / "pages.new.csv", ",pt,", ",nl,")
    assert report("pl") == {"pages.csv": "it", "pages.new.csv": "nl", "pages.new-2.csv": "pl"}


@pytest.mark.parametrize(("seconds_later", "kept_as"), [(60, "pages.csv"), (0, "pages.old.csv")])
def test_an_edit_to_a_report_without_checksums_is_kept(tmp_path, seconds_later, kept_as):
    written = write_inventory([answer("de")], tmp_path, Batch()).stat().st_mtime_ns
    (tmp_path / CHECKSUMS).unlink()
    edited = edit(tmp_path / "pages.csv", ",de,", ",it,")
    os.utime(tmp_path / "pages.csv", ns=(written, written + seconds_later * 10**9))
    assert write_inventory([answer("fr")], tmp_path, Batch()) == tmp_path / "index.html"
    assert (tmp_path / kept_as).read_bytes() == edited
