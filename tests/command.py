"""Run the command as a user does, in a process of its own."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from signal import SIG_DFL, SIGINT, SIGKILL, signal

DOCSORT = [sys.executable, "-m", "docsort"]
UNDER_WINDOWS_RULES = "WINDOWS_DRIVE" in os.environ


def run(*words, env=None, **keywords):
    done = subprocess.run(
        [*DOCSORT, *map(str, words)],
        capture_output=True,
        env=os.environ | (env or {}),
        timeout=300,
        **keywords,
    )
    assert b"Traceback" not in done.stderr, done.stderr.decode()
    return done


def records(output):
    return [json.loads(line) for line in output.splitlines()]


@contextmanager
def started(*words, program=DOCSORT, **keywords):
    """A process in a group of its own, all gone afterwards. Its pipes are small, so it waits to be read."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "pipesize": 4096}
    # A shell starts a background job with Ctrl-C ignored, and its children would inherit that.
    with subprocess.Popen(
        [*program, *map(str, words)],
        start_new_session=True,
        preexec_fn=lambda: signal(SIGINT, SIG_DFL),
        **pipes | keywords,
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, SIGKILL)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)
    return value


def line_count(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


def children(process):
    found = []
    for status in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            is_child = int(status.read_text().rpartition(")")[2].split()[1]) == process.pid
            # Spawning workers also starts a helper of Python's own.
            if is_child and b"resource_tracker" not in status.with_name("cmdline").read_bytes():
                found.append(int(status.parent.name))
    return found


def is_running(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False
