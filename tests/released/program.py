"""A user's program, written against the docs of docsort 0.2.3. It must run on every later version.

It takes the folder of the release's test data, and works in the current folder.
"""

import csv
import io
import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
from PIL import Image

import docsort
import recognizer

DATA = Path(sys.argv[1])
SCANS, MODEL = DATA / "scans", DATA / "model.json"
KOREAN = SCANS / "ko.png"
SAMPLES = Path(__file__).parents[2] / "docs/syllable-samples"
STROKES = [[[0, 15], [50, 15], [15, 80]], [[75, 0], [75, 100]], [[75, 50], [100, 50]]]
LIMITS = {"password": "unused", "max_pixels": 10**8, "max_pages": 10, "max_seconds": 100.0}
LIMIT_FLAGS = [word for name, value in LIMITS.items() for word in (f"--{name.replace('_', '-')}", value)]
COLUMNS = "path page status label script language confidence rotate direction scripts"
COLUMNS = [*COLUMNS.split(), "ocr.tesseract", "ocr.paddleocr", "ocr.easyocr", "reason"]


def command(*words, status=0):
    done = subprocess.run(
        [sys.executable, "-m", "docsort", *map(str, words)], capture_output=True, encoding="utf8", timeout=120
    )
    assert done.returncode == status, done.stderr
    return done.stdout


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def classify_in_python():
    image = Image.open(KOREAN).convert("L")
    for source in KOREAN, str(KOREAN), [KOREAN], KOREAN.read_bytes(), image, np.asarray(image):
        [page] = docsort.classify(source)
        assert (page.page, page.status, page.label) == (1, docsort.Status.OK, docsort.Label.KOREAN)
    assert (page.script, page.script.label, page.script.language) == (docsort.Script.KOREAN, "korean", "ko")
    assert (page.language, page.rotate, page.direction) == ("ko", 0, docsort.Direction.HORIZONTAL)
    assert (page.size, page.reason, page.lines, page.text) == (image.size, None, None, None)
    assert min(page.confidence, page.scripts["Kore"], page.probabilities["korean"]) > 0.9
    assert (page.ocr.tesseract, page.ocr.paddleocr, page.ocr.easyocr) == ("kor", "korean", ("ko",))

    [document] = docsort.classify(
        SCANS / "mixed.tif",
        method=docsort.Method.AUTO,
        read=True,
        engine="neural",
        model=MODEL,
        min_confidence=0.1,
        among=["korean", docsort.Label.EUROPEAN],
        routes={"Latn": "deu+eng"},
        pages="1-2",
        jobs=None,
        scheduler=None,
        per="document",
        **LIMITS,
    )
    assert isinstance(document, docsort.DocumentResult)
    assert (len(document.disagreeing), document.unreadable) == (1, ())
    assert [page.ocr.tesseract for page in document.pages] == ["kor", "deu+eng"]
    assert docsort.classify("missing.png")[0].status == "error"
    try:
        docsort.classify(KOREAN, method="magic")
    except docsort.DocsortError:
        return
    raise AssertionError("a wrong call did not raise")


def read_in_python():
    [page] = docsort.read(KOREAN, line=False, engine="neural", pages=[1], jobs=None, **LIMITS)
    line = page.lines[0]
    assert page.text.startswith(line.text)
    assert (line.script, line.box.right > line.box.left) == ("Kore", True)
    assert " ".join(word.text for word in line.words) == line.text
    record = docsort.as_record(page)
    assert {*COLUMNS[:10], "ocr", "reason", "text", "size", "lines"} <= record.keys()
    assert {"box", "script", "text", "confidence", "words"} <= record["lines"][0].keys()

    word = docsort.Word(docsort.Box(0, 0, 9, 9), "가", 0.9)
    own = docsort.PageResult("a.png", 1, docsort.Status.OK, docsort.Label.KOREAN, docsort.Script.KOREAN)
    assert docsort.TextLine(word.box, own.script, "가", 0.9, (word,)).words == (word,)
    assert docsort.as_record(own)["language"] == "ko"


def sort_and_ocr_in_python():
    Path("letters").mkdir()
    shutil.copy(KOREAN, "letters")
    [page] = docsort.iter_classify("letters", languages=["ko", "en"])
    assert (page.languages[0], page.language_confidence > 0.5) == ("ko", True)
    [step] = docsort.sort("letters", "filed", by="language", action="move", sidecars=True)
    assert (step.action, step.target, step.failed) == ("move", Path("filed/ko/ko.png"), False)
    assert docsort.undo_sort("filed")[0].target.name == "ko.png"
    [result] = docsort.ocr("letters", "searchable", also=["text"], hanja="hangeul")
    assert (result.status, result.target) == (docsort.OcrStatus.OK, Path("searchable/ko.pdf"))
    assert (result.read, result.languages, result.also) == ((1,), ("ko",), (Path("searchable/ko.txt"),))


def recognize_in_python():
    picture, field = Image.open(SAMPLES / "syllable.png"), Image.open(SAMPLES / "name-field.png")
    best, _ = recognizer.recognize(picture, "neural", 2)
    assert recognizer.Candidate(best.text, best.score).jamo == best.jamo
    assert recognizer.recognize_many([picture], engine="neural", top=1)[0][0].text == best.text
    cell, *_ = recognizer.recognize_cells(field, 4, engine="neural", top=1)
    assert (cell.left < cell.right, cell.empty, len(cell.candidates)) == (True, False, 1)
    assert recognizer.recognize_ink(STROKES, engine="auto", top=1)[0].text == "가"
    for figure in recognizer.explain(picture, "neural")[0], recognizer.explain_ink(STROKES, "auto")[0]:
        assert figure.title and figure.caption and "<svg" in figure.svg
    assert len(recognizer.decompose(np.asarray(picture.convert("L"))).parts) > 1
    assert issubclass(recognizer.InkError, ValueError)


def classify_and_read_in_a_shell():
    flags = ["--method", "classic", "--model", MODEL, "--min-confidence", 0.1, "--among", "chinese,japanese"]
    flags += ["--route", "Hani=chi_sim", "--pages", 1, "--jobs", 1, *LIMIT_FLAGS]
    [row] = rows(command("classify", SCANS / "ja.png", *flags, "--format", "csv"))
    assert (row.keys() >= set(COLUMNS), row["label"]) == (True, "chinese")
    flags = ["--read", "--engine", "neural", "--per", "document", "-o", "out.csv", "--resume"]
    command("classify", KOREAN, *flags, "--report", "inventory")
    [row] = rows(Path("out.csv").read_text(encoding="utf8"))
    assert row.keys() >= {*COLUMNS, "pages", "disagreeing", "unreadable", "text"}
    assert list(Path("inventory").glob("*.html"))
    assert command("classify", KOREAN, "missing.png", "--print", "ocr.tesseract", status=1) == "kor\n\n"
    columns = "path page status line left top right bottom script confidence text reason"
    assert rows(command("read", KOREAN, "--format", "csv"))[0].keys() >= set(columns.split())


def sort_in_a_shell():
    shutil.copytree(SCANS, "inbox")
    steps = rows(command("sort", "inbox", "sorted", "--by", "script", "--move", "--split", "--format", "csv"))
    assert steps[0].keys() >= {"path", "status", "action", "folder", "target", "pages", "reason"}
    assert {"sorted/Kore/ko.png", "sorted/Latn/mixed.p2.tif"} <= {step["target"] for step in steps}
    command("sort", "--undo", "sorted")
    assert Path("inbox/ko.png").read_bytes() == KOREAN.read_bytes()


def recognize_in_a_shell():
    Path("ink.jsonl").write_text(json.dumps({"strokes": STROKES}))
    record = json.loads(command("ink", "ink.jsonl", "--engine", "auto", "--top", 1, "--format", "jsonl"))
    assert (record["line"], record["candidates"][0]["text"]) == (1, "가")


if __name__ == "__main__":
    classify_in_python()
    read_in_python()
    sort_and_ocr_in_python()
    recognize_in_python()
    classify_and_read_in_a_shell()
    sort_in_a_shell()
    recognize_in_a_shell()
