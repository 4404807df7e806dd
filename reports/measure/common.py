"""What the report commands share."""

import importlib
import json
import os
import platform
import resource
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from types import ModuleType

FOLDER = Path(__file__).parents[1]
_INSTRUCTIONS = {"avx512_vnni": "AVX-512 VNNI", "avx_vnni": "AVX-VNNI", "avx2": "AVX2 but no VNNI"}


def score(data: Path, measure: str, *words: str) -> dict[str, float]:
    """The figures that the evaluation set's own `score.py` gives for the docsort of this environment."""
    command = [sys.executable, str(data / "score.py"), measure, *words]
    environment = {"DOCSORT": str(Path(sys.executable).with_name("docsort")), **os.environ}
    printed = subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout
    figures: dict[str, float] = json.loads(printed.splitlines()[-1])
    return figures


def scorer(data: Path) -> ModuleType:
    """The evaluation set's `score.py` as a module, for its measures of text."""
    sys.path.append(str(data))
    return importlib.import_module("score")


def children_cpu() -> float:
    """The CPU seconds so far of the finished child processes, and of all that they started."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    flags = {flag for line in lines if line.startswith("flags") for flag in line.split()}
    # Virtual machines give one name to processors of several generations.
    best = next((f" with {title}" for flag, title in _INSTRUCTIONS.items() if flag in flags), "")
    return f"{os.cpu_count()} cores of {names[0] if names else platform.machine()}{best}"


def write(name: str, markdown: str) -> None:
    path = FOLDER / f"{name}.md"
    path.write_text(markdown.strip() + "\n", encoding="utf-8")
    print(f"wrote {path}", file=sys.stderr)
