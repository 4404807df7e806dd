"""Fetches the fonts and running text that training draws on: `python -m datasets.materials`.

Packages are unpacked into a cache folder, never installed, so this needs no root. It needs `apt-get`,
`dpkg` and `npm`. datasets/materials.json lists the packages; each carries its licence, which is unpacked
with it.
"""

import json
import os
import subprocess
import tarfile
import tempfile
from pathlib import Path

CACHE = Path(os.environ.get("DOCSORT_CACHE", Path.home() / ".cache" / "docsort"))
PACKAGES: dict[str, dict[str, list[str]]] = json.loads(Path(__file__).with_suffix(".json").read_text())


def folder_of(package: str) -> Path:
    return CACHE / "packages" / package.replace("/", "-").lstrip("@")


def fetch(registry: str, package: str) -> Path:
    """The folder that holds a Debian or npm package's files, downloaded on first use."""
    target = folder_of(package)
    if target.exists():
        return target
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        unpacked = Path(scratch, "unpacked")
        download = ["apt-get", "download"] if registry == "debian" else ["npm", "pack", "--silent"]
        subprocess.run([*download, package], cwd=scratch, check=True, capture_output=True)
        archive = next(Path(scratch).iterdir())
        if registry == "debian":
            subprocess.run(["dpkg", "--extract", archive, unpacked], check=True)
        else:
            with tarfile.open(archive) as tar:
                tar.extractall(unpacked, filter="data")
        unpacked.rename(target)
    return target


def folders(kind: str) -> list[Path]:
    """The folders of every package of a kind, "fonts", "texts" or "pictures"."""
    return [fetch(registry, name) for registry, names in PACKAGES[kind].items() for name in names]


if __name__ == "__main__":
    for kind in PACKAGES:
        print(f"{len(folders(kind))} packages of {kind} in {CACHE}")
