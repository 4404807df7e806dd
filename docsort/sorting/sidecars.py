"""Files that belong to a scan and bear its name: `a.xmp` and `a.jpg.xmp` both belong to `a.jpg`."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from docsort.batch.filing.manifest import Entry
from docsort.batch.filing.names import folded

# Metadata, recognised text and checksums, as scanners, cameras and archives keep them.
SUFFIXES = frozenset({".xmp", ".txt", ".xml", ".json", ".hocr", ".md", ".xlsx", ".aae", ".md5", ".sha256"})


def is_sidecar(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES


class Owners:
    """The scans of a manifest, by the names that their sidecars would have."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._by_name: dict[str, dict[str, Entry]] = defaultdict(dict)
        for entry in entries:
            scan = Path(entry.source)
            if not (entry.pages or entry.is_from_ocr or is_sidecar(scan)):
                for name in scan, scan.with_suffix(""):
                    self._by_name[folded(str(name))][entry.source] = entry  # The newest entry stays.

    def of(self, sidecar: Path) -> list[Entry]:
        return list(self._by_name.get(folded(str(sidecar.with_suffix(""))), {}).values())


def beside(owner: Entry, sidecar: Path) -> str:
    """The sidecar's target. It follows its scan's name, should that have become `a (2).jpg`."""
    target = Path(owner.target)
    has_whole_name = folded(sidecar.stem) == folded(Path(owner.source).name)
    return target.with_name((target.name if has_whole_name else target.stem) + sidecar.suffix).as_posix()
