"""Finding the file that a label file means, though it was written on another system."""

import os
import re
import unicodedata
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from docsort.loading.folders import system_name

_ABSOLUTE = re.compile(r"[\\/]|[a-zA-Z]:[\\/]")
Key = tuple[str, ...]


class FileIndex:
    """The files under a folder, found without regard to slashes, letter case or Unicode normal form."""

    def __init__(self, folder: Path, label_file: Path) -> None:
        self.folder = folder
        self._bases = folder, label_file.parent
        self._folder_key = _key(folder.resolve().name)
        self._by_path: dict[Key, list[Path]] = defaultdict(list)
        self._by_ending: dict[Key, list[Path]] = defaultdict(list)
        for parent, _, names in os.walk(folder):
            for name in sorted(names):
                self._add(Path(parent, name))

    def find(self, written: str) -> list[Path]:
        """Every file that `written` could mean: exactly one, unless it is missing or ambiguous."""
        for base in self._bases:
            for spelling in (written, written.replace("\\", "/")):
                path = base / system_name(spelling)
                if os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on a long name
                    return [path]
        key = _key(written)
        if found := self._by_path.get(key) or self._by_ending.get(key):
            return found
        # The path may start above the folder, as in C:\Users\me\scans\a.png or scans/a.png.
        for start in range(1, len(key)):
            starts_above = _ABSOLUTE.match(written) or key[start - 1 : start] == self._folder_key
            if starts_above and key[start:] in self._by_path:
                return self._by_path[key[start:]]
        return []

    def _add(self, path: Path) -> None:
        key = _key(str(path.relative_to(self.folder)))
        self._by_path[key].append(path)
        for ending in {key, (*key[:-1], *_key(path.stem))}:
            for start in range(len(ending)):
                self._by_ending[ending[start:]].append(path)


def _key(path: str) -> Key:
    with suppress(UnicodeError):  # Under an ASCII locale a listed name holds stand-ins for its UTF-8 bytes.
        path = path.encode(errors="surrogateescape").decode()
    parts = re.split(r"[\\/]", unicodedata.normalize("NFC", path).casefold())
    return tuple(part for part in parts if part not in ("", "."))
