"""One pass through each library that `tests/run --lowest` would otherwise leave untried."""

import shutil
import subprocess
import sys

import pypdfium2
from distributed import LocalCluster

import docsort
from tests.command import run
from tests.drawing import page_text


def test_fit_and_evaluate(labelled_folder, tmp_path):
    assert run("fit", labelled_folder, "-o", tmp_path / "model.json", "-j", 1).returncode == 0
    words = "--model", tmp_path / "model.json", "--report", tmp_path / "report", "-j", 1
    assert run("evaluate", labelled_folder, *words).returncode == 0
    assert list((tmp_path / "report").glob("*.html"))


def test_a_cluster(labelled_folder):
    with LocalCluster(
        1, 1, processes=False, host="127.0.0.1", protocol="tcp://", dashboard_address=None
    ) as cluster:
        [page] = docsort.classify(labelled_folder / "korean", scheduler=cluster.scheduler_address)
    assert page.label == "korean"


def test_the_ocrmypdf_plugin(labelled_folder, tmp_path):
    shutil.copy(labelled_folder / "korean/ko.png", tmp_path)
    words = "--plugin docsort.ocrmypdf --image-dpi 200 --output-type pdf --optimize 0 --jobs 1 ko.png ko.pdf"
    subprocess.run([sys.executable, "-m", "ocrmypdf", *words.split()], cwd=tmp_path, check=True, timeout=240)
    with pypdfium2.PdfDocument(tmp_path / "ko.pdf") as pdf:
        assert page_text("ko")[0].split()[0] in pdf[0].get_textpage().get_text_range()
