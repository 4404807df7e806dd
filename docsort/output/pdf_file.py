"""Writes an open PDF to its file."""

import io
from pathlib import Path

from pikepdf import Pdf, StreamDecodeLevel


def save_pdf(pdf: Pdf, target: Path, *, as_stored: bool = False, min_version: str = "") -> None:
    """The same PDF always gives the same bytes, unless it is encrypted, which it stays.

    `as_stored` leaves every stream compressed as it is. A full disk raises `OSError`.
    """
    # qpdf aborts the process when a write fails while it computes the file's ID, so it writes to memory.
    buffer = io.BytesIO()
    pdf.save(
        buffer,
        min_version=min_version,
        encryption=pdf.is_encrypted,
        deterministic_id=not pdf.is_encrypted,
        fix_metadata_version=False,
        compress_streams=not as_stored,
        stream_decode_level=StreamDecodeLevel.none if as_stored else None,
    )
    target.write_bytes(buffer.getbuffer())
