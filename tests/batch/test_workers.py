"""Batches on real worker processes, which crash, hang and lose their files."""

import faulthandler
import os
import signal
import time
import weakref
from contextlib import closing
from itertools import count, islice
from pathlib import Path

import pytest

from docsort.batch.runner import Batch, run_pages
from docsort.loading import LoadOptions, walk
from tests.command import children, is_running, records, run, started, wait_until
from tests.files import endless_pdf, tiff, tiny_folder, tiny_page


def worker_id(_page):
    time.sleep(0.01)
    return os.getpid()


def fragile(page):
    if page.number == 2:
        faulthandler.disable()
        os.kill(os.getpid(), signal.SIGSEGV)
    if page.number == 4:
        raise ZeroDivisionError("a bug")
    return page.number


@pytest.fixture
def document(tmp_path):
    (tmp_path / "long.tif").write_bytes(tiff([tiny_page(number) for number in range(5)]))
    return str(tmp_path / "long.tif")


def test_two_jobs_give_the_records_of_one(labelled_folder, document):
    one, two = (run("classify", document, labelled_folder, "--jobs", jobs).stdout for jobs in (1, 2))
    assert one == two
    assert [record["page"] for record in records(one)] == [1, 2, 3, 4, 5, 1, 1, 1, 1]


def test_one_document_spreads_over_the_workers(document):
    workers = set(run_pages(worker_id, [document], Batch(jobs=2)))
    assert len(workers - {os.getpid()}) == 2
    assert not any(map(is_running, workers))


def test_a_crash_or_a_bug_costs_one_page(document):
    first, crash, third, bug, fifth = run_pages(fragile, [document], Batch(jobs=1))
    assert (first, crash.page, third, bug.page, fifth) == (1, 2, 3, 4, 5)
    assert "Segmentation fault" in crash.reason
    assert "ZeroDivisionError" in bug.reason


def test_a_decoder_that_hangs_costs_its_file(tmp_path):
    folder = tiny_folder(tmp_path / "scans", 2)
    (folder / "0000x.pdf").write_bytes(endless_pdf())
    done = run("classify", folder, "--jobs", 1, "--max-seconds", 6)
    before, hung, after = records(done.stdout)
    assert hung["reason"] == "gave up after 6 seconds; raise --max-seconds to wait longer"
    assert "error" not in (before["status"], after["status"])
    assert done.returncode == 1


def test_the_time_limit_holds_for_a_lone_image(labelled_folder):
    [record] = records(run("classify", labelled_folder / "korean", "--max-seconds", 0.001).stdout)
    assert "raise --max-seconds" in record["reason"]


def test_a_killed_worker_costs_at_most_its_file(tmp_path):
    with started("classify", tiny_folder(tmp_path / "scans", 100), "--jobs", 1) as process:
        first = process.stdout.readline()
        os.kill(children(process)[0], signal.SIGKILL)  # The pipe cannot hold the rest, so it is still there.
        found = records(first + process.stdout.read())
    assert len({record["path"] for record in found}) == len(found) == 100
    assert sum(record["status"] == "error" for record in found) <= 1


def test_workers_end_with_a_killed_parent(tmp_path):
    with started("classify", tiny_folder(tmp_path / "scans", 100), "--jobs", 2) as process:
        process.stdout.readline()
        workers = children(process)
        process.kill()
        assert len(workers) == 2
        wait_until(lambda: not any(map(is_running, workers)))


def test_files_that_vanish_or_change_during_a_run(tmp_path, document):
    folder = tiny_folder(tmp_path / "scans", 3)
    results = run_pages(worker_id, walk([folder, document]), Batch())
    next(results)
    (folder / "0002.png").unlink()
    _, vanished, _ = islice(results, 3)
    assert "no such file" in vanished.reason
    tiny_page().save(document)
    assert ["changed during the run" in failure.reason for failure in results] == [True] * 4


def test_an_endless_batch_is_read_only_a_little_ahead(document):
    drawn = count()
    files = (document for _ in drawn)
    with closing(run_pages(worker_id, files, Batch(LoadOptions(), jobs=1))) as results:
        assert len(list(islice(results, 10))) == 10
    assert next(drawn) < 100


def needs_a_temporary_file(_page):
    Path("/dev/full").write_bytes(b"pixels")


def test_a_full_temporary_folder_is_named(document):
    failure = next(run_pages(needs_a_temporary_file, [document], Batch()))
    assert "the temporary folder is full" in failure.reason


_cycles = weakref.WeakSet()


def leaves_a_cycle(_page):
    def cycle():
        return cycle

    _cycles.add(cycle)
    return len(_cycles)


def test_a_worker_keeps_no_garbage_from_page_to_page(document):
    assert list(run_pages(leaves_a_cycle, [document], Batch(jobs=1))) == [1] * 5
