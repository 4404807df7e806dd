import fcntl
import json
import multiprocessing
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from itertools import count
from pathlib import Path

import pikepdf
import pypdfium2
import pytest
from click.testing import CliRunner
from PIL import Image

from docsort.batch.documents import combine
from docsort.batch.filing.folders import folder_of
from docsort.batch.filing.placing import Action
from docsort.batch.runner import Batch
from docsort.cli import cli
from docsort.sorting.job import Sorting
from docsort.sorting.sort import sort_folder
from docsort.sorting.undo import undo_moves
from docsort.types import Label, Options, PageResult, Script, Status
from tests.command import UNDER_WINDOWS_RULES
from tests.drawing import draw_page

MANIFEST = "docsort-manifest.jsonl"
LONG_AGO = 1_000_000_000
BLANK = Image.new("L", (200, 200), 255)


def sort(*words, status=0):
    done = CliRunner().invoke(cli, ["sort", *map(str, words), "--jobs", "1"], catch_exceptions=False)
    assert done.exit_code == status, done.output
    return [json.loads(line) for line in done.stdout.splitlines()] if status < 2 else done.stderr


def tree(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): (path.read_bytes(), path.stat().st_mtime) for path in files}


def save(path, *pages, **settings):
    path.parent.mkdir(parents=True, exist_ok=True)
    more = {"save_all": True, "append_images": pages[1:]} if pages[1:] else {}
    pages[0].save(path, **more, **settings)
    os.utime(path, (LONG_AGO, LONG_AGO))


@pytest.fixture
def inbox(tmp_path):
    """Blank pages, for the tests in which the label does not matter."""
    save(tmp_path / "in/a.png", BLANK)
    save(tmp_path / "in/2019/한글 b.png", BLANK.resize((300, 200)))
    return tmp_path / "in"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def other_file_system(tmp_path):
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        assert Path(folder).stat().st_dev != tmp_path.stat().st_dev
        yield Path(folder)


def test_every_input_is_accounted_for_and_a_second_run_adds_nothing(inbox, out):
    save(inbox / "2019/ko.pdf", draw_page("ko"), BLANK)
    save(inbox / "mixed.tif", draw_page("ko"), draw_page("en"))
    save(inbox / "en.png", draw_page("en"))
    (inbox / "torn.jpg").write_bytes(b"\xff\xd8\xff")
    before = tree(inbox)
    folders = {"2019/ko.pdf": "korean", "mixed.tif": "mixed", "en.png": "european", "torn.jpg": "error"}
    expected = {f"{folders.get(name, 'no_text')}/{name}": file for name, file in before.items()}
    assert len(sort(inbox, out, status=1)) == 6
    assert (tree(out), tree(inbox)) == (expected, before)
    manifest = (out / MANIFEST).read_bytes()
    assert {step["action"] for step in sort(inbox, out, status=1)} == {"none"}
    assert (tree(out), (out / MANIFEST).read_bytes()) == (expected, manifest)


def test_by_script_and_unsure(tmp_path, out):
    save(tmp_path / "in/ko.png", draw_page("ko"))
    sort(tmp_path / "in", out, "--by", "script")
    sort(tmp_path / "in", out, "--method", "classic", "--min-confidence", "1")
    assert set(tree(out)) == {"Kore/ko.png", "unsure/ko.png"}


def compressed_pages(path):
    if path.suffix == ".pdf":
        document = pypdfium2.PdfDocument(path)
        return [bytes(image.get_data()) for page in document for image in page.get_objects()]
    data, pages = path.read_bytes(), []
    with Image.open(path) as image:
        for number in range(image.n_frames):
            image.seek(number)
            strips = zip(image.tag_v2[273], image.tag_v2[279], strict=True)
            pages.append(b"".join(data[start : start + length] for start, length in strips))
    return pages


@pytest.mark.parametrize(("suffix", "settings"), [(".pdf", {}), (".tif", {"compression": "tiff_lzw"})])
def test_split_copies_the_compressed_pages_and_is_undone(tmp_path, out, suffix, settings):
    inbox = tmp_path / "in"
    save(inbox / f"doc{suffix}", draw_page("ko"), draw_page("en"), draw_page("ko", seed=1), **settings)
    before, pages = tree(inbox), compressed_pages(inbox / f"doc{suffix}")
    sort(inbox, out, "--split")
    assert compressed_pages(out / f"korean/doc.p1,3{suffix}") == [pages[0], pages[2]]
    assert compressed_pages(out / f"european/doc.p2{suffix}") == [pages[1]]
    copied = tree(out)
    assert len(copied) == 3
    sort(inbox, out, "--split", "--move")
    assert (tree(inbox), tree(out)) == ({}, copied)
    sort("--undo", out)
    assert (tree(inbox), tree(out)) == (before, {})


@pytest.mark.parametrize("password", ["", "secret"])
def test_a_protected_pdf_is_not_split_into_open_ones(tmp_path, out, password):
    save(tmp_path / "open.pdf", draw_page("ko"), draw_page("en"))
    (tmp_path / "in").mkdir()
    with pikepdf.open(tmp_path / "open.pdf") as pdf:
        pdf.save(tmp_path / "in/doc.pdf", encryption=pikepdf.Encryption(owner="owner", user=password))
    [step] = sort(tmp_path / "in", out, "--split", "--password", password)
    assert "would lose the PDF's protection" in step["reason"]
    assert set(tree(out)) == {"mixed/doc.pdf"}


def test_a_dry_run_changes_nothing_and_foretells_the_run(inbox, out):
    before = tree(inbox)
    foretold = sort(inbox, out, "--move", "--dry-run")
    assert (tree(inbox), out.exists()) == (before, False)
    assert foretold == sort(inbox, out, "--move")
    assert len(sort("--undo", out, "--dry-run")) == 2
    assert tree(inbox) == {}


def test_links_are_hard_or_else_symbolic_and_a_move_onto_them_loses_nothing(inbox, out, other_file_system):
    before = tree(inbox)
    for folder, symbolic in ((out, False), (other_file_system, True)):
        sort(inbox, folder, "--link")
        assert (folder / "no_text/a.png").samefile(inbox / "a.png")
        assert (folder / "no_text/a.png").is_symlink() == symbolic
    assert "only a link" in sort(inbox, other_file_system, "--move", status=1)[0]["reason"]
    assert tree(inbox) == before


def test_nothing_is_overwritten_either_way(inbox, out):
    (out / "no_text").mkdir(parents=True)
    (out / "no_text/a.png").write_text("mine")
    scan = (inbox / "a.png").read_bytes()
    sort(inbox, out, "--move")
    assert (out / "no_text/a (2).png").read_bytes() == scan
    (inbox / "a.png").write_text("newer")
    sort("--undo", out)
    assert [(inbox / name).read_bytes() for name in ("a.png", "a (2).png")] == [b"newer", scan]
    assert (out / "no_text/a.png").read_text() == "mine"


def test_alike_files_from_two_folders_both_find_their_way_back(inbox, out, tmp_path):
    before, twin = tree(inbox), shutil.copytree(inbox, tmp_path / "twin")
    sort(inbox, out, "--move")
    sort(twin, out, "--move")
    sort("--undo", out)
    assert tree(inbox) == tree(twin) == before


@pytest.mark.parametrize("inside", ["sorted", "."])
@pytest.mark.parametrize("flags", [[], ["--move"]])
def test_out_inside_in(inbox, inside, flags):
    sort(inbox, inbox / inside, *flags)
    once = tree(inbox)
    sort(inbox, inbox / inside, *flags)
    assert tree(inbox) == once
    assert len(once) == (2 if flags else 4)


def test_moving_a_sorted_folder_onto_itself_loses_nothing(inbox, out):
    sort(inbox, out)
    before = tree(out)
    assert {step["reason"] for step in sort(out / "no_text", out, "--move")} == {"already in its place"}
    assert tree(out) == before


@pytest.mark.skipif(UNDER_WINDOWS_RULES, reason="Windows has no such names")
def test_odd_names_are_moved_back_and_stay_text(tmp_path, out):
    for name in ("\x1b[31m=red.png", os.fsdecode(b"\xb0\xa1.png"), "line\nbreak.png"):
        save(tmp_path / "in" / name, BLANK)
    before = tree(tmp_path / "in")
    done = CliRunner().invoke(cli, ["sort", str(tmp_path / "in"), str(out), "--move", "--format", "table"])
    assert (done.stdout.count("\n"), "\x1b" in done.output) == (4, False)
    sort("--undo", out)
    assert tree(tmp_path / "in") == before


def test_a_torn_manifest_is_mended_and_a_newer_or_locked_one_refused(inbox, out):
    sort(inbox, out, "--move")
    with (out / MANIFEST).open("ab", buffering=0) as file:
        file.write(b'{"source": "/tor')
        fcntl.lockf(file, fcntl.LOCK_EX)
        second = subprocess.run(
            [sys.executable, "-m", "docsort", "sort", "--undo", out], capture_output=True, timeout=120
        )
        assert (second.returncode, b"another run" in second.stderr) == (2, True)
    assert len(sort("--undo", out)) == 2
    assert sort("--undo", out) == []
    (out / MANIFEST).write_text('{"format": "docsort-manifest", "version": 2}\n')
    assert "upgrade docsort" in sort(inbox, out, status=2)


WRITES = {
    "link",
    "unlink",
    "rename",
    "mkdir",
    "rmdir",
    "sendfile",
    "utime",
    "chmod",
    "fsync",
    "write",
    "flush",
}


def killed_at(moment, work):
    """Run `work` in a process that gets SIGKILL before its nth write; False if it had fewer."""
    writes = count(1)

    def watch(_frame, event, function):
        if event == "c_call" and function.__name__ in WRITES and next(writes) == moment:
            os.kill(os.getpid(), signal.SIGKILL)

    process = multiprocessing.get_context("fork").Process(target=lambda: (sys.setprofile(watch), work()))
    process.start()
    process.join(60)
    process.kill()
    assert process.exitcode in (0, -signal.SIGKILL)
    return process.exitcode != 0


@pytest.mark.parametrize("across", [False, True])
def test_a_move_or_undo_killed_at_any_write_loses_nothing_and_can_be_finished(
    tmp_path, other_file_system, across
):
    inbox, out = tmp_path / "in", (other_file_system if across else tmp_path) / "out"
    save(inbox / "x/a.png", BLANK)
    before, sorting = tree(inbox), Sorting(inbox, out, Action.MOVE)
    moved = {"no_text/x/a.png": before["x/a.png"]}

    def move():
        list(sort_folder(sorting, Batch()))

    def undo():
        list(undo_moves(out))

    for moment in count(1):
        kills = 0
        for work, expected in ((move, ({}, moved)), (undo, (before, {}))):
            kills += killed_at(moment, work)
            assert before["x/a.png"] in (tree(inbox).get("x/a.png"), tree(out).get("no_text/x/a.png"))
            work()
            assert (tree(inbox), tree(out)) == expected
        shutil.rmtree(out)
        if not kills:
            break
    assert moment > 10


def test_a_users_own_folder_may_bear_a_labels_name(inbox):
    save(inbox / "other/c.png", BLANK)
    save(inbox / "no_text/d.png", BLANK)
    sort(inbox, inbox, "--move")
    assert {"no_text/other/c.png", "no_text/d.png", "no_text/a.png"} < set(tree(inbox))
    (inbox / "no_text/a.png").rename(inbox / "other/a.png")  # The user knows better.
    corrected = tree(inbox)
    sort(inbox, inbox, "--move")
    assert tree(inbox) == corrected


@pytest.mark.parametrize("in_place", [False, True])
@pytest.mark.parametrize("flags", [[], ["--move"], ["--link"]])
def test_a_second_run_with_the_password_takes_a_file_out_of_error(tmp_path, flags, in_place):
    inbox = tmp_path / "in"
    out = inbox if in_place else tmp_path / "out"
    save(inbox / "2019/doc.pdf", BLANK)
    with pikepdf.open(inbox / "2019/doc.pdf", allow_overwriting_input=True) as pdf:
        pdf.save(encryption=pikepdf.Encryption(owner="owner", user="sesame"))
    (inbox / "2019/doc.xmp").write_text("notes")
    before, words = tree(inbox), (inbox, out, "--sidecars", *flags)
    assert "--password" in sort(*words, status=1)[0]["reason"]
    assert "does not open it" in sort(*words, "--password", "wrong", status=1)[0]["reason"]
    sort(*words, "--password", "sesame")
    originals = before if in_place and flags != ["--move"] else {}
    assert tree(out) == originals | {f"no_text/{name}": file for name, file in before.items()}
    assert not (out / "error").exists()
    sort("--undo", out)
    assert tree(inbox).items() >= before.items()


def test_a_moved_file_that_stays_unreadable_does_not_fail_every_later_run(inbox, out):
    (inbox / "torn.jpg").write_bytes(b"\xff\xd8\xff")
    sort(inbox, out, "--move", status=1)
    assert sort(inbox, out, "--move") == []
    assert "error/torn.jpg" in tree(out)


def test_sidecars_are_offered_follow_their_scan_and_come_back(inbox, out):
    (out / "no_text").mkdir(parents=True)
    (out / "no_text/a.png").write_text("mine")
    for name in "a.xmp", "a.png.TXT", "a.docx", "notes.txt":
        (inbox / name).write_text(name)
    before = tree(inbox)
    done = CliRunner().invoke(cli, ["sort", str(inbox), str(out), "--move", "--jobs", "1"])
    assert "2 sidecars stayed behind" in done.stderr
    sort(inbox, out, "--move", "--sidecars")
    assert set(tree(inbox)) == {"a.docx", "notes.txt"}
    assert {"no_text/a (2).png", "no_text/a (2).xmp", "no_text/a (2).png.TXT"} < set(tree(out))
    sort("--undo", out)
    assert tree(inbox) == before


def test_a_part_that_an_older_version_wrote_is_replaced(tmp_path, out):
    save(tmp_path / "in/doc.pdf", draw_page("ko"), draw_page("en"))
    sort(tmp_path / "in", out, "--split")
    expected, part = tree(out), out / "korean/doc.p1.pdf"
    part.write_bytes(part.read_bytes()[::-1])
    os.utime(part, (LONG_AGO, LONG_AGO))
    released = '"settings": "f0879ca8902b"'  # As version 0.1 wrote it for --split.
    (out / MANIFEST).write_text(re.sub(r'"settings": "\w+"', released, (out / MANIFEST).read_text()))
    sort(tmp_path / "in", out, "--split")
    assert tree(out) == expected


@pytest.mark.parametrize(
    ("languages", "folder"), [(["de", None, "de"], "de"), (["de", "fr"], "mixed"), ([None], "Latn")]
)
def test_by_language(languages, folder):
    sure = {"status": Status.OK, "label": Label.EUROPEAN, "script": Script.LATIN, "confidence": 1.0}
    pages = [
        PageResult("a.pdf", number, **sure, languages=(tag,) if tag else (), language_confidence=tag and 1.0)
        for number, tag in enumerate(languages, 1)
    ]
    assert folder_of(combine(pages, Options()), "language") == folder
