"""docsort beside Tesseract, in CPU time on the same pages."""

from pathlib import Path

from reports.measure.common import hardware, score, table, write

EVERY = 2  # Tesseract needs several minutes for the whole set.
TITLES = {
    "times_osd": "`classify` on a batch: times as fast as `tesseract --psm 0`",
    "one_page_times_osd": "`classify` on one page, start-up included: times as fast",
    "over_decode": "`classify` on a batch: times the cost of only decoding the files",
    "read_times_tesseract": "`read`: times as fast as `tesseract -l kor --psm 4`",
}


def main(data: Path | None) -> None:
    if data is None:
        print("speed: skipped, since it needs --data")
        return
    figures = score(data, "speed", "--every", str(EVERY))
    write(
        "speed",
        f"""
# Speed beside Tesseract

{table(["Measure", "Ratio"], ((title, figures[name]) for name, title in TITLES.items()))}

Ratios of CPU time within one run, start-up included, on {hardware()}. The batch is {figures["pages"]} real
page images (one in {EVERY} of the evaluation set's), on one job; `read` is timed on Korean PDF pages at 200 dpi.
Tesseract 5.3 runs one single-threaded process a page. Two jobs and memory are in [growth.md](growth.md).

    python -m reports speed --data DIR
""",
    )
