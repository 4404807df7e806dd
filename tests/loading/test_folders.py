"""Walking folders."""

import os
import subprocess
from pathlib import Path

from docsort.loading import walk
from tests.command import DOCSORT, records, run
from tests.files import encode, tiny_page

PNG = encode(tiny_page(), "PNG")


def make(root, files):
    for name, data in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(data)


def names(paths, root):
    return [Path(path).relative_to(root).as_posix() for path in paths]


def test_content_or_suffix_makes_a_scan_and_litter_is_passed_over(tmp_path):
    scans = {"a/z.PNG": PNG, "b": PNG, "c.txt": PNG, "empty.pdf": b"", "sub/deep/x.tif": PNG}
    others = {
        ".DS_Store": b"x",
        "._b.png": b"x",
        "@eaDir/t.jpg": PNG,
        "Thumbs.db": PNG,
        "notes.txt": b"BM is",
    }
    make(tmp_path, others | scans)
    os.mkfifo(tmp_path / "pipe.png")
    passed = []
    assert names(walk([tmp_path], passed.append), tmp_path) == list(scans)
    assert names(passed, tmp_path) == [".DS_Store", "._b.png", "@eaDir", "Thumbs.db", "notes.txt", "pipe.png"]


def test_links_are_followed_out_of_the_tree_but_never_in_a_loop(tmp_path):
    make(tmp_path, {"root/real/a.png": PNG, "elsewhere/b.png": PNG})
    links = {
        "root/again": "root/real",
        "root/real/up": ".",
        "root/out": "elsewhere",
        "elsewhere/self": "elsewhere",
        "root/knot": "root/knot",
        "root/gone.png": "nowhere",
    }
    for link, target in links.items():
        (tmp_path / link).symlink_to(tmp_path / target)
    assert names(walk([tmp_path / "root"]), tmp_path / "root") == ["gone.png", "out/b.png", "real/a.png"]


def test_what_may_not_be_read_is_reported_and_the_walk_goes_on(tmp_path):
    make(tmp_path, {"a/hidden.png": PNG, "b.png": PNG, "c.png": PNG, "notes.txt": b"", "Thumbs.db": b""})
    (tmp_path / "a").chmod(0)
    (tmp_path / "b.png").chmod(0)
    # Permissions bind root only once it gives up these powers.
    plain_user = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if os.geteuid() == 0 else []
    done = subprocess.run([*plain_user, *DOCSORT, "classify", tmp_path], capture_output=True)
    (tmp_path / "a").chmod(0o700)
    denied = [(Path(r["path"]).name, "permission denied" in str(r["reason"])) for r in records(done.stdout)]
    assert denied == [("a", True), ("b.png", True), ("c.png", False)]
    assert done.returncode == 1
    assert b"Passed over 2 files" in done.stderr


def test_an_empty_folder_is_no_error_but_is_mentioned(tmp_path):
    done = run("classify", tmp_path)
    assert (done.returncode, done.stdout) == (0, b"")
    assert b"Found no image" in done.stderr
