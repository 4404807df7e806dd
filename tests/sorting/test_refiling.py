"""`--labels` on `sort` and `classify`."""

import pytest

import docsort
from tests.command import records, run
from tests.drawing import draw_page
from tests.sorting.test_sort import save, sort, tree


@pytest.fixture
def inbox(tmp_path):
    for name in "a.png", "2019/a.png":
        save(tmp_path / "in" / name, draw_page("ko", lines=4, seed=len(name)))
    (tmp_path / "in/a.xmp").write_text("notes")
    return tmp_path / "in"


def labels(folder, *rows, header="file,language"):
    (folder / "labels.csv").write_text("\n".join([header, *rows, ""]))
    return folder / "labels.csv"


@pytest.mark.parametrize("named", ["a.png", "in/a.png", "out/ko/a.png"])
@pytest.mark.parametrize("flags", [[], ["--move"], ["--link"]])
def test_a_corrected_file_is_refiled_with_its_sidecar_and_leaves_no_copy(inbox, tmp_path, flags, named):
    out, before = tmp_path / "out", tree(inbox)
    words = inbox, out, "--by", "language", "--sidecars", *flags
    sort(*words)
    steps = sort(*words, "--labels", labels(tmp_path, f"{named},cs"))
    expected = {
        "cs/a.png": before["a.png"],
        "cs/a.xmp": before["a.xmp"],
        "ko/2019/a.png": before["2019/a.png"],
    }
    assert tree(out) == expected
    changed = [(step["target"], step["corrected"]) for step in steps if step["action"] != "none"]
    assert changed == [(str(out / "cs/a.png"), True), (str(out / "cs/a.xmp"), False)]
    for again in ["--labels", tmp_path / "labels.csv"], []:
        assert {step["action"] for step in sort(*words, *again)} <= {"none"}
        assert tree(out) == expected
    sort("--undo", out)
    assert tree(inbox) == before


def test_a_sorted_folder_is_corrected_in_place(inbox, tmp_path):
    out = tmp_path / "out"
    docsort.sort(inbox, out, action="move")
    [step] = docsort.sort(out, out, action="move", labels=labels(tmp_path, "korean/2019/a.png,ja"))
    assert (step.corrected, set(tree(out))) == (True, {"japanese/2019/a.png", "korean/a.png"})


def test_a_copy_that_the_user_has_changed_is_not_stale(inbox, tmp_path):
    out = tmp_path / "out"
    sort(inbox, out)
    (out / "korean/a.png").write_bytes(b"retouched")
    sort(inbox, out, "--labels", labels(tmp_path, "a.png,de"))
    assert set(tree(out)) == {"european/a.png", "korean/a.png", "korean/2019/a.png"}


@pytest.mark.parametrize("flags", [[], ["--move"]])
def test_the_parts_of_a_corrected_document_follow(tmp_path, flags):
    inbox, out = tmp_path / "in", tmp_path / "out"
    save(inbox / "doc.tif", draw_page("ko", lines=4), draw_page("en", lines=4))
    sort(inbox, out, "--split", *flags)
    for language, expected in (
        ("ja", {"mixed/doc.tif", "korean/doc.p1.tif", "japanese/doc.p2.tif"}),
        ("ko", {"korean/doc.tif"}),
    ):
        given = labels(tmp_path, f"doc.tif,2,{language}", header="file,page,language")
        sort(inbox, out, "--split", *flags, "--labels", given)
        assert set(tree(out)) == expected


def test_classify_obeys_labels_and_resumes_all_but_the_corrected_page(inbox, tmp_path):
    words = "classify", "in", "-o", "pages.jsonl", "--resume", "-j", 1
    run(*words, cwd=tmp_path)
    done = run(*words, "--labels", labels(tmp_path, "a.png,cs", "gone.png,de"), cwd=tmp_path)
    other, corrected = records((tmp_path / "pages.jsonl").read_text("utf8"))
    assert [corrected[name] for name in ("label", "script", "language", "corrected")] == [
        "european",
        "Latn",
        "cs",
        True,
    ]
    assert (corrected["ocr"]["tesseract"], other["language"], other["corrected"]) == ("ces", "ko", False)
    assert (b"Kept 1 page" in done.stderr, b"'gone.png' (line 3)" in done.stderr) == (True, True)
    files = (path for path in [inbox / "a.png"])
    [document] = docsort.classify(files, per="document", labels=tmp_path / "labels.csv")
    assert (document.language, document.corrected) == ("cs", True)
