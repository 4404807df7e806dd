"""`--scheduler`, against a real Dask scheduler and two workers on loopback."""

import json
import os
import signal
import socket
import sys
from contextlib import ExitStack
from subprocess import DEVNULL

from distributed import Client

from tests.command import children, records, run, started, wait_until
from tests.files import encode, tiny_folder, tiny_page

DASK = [sys.executable, "-m", "dask"]
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
QUIET = {"program": DASK, "stdout": DEVNULL, "stderr": DEVNULL}


def test_a_cluster_gives_the_same_records_though_a_worker_dies(tmp_path, labelled_folder):
    folder = tiny_folder(tmp_path / "scans", 150)
    (folder / "0001x.pdf").write_bytes(
        encode(tiny_page(), "PDF", save_all=True, append_images=[tiny_page()] * 40)
    )
    (folder / "0002x.png").write_bytes(b"")
    words = ("classify", labelled_folder, "scans")
    contact = tmp_path / "scheduler.json"
    with ExitStack() as stack:
        scheduler = stack.enter_context(
            started("scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", contact, **QUIET)
        )
        wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        # One runs under a nanny, as a daemon, and with threads, where pdfium would be unsafe.
        stack.enter_context(started("worker", address, *LOOPBACK, "--nthreads", 2, **QUIET))
        doomed = stack.enter_context(
            started("worker", address, *LOOPBACK, "--nthreads", 1, "--no-nanny", **QUIET)
        )
        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)

        # The pipe holds less than the whole output, so the run waits to be read.
        with started(*words, "--scheduler", address, cwd=tmp_path) as process:
            printed = process.stdout.readline()
            wait_until(lambda: children(doomed))
            os.kill(doomed.pid, signal.SIGKILL)
            printed += process.stdout.read()
            assert process.wait() == 1
        assert printed == run(*words, cwd=tmp_path).stdout
        assert len(records(printed)) == 4 + 150 + 41 + 1

        with started(*words, "scans", "--scheduler", address, cwd=tmp_path) as process:
            process.stdout.readline()
            scheduler.kill()
            _, message = process.communicate()
        assert process.returncode == 3
        assert (b"lost the Dask scheduler" in message, b"Traceback" in message) == (True, False)


def test_an_address_where_no_scheduler_listens(labelled_folder):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        patience = {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "1s"}
        done = run("classify", labelled_folder, "--scheduler", address, env=patience)
    assert done.returncode == 2
    assert b"check that `dask scheduler` runs there" in done.stderr
