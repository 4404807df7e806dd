"""Pages from a TIFF file."""

from typing import BinaryIO

from docsort.loading.images import ImageDocument
from docsort.loading.options import LoadOptions


class TiffDocument(ImageDocument):
    def __init__(self, file: BinaryIO, name: str, options: LoadOptions) -> None:
        super().__init__(file, "TIFF", name, options)
