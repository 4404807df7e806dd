"""Label files as corrections, among them the tables that docsort wrote itself."""

import pytest

from docsort.labels import labelled_pages
from docsort.labels.corrections import load_corrections
from docsort.types import Correction, DocsortError

GERMAN = Correction("european", "Latn", "de")
KOREAN = Correction("korean", "Kore", "ko")


@pytest.fixture
def load(tmp_path, monkeypatch):
    """No scan is at its old path: `sort --move` has taken them to out/."""
    monkeypatch.chdir(tmp_path)
    moved = {
        "in/a.png": "out/unsure/a.png",
        "in/sub/a.png": "out/korean/sub/a.png",
        "in/=b.pdf": "out/=b.pdf",
    }
    names = {tmp_path / name: tmp_path / old for old, new in moved.items() for name in (old, new)}

    def read(text):
        (tmp_path / "labels.csv").write_text(text, encoding="utf8")
        found, unmatched = load_corrections(
            tmp_path / "labels.csv", names, [tmp_path / "in", tmp_path / "out"]
        )
        return {scan.relative_to(tmp_path / "in").as_posix(): found[scan] for scan in found}, unmatched

    return read


@pytest.mark.parametrize("name", ["a.png", "in/a.png", "./in/a.png", "unsure/a.png", "D:\\post\\in\\A.PNG"])
def test_a_language_is_enough_under_any_name_of_the_scan(load, name):
    assert load(f"file,language\n{name},German") == ({"a.png": {None: GERMAN}}, [])


def test_a_row_for_another_file_is_handed_back(load):
    assert load("file,language\nelse/a.png,de") == ({}, ["'else/a.png' (line 2)"])


def test_turns_blanks_and_unnamed_languages(load):
    found, _ = load(
        "file,page,script,language,rotate\n'=b.pdf,all,,ko,\n'=b.pdf,2,,,-90\n'=b.pdf,3,,blank,\n"
        "'=b.pdf,4,Latn,other,180°\n'=b.pdf,5,Hant,,0"
    )
    assert found["=b.pdf"] == {
        None: KOREAN,
        2: Correction("korean", "Kore", "ko", 270),
        3: Correction(no_text=True),
        4: Correction("european", "Latn", "und", 180),
        5: Correction("chinese", "Hant", "zh-Hant", 0),
    }
    assert load("file,rotate\na.png,90")[0] == {"a.png": {None: Correction(rotate=90)}}


@pytest.mark.parametrize(
    ("cells", "correction"),
    [
        ("unsure,european,Latn,de,0", None),
        ("unsure,european,Latn,ko,0", KOREAN),
        ("unsure,japanese,Latn,de,0", Correction("japanese", "Jpan", "ja")),
        ("unsure,european,Latn,de,90", Correction(rotate=90)),
        ("OK,european,Latn,de,0", GERMAN),
        ("no_text,european,Latn,de,0", Correction(no_text=True)),
    ],
)
def test_only_the_edited_cells_of_a_report_count(load, cells, correction):
    found, _ = load(
        "path,page,status,label,script,language,rotate,as_written\n"
        f"in/a.png,1,{cells},unsure/european/Latn/de/0\nin/sub/a.png,1,ok,korean,Kore,ko,0,ok/korean/Kore/ko/0"
    )
    assert found == ({"a.png": {1: correction}} if correction else {})


RECORDS = """path,page,status,label,script,language,rotate,scripts,ocr.tesseract,languages
in/a.png,1,ok,european,Latn,{},0,"{{""Latn"": 1.0}}",slk,"sk,en"
in/sub/a.png,1,unsure,chinese,Hani,,0,"{{""Hani"": 0.8, ""Latn"": 0.2}}",chi_sim,
in/=b.pdf,1,no_text,,,,,{{}},,
in/=b.pdf,2,ok,japanese,Jpan,ja,,"{{""Jpan"": 1.0}}",jpn,
"""


def test_an_edit_to_plain_records_shows_against_their_other_fields(load, tmp_path):
    assert load(RECORDS.format("ko"))[0] == {"a.png": {1: KOREAN}}
    assert load(RECORDS.format("sk"))[0] == {}
    with pytest.raises(DocsortError, match="docsort's own answers"):
        labelled_pages(tmp_path, tmp_path / "labels.csv")


def test_an_evaluation_gives_its_labels_and_not_its_answers(load):
    found, _ = load(
        "method,path,page,true_label,true_script,verdict,status,label,script,true_language,language\n"
        "auto,in/a.png,1,european,Latn,right,ok,european,Latn,de,nl\n"
        "classic,in/a.png,1,european,Latn,wrong,ok,korean,Kore,de,ko"
    )
    assert found == {"a.png": {1: GERMAN}}
