"""Long runs that are cut off, and the output that they leave."""

import os
import resource
import signal
from functools import partial

import pytest

from tests.command import line_count, records, run, started, wait_until
from tests.drawing import draw_page
from tests.files import tiff, tiny_folder, tiny_page

PAGES = 60


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    """A folder, and what an undisturbed run prints for it."""
    folder = tiny_folder(tmp_path_factory.mktemp("archive") / "scans", PAGES // 2)
    (folder / "0002x.tif").write_bytes(tiff([tiny_page(number) for number in range(PAGES // 2)]))
    return folder, run("classify", folder, "--jobs", 1).stdout


def classify(folder, output, *words, **keywords):
    return run("classify", folder, "--jobs", 1, "--output", output, *words, **keywords)


def interrupt(folder, output, growing, stop):
    """Stop a run once it has written records. It cannot end first, since it waits for more on stdin."""
    with started("classify", folder, folder, folder, "-", "-j", 1, "-o", output, stdin=-1) as process:
        wait_until(lambda: line_count(growing) >= 5)
        os.killpg(process.pid, stop)
        return process.wait(120), process.stderr.read()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_is_finished(stop, archive, tmp_path):
    (folder, whole), output = archive, tmp_path / "out.jsonl"
    status, message = interrupt(folder, output, output, stop)
    if stop == signal.SIGINT:
        assert status == 130
        assert message == b"Interrupted.\nTo finish the job, run the same command with --resume.\n"
    output.write_bytes(output.read_bytes()[:-20])
    done = classify(folder, output, "--resume")
    assert (done.returncode, output.read_bytes()) == (0, whole)
    assert int(done.stderr.split()[1]) >= 5  # "Kept N pages".


@pytest.mark.parametrize("room", [3000, 100_000])
def test_a_full_disk(room, archive, tmp_path):
    """The smaller room stops the output, and the larger only the journal."""
    (folder, whole), output = archive, tmp_path / "out.jsonl"
    done = classify(
        folder,
        output,
        preexec_fn=partial(resource.setrlimit, resource.RLIMIT_FSIZE, (room, room)),
        env={"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert done.returncode == (3 if room < len(whole) else 0)
    assert b"--resume" in done.stderr
    assert output.read_bytes() == whole[:room]
    assert classify(folder, output, "--resume").returncode == 0
    assert output.read_bytes() == whole


def test_new_changed_and_removed_files_are_noticed(tmp_path):
    folder, output = tiny_folder(tmp_path / "scans", 4), tmp_path / "out.csv"
    draw_page("ko", lines=2).save(folder / "0000.png")
    (folder / "0004.png").write_bytes(b"")
    assert classify(folder, output, "--read").returncode == 1
    draw_page("en").save(folder / "0001.png")
    (folder / "0002.png").rename(folder / "0004.png")
    done = classify(folder, output, "--read", "--resume")
    assert done.stderr == b"Kept 2 pages from the earlier run, and redid 1 of changed files.\n"
    assert output.read_bytes() == run("classify", folder, "--read", "--format", "csv").stdout
    assert sorted(path.name for path in tmp_path.iterdir()) == [".out.csv.resume", "out.csv", "scans"]


def test_changed_options_are_refused(tmp_path):
    folder, output = tiny_folder(tmp_path / "scans", 1), tmp_path / "out.jsonl"
    classify(folder, output)
    before = output.read_bytes()
    done = classify(folder, output, "--resume", "--method", "classic")
    assert (done.returncode, output.read_bytes()) == (2, before)
    assert b"--method was auto, is classic" in done.stderr


def test_a_failed_run_leaves_an_existing_output_alone(archive, tmp_path):
    (folder, whole), output = archive, tmp_path / "out.jsonl"
    output.write_bytes(b"last night's work\n")
    interrupt(folder, output, tmp_path / "out.jsonl.partial", signal.SIGKILL)
    for words in [], ["--resume"]:
        assert classify(tmp_path / "mistyped", output, *words).returncode == 1
    assert output.read_bytes() == b"last night's work\n"
    assert classify(folder, output, "--resume").returncode == 0
    assert output.read_bytes() == whole
    assert not (tmp_path / "out.jsonl.partial").exists()


def test_two_runs_cannot_share_an_output(archive, tmp_path):
    (folder, _), output = archive, tmp_path / "out.jsonl"
    with started("classify", folder, folder, folder, "-", "-j", 1, "-o", output, stdin=-1):
        wait_until(lambda: line_count(output))
        second = classify(folder, output)
    assert second.returncode == 2
    assert b"another run is writing" in second.stderr


def test_without_its_journal_a_run_starts_again(archive, tmp_path):
    (folder, whole), output = archive, tmp_path / "out.jsonl"
    output.write_bytes(whole[:1000])
    classify(folder, output, "--resume")
    assert output.read_bytes() == whole
    assert len(records(whole)) == PAGES
