"""The names of the files that docsort places."""

import os
import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import chain, count, groupby
from pathlib import Path, PurePath

from docsort import system

_LONGEST_NAME = 255  # Bytes, on most file systems.
_MOST_RANGES_NAMED = 6
_FORBIDDEN = re.compile(r'[<>:"\\|?*\x00-\x1f]|[. ]$')
_DEVICE = re.compile(r"(?i)^(con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[0-9¹²³])(?= *(?:\.|$))")


def folded(name: str) -> str:
    """The same for all names that Windows or macOS takes for one."""
    return unicodedata.normalize("NFC", name).casefold()


def portable(relative: PurePath) -> Path:
    """On Windows `a:b.png` becomes `a_b.png`, and `aux.png`, which would name a device, `aux_.png`."""
    if not system.WINDOWS:
        return Path(relative)
    return Path(*(_DEVICE.sub(r"\1_", _FORBIDDEN.sub("_", part)) for part in relative.parts))


def tagged(path: Path, tag: str) -> Path:
    """The path with `tag` before its suffix, shortened if the name would be too long."""
    stem = path.stem
    while stem and len(os.fsencode(stem + tag + path.suffix)) > _LONGEST_NAME:
        stem = stem[:-1]
    return path.with_name(stem + tag + path.suffix)


def numbered(path: Path) -> Iterator[Path]:
    """`a.png`, `a (2).png`, and so on."""
    return chain([path], (tagged(path, f" ({number})") for number in count(2)))


def name_pages(numbers: Sequence[int]) -> str:
    """Such as `p1-3,7`, for a file name."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    names = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    if len(names) > _MOST_RANGES_NAMED:
        names[_MOST_RANGES_NAMED:] = ["etc"]
    return "p" + ",".join(names)


def renamed(wanted: Path, target: Path) -> str | None:
    return None if target == wanted else f"another file has its name, so it is {target.name}"
