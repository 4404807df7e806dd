"""Runs a job: the pages go to workers, and each file is written as soon as its last page is back."""

import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from docsort.batch.filing.names import renamed
from docsort.batch.filing.placing import check_unchanged, reason_of
from docsort.batch.runner import Batch, Outcome, run_batch
from docsort.batch.tasks import Failure
from docsort.batch.work import classifying
from docsort.searchable import assembly, sidecars
from docsort.searchable.naming import pdf_names, with_suffix
from docsort.searchable.outputs import Outputs, Scan, open_outputs
from docsort.searchable.pages import ReadPage, read_page
from docsort.searchable.pictures import Picture
from docsort.searchable.summary import summarise
from docsort.searchable.types import OcrJob, OcrResult, OcrStatus, Sidecar
from docsort.types import DocsortError

Pages = Sequence[ReadPage | Failure]
Watch = Callable[[Iterable[Outcome[ReadPage]], Sequence[str]], Iterable[Outcome[ReadPage]]]


def ocr_files(
    files: Sequence[Path], job: OcrJob, batch: Batch, watch: Watch = lambda outcomes, _files: outcomes
) -> Iterator[OcrResult]:
    """Make the PDF of each of `naming.find_files(job)`. `watch` sees the pages go by, for a progress bar."""
    classifying(job.options)  # Refuses wrong options once, not on every page.
    if batch.loading.pages:
        raise DocsortError("a searchable PDF has all the pages of its scan, so none can be chosen")
    with open_outputs(job) as outputs:
        made = outputs.made()
        scans = [scan for scan in map(Scan.of, files) if scan.key not in made]
        names = pdf_names([scan.path for scan in scans], job)
        done = {scan: _done_before(scan, job, outputs) for scan in scans}
        # A cluster's workers have another working directory.
        waiting = [str(scan.path.absolute()) for scan in scans if not done[scan]]
        work = partial(read_page, options=job.options, loading=batch.loading, redo=job.redo)
        with closing(run_batch(work, waiting, batch)) as outcomes:
            documents = _by_file(watch(outcomes, waiting))
            for scan in scans:
                if result := done[scan]:
                    yield result
                    continue
                pages = next(documents)
                try:
                    result = _write(scan, pages, names[scan.path], job, batch.loading.password, outputs)
                except Exception as error:  # A fault of ours on one odd file must not end a night's run.
                    result = OcrResult(scan.path, OcrStatus.ERROR, "none", reason=_reason(scan, error))
                yield result


def _reason(scan: Scan, error: Exception) -> str | None:
    """Raises again what would trouble every file, such as a full disk."""
    if isinstance(error, OSError | DocsortError):
        return reason_of(error)
    return f"internal error ({type(error).__name__}: {error}); please report it with this file"


def _by_file(outcomes: Iterable[Outcome[ReadPage]]) -> Iterator[Pages]:
    pages = []
    for outcome in outcomes:
        pages.append(outcome.result)
        if outcome.ends_file:
            yield pages
            pages = []


def _kinds(job: OcrJob) -> list[Sidecar]:
    return [kind for kind in Sidecar if kind in job.also]


def _done_before(scan: Scan, job: OcrJob, outputs: Outputs) -> OcrResult | None:
    target = outputs.finished(scan, ".pdf")
    also = [path for kind in _kinds(job) if (path := outputs.finished(scan, kind.suffix))]
    if not target or len(also) < len(job.also):
        return None
    outputs.sweep(target)
    return OcrResult(scan.path, OcrStatus.OK, "none", target, tuple(also), reason="made before")


def _write(
    scan: Scan, pages: Pages, wanted: Path, job: OcrJob, password: str | None, outputs: Outputs
) -> OcrResult:
    _check_readable(pages)
    assert scan.stamp
    result = summarise(scan.path, pages)
    notes = [result.reason]
    if not (target := outputs.finished(scan, ".pdf")):
        with outputs.draft(wanted.parent) as draft:
            result, remark = _write_pdf(result, pages, draft, job, password)
            check_unchanged(scan.path, scan.stamp)
            target = outputs.publish(draft, wanted, scan, is_whole=result.status is OcrStatus.OK)
        notes += [remark, renamed(wanted, target)]
    texts = [sidecars.finished(page, is_turned=result.action != "copy") for page in pages] if job.also else []
    also = []
    for kind in _kinds(job):
        beside = with_suffix(target, kind.suffix)
        if not (path := outputs.finished(scan, kind.suffix)):
            with outputs.draft(target.parent) as draft:
                draft.write_bytes(sidecars.render(kind, texts, target.name))
                path = outputs.publish(draft, beside, scan, is_whole=result.status is OcrStatus.OK)
        also.append(path)
        notes.append(renamed(beside, path))
    return replace(result, target=target, also=tuple(also), reason="; ".join(filter(None, notes)) or None)


def _check_readable(pages: Pages) -> None:
    """A PDF's bad page is kept as it is. An image's would be missing, so such a file gets no PDF."""
    failures = [page for page in pages if isinstance(page, Failure)]
    origins = [page.origin for page in pages if isinstance(page, ReadPage)]
    if failures and (not origins or isinstance(origins[0], Picture)):
        first = failures[0]
        raise DocsortError(first.reason if len(pages) == 1 else f"page {first.page}: {first.reason}")


def _write_pdf(
    result: OcrResult, pages: Pages, draft: Path, job: OcrJob, password: str | None
) -> tuple[OcrResult, str | None]:
    """The result as the writing changed it, and what the user should know."""
    good = [page for page in pages if isinstance(page, ReadPage)]
    if isinstance(good[0].origin, Picture):
        assembly.write_from_pictures(good, draft)
        return result, None
    changed = [page for page in good if page.changes_pdf]
    remark = None
    if changed:
        try:
            return result, assembly.add_to_pdf(
                result.path, changed, len(pages), draft, password=password, force=job.alter_protected
            )
        except assembly.ProtectedError as error:
            remark = f"{error}, so it was copied unchanged; give --alter-protected to change it anyway"
            unread = tuple(sorted({*result.unread, *result.read}))
            result = replace(result, status=OcrStatus.INCOMPLETE, read=(), unread=unread, turned=())
    shutil.copyfile(result.path, draft)
    return replace(result, action="copy"), remark
