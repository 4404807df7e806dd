"""Lets a PDF that has no manifest beside it show that docsort made it, and that nobody has changed it.

The receipt is one comment line near the PDF's end. It holds a digest of the PDF and of each file written with
it. They are keyed by the scan, so they fit no other scan, and tell nothing to someone who lacks it.
"""

import hashlib
import hmac
import re
from collections.abc import Iterable
from pathlib import Path

_RECEIPT = re.compile(rb"%docsort((?: [0-9a-f]{32})+)\n(?=startxref\s+\d+\s+%%EOF\s*\Z)")


def add_receipt(pdf: Path, scan: Path, beside: Iterable[bytes]) -> None:
    """No offset in the PDF points past the place where it goes."""
    content, key = pdf.read_bytes(), _key(scan)
    digests = b" ".join(_digest(key, each) for each in (content, *beside))
    end = content.rindex(b"startxref")
    with pdf.open("r+b") as file:
        file.seek(end)
        file.write(b"%docsort " + digests + b"\n" + content[end:])


def vouched_for(pdf: Path, scan: Path, beside: Iterable[Path]) -> list[Path]:
    """The PDF and those of the files `beside` it that are as docsort wrote them for this scan."""
    content = pdf.read_bytes()
    if not (receipt := _RECEIPT.search(content)):
        return []
    key, (own, *others) = _key(scan), receipt[1].split()
    if _digest(key, content[: receipt.start()] + content[receipt.end() :]) != own:
        return []
    return [pdf, *(path for path in beside if _digest(key, path.read_bytes()) in others)]


def _key(scan: Path) -> bytes:
    with scan.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def _digest(key: bytes, content: bytes) -> bytes:
    return hmac.digest(key, content, "sha256")[:16].hex().encode()
