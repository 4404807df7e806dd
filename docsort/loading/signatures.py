"""Tell a file's format from its first bytes."""

import os
import re
from pathlib import Path

HEAD_BYTES = 1024  # A PDF's header may follow other bytes, within this many.

_SIGNATURES = {
    "JPEG": rb"\xff\xd8\xff",
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "TIFF": rb"II[*+]\x00|MM\x00[*+]",
    "JPEG2000": rb"\x00\x00\x00\x0cjP  \r\n\x87\n|\xff\x4f\xff\x51",
    "WEBP": rb"RIFF....WEBP",
    "AVIF": rb"....ftyp(?:avi[fs]|mif1.{4,24}avif)",
    "HEIF": rb"....ftyp(?:he[iv][cxms]|mif1|msf1)",
    "GIF": rb"GIF8[79]a",
    "BMP": rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\x00\x00\x00",
    "PPM": rb"P[1-6]\s+[#0-9]",
    "PDF": rb".*?%PDF-[0-9]",
}
_ANY_SIGNATURE = re.compile(
    b"|".join(b"(?P<%s>%s)" % (name.encode(), pattern) for name, pattern in _SIGNATURES.items()), re.DOTALL
)

SUFFIXES = frozenset(
    {".jpg", ".jpeg", ".jpe", ".png", ".tif", ".tiff", ".jp2", ".j2k", ".jpx", ".webp", ".avif", ".heic"}
    | {".heif", ".gif", ".bmp", ".pbm", ".pgm", ".ppm", ".pnm", ".pdf"}
)


def format_of(head: bytes) -> str | None:
    """The format that starts with these bytes: "PDF", or Pillow's name for an image format."""
    match = _ANY_SIGNATURE.match(head)
    return match.lastgroup if match else None


def file_format(path: str | os.PathLike[str]) -> str | None:
    """The format of a file, whatever its name says; raises `OSError` when it cannot be read."""
    with Path(path).open("rb") as file:
        return format_of(file.read(HEAD_BYTES))
