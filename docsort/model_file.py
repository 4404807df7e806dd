"""The model file that `docsort fit` writes and `--model` reads. docs/fit.md describes the format."""

import json
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from enum import StrEnum
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from docsort.types import DocsortError, Label

Vectors = NDArray[np.float64]

FORMAT = "docsort-model"
VERSION = 2
MAX_BYTES = 16 << 20
LARGEST_NUMBER = 1e9  # Far beyond any fitted value, and its square is still finite in 32 bits.
LANGUAGES = (Label.CHINESE, Label.JAPANESE, Label.KOREAN)
FEATURES = 3


class Rule(StrEnum):
    """How the classic method chooses among Chinese, Japanese and Korean."""

    CENTRES = "centres"
    RANGES = "ranges"


@dataclass(frozen=True)
class Ranges:
    """The thresholds of the range rule, for each hundred cells."""

    korean_circles: float
    korean_verticals: float
    chinese_from: float
    japanese_to: float


@dataclass(frozen=True, eq=False)
class ClassicModel:
    """`centres` holds rows of (C, K, V) for each of the three languages."""

    rule: Rule
    centres: Mapping[Label, Vectors]
    ranges: Ranges


@dataclass(frozen=True, eq=False)
class Model:
    """`auto` holds finite arrays whose names and shapes are the business of `docsort.auto`."""

    classic: ClassicModel
    auto: Mapping[str, Vectors] = field(default_factory=dict)


def load_model(path: Path) -> Model:
    """Read and check a model file. It is parsed again only when it has changed."""
    try:
        status = path.stat()
        if not path.is_file():
            raise ValueError("it is not a regular file")
        return _load(path.resolve(), status.st_mtime_ns, status.st_size)
    except OSError as error:
        raise DocsortError(f"{path}: cannot read the model ({error.strerror}); check the path") from None
    except ValueError as error:
        raise DocsortError(f"{path}: not a usable model: {error}. Make one with `docsort fit`.") from None


def save_model(model: Model, path: Path) -> None:
    """Replace `path` in one step, so that a failure leaves an earlier model whole."""
    classic = {
        "rule": model.classic.rule,
        "centres": {label: rows.round(3).tolist() for label, rows in model.classic.centres.items()},
        "ranges": {name: round(value, 3) for name, value in asdict(model.classic.ranges).items()},
    }
    auto = {name: array.tolist() for name, array in model.auto.items()}
    text = _as_json({"format": FORMAT, "version": VERSION, "classic": classic, "auto": auto})
    path = path.resolve()
    unfinished = path.with_name(f".docsort-{os.getpid()}.tmp")
    try:
        unfinished.write_text(text + "\n", encoding="utf-8")
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def _as_json(value: object, indent: str = "") -> str:
    """JSON with one line for each array, which keeps the centres readable."""
    if not isinstance(value, dict) or not value:
        return json.dumps(value, allow_nan=False)
    inner = indent + "  "
    members = (f"{inner}{json.dumps(key)}: {_as_json(member, inner)}" for key, member in value.items())
    return "{\n" + ",\n".join(members) + f"\n{indent}}}"


@lru_cache(maxsize=8)
def _load(path: Path, _modified: int, size: int) -> Model:
    if size > MAX_BYTES:
        raise ValueError(f"it is larger than {MAX_BYTES >> 20} MB")
    try:
        document = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        raise ValueError("it is not JSON, or is cut short") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError(f'its "format" is not "{FORMAT}"')
    version = document.get("version")
    if type(version) is not int or not 1 <= version <= VERSION:
        raise ValueError(f"it has version {version!r:.20}, and this docsort reads 1 to {VERSION}")
    auto = _section(document.get("auto", {}), "auto")
    if auto and version == 1:  # It does not name the script network, of which there was only one.
        auto = {**auto, "network": 1}
    return Model(
        _classic(_section(document.get("classic"), "classic")),
        {name: _numbers(value, f"{name!r:.40} in auto") for name, value in auto.items()},
    )


def _classic(section: Mapping[str, object]) -> ClassicModel:
    if section.get("rule") not in list(Rule):
        raise ValueError(f"classic.rule must be {' or '.join(Rule)}")
    listed = _section(section.get("centres"), "classic.centres")
    centres = {label: _numbers(listed.get(label), f"classic.centres.{label}") for label in LANGUAGES}
    for label, rows in centres.items():
        if rows.ndim != 2 or rows.shape[1] != FEATURES:
            raise ValueError(f"classic.centres.{label} must be rows of {FEATURES} numbers")
    listed = _section(section.get("ranges"), "classic.ranges")
    thresholds = [_number(listed.get(each.name), f"classic.ranges.{each.name}") for each in fields(Ranges)]
    return ClassicModel(Rule(str(section["rule"])), centres, Ranges(*thresholds))


def _section(value: object, name: str) -> Mapping[str, object]:
    if not isinstance(value, dict):
        raise ValueError(f"{name} is missing, or is not an object")
    return value


def _number(value: object, name: str) -> float:
    # NaN fails the comparison, and a bool the type.
    if not isinstance(value, int | float) or isinstance(value, bool) or not abs(value) < LARGEST_NUMBER:
        raise ValueError(f"{name} is missing, ragged, or holds something other than a finite number")
    return float(value)


def _numbers(value: object, name: str) -> Vectors:
    items = np.array(value, dtype=object)
    array = np.array([_number(item, name) for item in items.ravel()]).reshape(items.shape)
    array.flags.writeable = False  # Every caller shares the cached model.
    return array
