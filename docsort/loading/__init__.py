"""Any file that a scanner saves, as grey pages that are decoded on demand."""

from docsort.loading.files import load_page, load_pages, open_document
from docsort.loading.folders import Source, walk
from docsort.loading.options import LoadOptions, PageRanges
from docsort.loading.signatures import file_format

__all__ = [
    "LoadOptions",
    "PageRanges",
    "Source",
    "file_format",
    "load_page",
    "load_pages",
    "open_document",
    "walk",
]
