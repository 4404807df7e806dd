"""Tell the script of scanned pages, and read the Korean ones.

Names are imported on first use, so that the command line can size NumPy's thread pool before it starts.
"""

import importlib
from typing import TYPE_CHECKING

from docsort.version import __version__

if TYPE_CHECKING:
    from docsort.api import classify, read
    from docsort.batch.documents import DocumentResult
    from docsort.output.records import as_record
    from docsort.types import (
        Box,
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
    "Box",
    "Direction",
    "DocsortError",
    "DocumentResult",
    "Hanja",
    "Label",
    "Method",
    "OcrRoute",
    "PageResult",
    "Script",
    "Status",
    "TextLine",
    "Word",
    "__version__",
    "as_record",
    "classify",
    "read",
]

# Every other public name is in `types`.
_MODULES = {
    "classify": "api",
    "read": "api",
    "as_record": "output.records",
    "DocumentResult": "batch.documents",
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'docsort' has no attribute {name!r}")
    return getattr(importlib.import_module(f"docsort.{_MODULES.get(name, 'types')}"), name)


def __dir__() -> list[str]:
    return __all__
