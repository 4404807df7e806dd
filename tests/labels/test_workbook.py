"""Label files as Excel saves them: a workbook, or CSV in the system's code page."""

import openpyxl

from docsort.labels import labelled_pages


def test_the_sheet_that_names_the_files_is_read(tmp_path):
    for name in "가.png", "2019.tif":
        (tmp_path / name).touch()
    workbook = openpyxl.Workbook()
    workbook.active.append(["Notes on this survey"])
    sheet = workbook.create_sheet("목록")
    for row in (
        ["스캔 목록"],
        [],
        ["파일명", "쪽", "언어"],
        ["가.png", 1, "korean"],
        [2019, 2.0, " japanese "],
    ):
        sheet.append(row)
    workbook.save(tmp_path / "labels.xlsx")
    pages = labelled_pages(tmp_path, tmp_path / "labels.xlsx")
    assert [(page.path.name, page.page, page.label, page.line) for page in pages] == [
        ("가.png", 1, "korean", 4),
        ("2019.tif", 2, "japanese", 5),
    ]


def test_the_labels_settle_the_code_page_when_the_file_names_do_not(tmp_path):
    (tmp_path / "a.png").touch()
    (tmp_path / "labels.csv").write_text("file;language\na.png;français\n", encoding="cp1252")
    assert [page.label for page in labelled_pages(tmp_path, tmp_path / "labels.csv")] == ["european"]
