"""`docsort.classify` and `docsort.read`."""

import io
import json
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from itertools import islice, repeat

import numpy as np
import pytest

import docsort
from docsort import Label, PageResult, Script, Status
from docsort.batch.documents import combine
from docsort.types import Options
from tests.drawing import draw_line, draw_page, page_text
from tests.files import bilevel, encode, tiff, tiny_page

PAGE = draw_page("ko")


def test_every_kind_of_input_gives_the_same_answer(tmp_path):
    PAGE.save(tmp_path / "page.png")
    pixels = np.asarray(PAGE)
    inputs = [tmp_path, str(tmp_path / "page.png"), [tmp_path / "page.png"], encode(PAGE, "TIFF"), PAGE]
    inputs += [pixels, pixels / 255, pixels.astype(int), pixels.astype(np.uint16) * 257]
    inputs += [np.asarray(PAGE.convert(mode)) for mode in ("LA", "RGB", "RGBA")]
    [first], *others = ([replace(result, path="") for result in docsort.classify(item)] for item in inputs)
    assert (first.status, first.label, first.language, first.size) == ("ok", Label.KOREAN, "ko", PAGE.size)
    assert others == [[first]] * len(others)
    assert docsort.classify(np.asarray(bilevel(PAGE)))[0].label is Label.KOREAN


def test_keywords_mirror_the_options():
    document = tiff([draw_page(language) for language in ("ko", "en", "ko")])
    [english] = docsort.classify(document, pages=[2], method="classic", routes={"Latn": "deu"}, jobs=1)
    assert (english.page, english.ocr.tesseract) == (2, "deu")
    [whole] = docsort.classify(document, per="document")
    assert isinstance(whole, docsort.DocumentResult)
    assert (whole.label, whole.disagreeing, len(whole.pages)) == ("korean", (2,), 3)
    assert docsort.classify(PAGE, among=["european", "chinese"])[0].label != "korean"


def test_read():
    [result] = docsort.read(draw_line("문서를 읽습니다"), line=True)
    assert result.text == "문서를 읽습니다"
    [line] = json.loads(json.dumps(docsort.as_record(result)))["lines"]
    assert [word["text"] for word in line["words"]] == ["문서를", "읽습니다"]


@pytest.mark.parametrize("source", ["gone.png", b"", np.zeros(5), np.zeros((0, 5)), np.zeros((3, 50, 50))])
def test_unreadable_input_is_a_result(source):
    [result] = docsort.classify(source)
    assert result.status is Status.ERROR
    assert result.reason


@pytest.mark.parametrize(
    "wrong",
    [{"method": "x"}, {"among": "x"}, {"engine": "x"}, {"per": "x"}, {"pages": [0]}, {"min_confidence": 2}],
)
def test_a_wrong_call_raises(wrong):
    with pytest.raises(docsort.DocsortError):
        docsort.classify(PAGE, **wrong)


def document(*pages):
    """Each page is a status, or a script and the probability of its label; the rest goes to `other`."""

    def result(number, page):
        if isinstance(page, Status):
            return PageResult("a.pdf", number, page, reason=page.value)
        script, chance = page
        odds = {script.label: chance, Label.OTHER: 1 - chance}
        status = Status.OK if chance > 0.8 else Status.UNSURE
        return PageResult("a.pdf", number, status, script.label, script, chance, probabilities=odds)

    return combine([result(number, page) for number, page in enumerate(pages, 1)], Options())


KOREAN, ENGLISH = (Script.KOREAN, 0.99), (Script.LATIN, 0.999)


def test_blank_and_unreadable_pages_have_no_say():
    result = document(Status.NO_TEXT, KOREAN, Status.ERROR, Status.NO_TEXT)
    assert (result.status, result.label, result.confidence) == ("ok", "korean", 0.99)
    assert (result.disagreeing, result.unreadable, result.ocr.tesseract) == ((), (3,), "kor")
    assert document(Status.NO_TEXT, Status.NO_TEXT).status == "no_text"
    assert document(Status.NO_TEXT, Status.ERROR).status == "error"


def test_most_pages_win_and_the_others_are_named():
    result = document(ENGLISH, KOREAN, KOREAN, KOREAN)
    assert (result.status, result.label, result.disagreeing) == ("ok", "korean", (1,))


def test_a_tie_is_unsure():
    result = document(ENGLISH, KOREAN)
    assert (result.status, result.disagreeing) == ("unsure", (2,))
    assert result.confidence == pytest.approx(0.5, abs=0.1)


def test_evidence_counts_and_not_votes():
    assert document((Script.JAPANESE, 0.4), (Script.JAPANESE, 0.4), KOREAN).label == "korean"


def test_many_doubtful_pages_are_still_doubtful():
    result = document(*[(Script.JAPANESE, 0.6)] * 50)
    assert (result.status, result.confidence) == ("unsure", 0.6)


def test_one_page_can_settle_the_kind_of_chinese():
    assert document((Script.HAN, 0.99), (Script.HAN, 0.99), (Script.TRADITIONAL, 0.99)).language == "zh-Hant"


def test_open_files_and_lists_of_anything(tmp_path):
    PAGE.save(tmp_path / "page.png")
    just_written, english = io.BytesIO(), draw_page("en")
    english.save(just_written, "PNG")
    with (tmp_path / "page.png").open("rb") as file:
        assert [(page.path, page.label) for page in docsort.classify(file)] == [(file.name, "korean")]
        mixed = [PAGE, np.asarray(english), file, just_written, tmp_path, PAGE]
        assert [page.label[0] for page in docsort.classify(mixed)] == list("kekekk")
    with (tmp_path / "page.png").open() as text:
        for wrong in text, file, 7, None, [PAGE.size]:
            with pytest.raises(docsort.DocsortError):
                docsort.classify(wrong)


@pytest.mark.parametrize("pages", [2, np.int64(2), "2", [2], range(2, 3)])
def test_one_page_may_be_named_in_any_way(pages):
    assert [page.page for page in docsort.classify(tiff([tiny_page()] * 3), pages=pages)] == [2]


@pytest.mark.parametrize("stream", [docsort.iter_classify, docsort.iter_read])
def test_results_stream_from_an_endless_source(stream):
    with closing(stream(repeat(encode(tiny_page(), "PNG")))) as results:
        assert [page.status for page in islice(results, 3)] == ["no_text"] * 3
    with pytest.raises(docsort.DocsortError):
        stream(PAGE, engine="x")  # At the call, not at the first result.


def test_sort_undo_and_ocr(tmp_path):
    (tmp_path / "in").mkdir()
    PAGE.save(tmp_path / "in/page.png")
    [step] = docsort.sort(tmp_path / "in", tmp_path / "out", action="move", by="language")
    assert (step.target, step.target.exists()) == (tmp_path / "out/ko/page.png", True)
    assert [step.action for step in docsort.undo_sort(tmp_path / "out")] == ["restore"]
    [made] = docsort.ocr(tmp_path / "in", tmp_path / "pdfs", also=["text"])
    assert (made.status, made.target) == ("ok", tmp_path / "pdfs/page.pdf")
    assert page_text("ko")[0].split()[0] in made.also[0].read_text(encoding="utf8")
    assert callable(docsort.sort) and callable(docsort.ocr)  # No subpackage has taken their names.


def test_a_users_own_recognizer_is_named(tmp_path):
    (tmp_path / "recognizer.py").write_text("")
    (tmp_path / "script.py").write_text("import docsort; docsort.classify('page.png')")
    for words in ["script.py"], ["-m", "docsort", "syllable", "page.png"]:
        done = subprocess.run(
            [sys.executable, *words], cwd=tmp_path, capture_output=True, text=True, timeout=120
        )
        assert f"{tmp_path / 'recognizer.py'} hides docsort's own package" in done.stderr
