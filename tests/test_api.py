"""`docsort.classify` and `docsort.read`."""

import json
from dataclasses import replace

import numpy as np
import pytest

import docsort
from docsort import Label, PageResult, Script, Status
from docsort.batch.documents import combine
from docsort.types import Options
from tests.drawing import draw_line, draw_page
from tests.files import bilevel, encode, tiff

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
