"""`docsort classify` and `docsort read`, as a shell and a script see them."""

import csv
import io
import os
import pty
import shutil
import subprocess
import sys
import unicodedata
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import docsort
from docsort.cli.printing import Destination
from docsort.output.formats import Column, as_csv, as_jsonl
from docsort.output.table import as_table
from tests.command import DOCSORT, records, run, started
from tests.drawing import draw_line, draw_page
from tests.files import encode, tiff, tiny_folder, tiny_page

FIELDS = "path page status label script language confidence rotate direction scripts ocr reason"
SENTENCE = "오늘은 날씨가 맑습니다"


@pytest.fixture(scope="module")
def korean(labelled_folder):
    return labelled_folder / "korean" / "ko.png"


def test_records_come_in_input_order_and_an_error_costs_only_its_own(labelled_folder, korean, tmp_path):
    done = run(
        "classify",
        tmp_path / "gone.png",
        labelled_folder,
        "-",
        "--method",
        "classic",
        input=korean.read_bytes(),
    )
    found = records(done.stdout)
    assert [record["label"] for record in found] == [
        None,
        "chinese",
        "european",
        "japanese",
        "korean",
        "korean",
    ]
    assert all(set(FIELDS.split()) <= set(record) for record in found)
    assert (found[0]["status"], found[0]["page"]) == ("error", None)
    assert (
        found[-1]
        == found[-2] | {"path": "-"}
        == docsort.as_record(docsort.classify(korean.read_bytes(), method="classic")[0])
    )
    assert found[-1]["ocr"] == {
        "tesseract": "kor",
        "paddleocr": "korean",
        "easyocr": ["ko"],
        "rapidocr": "korean",
    }
    assert (done.returncode, done.stderr) == (1, b"1 input could not be read.\n")


def test_one_field_prints_bare_and_routes_can_be_changed(labelled_folder):
    done = run(
        "classify", labelled_folder / "european", "--print", "ocr.tesseract", "--route", "Latn=deu+eng"
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, b"deu+eng\n", b"")


def test_the_suffix_of_the_output_chooses_the_format(korean, tmp_path):
    assert run("classify", korean, "--output", tmp_path / "out.csv").stdout == b""
    [row] = csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text()))
    assert (row["label"], row["page"], row["ocr.tesseract"], row["reason"]) == ("korean", "1", "kor", "")


def test_one_record_a_document(tmp_path):
    (tmp_path / "a.tif").write_bytes(tiff([draw_page(language) for language in ("ko", "en", "ko", "ja")]))
    [record] = records(run("classify", tmp_path, "--per", "document", "--pages", "1-3").stdout)
    assert (record["label"], record["pages"], record["disagreeing"]) == ("korean", 3, [2])


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        (["--pages", "3-1"], "1-3,7"),
        (["--among", "klingon"], "european, chinese"),
        (["--print", "colour"], "ocr.tesseract"),
        (["--resume"], "needs --output"),
        (["--output", "scan.png"], "would be overwritten"),
        (["--output", "nowhere/out.csv"], "no folder"),
        (["--model", "scan.png"], "scan.png"),
    ],
)
def test_a_wrong_call_exits_with_2_and_says_what_to_do(words, remedy, korean, tmp_path):
    shutil.copy(korean, tmp_path / "scan.png")
    done = run("classify", "scan.png", *words, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, b"")
    assert remedy in done.stderr.decode()
    assert (tmp_path / "scan.png").read_bytes() == korean.read_bytes()


def test_help_and_version():
    assert run("--version").stdout.decode() == f"docsort {docsort.__version__}\n"
    assert all(b"Examples:" in run(*words, "--help").stdout for words in ([], ["classify"], ["read"]))


def test_one_image_needs_no_heavy_import_and_no_worker(korean):
    report = run("classify", korean, env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr.decode()
    imported = {line.rpartition("|")[2].strip().split(".")[0] for line in report.splitlines()}
    assert "numpy" in imported
    assert not imported & {
        "scipy",
        "sklearn",
        "pandas",
        "jinja2",
        "rich",
        "pypdfium2",
        "multiprocessing",
        "torch",
    }


def test_read_prints_text_lines_and_hocr(tmp_path):
    draw_line(SENTENCE).save(tmp_path / "line.png")
    words = ("read", "--line", tmp_path / "line.png", tmp_path / "gone.png")
    done = run(*words)
    assert (done.returncode, done.stdout.decode()) == (1, f"{SENTENCE}\n\n")
    assert b"gone.png: no such file" in done.stderr
    line, gone = csv.DictReader(io.StringIO(run(*words, "--format", "csv").stdout.decode()))
    assert (line["text"], line["line"], gone["status"]) == (SENTENCE, "1", "error")
    assert b"ocrx_word" in run(*words, "--format", "hocr").stdout


@pytest.mark.parametrize("encoding", ["utf-8", "ascii", "cp949"])
def test_any_name_on_any_console(encoding, tmp_path):
    hangeul = [unicodedata.normalize(form, "한글 é") for form in ("NFC", "NFD")]
    names = sorted(["=1+1", 'a, "b"', "[red]\x1b[2J\n", os.fsdecode(b"\xb0\xa1\xff"), *hangeul])
    for name in names:
        (tmp_path / name).write_bytes(encode(tiny_page(), "PNG"))
    call = {"cwd": tmp_path, "env": {"PYTHONIOENCODING": encoding}}
    found = records(run("classify", *names, **call).stdout.decode(encoding))
    assert [(record["path"], record["page"]) for record in found] == [(name, 1) for name in names]
    table = run("classify", *names, "--format", "table", **call).stdout.decode(encoding)
    assert len(table.splitlines()) == len(names) + 1
    assert r"[red]\u001b[2J\u000a" in table


@given(st.text(st.characters() | st.sampled_from('=+-@\t\r\n\x1b\x9b\u2028\udc80",')))
def test_text_stays_text(text):
    record = {"path": text, "text": text, "reason": text}
    [line] = "".join(as_jsonl([record])).encode().decode().splitlines()
    assert records(line) == [record]
    _, [cell, _] = csv.reader(io.StringIO("".join(as_csv([record], ["path", "text"]))))
    assert cell == "-" or not cell.lstrip().startswith(("=", "+", "-", "@"))
    for shown in cell, "".join(as_table([record], [Column("path", 0)])):
        assert not {unicodedata.category(letter) for letter in shown.replace("\n", "")} & {"Cc", "Cs"}


def test_a_terminal_gets_a_table_and_a_progress_bar(labelled_folder):
    ours, theirs = pty.openpty()
    shown = b""
    with started(
        "classify", labelled_folder, stdout=theirs, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    ):
        os.close(theirs)
        with suppress(OSError):  # Linux ends a terminal's output with an error.
            while piece := os.read(ours, 4096):
                shown += piece
    os.close(ours)
    assert b"4/4" in shown
    # What follows the last wiping of each line stays on the screen.
    rows = [line.rpartition(b"\x1b[2K")[2].split()[:2] for line in shown.split(b"\n")]
    assert [rows[0], rows[4]] == [[b"status", b"label"], [b"ok", b"korean"]]


def test_a_closed_pipe_ends_the_run_quietly(tmp_path):
    with started("classify", tiny_folder(tmp_path / "scans", 3)) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_stdout_is_reported_once(korean):
    with open("/dev/full", "wb") as full:  # noqa: PTH123
        done = subprocess.run(
            [*DOCSORT, "classify", korean], stdout=full, stderr=subprocess.PIPE, timeout=120
        )
    assert (done.returncode, done.stderr) == (3, b"Error: No space left on device\n")


@pytest.mark.parametrize(("name", "hint"), [("r.pdf", "docsort ocr"), ("r.xls", ".xlsx"), ("r.tsv", ".xlsx")])
def test_a_suffix_that_promises_another_format_is_warned_of(name, hint, tmp_path, capsys):
    formats = "table", "jsonl", "csv"
    assert Destination.choose(None, tmp_path / name, formats).format == "jsonl"
    assert f"{name} will hold jsonl" in (warning := capsys.readouterr().err)
    assert hint in warning
    for chosen, quiet in (None, "r.csv"), (None, "r.out"), ("csv", name):
        Destination.choose(chosen, tmp_path / quiet, formats)
    assert capsys.readouterr().err == ""


def test_csv_for_excel_says_that_it_is_utf8_once(tmp_path):
    tiny_page().save(tmp_path / "한글.png")
    for again in [], ["--resume"]:
        run("classify", "한글.png", "--excel", "-o", "out.csv", *again, cwd=tmp_path)
        data = (tmp_path / "out.csv").read_bytes()
        assert data.startswith(b"\xef\xbb\xbfpath,")
        assert [row["path"] for row in csv.DictReader(io.StringIO(data.decode("utf-8-sig")))] == ["한글.png"]


def test_a_table_fits_80_columns_and_breaks_no_name(tmp_path):
    folder = tmp_path / "archive of the county office" / "scanned in the autumn of 2019" / "second delivery"
    folder.mkdir(parents=True)
    names = ["a.png", "a letter from the mayor's office, page 12.png", "주민등록표 등본 발급 신청서.png"]
    for name in names:
        tiny_page().save(folder / name)
    lines = run("classify", tmp_path, "--format", "table", env={"COLUMNS": "80"}).stdout.decode().splitlines()
    assert (
        max(len(line.encode("cp949")) for line in lines) <= 80
    )  # Two bytes a syllable, as it has two cells.
    assert all(any(name in line for line in lines) for name in (*names, *folder.parts[-3:]))
