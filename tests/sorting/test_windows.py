"""What only Windows' rules can show. `tests/run --windows` runs the other tests of sorting under them too."""

import fcntl
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from tests.command import records, run
from tests.files import encode, tiff, tiny_page

MANIFEST = "docsort-manifest.jsonl"


@pytest.fixture
def drive(tmp_path):
    (tmp_path / "C").mkdir()
    return tmp_path / "C"


@pytest.fixture
def windows(drive):
    rules = str(Path(__file__).parents[1] / "windows")
    return {"PYTHONPATH": rules, "WINDOWS_DRIVE": str(drive), "TMPDIR": str(drive)}


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): stat.S_IMODE(path.stat().st_mode) for path in found}


def test_the_rules_are_in_force(drive, windows):
    code = """
import pathlib
held, locked = pathlib.Path("held"), pathlib.Path("locked")
file = held.open("w")
locked.touch(0o444)
device, twin = pathlib.Path("aux.png"), pathlib.Path("HELD")
for act in held.unlink, lambda: held.rename("x"), locked.unlink, device.touch, twin.mkdir:
    try:
        act()
    except OSError:
        print("refused")
"""
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=drive, env=os.environ | windows, capture_output=True, timeout=120
    )
    assert done.stdout.split() == [b"refused"] * 5


@pytest.mark.parametrize("flags", [[], ["--move"]])
def test_read_only_scans_of_many_pages_are_sorted_by_two_workers(drive, windows, flags):
    (drive / "in").mkdir()
    pages = [tiny_page()] * 6
    (drive / "in/a.tif").write_bytes(tiff(pages))
    (drive / "in/b.pdf").write_bytes(encode(pages[0], "PDF", save_all=True, append_images=pages))
    for scan in (drive / "in").iterdir():
        scan.chmod(0o444)
    assert run("sort", "in", "out", *flags, "--jobs", 2, cwd=drive, env=windows).returncode == 0
    assert files(drive / "out") == {"no_text/a.tif": 0o444, "no_text/b.pdf": 0o444}
    assert bool(files(drive / "in")) != bool(flags)
    assert run("sort", "--undo", "out", cwd=drive, env=windows).returncode == 0
    assert files(drive / "in") == {"a.tif": 0o444, "b.pdf": 0o444}


def test_names_from_a_share_that_windows_cannot_hold_find_their_way_back(tmp_path, drive, windows):
    names = {
        "A.png": "A.png",
        "a.png": "a (2).png",
        "aux.png": "aux_.png",
        "what?./1:2.png": "what__/1_2.png",
    }
    for name in names:
        (tmp_path / "share" / name).parent.mkdir(exist_ok=True)
        tiny_page().save(tmp_path / "share" / name)
    before = files(tmp_path / "share")
    assert run("sort", tmp_path / "share", drive, "--move", "--jobs", 1, env=windows).returncode == 0
    assert set(files(drive / "no_text")) == set(names.values())
    run("sort", "--undo", drive, env=windows)
    assert files(tmp_path / "share") == before


def test_the_manifest_is_locked(drive, windows):
    with (drive / MANIFEST).open("wb") as manifest:
        fcntl.lockf(manifest, fcntl.LOCK_EX, 0, 1 << 30)  # Far beyond the data, which must stay readable.
        assert b"another run" in run("sort", "--undo", drive, env=windows).stderr


def test_standard_input_leaves_no_temporary_folder(drive, windows):
    done = run("classify", "-", "--jobs", 2, input=tiff([tiny_page()] * 4), env=windows)
    assert (done.returncode, len(records(done.stdout)), list(drive.iterdir())) == (0, 4, [])
