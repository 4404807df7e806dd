"""Pages from a PDF."""

from typing import BinaryIO

import numpy as np
import pypdfium2 as pdfium

from docsort.loading.errors import decoding
from docsort.loading.options import LoadOptions
from docsort.types import Gray, Page

DPI = 300


class PdfDocument:
    def __init__(self, file: BinaryIO, name: str, options: LoadOptions) -> None:
        self._pdf, self._name = pdfium.PdfDocument(file, options.password), name
        self.count = len(self._pdf)

    def page(self, number: int) -> Page:
        with decoding():
            page = self._pdf[number - 1]
        width, height = page.get_size()
        zoom = 3508 / max(width, height)

        def decode(scale: float) -> Gray:
            with decoding():
                return np.array(page.render(zoom * min(scale, 1), grayscale=True).to_numpy())

        return Page(self._name, number, (int(np.ceil(width * zoom)), int(np.ceil(height * zoom))), decode)

    def close(self) -> None:
        self._pdf.close()
