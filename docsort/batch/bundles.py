"""Runs a batch of tiny files many to a task. Handing one syllable to a worker costs more than reading it."""

import os
import stat
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from functools import partial
from itertools import groupby, islice

from docsort.batch.executors import Lost, Result
from docsort.batch.pool import Pool
from docsort.batch.runner import Batch, Outcome, run_batch
from docsort.loading import LoadOptions, Source, open_document
from docsort.loading.folders import STDIN
from docsort.types import DocsortError, Page

TINY_BYTES = 64 * 1024
TINY_PIXELS = 1 << 19
BUNDLE_FILES = 64

Work = Callable[[Sequence[Page]], Sequence[Result]]
"""Gives one result for each page."""


def run_bundled(
    work: Work[Result], files: Iterable[str], batch: Batch
) -> Generator[Outcome[Result], None, None]:
    """The outcomes of `run_batch`. A bundle whose worker dies or hangs is done again, file by file."""
    singly = partial(run_batch, partial(_alone, work), batch=batch)
    if batch.scheduler or batch.jobs is None:
        yield from singly(files)
        return
    in_worker = partial(_run_bundle, work, replace(batch, jobs=None))
    with closing(Pool(batch.jobs, batch.loading.max_seconds)) as pool:
        for tiny, run in groupby(files, _is_tiny):
            if not tiny:
                yield from singly(run)
                continue
            for bundle, outcomes in pool.map(in_worker, ((bundle, None) for bundle in _bundles(run))):
                yield from singly(bundle) if isinstance(outcomes, Lost) else outcomes


def _alone(work: Work[Result], page: Page) -> Result:
    return work([page])[0]


def _is_tiny(file: str) -> bool:
    try:
        status = os.stat(file)  # noqa: PTH116 - Making a Path takes longer than the call.
    except (OSError, ValueError):
        return False
    return file != STDIN and stat.S_ISREG(status.st_mode) and status.st_size <= TINY_BYTES


def _bundles(files: Iterator[str]) -> Iterator[list[str]]:
    return iter(lambda: list(islice(files, BUNDLE_FILES)), [])


def _run_bundle(work: Work[Result], batch: Batch, files: list[str]) -> list[Outcome[Result]]:
    """The small pictures are worked on together. Whatever is unusual or fails is left to `run_batch`."""
    pages = _small_pictures(files, batch.loading)
    try:
        results = dict(zip(pages, work(list(pages.values())), strict=True))
    except Exception:
        results = {}
    outcomes: list[Outcome[Result]] = []
    for file in files:
        if file in results:
            outcomes.append(Outcome(results[file], ends_file=True))
        else:
            outcomes += run_batch(partial(_alone, work), [file], batch)
    return outcomes


def _small_pictures(files: list[str], options: LoadOptions) -> dict[str, Page]:
    """The decoded page of each sound file that is a single small picture.

    Few bytes may yet hold many pages, or a vast white one. Each step is done for all the files in turn, which
    keeps its code in the processor's cache.
    """
    sources, opened, decoded = [], [], {}
    for file in files:
        with suppress(OSError), open(file, "rb", buffering=0) as stream:  # noqa: PTH123 - As above.
            sources.append(Source(file, stream.read()))
    with ExitStack() as stack:
        for source in sources:
            with suppress(DocsortError):
                document = stack.enter_context(open_document(source, options))
                if document.count == 1 and options.chosen(1):
                    opened.append(document.page(1))
        for page in opened:
            with suppress(DocsortError):
                if page.size[0] * page.size[1] <= TINY_PIXELS:
                    decoded[page.path] = Page.from_pixels(page.decode(1), page.path)
    return decoded
