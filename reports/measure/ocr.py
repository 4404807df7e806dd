"""`docsort ocr` beside Tesseract and RapidOCR, on real pages that are not Korean."""

import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import fmean
from types import ModuleType

from reports.measure.common import children_cpu, hardware, score, scorer, table, write
from reports.measure.viewers import poppler

Pages = Sequence[tuple[Path, str]]
"""Each file, with Tesseract's model for it."""

GROUPS = {
    "chinese": "Chinese",
    "japanese": "Japanese",
    "latin": "Latin script",
    "cyrillic_greek": "Cyrillic and Greek",
    "rough": "Every second page, turned by 4 degrees and half in shadow",
}
RAPIDOCR = """import sys, cv2, rapidocr
cv2.setNumThreads(1)
engine = rapidocr.RapidOCR(params={"EngineConfig.onnxruntime.intra_op_num_threads": 1, "Global.use_cls": False})
for file in sys.argv[1:]:
    print(*engine(file).txts or (), "\\f", sep="\\n")"""


def by_docsort(pages: Pages) -> list[str]:
    """What poppler finds in the PDFs. Nothing is on the PATH, so Tesseract has no part in them."""
    with tempfile.TemporaryDirectory() as folder:
        scans, pdfs = Path(folder, "in"), Path(folder, "out")
        scans.mkdir()
        for file, _ in pages:
            (scans / file.name).write_bytes(file.read_bytes())
        command = [sys.executable, "-m", "docsort", "ocr", str(scans), str(pdfs), "--jobs", "1"]
        subprocess.run(command, env=os.environ | {"PATH": ""}, capture_output=True, check=False)
        return [poppler(pdfs / f"{file.stem}.pdf")[0] for file, _ in pages]


def by_tesseract(pages: Pages) -> list[str]:
    return [_printed("tesseract", file, "-", "-l", model) for file, model in pages]


def by_rapidocr(pages: Pages) -> list[str]:
    return _printed(sys.executable, "-c", RAPIDOCR, *(file for file, _ in pages)).split("\f")[:-1]


def _printed(*command: str | Path) -> str:
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
    return subprocess.run(command, env=environment, capture_output=True, encoding="utf-8", check=True).stdout


def _accuracy(measures: ModuleType, row: dict[str, str], truth: str, said: str) -> float:
    if row["group"] in ("chinese", "japanese"):
        return float(measures.page_score(truth, said))
    words = measures.whole_words(truth)
    return float(100 * (words & measures.whole_words(said)).total() / words.total())


def main(data: Path | None) -> None:
    if data is None:
        raise SystemExit("This report needs the evaluation set: pass --data DIR.")
    measures, folder = scorer(data), data / "world"
    rows = measures.table(folder / "labels.tsv")
    programs: list[Callable[[Pages], list[str]]] = [by_docsort, by_tesseract, by_rapidocr]
    cells = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        for group in GROUPS:
            chosen = rows[::2] if group == "rough" else [row for row in rows if row["group"] == group]
            files = [folder / row["file"] for row in chosen]
            truths = [file.with_suffix(".txt").read_text(encoding="utf-8") for file in files]
            if group == "rough":
                files = [measures.roughened(file, Path(scratch), 4) for file in files]
            cells[group].append(str(len(files)))
            for program in programs:
                start = children_cpu()
                texts = program([(file, row["tesseract"]) for file, row in zip(files, chosen, strict=True)])
                seconds = (children_cpu() - start) / len(files)
                found = fmean(_accuracy(measures, *page) for page in zip(chosen, truths, texts, strict=True))
                cells[group].append(f"{found:.1f}%, {seconds:.2f} s")
    header = ["", "Pages", "`docsort ocr`", "Tesseract 5.3", "RapidOCR 3.10"]
    mixed, cases = score(data, "mixed"), score(data, "cases")
    write(
        "ocr",
        f"""
# Reading pages that are not Korean

Each cell gives how much of the text was found, and the CPU time for a page.

{table(header, ([title, *cells[group]] for group, title in GROUPS.items()))}

docsort is told nothing, has no Tesseract to call, and is judged by what poppler finds in its finished PDF. Tesseract is
told each page's language, and RapidOCR is loaded once with the models in its wheel, which have no Cyrillic. Those two
are judged by their plain text, and make no PDF. All use one thread of {hardware()}, and start-up counts.

Pages in an alphabet get the share of their words that were found whole. Chinese and Japanese pages get the harmonic
mean of the true pairs of characters that were found and the found characters that are true. The truth is a PDF's text
layer or a data set's transcription. Some layers hold text that the page does not show, and that of the one vertical
Japanese page is out of order, so no program can reach 100%.

On pages in several languages, with Tesseract installed, the PDF holds {mixed["weakest"]}% of the letter pairs of each
page's worst-read script. Of {cases["ocr_n"]} drawn pages that are crooked, shaded, marked, watermarked, partly turned
or partly typed, {cases["ocr"]:.0f}% give a PDF with every phrase that is looked for.

    python -m reports ocr --data DIR
""",
    )
