"""Write some pages of a PDF or TIFF as a file of their own, copying their compressed data as it is."""

from collections.abc import Sequence
from pathlib import Path

from docsort.loading import file_format
from docsort.types import DocsortError

_NEW_SUBFILE_TYPE = 254
_PREVIEW_OR_MASK = 0b101


def extract_pages(source: Path, numbers: Sequence[int], count: int, target: Path) -> None:
    """Write the pages `numbers` of a file that has `count`.

    The same pages always give the same bytes, so a second run knows its own work.
    """
    match file_format(source):
        case "PDF":
            from docsort.sorting.splitting_pdf import extract_pdf

            extract_pdf(source, numbers, count, target)
        case "TIFF":
            _extract_tiff(source, numbers, count, target)
        case _:
            raise DocsortError("only PDF and TIFF can be split without re-encoding")


def _extract_tiff(source: Path, numbers: Sequence[int], count: int, target: Path) -> None:
    import tifftools

    with source.open("rb") as whole, target.open("wb") as part:
        try:
            pages = tifftools.read_tiff(whole)["ifds"]
            if len(pages) != count:
                kinds = [ifd["tags"].get(_NEW_SUBFILE_TYPE, {"data": [0]})["data"][0] for ifd in pages]
                pages = [ifd for ifd, kind in zip(pages, kinds, strict=True) if not kind & _PREVIEW_OR_MASK]
            if len(pages) != count:
                raise DocsortError("its pages cannot be told from its other images")
            tifftools.write_tiff([pages[number - 1] for number in numbers], part)
        except (tifftools.TifftoolsError, LookupError, ValueError) as error:
            raise DocsortError(f"the TIFF's structure is damaged: {error}") from error
