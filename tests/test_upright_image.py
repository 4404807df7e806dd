"""A program hands pages to an OCR engine of its own."""

import io
import subprocess

import pytest

import docsort
from tests.drawing import draw_page, page_text
from tests.files import encode
from tests.pdfs import phrases_found


def tesseract(image, models):
    command = ["tesseract", "stdin", "stdout", "-l", models, "--psm", "6"]  # This mode turns nothing itself.
    return subprocess.check_output(command, input=encode(image, "PNG"), timeout=120).decode()


@pytest.mark.parametrize("suffix", [".pdf", ".tif"])
def test_turned_pages_reach_the_engine_upright_and_with_their_models(tmp_path, suffix):
    path = (tmp_path / "scan").with_suffix(suffix)
    draw_page("de", lines=4, turn=90).save(
        path, save_all=True, append_images=[draw_page("ru", lines=4, turn=180)]
    )
    texts = [tesseract(docsort.upright_image(page), page.ocr.tesseract) for page in docsort.classify(path)]
    for text, language in zip(texts, ["de", "ru"], strict=True):
        assert phrases_found(text, page_text(language, 4)) > 0.8


def test_colours_are_kept_and_a_page_from_memory_is_refused(tmp_path):
    picture = draw_page("en", lines=3).convert("RGB")
    picture.putpixel((0, 0), (255, 0, 0))
    picture.rotate(90, expand=True).save(tmp_path / "a.png")
    assert docsort.upright_image(docsort.classify(tmp_path / "a.png")[0]).tobytes() == picture.tobytes()
    with pytest.raises(docsort.DocsortError, match="came from memory"):
        docsort.upright_image(docsort.classify(io.BytesIO(encode(picture, "PNG")))[0])
