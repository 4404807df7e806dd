"""`--watch`, and how runs end."""

import json
import os
import signal
import time
from itertools import islice
from pathlib import Path

import pytest

from docsort.batch import watching
from docsort.batch.filing.portability import BusyError
from tests.command import children, is_running, run, started, wait_until
from tests.drawing import draw_page
from tests.files import encode, tiny_page


def next_record(process):
    record = json.loads(process.stdout.readline())
    return Path(record["path"]).name, record["status"], record["action"]


def stop(process):
    workers = children(process)
    process.terminate()
    rest, messages = process.communicate(timeout=60)
    assert (process.returncode, rest, b"Traceback" in messages) == (0, b"", False)
    assert not any(map(is_running, workers))
    return messages.decode()


def test_an_inbox_becomes_filed_pdfs_and_nothing_is_done_twice(tmp_path):
    inbox, out = tmp_path / "in", tmp_path / "in/archive"
    inbox.mkdir()
    draw_page("ko", lines=3).save(inbox / "first.png")
    words = "ocr", inbox, out, "--by", "language", "--watch", "-j", 1
    slow = encode(draw_page("ko", lines=3, seed=4), "PNG")
    with started(*words) as process:
        with (inbox / "slow.png").open("wb", buffering=0) as scanner:
            scanner.write(slow[:500])
            assert next_record(process) == ("first.png", "ok", "ocr")
            (inbox / os.fsdecode(b"\xb0\xa1.png")).write_bytes(b"no image")
            (inbox / "loop").symlink_to(inbox)
            assert next_record(process)[1] == "error"
            scanner.write(slow[500:])
        assert next_record(process) == ("slow.png", "ok", "ocr")
        assert "Wrote 2 PDFs" in stop(process)
    with started(*words) as process:
        assert [next_record(process)[2] for _ in range(3)] == ["none"] * 3
        assert "Kept 2 PDFs" in stop(process)
    assert sorted(path.name for path in out.rglob("*.*")) == [
        "docsort-manifest.jsonl",
        "first.pdf",
        "slow.pdf",
    ]


def test_an_empty_inbox_is_sorted_as_it_fills(tmp_path):
    inbox, out = tmp_path / "in", tmp_path / "out"
    inbox.mkdir()
    with started("sort", inbox, out, "--move", "--sidecars", "--watch", "-j", 1) as process:
        (inbox / "a.xmp").write_text("notes")
        wait_until(out.exists)
        tiny_page().save(inbox / "a.png")
        assert [next_record(process) for _ in range(2)] == [("a.png", "ok", "move"), ("a.xmp", "ok", "move")]
        assert "Sorted 1 file" in stop(process)
    assert (list(inbox.iterdir()), len(list(out.glob("no_text/*")))) == ([], 2)


def test_files_wait_for_a_busy_folder_and_are_taken_again_when_replaced(tmp_path, monkeypatch):
    monkeypatch.setattr(watching, "QUIET_SECONDS", 0.01)
    monkeypatch.setattr(watching, "PAUSE_SECONDS", 0.01)
    scan, refusals = tmp_path / "a.png", [BusyError(tmp_path)]

    def work(arrivals):
        if refusals:
            raise refusals.pop()
        return [scan.read_text()] if arrivals.includes(scan) else []

    scan.write_text("Monday")
    rounds = watching.watch_folder(tmp_path, work)
    assert next(rounds) == "Monday"
    scan.write_text("Sunday")
    os.utime(scan, (time.time() - 86400,) * 2)
    assert list(islice(rounds, 1)) == ["Sunday"]


@pytest.fixture
def endless_tesseract(tmp_path):
    """The environment of a run whose Tesseract notes its process and then takes for ever."""
    program = tmp_path / "bin/tesseract"
    program.parent.mkdir()
    program.write_text(
        '#!/bin/sh\ncase "$*" in *--list-langs*) printf "Languages:\\neng\\n"; exit;; *--version*) exit;; esac\n'
        f"echo $$ > {tmp_path}/pid.new; mv {tmp_path}/pid.new {tmp_path}/pid; exec sleep 600\n"
    )
    program.chmod(0o755)
    return os.environ | {"PATH": f"{program.parent}:{os.environ['PATH']}"}


@pytest.mark.parametrize(
    ("ending", "status", "suffix"),
    [
        (signal.SIGINT, 130, ".pdf"),
        (signal.SIGTERM, 143, ".pdf"),
        (signal.SIGKILL, -9, ".pdf"),
        (signal.SIGTERM, 143, ".png"),
    ],
)
def test_no_worker_or_tesseract_outlives_a_run(tmp_path, endless_tesseract, ending, status, suffix):
    draw_page("en", lines=3).save(scan := (tmp_path / "scan").with_suffix(suffix))
    with started(
        "ocr", scan, tmp_path / "out/a.pdf", "--route", "Latn=eng", "-j", 1, env=endless_tesseract
    ) as process:
        wait_until((tmp_path / "pid").exists)
        running = [int((tmp_path / "pid").read_text()), *children(process)]
        process.send_signal(ending)
        assert process.wait(60) == status
        wait_until(lambda: not any(map(is_running, running)), seconds=10)
    assert run("ocr", scan, tmp_path / "out/a.pdf", "--route", "Latn=absent").returncode == 1
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["a.pdf"]
