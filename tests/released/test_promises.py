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
from tests.command import records, run
from tests.released.interface import interface
from tests.released.make import JOURNAL_OPTIONS, MODIFIED, ROOT

DATA = Path(__file__).with_name("0.1.0")
MANIFEST = "docsort-manifest.jsonl"


def stored(name):
    return json.loads((DATA / name).read_text(encoding="utf8"))


def copy_as_it_was(source, target):
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
    os.utime(target, (MODIFIED, MODIFIED))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def scans(tmp_path):
    for scan in (DATA / "scans").iterdir():
        copy_as_it_was(scan, tmp_path / "scans" / scan.name)
    return tmp_path / "scans"


def test_no_name_argument_or_flag_is_gone_or_has_moved():
    released, now = stored("interface.json"), interface()
    for key, names in released["ordered"].items():
        assert now["ordered"][key][: len(names)] == names, key
    gone = {key: set(names) - set(now["named"][key]) for key, names in released["named"].items()}
    assert not any(gone.values()), gone


def test_a_program_written_against_the_release_runs(tmp_path):
    program = [sys.executable, Path(__file__).with_name("program.py"), DATA]
    done = subprocess.run(program, cwd=tmp_path, capture_output=True, encoding="utf8", timeout=300)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("method", ["auto", "classic"])
def test_a_fitted_model_keeps_its_effect(method):
    """It swaps Chinese and Japanese, and casts doubt on Korean in a serif face, but not in a sans-serif one."""
    for name, then in stored("fitted-answers.json")[method].items():
        [now] = docsort.classify(DATA / "scans" / name, method=method, model=DATA / "model.json")
        assert (now.label, now.confidence) == (then["label"], pytest.approx(then["confidence"], abs=0.1)), (
            name
        )
    assert docsort.classify(DATA / "scans/ja.png", method=method)[0].label == "japanese"


def restore_journal(folder, version="0.1.0"):
    shutil.copy(DATA / "scans.csv", folder)
    journal = shutil.copy(DATA / "scans.csv.resume", folder / ".scans.csv.resume")
    with closing(sqlite3.connect(journal)) as database, database:
        database.execute("UPDATE pages SET path = CAST(replace(path, ?, ?) AS BLOB)", (ROOT, str(folder)))
        database.execute("UPDATE runs SET settings = replace(settings, '0.1.0', ?)", [version])


def resume(folder, *words):
    return run(
        "classify", "scans", *JOURNAL_OPTIONS, *words, "-o", "scans.csv", "--resume", "-j", 1, cwd=folder
    )


def test_a_run_of_the_release_is_resumed_with_todays_answers(scans, tmp_path):
    restore_journal(tmp_path)
    refused = resume(tmp_path, "--method", "classic")
    assert (refused.returncode, b"(--method was auto, is classic)" in refused.stderr) == (2, True)
    done = resume(tmp_path)
    assert (done.returncode, b"made by docsort 0.1.0" in done.stderr) == (0, True)
    fresh = run("classify", "scans", *JOURNAL_OPTIONS, "--format", "csv", "-j", 1, cwd=tmp_path).stdout
    assert (tmp_path / "scans.csv").read_bytes() == fresh
    assert resume(tmp_path).stderr == b"Kept 6 pages from the earlier run.\n"
    assert (tmp_path / "scans.csv").read_bytes() == fresh


def test_the_answers_in_its_journal_can_still_be_read(scans, tmp_path):
    """So a version that answers alike would keep them."""
    restore_journal(tmp_path, ANSWERS_CHANGED_IN)
    assert resume(tmp_path).stderr == b"Kept 6 pages from the earlier run.\n"
    then, now = (csv_rows(folder / "scans.csv") for folder in (DATA, tmp_path))
    assert [{name: row[name] for name in then[0]} for row in now] == then


def csv_rows(path):
    with path.open(encoding="utf8", newline="") as file:
        return list(csv.DictReader(file))


def restore_sorted(name, folder):
    manifest = (DATA / f"{name}-manifest.jsonl").read_text(encoding="utf8")
    for entry in records(manifest)[1:]:
        file = Path(entry["target"]).name
        copy_as_it_was(
            DATA / file if entry["pages"] else DATA / "scans" / file, folder / name / entry["target"]
        )
    (folder / name / MANIFEST).write_text(manifest.replace(ROOT, str(folder)), encoding="utf8")
    return folder / name


def test_what_the_release_moved_is_put_back(tmp_path):
    moved = restore_sorted("moved", tmp_path)
    assert run("sort", "--undo", moved).returncode == 0
    assert contents(tmp_path / "scans") == contents(DATA / "scans")
    assert list(contents(moved)) == [MANIFEST]


def test_what_the_release_copied_is_not_sorted_again(scans, tmp_path):
    copied = restore_sorted("copied", tmp_path)
    shutil.copy(scans / "ko.png", scans / "new.png")
    steps = {Path(step["path"]).name: step["reason"] for step in records(run("sort", scans, copied).stdout)}
    assert steps == dict.fromkeys(contents(DATA / "scans"), "sorted before") | {"new.png": None}
