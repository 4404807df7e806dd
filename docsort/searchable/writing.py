"""Writes one scan's PDF, and the files beside it."""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from docsort.batch.filing.names import renamed
from docsort.batch.filing.writers import check_unchanged
from docsort.batch.tasks import Failure
from docsort.searchable import assembly, sidecars
from docsort.searchable.naming import with_suffix
from docsort.searchable.outputs import Outputs, Scan, name_for
from docsort.searchable.pages import ReadPage
from docsort.searchable.pictures import Picture
from docsort.searchable.receipts import add_receipt
from docsort.searchable.sheets import Sheet, blank_pages
from docsort.searchable.summary import summarise
from docsort.searchable.types import OcrJob, OcrResult, OcrStatus, Sidecar
from docsort.types import DocsortError

Pages = Sequence[ReadPage | Failure]


def write_files(
    scan: Scan, sheets: Sequence[Sheet], wanted: Path, job: OcrJob, password: str | None, outputs: Outputs
) -> OcrResult:
    pages = [sheet.page for sheet in sheets]
    if scan.stamp:
        check_unchanged(scan.path, scan.stamp)
    _check_readable(pages)
    assert scan.stamp
    result = replace(summarise(scan.path, pages), dropped=blank_pages(sheets))
    notes = [result.reason]
    kept = {kind: path for kind in job.also if (path := outputs.finished(scan, kind.suffix))}
    if target := outputs.finished(scan, ".pdf"):
        old = outputs.replaceable(scan, None)
        contents = _sidecars(job.also - kept.keys(), result, pages, target.name)
        stale = []
    else:
        with outputs.draft(wanted.parent) as draft:
            result, remark = _write_pdf(result, pages, draft, job, password)
            check_unchanged(scan.path, scan.stamp)
            stale = old = outputs.replaceable(scan, draft if _are_pictures(pages) else None)
            target = name_for(draft, wanted, old)
            # The files that an earlier run wrote beside the PDF are made again with it.
            kinds = job.also | {kind for kind in Sidecar if any(path.suffix == kind.suffix for path in old)}
            kept, contents = {}, _sidecars(kinds, result, pages, target.name)
            if job.names_pdf and result.action != "copy":
                add_receipt(draft, scan.path, contents.values())
            target = outputs.publish(draft, target, scan, old, is_whole=result.status is OcrStatus.OK)
        notes += [remark, renamed(wanted, target)]
    for kind, content in contents.items():
        beside = with_suffix(target, kind.suffix)
        with outputs.draft(target.parent) as draft:
            draft.write_bytes(content)
            kept[kind] = outputs.publish(draft, beside, scan, old, is_whole=result.status is OcrStatus.OK)
        notes.append(renamed(beside, kept[kind]))
    also = tuple(kept[kind] for kind in Sidecar if kind in kept)
    outputs.withdraw([path for path in stale if path not in (target, *also)], scan)
    if also and any(isinstance(page, ReadPage) and page.is_encrypted for page in pages):
        notes.append("the files beside it are not encrypted")
    return replace(result, target=target, also=also, reason="; ".join(filter(None, notes)) or None)


def _are_pictures(pages: Pages) -> bool:
    return any(isinstance(page, ReadPage) and isinstance(page.origin, Picture) for page in pages)


def _check_readable(pages: Pages) -> None:
    """A PDF's bad page is kept as it is. An image's would be missing, so such a file gets no PDF."""
    failures = [page for page in pages if isinstance(page, Failure)]
    if failures and (len(failures) == len(pages) or _are_pictures(pages)):
        first = failures[0]
        raise DocsortError(first.reason if len(pages) == 1 else f"page {first.page}: {first.reason}")


def _kept(pages: Pages, result: OcrResult) -> Pages:
    return [page for number, page in enumerate(pages, 1) if number not in result.dropped]


def _write_pdf(
    result: OcrResult, pages: Pages, draft: Path, job: OcrJob, password: str | None
) -> tuple[OcrResult, str | None]:
    """The result as the writing changed it, and what the user should know."""
    good = [page for page in _kept(pages, result) if isinstance(page, ReadPage)]
    if _are_pictures(pages):
        assembly.write_from_pictures(good, draft)
        return result, None
    changed = [page for page in good if page.changes_pdf]
    remark = None
    if changed or result.dropped:
        try:
            return result, assembly.add_to_pdf(
                result.path,
                changed,
                len(pages),
                draft,
                password=password,
                force=job.alter_protected,
                drop=result.dropped,
            )
        except assembly.ProtectedError as error:
            remark = f"{error}, so it was copied unchanged; give --alter-protected to change it anyway"
            result = replace(result, dropped=())
            if changed:
                unread = tuple(sorted({*result.unread, *result.read}))
                result = replace(result, status=OcrStatus.INCOMPLETE, read=(), unread=unread, turned=())
    shutil.copyfile(result.path, draft)
    return replace(result, action="copy"), remark


def _sidecars(
    kinds: frozenset[Sidecar], result: OcrResult, pages: Pages, pdf_name: str
) -> dict[Sidecar, bytes]:
    """Their pages are numbered as the PDF's are."""
    texts = [
        replace(sidecars.finished(page, is_turned=result.action != "copy"), page=number)
        for number, page in enumerate(_kept(pages, result) if kinds else (), 1)
    ]
    return {kind: sidecars.render(kind, texts, pdf_name) for kind in Sidecar if kind in kinds}
