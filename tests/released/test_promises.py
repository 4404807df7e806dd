"""What was written against a release keeps working, and what was stored with it opens. See make.py."""

import csv
import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import docsort
from docsort.version import ANSWERS_CHANGED_IN
from reports.measure.viewers import poppler
from tests.command import records, run
from tests.released.interface import interface
from tests.released.make import JOURNAL_OPTIONS, MODIFIED, OCR_OPTIONS, ROOT

RELEASES = [Path(__file__).with_name(version) for version in ("0.1.0", "0.2.3")]
LATEST = RELEASES[-1]
MANIFEST = "docsort-manifest.jsonl"


def stored(path):
    return json.loads(path.read_text(encoding="utf8"))


def copy_as_it_was(source, target):
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
    os.utime(target, (MODIFIED, MODIFIED))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def scans(release, tmp_path):
    for scan in (release / "scans").iterdir():
        copy_as_it_was(scan, tmp_path / "scans" / scan.name)
    return tmp_path / "scans"


def test_no_name_argument_or_flag_is_gone():
    now = interface()
    gone = {key: set(names) - set(now[key]) for key, names in stored(LATEST / "interface.json").items()}
    assert not any(gone.values()), gone


def test_a_program_written_against_the_release_runs(tmp_path):
    program = [sys.executable, Path(__file__).with_name("program.py"), LATEST]
    done = subprocess.run(program, cwd=tmp_path, capture_output=True, encoding="utf8", timeout=300)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("method", ["auto", "classic"])
def test_a_fitted_model_keeps_its_effect(release, method):
    """It swaps Chinese and Japanese, and casts doubt on Korean in a serif face, but not in a sans-serif one."""
    for name, then in stored(release / "fitted-answers.json")[method].items():
        [now] = docsort.classify(release / "scans" / name, method=method, model=release / "model.json")
        assert (now.label, now.confidence) == (then["label"], pytest.approx(then["confidence"], abs=0.1)), (
            name
        )
    assert docsort.classify(release / "scans/ja.png", method=method)[0].label == "japanese"


def restore_journal(release, folder, version):
    shutil.copy(release / "scans.csv", folder)
    journal = shutil.copy(release / "scans.csv.resume", folder / ".scans.csv.resume")
    with closing(sqlite3.connect(journal)) as database, database:
        database.execute("UPDATE pages SET path = CAST(replace(path, ?, ?) AS BLOB)", (ROOT, str(folder)))
        database.execute("UPDATE runs SET settings = replace(settings, ?, ?)", (release.name, version))


def resume(folder, *words):
    return run(
        "classify", "scans", *JOURNAL_OPTIONS, *words, "-o", "scans.csv", "--resume", "-j", 1, cwd=folder
    )


def test_a_run_of_the_release_is_resumed_with_todays_answers(release, scans, tmp_path):
    restore_journal(release, tmp_path, "0.0.1")
    refused = resume(tmp_path, "--method", "classic")
    assert (refused.returncode, b"(--method was auto, is classic)" in refused.stderr) == (2, True)
    done = resume(tmp_path)
    assert (done.returncode, b"made by docsort 0.0.1" in done.stderr) == (0, True)
    fresh = run("classify", "scans", *JOURNAL_OPTIONS, "--format", "csv", "-j", 1, cwd=tmp_path).stdout
    assert (tmp_path / "scans.csv").read_bytes() == fresh
    assert resume(tmp_path).stderr == b"Kept 6 pages from the earlier run.\n"
    assert (tmp_path / "scans.csv").read_bytes() == fresh


def test_the_answers_in_its_journal_can_still_be_read(release, scans, tmp_path):
    """So a version that answers alike would keep them."""
    restore_journal(release, tmp_path, ANSWERS_CHANGED_IN)
    assert resume(tmp_path).stderr == b"Kept 6 pages from the earlier run.\n"
    then, now = (csv_rows(folder / "scans.csv") for folder in (release, tmp_path))
    assert [{name: row[name] for name in then[0]} for row in now] == then


def csv_rows(path):
    with path.open(encoding="utf8", newline="") as file:
        return list(csv.DictReader(file))


def restore_sorted(release, name, folder):
    manifest = (release / f"{name}-manifest.jsonl").read_text(encoding="utf8")
    for entry in records(manifest)[1:]:
        file = Path(entry["target"]).name
        copy_as_it_was(
            release / file if entry["pages"] else release / "scans" / file, folder / name / entry["target"]
        )
    (folder / name / MANIFEST).write_text(manifest.replace(ROOT, str(folder)), encoding="utf8")
    return folder / name


def test_what_the_release_moved_is_put_back(release, tmp_path):
    moved = restore_sorted(release, "moved", tmp_path)
    assert run("sort", "--undo", moved).returncode == 0
    assert contents(tmp_path / "scans") == contents(release / "scans")
    assert list(contents(moved)) == [MANIFEST]


def test_what_the_release_copied_is_not_sorted_again(release, scans, tmp_path):
    copied = restore_sorted(release, "copied", tmp_path)
    shutil.copy(scans / "ko.png", scans / "new.png")
    steps = {Path(step["path"]).name: step["reason"] for step in records(run("sort", scans, copied).stdout)}
    assert steps == dict.fromkeys(contents(release / "scans"), "sorted before") | {"new.png": None}


def restore_searchable(folder):
    for file in (LATEST / "searchable").iterdir():
        copy_as_it_was(file, folder / "searchable" / file.name)
    manifest = (LATEST / "searchable-manifest.jsonl").read_text(encoding="utf8")
    (folder / "searchable" / MANIFEST).write_text(manifest.replace(ROOT, str(folder)), encoding="utf8")
    return folder / "searchable"


@pytest.mark.parametrize("release", [LATEST])
def test_the_releases_whole_pdfs_are_kept_and_its_incomplete_one_is_replaced(scans, tmp_path):
    out = restore_searchable(tmp_path)
    names = contents(out).keys()
    found = records(run("ocr", scans, out, *OCR_OPTIONS, "-j", 1).stdout)
    assert [Path(record["path"]).name for record in found if record["action"] != "none"] == ["mixed.tif"]
    assert not poppler(out / "mixed.pdf")[1].strip()
    [result] = docsort.ocr(scans / "mixed.tif", out, also=["text"])
    assert (result.status, contents(out).keys()) == ("ok", names)
    assert len(poppler(out / "mixed.pdf")[1].split()) > 20
