"""A crooked page comes out level, with its picture as it was, and can be searched in every viewer."""

from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import ImageOps
from scipy.ndimage import binary_fill_holes

from reports.measure.viewers import VIEWERS, poppler
from tests.drawing import page_text
from tests.pdfs import (
    HEBREW,
    annotate,
    hebrew_page,
    ink_under_words,
    phrases_found,
    scanned_pdf,
    shown,
    stored_images,
    word_boxes,
)
from tests.searchable.test_ocr import KOREAN, LINES, ocr, one, page
from tests.searchable.test_pictures import page_sizes


def rows_of_ink(path):
    """Level lines have white between them."""
    has_ink = (np.asarray(shown(path).convert("L")) < 128).any(axis=1)
    return int((has_ink[1:] & ~has_ink[:-1]).sum())


@pytest.mark.parametrize(("name", "skew", "turn"), [("a.jpg", 4, 0), ("a.jpg", -9, 90), ("a.pdf", 5, 270)])
def test_a_crooked_scan_is_straightened(tmp_path, name, skew, turn):
    scan = page(skew=skew, turn=turn)
    scan.save(tmp_path / name, dpi=(200, 200))
    [result] = ocr(tmp_path / name, tmp_path / "out.pdf", also=["alto"])
    assert [phrases_found(viewer(result.target)[0], KOREAN) for viewer in VIEWERS.values()] == [1, 1, 1]
    assert rows_of_ink(result.target) == LINES
    assert ink_under_words(result.target)[0] > 0.9
    assert page_sizes(result.target) == [pytest.approx([side * 0.36 for side in page(skew=skew).size])]
    assert stored_images(result.target)[0] in (tmp_path / name).read_bytes()
    last = ElementTree.parse(result.also[0]).findall(".//{*}String")[-1]
    place = [float(last.get(key)) * 0.36 for key in ("HPOS", "VPOS")]
    assert place == pytest.approx(word_boxes(result.target)[-1][1][:2], abs=3)


@pytest.mark.parametrize("name", ["a.png", "a.pdf"])
def test_the_page_grows_rather_than_lose_a_corner(tmp_path, name):
    scan = ImageOps.expand(page(skew=6), 12, fill=0).rotate(90, expand=True)
    scan.save(tmp_path / name, dpi=(144, 144))
    [result] = ocr(tmp_path / name, tmp_path / "out.pdf")
    is_white = np.asarray(ImageOps.expand(shown(result.target).convert("L"), 1, fill=255)) > 128
    assert binary_fill_holes(~is_white).sum() == pytest.approx(scan.width * scan.height, rel=0.01)
    assert page_sizes(result.target)[0][1] > scan.width / 2 + 20
    assert ink_under_words(result.target)[1] == 0


def test_vertical_and_leftward_writing_is_found_too(tmp_path):
    scans = scanned_pdf(page("ja", vertical=True, skew=4), hebrew_page(skew=-5))
    japanese, hebrew = poppler(one(scans, tmp_path).target)
    assert phrases_found(japanese, page_text("ja", LINES)) > 0.8
    assert phrases_found(hebrew, HEBREW) > 0.8


def test_a_page_with_a_link_stays_as_it_lies_and_can_still_be_searched(tmp_path):
    pdf = scanned_pdf(page(skew=5))
    annotate(pdf, "Link", (30, 30, 90, 50))
    result = one(pdf, tmp_path)
    assert shown(result.target) == shown(tmp_path / "in.pdf")
    assert phrases_found(poppler(result.target)[0], KOREAN) == 1
    [again] = ocr(result.target, tmp_path / "again.pdf")
    assert again.action == "copy"
