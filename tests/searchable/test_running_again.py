"""What `ocr` replaces, what it never does, and runs that meet."""

import os
import subprocess
import threading
from tempfile import NamedTemporaryFile

import pikepdf
import pytest

import docsort
from docsort.batch.corrections import Corrections
from docsort.searchable.outputs import open_outputs
from docsort.searchable.types import OcrJob
from reports.measure.viewers import VIEWERS, poppler
from tests.command import records, run
from tests.drawing import draw_page, page_text
from tests.files import encode, tiff
from tests.pdfs import phrases_found, print_text, scanned_pdf
from tests.sorting.test_arriving import FULL_DISK

MANIFEST = "docsort-manifest.jsonl"
LACKING = {"routes": {"ko": "absent"}}
KOREAN = page_text("ko", 3)


def page(seed=0):
    return draw_page("ko", lines=3, seed=seed)


def names(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return sorted(path.relative_to(folder).as_posix() for path in files)


def is_searchable(pdf):
    return phrases_found(poppler(pdf)[0], KOREAN) > 0.8


@pytest.fixture
def scan(tmp_path):
    (tmp_path / "in").mkdir()
    page().save(tmp_path / "in/a.png")
    return tmp_path / "in/a.png"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture(params=["folder", "named"])
def destination(request, out):
    return out if request.param == "folder" else out / "a.pdf"


def test_a_second_run_fills_in_the_text_under_the_same_names(scan, out, destination):
    [first] = docsort.ocr(scan, destination, also=["text"], **LACKING)
    [second] = docsort.ocr(scan, destination)
    assert (first.status, second.status, names(out)) == ("incomplete", "ok", ["a.pdf", "a.txt"])
    for text in (out / "a.txt").read_text("utf8"), *(viewer(out / "a.pdf")[0] for viewer in VIEWERS.values()):
        assert phrases_found(text, KOREAN) > 0.8
    with pikepdf.open(out / "a.pdf", attempt_recovery=False) as pdf:
        assert not pdf.get_warnings()


def test_redo_replaces_the_earlier_pdf_and_a_plain_run_does_not_take_that_back(tmp_path, out, destination):
    pdf = scanned_pdf(page())
    print_text(pdf, pdf.pages[0], "earlier reading", mode=3)
    pdf.save(tmp_path / "a.pdf")
    docsort.ocr(tmp_path / "a.pdf", destination, **LACKING)
    assert "earlier" in poppler(out / "a.pdf")[0]
    docsort.ocr(tmp_path / "a.pdf", destination, redo=True)
    assert (names(out), is_searchable(out / "a.pdf"), "earlier" in poppler(out / "a.pdf")[0]) == (
        ["a.pdf"],
        True,
        False,
    )
    if destination == out:
        assert docsort.ocr(tmp_path / "a.pdf", out)[0].reason == "made before"


@pytest.mark.parametrize("edited", ["a.pdf", "a.txt"])
def test_an_edit_is_kept_even_if_it_kept_the_time_and_size(scan, out, destination, edited):
    docsort.ocr(scan, destination, also=["text"], **LACKING)
    content, status = b"#" + (out / edited).read_bytes()[1:], (out / edited).stat()
    (out / edited).write_bytes(content)
    os.utime(out / edited, ns=(status.st_atime_ns, status.st_mtime_ns))
    [result] = docsort.ocr(scan, destination, also=["text"])
    assert ((out / edited).read_bytes(), is_searchable(result.target)) == (content, True)


def test_the_pdf_of_another_scan_of_the_same_name_is_kept(scan, out, destination):
    docsort.ocr(scan, destination)
    page(seed=5).save(scan)
    docsort.ocr(scan, destination)
    assert (names(out), is_searchable(out / "a.pdf")) == (["a (2).pdf", "a.pdf"], True)


def test_a_growing_tiff_ends_as_one_whole_pdf(tmp_path, out):
    (tmp_path / "in").mkdir()
    with (tmp_path / "in/a.tif").open("wb", buffering=0) as scanner:
        scanner.write(tiff([page()]))
        [result] = docsort.ocr(tmp_path / "in", out)
        assert (result.status, "still being written" in result.reason, names(out)) == ("error", True, [])
    docsort.ocr(tmp_path / "in", out, also=["text"])  # This scanner closes the file between its pages.
    (tmp_path / "in/a.tif").write_bytes(tiff([page(), page(seed=5)]))
    docsort.ocr(tmp_path / "in", out, also=["text"])
    assert (names(out), len(poppler(out / "a.pdf"))) == (["a.pdf", "a.txt"], 2)


def test_a_program_may_name_a_temporary_file_that_it_still_has_open(out):
    with NamedTemporaryFile(buffering=0) as upload:
        upload.write(encode(page(), "PNG"))
        assert docsort.ocr(upload.name, out / "a.pdf")[0].status == "ok"


def test_the_pdfs_can_be_sorted_where_they_lie_and_are_not_made_twice(scan, out):
    docsort.ocr(scan.parent, out, also=["text"])
    docsort.sort(out, out, action="move", sidecars=True)
    assert names(out) == ["korean/a.pdf", "korean/a.txt"]
    [again] = docsort.ocr(scan.parent, out, also=["text"])
    [redone] = docsort.ocr(scan.parent, out, hanja="hangeul")
    assert (again.action, redone.action, names(out)) == ("none", "ocr", ["korean/a.pdf", "korean/a.txt"])


def test_a_second_run_is_kept_out_of_the_firsts_draft(scan, out, destination):
    refusals = []

    def in_thread():
        with pytest.raises(docsort.DocsortError) as refusal:
            docsort.ocr(scan, destination)
        refusals.append(str(refusal.value))

    with open_outputs(OcrJob(scan, destination), Corrections()) as first, first.draft(out) as draft:
        draft.write_bytes(b"half")
        thread = threading.Thread(target=in_thread)
        thread.start()
        thread.join()
        done = run("ocr", scan, destination)
        assert (done.returncode, draft.read_bytes()) == (2, b"half")
    assert ["another run" in message for message in (*refusals, done.stderr.decode())] == [True, True]
    assert names(out) == []


def test_a_full_disk_leaves_the_earlier_pdf(scan, out, destination):
    docsort.ocr(scan, destination, **LACKING)
    earlier = (out / "a.pdf").read_bytes()
    done = run("ocr", scan, destination, **FULL_DISK)
    assert (done.returncode, names(out), (out / "a.pdf").read_bytes()) == (3, ["a.pdf"], earlier)


def test_the_record_says_that_the_text_of_an_encrypted_pdf_lies_open(tmp_path, out):
    scanned_pdf(page()).save(tmp_path / "a.pdf", encryption=pikepdf.Encryption(owner="owner", user="open"))
    for destination in out, tmp_path / "named.pdf":
        [result] = docsort.ocr(tmp_path / "a.pdf", destination, password="open", also=["text"])
        assert "the files beside it are not encrypted" in result.reason
        text = subprocess.check_output(
            ["pdftotext", "-upw", "open", result.target, "-"], encoding="utf8", timeout=60
        )
        assert phrases_found(text, KOREAN) > 0.8


def test_pdfs_are_filed_as_sort_would_and_refiled_by_their_labels(scan, tmp_path, out):
    inbox = scan.parent
    (inbox / "2019").mkdir()
    (inbox / "2019/both.tif").write_bytes(tiff([page(), draw_page("en", lines=3)]))
    [typed] = docsort.ocr(scan, inbox / "typed.pdf")
    words = "ocr", inbox, out, "--by", "language", "-j", 1
    found = records(run(*words, "--also", "text").stdout)
    steps = docsort.sort(inbox, tmp_path / "sorted", by="language", dry_run=True)
    assert [step.folder for step in steps] == ["mixed", "ko", "ko"]
    assert [record["target"] for record in found] == [
        str(out / name) for name in ("mixed/2019/both.pdf", "ko/a.pdf", "ko/typed.pdf")
    ]

    (tmp_path / "labels.csv").write_text(f"file,page,language\nboth.tif,2,ko\n{typed.target},,ja\n")
    found = records(run(*words, "--labels", tmp_path / "labels.csv").stdout)
    assert [(record["action"] != "none", record["corrected"]) for record in found] == [
        (True, [2]),
        (False, []),
        (True, [1]),
    ]
    assert names(out) == [
        f"{stem}.{kind}" for stem in ("ja/typed", "ko/2019/both", "ko/a") for kind in ("pdf", "txt")
    ]
    assert not (out / "mixed").exists()
    assert {result.action for result in docsort.ocr(inbox, out, by="language")} == {"none"}
