"""Finding the file that a label file means, though it was written on another system."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import product
from pathlib import Path
from typing import Self

from docsort.loading.folders import system_name

_ABSOLUTE = re.compile(r"[\\/]|[a-zA-Z]:[\\/]")
_ESCAPE = re.compile(r"\\u([0-9a-f]{4})")
Key = tuple[str, ...]


class FileIndex:
    """Files, found without regard to slashes, letter case or Unicode normal form.

    `names` maps each path by which a file is known, whether it exists or not, to the file.
    """

    def __init__(self, folders: Sequence[Path], names: Mapping[Path, Path], label_file: Path) -> None:
        self.folders = folders
        self._label_folder = label_file.parent
        self._real = cache(os.path.realpath)
        self._by_place: dict[Key, dict[Path, None]] = defaultdict(dict)
        self._by_ending: dict[Key, dict[Path, None]] = defaultdict(dict)
        for name, file in names.items():
            key = self._place(name)
            self._by_place[key][file] = None
            for ending in {key, (*key[:-1], *_key(name.stem))}:
                for start in range(len(ending)):
                    self._by_ending[ending[start:]][file] = None

    @classmethod
    def of_folder(cls, folder: Path, label_file: Path) -> Self:
        files = (Path(parent, name) for parent, _, names in os.walk(folder) for name in sorted(names))
        return cls([folder], {file: file for file in files}, label_file)

    def find(self, written: str) -> list[Path]:
        """Every file that `written` could mean: exactly one, unless it is missing or ambiguous."""
        return self._find(written) or self._find(_unescaped(written))

    def _find(self, written: str) -> list[Path]:
        if not written or "\0" in written:
            return []
        for bases in (self.folders, [self._label_folder]):
            for spelling in dict.fromkeys((written, written.replace("\\", "/"))):
                if found := {
                    file: None for base in bases for file in self._exactly(base / system_name(spelling))
                }:
                    return list(found)
        key = _key(written)
        if found := self._by_place.get(self._place(Path(system_name(written)))) or self._by_ending.get(
            key, {}
        ):
            return list(found)
        # The path may start above a folder, as in C:\Users\me\scans\a.png or scans/a.png.
        for start, folder in product(range(1, len(key)), self.folders):
            if _ABSOLUTE.match(written) or key[start - 1 : start] == _key(self._real(folder))[-1:]:
                found = self._by_place.get(_key(self._real(folder)) + key[start:], {})
                if found:
                    return list(found)
        return []

    def _exactly(self, path: Path) -> list[Path]:
        known = list(self._by_place.get(self._place(path), ()))
        # Path.is_file raises on a long name.
        return [path] if len(known) != 1 and os.path.isfile(path) else known  # noqa: PTH113

    def _place(self, path: Path) -> Key:
        return _key(f"{self._real(path.parent)}/{path.name}")


def _unescaped(cell: str) -> str:
    """The name that `csv_cell` made safe for a spreadsheet."""
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), cell.removeprefix("'"))


def _key(path: str) -> Key:
    with suppress(UnicodeError):  # Under an ASCII locale a listed name holds stand-ins for its UTF-8 bytes.
        path = path.encode(errors="surrogateescape").decode()
    parts = re.split(r"[\\/]", unicodedata.normalize("NFC", path).casefold())
    return tuple(part for part in parts if part not in ("", "."))
