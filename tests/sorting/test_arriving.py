"""Scans that are still being written, and other ways in which `sort` could lose one."""

import os
import resource
import tempfile
import time
from pathlib import Path

import pytest

import docsort
from docsort.batch.filing import placing, writers
from tests.command import run
from tests.drawing import draw_page
from tests.files import encode, tiff, tiny_page
from tests.sorting.test_sort import BLANK, save, tree

# No file may grow past 4 KB. Python would cut its cached bytecode short without noticing.
FULL_DISK = {
    "preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
    "env": {"PYTHONDONTWRITEBYTECODE": "1"},
}


@pytest.fixture
def inbox(tmp_path):
    (tmp_path / "in").mkdir()
    return tmp_path / "in"


@pytest.fixture
def other_disk():
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        yield Path(folder)


@pytest.mark.parametrize("action", ["move", "copy"])
def test_a_scan_that_is_open_for_writing_is_left_for_the_next_run(inbox, other_disk, action):
    whole = tiff([tiny_page(0), tiny_page(1)])
    with (inbox / "a.tif").open("wb", buffering=0) as scanner:
        scanner.write(tiff([tiny_page(0)]))  # It can be read, and looks complete.
        [step] = docsort.sort(inbox, other_disk, action=action)
        assert (step.failed, "still being written" in step.reason, tree(other_disk)) == (True, True, {})
        scanner.seek(0)
        scanner.write(whole)
    [step] = docsort.sort(inbox, other_disk, action=action)
    assert (step.target.read_bytes(), list(tree(other_disk))) == (whole, ["no_text/a.tif"])


def test_a_reader_does_not_hold_a_scan_up(inbox, other_disk):
    save(inbox / "a.png", BLANK)
    with (inbox / "a.png").open("rb"):
        assert docsort.sort(inbox, other_disk)[0].action == "copy"


def test_the_original_of_an_unreadable_copy_stays_until_it_is_whole(inbox, other_disk):
    whole = encode(draw_page("en", lines=1).crop((0, 0, 30, 30)), "PNG")
    (inbox / "a.png").write_bytes(whole[:60])
    foretold = docsort.sort(inbox, other_disk, action="move", dry_run=True)
    [step] = docsort.sort(inbox, other_disk, action="move")
    assert (foretold, step.action, "the original stays" in step.reason) == ([step], "copy", True)
    assert (list(tree(inbox)), list(tree(other_disk))) == (["a.png"], ["error/a.png"])
    with (inbox / "a.png").open("ab") as scanner:
        scanner.write(whole[60:])
    [step] = docsort.sort(inbox, other_disk, action="move")
    assert (tree(inbox), list(tree(other_disk)), step.target.read_bytes()) == ({}, ["no_text/a.png"], whole)


def test_a_scan_that_grows_while_it_is_copied_leaves_no_half(inbox, other_disk, monkeypatch):
    def publish_and_grow(*arguments, publish=placing.publish, **keywords):
        publish(*arguments, **keywords)
        with (inbox / "a.png").open("ab") as scanner:
            scanner.write(b"more")

    save(inbox / "a.png", BLANK)
    monkeypatch.setattr(placing, "publish", publish_and_grow)
    [step] = docsort.sort(inbox, other_disk, action="move")
    assert ("changed during the run" in step.reason, list(tree(inbox)), tree(other_disk)) == (
        True,
        ["a.png"],
        {},
    )


def test_on_a_share_a_fresh_scan_is_given_time_to_show_its_writer(inbox, other_disk, monkeypatch):
    def write_meanwhile(seconds):
        assert 0 < seconds <= writers.UNSEEN_WRITER_SECONDS
        with (inbox / "a.png").open("ab") as scanner:
            scanner.write(b"more")

    save(inbox / "a.png", BLANK)
    os.utime(inbox / "a.png", (time.time() + 3600,) * 2)  # The server's clock is ahead.
    monkeypatch.setattr(writers, "_is_shared", lambda _device: True)
    monkeypatch.setattr(writers.time, "sleep", write_meanwhile)
    [step] = docsort.sort(inbox, other_disk, action="move")
    assert (step.failed, list(tree(inbox)), tree(other_disk)) == (True, ["a.png"], {})


def test_a_disk_that_fills_while_a_pdf_is_split_ends_the_run_and_loses_nothing(inbox, tmp_path):
    save(inbox / "doc.pdf", draw_page("ko"), draw_page("en"))
    before, words = tree(inbox), ("sort", inbox, tmp_path / "out", "--split", "--move", "-j", 1)
    done = run(*words, **FULL_DISK)
    assert (done.returncode, tree(inbox), tree(tmp_path / "out")) == (3, before, {})
    assert (run(*words).returncode, len(tree(tmp_path / "out"))) == (0, 3)
