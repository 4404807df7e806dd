"""Whether the files that scanners, faxes and phones save are opened and answered rightly."""

from pathlib import Path

from reports.measure.common import score, table, write


def main(data: Path | None) -> None:
    if data is None:
        raise SystemExit("This report needs the evaluation set: pass --data DIR.")
    figures = score(data, "formats")
    write(
        "formats",
        f"""
# File formats

Made by `python -m reports formats --data DIR`, from the evaluation set's public files: fax and JPEG TIFFs,
16-bit, palette and alpha images, phone photos, JPEG 2000, WebP, HEIC, BMP, GIF, PBM, and layered, turned and
protected PDFs. A file fails if its number of pages or the label of its first page is wrong.

{table(["Files", "Failed"], [[figures["files"], figures["failed"]]])}
""",
    )
