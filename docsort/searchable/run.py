"""Runs a job: the pages go to workers, and each file is written as soon as its last page is back."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from docsort.batch.corrections import Corrections
from docsort.batch.filing.folders import filed_under
from docsort.batch.filing.manifest import open_manifest
from docsort.batch.filing.placing import reason_of, stamp_of
from docsort.batch.filing.writers import STILL_WRITTEN, is_open_for_writing
from docsort.batch.runner import Batch, Outcome, Progress, run_batch
from docsort.batch.tasks import Failure, internal_error
from docsort.batch.watching import Arrivals
from docsort.batch.work import classifying
from docsort.pipeline import import_reading_stages
from docsort.searchable.naming import pdf_names
from docsort.searchable.outputs import Outputs, Scan, open_outputs
from docsort.searchable.sheets import Sheet, folder_for, read_sheet
from docsort.searchable.types import OcrJob, OcrResult, OcrStatus, Sidecar
from docsort.searchable.writing import write_files
from docsort.types import DocsortError


def ocr_files(
    files: Sequence[Path],
    job: OcrJob,
    batch: Batch,
    progress: Progress[Sheet] = lambda outcomes, _files: outcomes,
    arrivals: Arrivals | None = None,
) -> Iterator[OcrResult]:
    """Make the PDF of each of `naming.find_files(job)`, or in a round of a watch, of its `arrivals`."""
    classifying(job.options)  # Refuses wrong options once, not on every page.
    if batch.loading.pages:
        raise DocsortError("a searchable PDF has all the pages of its scan, so none can be chosen")
    taken = arrivals or Arrivals()
    if not any(map(taken.includes, files)):
        return
    corrections = _corrections(files, job, quietly=not taken.is_first)
    job = replace(job, options=replace(job.options, corrections=corrections))
    with open_outputs(job, corrections) as outputs:
        made = outputs.made()
        found = (Scan(file, stamp_of(file)) for file in files if taken.includes(file))
        scans = [scan for scan in found if scan.key not in made]
        names = pdf_names([scan.path for scan in scans], job)
        settled = {scan: _without_reading(scan, job, outputs) for scan in scans}
        # A cluster's workers have another working directory.
        waiting = [str(scan.path.absolute()) for scan in scans if not settled[scan]]
        if waiting:
            import_reading_stages()
        with closing(
            run_batch(partial(read_sheet, job=job, loading=batch.loading), waiting, batch)
        ) as outcomes:
            documents = _by_file(progress(outcomes, waiting))
            for scan in scans:
                yield settled[scan] or _written(scan, next(documents), names[scan.path], job, batch, outputs)


def _corrections(files: Sequence[Path], job: OcrJob, *, quietly: bool) -> Corrections:
    """A row may name a scan, or the PDF that was made of it."""
    if not job.labels:
        return Corrections()
    by_key = {Scan(file, None).key: file for file in files}
    with open_manifest(job.folder, dry_run=True) as manifest:
        pdfs = (entry for entry in manifest if entry.is_from_ocr and entry.target.endswith(".pdf"))
        made = {job.folder / entry.target: by_key[entry.source] for entry in pdfs if entry.source in by_key}
    names = {file: file for file in files} | made
    return Corrections.load(job.labels, names, [job.root, job.folder], quietly=quietly)


def _by_file(outcomes: Iterable[Outcome[Sheet]]) -> Iterator[list[Sheet]]:
    sheets = []
    for result, ends_file in outcomes:
        sheets.append(Sheet(result) if isinstance(result, Failure) else result)
        if ends_file:
            yield sheets
            sheets = []


def _without_reading(scan: Scan, job: OcrJob, outputs: Outputs) -> OcrResult | None:
    target = outputs.finished(scan, ".pdf")
    also = [path for kind in Sidecar if kind in job.also and (path := outputs.finished(scan, kind.suffix))]
    if target and len(also) == len(job.also):
        outputs.sweep(target)
        return OcrResult(scan.path, OcrStatus.OK, "none", target, tuple(also), reason="made before")
    if scan.stamp and not job.is_complete and is_open_for_writing(scan.path):
        return OcrResult(scan.path, OcrStatus.ERROR, "none", reason=STILL_WRITTEN)
    return None


def _written(
    scan: Scan, sheets: Sequence[Sheet], name: Path, job: OcrJob, batch: Batch, outputs: Outputs
) -> OcrResult:
    try:
        if job.by:
            folder = folder_for(sheets, job.by, job.options)
            in_place = job.root.resolve() == job.folder.resolve()
            wanted = job.folder / filed_under(folder, name.relative_to(job.folder), in_place=in_place)
        else:
            wanted = outputs.sorted_to(scan) or name
        result = write_files(scan, sheets, wanted, job, batch.loading.password, outputs)
    except (OSError, DocsortError) as error:
        return OcrResult(scan.path, OcrStatus.ERROR, "none", reason=reason_of(error))
    except Exception as error:  # A fault of ours on one odd file must not end a night's run.
        return OcrResult(scan.path, OcrStatus.ERROR, "none", reason=internal_error(error))
    given = job.options.corrections
    numbers = range(1, len(sheets) + 1)
    return replace(
        result, corrected=tuple(number for number in numbers if given and given(str(scan.path), number))
    )
