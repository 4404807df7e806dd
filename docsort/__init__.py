"""Tell the script and language of scanned pages, sort them, read them, and make them searchable.

Names are imported on first use, so that the command line can size NumPy's thread pool before it starts.
"""

import importlib
from typing import TYPE_CHECKING

from docsort.version import __version__

if TYPE_CHECKING:
    from docsort.api import classify, iter_classify, iter_read, ocr, read, sort, undo_sort, upright_image
    from docsort.batch.documents import DocumentResult
    from docsort.output.records import as_record
    from docsort.searchable.types import OcrResult, OcrStatus
    from docsort.sorting.steps import SortStep
    from docsort.types import (
        Block,
        BlockType,
        Box,
        Cell,
        Direction,
        DocsortError,
        Hanja,
        Label,
        Method,
        OcrRoute,
        PageResult,
        Script,
        Status,
        TextLine,
        Word,
    )

__all__ = [
    "Block",
    "BlockType",
    "Box",
    "Cell",
    "Direction",
    "DocsortError",
    "DocumentResult",
    "Hanja",
    "Label",
    "Method",
    "OcrResult",
    "OcrRoute",
    "OcrStatus",
    "PageResult",
    "Script",
    "SortStep",
    "Status",
    "TextLine",
    "Word",
    "__version__",
    "as_record",
    "classify",
    "iter_classify",
    "iter_read",
    "ocr",
    "read",
    "sort",
    "undo_sort",
    "upright_image",
]

# Every other public name is in `types`.
_MODULES = {
    **dict.fromkeys(
        ("classify", "iter_classify", "read", "iter_read", "ocr", "sort", "undo_sort", "upright_image"), "api"
    ),
    "OcrResult": "searchable.types",
    "OcrStatus": "searchable.types",
    "SortStep": "sorting.steps",
    "as_record": "output.records",
    "DocumentResult": "batch.documents",
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'docsort' has no attribute {name!r}")
    return getattr(importlib.import_module(f"docsort.{_MODULES.get(name, 'types')}"), name)


def __dir__() -> list[str]:
    return __all__
