"""How time and memory grow with the size of a batch, on one machine and on a Dask cluster."""

import io
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from reports.measure.common import hardware, table, write

SAMPLES = Path(__file__).parents[2] / "docs" / "samples"
JOB_PAIRS = 7
A4_AT_300_DPI = (2480, 3508)
A4_AT_600_DPI = (4961, 7016)
SAMPLE_ROUNDS = 20
ARCHIVE_PAGES = 100_000_000
CLUSTER_FILES = 3000

# Runs the command, and then prints what it and its workers used. ru_maxrss would include the memory of the
# process that started it, and VmHWM does not.
METER = """
import atexit, json, re, resource
from docsort.cli import main

def report():
    own, workers = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
    seconds = [usage.ru_utime + usage.ru_stime for usage in (own, workers)]
    print(json.dumps([*seconds, peak / 1024, workers.ru_maxrss / 1024]))

atexit.register(report)
main()
"""


@dataclass(frozen=True)
class Usage:
    """Seconds of CPU and peak megabytes, of the main process and of its workers."""

    main_cpu: float
    worker_cpu: float
    main_memory: float
    worker_memory: float
    wall: float
    records: str

    @property
    def cpu(self) -> float:
        return self.main_cpu + self.worker_cpu

    @property
    def pages(self) -> int:
        return self.records.count("\n")


def classify(*words: object) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "records.jsonl"
        command = [sys.executable, "-c", METER, "classify", *map(str, words), "--output", str(output)]
        start = time.monotonic()
        figures = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
        main_cpu, worker_cpu, main_memory, worker_memory = figures
        wall = time.monotonic() - start
        return Usage(main_cpu, worker_cpu, main_memory, worker_memory, wall, output.read_text())


def blank_files(scratch: Path, count: int) -> Path:
    folder, png = scratch / f"{count}-files", io.BytesIO()
    Image.new("L", (32, 32), 255).save(png, "PNG")
    folder.mkdir()
    for number in range(count):
        (folder / f"{number:05}.png").write_bytes(png.getvalue())
    return folder


def long_document(scratch: Path, suffix: str, count: int) -> Path:
    """Blank paper with grain: quick to answer, yet with enough data that keeping any of it would show."""
    rng = np.random.default_rng(0)
    first, *rest = (Image.fromarray(rng.integers(244, 252, (420, 300), np.uint8)) for _ in range(count))
    path = scratch / f"{count}-pages.{suffix}"
    options = {"quality": 100} if suffix == "pdf" else {"compression": "tiff_lzw"}
    first.save(path, None, save_all=True, append_images=rest, **options)
    return path


def growth(scratch: Path) -> str:
    pairs = {
        "PNG files": [blank_files(scratch, count) for count in (1000, 10_000)],
        "pages of one TIFF": [long_document(scratch, "tif", count) for count in (50, 500)],
        "pages of one PDF": [long_document(scratch, "pdf", count) for count in (50, 500)],
    }
    rows: list[list[object]] = []
    for kind, paths in pairs.items():
        small, large = (
            (usage.pages, usage.cpu, usage.main_memory, usage.worker_memory)
            for usage in (classify(path, "--jobs", 1) for path in paths)
        )
        rows += [[f"{n:,} {kind}", f"{s:.2f}", f"{a:.0f}", f"{b:.0f}"] for n, s, a, b in (small, large)]
        rows.append(["**ratio**", *(f"**{b / a:.2f}**" for a, b in zip(small[1:], large[1:], strict=True))])
    return table(["Input", "CPU seconds", "Main process, MB", "Worker, MB"], rows)


def large_pages(scratch: Path) -> str:
    page = Image.open(SAMPLES / "korean.jpg").convert("RGB").resize(A4_AT_600_DPI)
    page.save(scratch / "large.png", compress_level=1)
    page.save(scratch / "large-lzw.tif", compression="tiff_lzw")
    page.save(scratch / "large-progressive.jpg", progressive=True, subsampling=0)
    for suffix in ("jpg", "tif", "pdf"):
        page.save(scratch / f"large.{suffix}")
    paths = sorted(scratch.glob("large*"))
    peaks = {path.name: classify(path, path, "--jobs", 1).worker_memory for path in paths}
    peaks["all of them in one run"] = classify(*paths, "--jobs", 1).worker_memory
    return table(["File", "Worker, MB"], [(name, f"{peak:.0f}") for name, peak in peaks.items()])


def busy_pages(scratch: Path) -> str:
    rng = np.random.default_rng(0)
    width, height = A4_AT_300_DPI
    photograph = Image.fromarray(rng.integers(40, 216, (14, 10), np.uint8)).resize(A4_AT_300_DPI)
    y, x = np.ogrid[:height, :width]
    screen = 128 + 64 * (np.cos((x + y) * np.pi / 6) + np.cos((x - y) * np.pi / 6))
    pages = {
        "text": np.asarray(Image.open(SAMPLES / "korean.jpg").convert("L").resize(A4_AT_300_DPI)) > 128,
        "noise": rng.random((height, width)) > 0.5,
        "specks": rng.random((height // 4, width // 4)).repeat(4, 0).repeat(4, 1) > 0.1,
        "dither": np.asarray(photograph.convert("1")),
        "halftone": np.asarray(photograph) > screen,
    }
    seconds = {}
    for name, pixels in pages.items():
        Image.fromarray(pixels).save(path := scratch / f"{name}.tif", compression="packbits")
        # Enough pages that the spread of start-up times is small beside them.
        few, more = (classify(*[path] * count, "--jobs", 1).cpu for count in (2, 42))
        seconds[name] = more - few
    ratios = [f"{value / seconds['text']:.1f}" for value in seconds.values()]
    return table(["Page", *seconds], [["CPU time, against text", *ratios]])


def two_jobs(one: Usage, two: Usage, load: float) -> str:
    rows = [
        ("Same records", "yes" if one.records == two.records else "NO"),
        ("Throughput of two jobs over one, by the clock", f"{one.wall / two.wall:.2f}"),
        ("Load average of the machine just before", f"{load:.1f}"),
        ("CPU time of two jobs over one", f"{two.cpu / one.cpu:.2f}"),
        ("Share of the CPU time in the main process", f"{two.main_cpu / two.cpu:.1%}"),
    ]
    return table([f"{one.pages} sample pages", ""], rows)


@contextmanager
def dask(*words: object) -> Iterator[subprocess.Popen[bytes]]:
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    command = [sys.executable, "-m", "dask", *map(str, words), *loopback]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def cpu_seconds(process: subprocess.Popen[bytes]) -> float:
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def cluster_costs(scratch: Path) -> list[float]:
    """The CPU seconds that one more one-page file costs the command, the scheduler and Dask's workers."""
    contact = scratch / "scheduler.json"
    with ExitStack() as stack:
        scheduler = stack.enter_context(dask("scheduler", "--port", 0, "--scheduler-file", contact))
        while not (contact.exists() and contact.read_text().rstrip().endswith("}")):
            if scheduler.poll() is not None:
                raise RuntimeError("`dask scheduler` did not start; install docsort[cluster]")
            time.sleep(0.1)
        address = json.loads(contact.read_text())["address"]
        workers = [stack.enter_context(dask("worker", address, "--nthreads", 1, "--no-nanny")) for _ in "ab"]

        def measure(count: int) -> list[float]:
            client = classify(blank_files(scratch, count), "--scheduler", address).cpu
            return [client, cpu_seconds(scheduler), sum(map(cpu_seconds, workers))]

        warm, loaded = measure(100), measure(100 + CLUSTER_FILES)
    return [(after - before) / CLUSTER_FILES for before, after in zip(warm, loaded, strict=True)]


def archive(page_seconds: float, costs: list[float]) -> str:
    client, scheduler, worker = costs
    names = ["Classifying it", "The `docsort` command", "The scheduler", "The Dask worker"]
    seconds = zip(names, [page_seconds, *costs], strict=True)
    work_hours, serial_hours = (
        ARCHIVE_PAGES * cost / 3600 for cost in (page_seconds + worker, max(costs[:2]))
    )
    hours = [(f"{cores:,}", f"{max(work_hours / cores, serial_hours):,.0f}") for cores in (16, 64, 256, 1024)]
    return f"""
{table(["Cost of a one-page file", "CPU ms"], [(name, f"{1000 * cost:.2f}") for name, cost in seconds])}

So {ARCHIVE_PAGES:,} one-page files are {work_hours:,.0f} core-hours of work. The command
({1 / client:,.0f} files a second) and the scheduler ({1 / scheduler:,.0f}) are single processes.
The slower sets a floor of {serial_hours:,.0f} hours, reached at about
{work_hours / serial_hours:,.0f} cores. To go past that, split the
archive by folder over several commands and schedulers.

{table(["Cores", "Hours"], hours)}
"""


def main(data: Path | None) -> None:
    samples, load = [SAMPLES] * SAMPLE_ROUNDS, os.getloadavg()[0]
    once = classify(SAMPLES, "--jobs", 1)
    pairs = [[classify(*samples, "--jobs", jobs) for jobs in (1, 2)] for _ in range(JOB_PAIRS)]
    one, two = sorted(pairs, key=lambda pair: pair[0].wall / pair[1].wall)[JOB_PAIRS // 2]
    page_seconds = (one.cpu - once.cpu) / (one.pages - once.pages)
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        markdown = f"""
# Growth

Made by `python -m reports growth` on {hardware()}. Each figure is from a real run of
`docsort classify --output`, start-up included. Memory is the peak resident size.

## Ten times the input

The pages are small and blank, so that the figures show the batch and not the classifier. Linear time is a
ratio of at most 10, and flat memory a ratio of 1. The main process holds the sorted names of the folder that
it is in, and up to 2 MB of the journal.

{growth(scratch)}

## A colour A4 page at 600 dpi

{large_pages(scratch)}

## Noise and halftone

Bilevel A4 pages at 300 dpi, without start-up.

{busy_pages(scratch)}

## Two jobs

The median of {JOB_PAIRS} pairs of runs. The figure by the clock means something only when two cores are idle.

{two_jobs(one, two, load)}

## 100 million pages, on paper

The cost of classifying is that of the pages in `docs/samples`. The other costs are from
{CLUSTER_FILES:,} files on a scheduler and two workers on loopback. The hours are arithmetic, and
assume that storage keeps up.
{archive(page_seconds, cluster_costs(scratch))}"""
    write("growth", markdown)
