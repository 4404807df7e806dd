"""docsort beside Tesseract, in CPU time on the same pages."""

from pathlib import Path
from statistics import median

from reports.measure.common import hardware, score, table, write

EVERY = 2  # Tesseract needs several minutes for the whole set.
RUNS = 3  # Single runs differ by a fifth on a shared machine.
TITLES = {
    "times_osd_loaded": "`classify` on a batch, against Tesseract's script detection with its model loaded once",
    "one_page_times_osd": "`classify` on a single page, against `tesseract --psm 0` on that page",
    "read_times_tesseract": "`read` on Korean pages, against starting `tesseract -l kor --psm 4` for each",
}


def main(data: Path | None) -> None:
    if data is None:
        print("speed: skipped, since it needs --data")
        return
    runs = [score(data, "speed", "--every", str(EVERY)) for _ in range(RUNS)]
    if runs[0]["times_osd_loaded"] is None:
        raise SystemExit("the report on speed needs Tesseract's Python binding: pip install tesserocr")
    ratios = {name: [run[name] for run in runs] for name in (*TITLES, "over_decode")}
    rows = (
        [title, f"{median(ratios[name]):.1f}", f"{min(ratios[name]):.1f} to {max(ratios[name]):.1f}"]
        for name, title in TITLES.items()
    )
    write(
        "speed",
        f"""
# Speed beside Tesseract

{table(["Task", "Times as fast", f"Range over {RUNS} runs"], rows)}

The first row is the fair comparison for a folder of scans, because it runs Tesseract in its fastest way. docsort also
names the language in that time, which Tesseract's script detection does not. Decoding the image files sets a floor
that no method can go below, and `classify` costs {median(ratios["over_decode"]):.1f} times as much as decoding alone.

Each figure is a ratio of CPU times within one run, and the median of {RUNS} runs on {hardware()}. docsort's time
includes its start-up, and both programs use one thread. The batch is {runs[0]["pages"]} real page images, one in
{EVERY} of the evaluation set's. `read` is timed on pages of Korean PDFs at 200 dpi. [The report on growth](growth.md)
covers memory and several jobs.

The ratios depend on the processor. Much of docsort's time, and most of `read`'s, goes into networks that compute with
8-bit numbers. Processors with VNNI, a set of instructions for such arithmetic, run them faster. Without them,
expect about a quarter less in the first row, and a third less in the last.

    python -m reports speed --data DIR
""",
    )
