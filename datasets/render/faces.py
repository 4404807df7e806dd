"""The typefaces that models are trained on, by script. The Baekmuk faces are not among them: they are a test."""

import hashlib
import json
import re
import subprocess
from bisect import bisect
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import accumulate
from pathlib import Path
from random import Random
from typing import Generic, TypeVar

from PIL import ImageFont

from datasets import materials

T = TypeVar("T")

# A face serves a script when it has all of these characters.
PROBES = {
    "Latn": "AaGgQqz.,", "Cyrl": "ЖжЯяыд", "Grek": "Ωαβξςά", "Hans": "这说们经济", "Hant": "這說們經濟",
    "Jpan": "あアの駅経済", "Kore": "가한글를었", "Arab": "ابعهي", "Hebr": "אבשםץ", "Deva": "कखमािे",
    "Thai": "กขมาเ่", "Beng": "কখমা", "Taml": "கமழா", "Geor": "აბგმ", "Armn": "աբգմ", "Gujr": "કખમા",
    "Guru": "ਕਖਮਾ", "Knda": "ಕಖಮಾ", "Mlym": "കഖമാ", "Telu": "కఖమా", "Sinh": "කමා", "Mymr": "ကခမာ",
    "Khmr": "កខមា", "Laoo": "ກຂມາ", "Ethi": "ሀለመ", "Tibt": "ཀཁམ", "Thaa": "ހށމ", "Syrc": "ܐܒܡ",
    "Cher": "ᎠᎡᎹ", "Cans": "ᐃᐅᒪ", "Tfng": "ⴰⴱⵎ", "Orya": "କଖମା",
}  # fmt: skip

# East Asian faces borrow each other's scripts, in foreign shapes, so these go by where the face is from.
_HOMES = {
    "Kore": "CJK KR|nanum|unfonts|lexi-|naver|woowa|pretendard|-korean-",
    "Jpan": "CJK JP|ipaex|morisawa|motoya|klee|fonts-seto|kiloji|kouzan|oradano|vlgothic|yusei|-japanese-",
    "Hans": "CJK SC|gbsn|gkai|(UKai|UMing) CN|wqy|lxgw|babelstone|cns11643|chinese-simplified",
    "Hant": "CJK (TC|HK)|bkai|bsmi|(UKai|UMing) TW$|cwtex|wqy|lxgw|babelstone|cns11643|chinese-traditional",
}
_HANDWRITTEN = re.compile(
    "nanum ?(pen|brush)|unpen|unpilgi|unshinmun-|gaegu|poor-story|hi-melody|gamja|single-day|cute-font|dokdo"
    "|yeonsung|kirang|fonts-seto|kiloji|kouzan|yusei|ma-shan|long-cang|zhi-mang|dancing|dkg|breip|kristi"
    "|joscelyn|ecolier|caveat|marck|purisa|z003",
    re.IGNORECASE,
)
_EVERYDAY = re.compile(
    "liberation|urw-base35|cmu|oldstandard|crosextra|freefont|gfs|noto-cjk|fonts-nanum/|unfonts-core|pretendard"
    "|kai|cwtex-fs|ipaex|scheherazade|amiri|unifraktur|blankenburg|gamaliel|gotico"
)
# A web package holds each face many times over: in slices, and in these subsets.
_SUBSET = re.compile(
    "-(latin|latin-ext|vietnamese|cyrillic|cyrillic-ext|greek|hebrew|arabic|syriac|devanagari|bengali|gujarati"
    r"|gurmukhi|oriya|tamil|telugu|kannada|malayalam|sinhala|thai|khmer"
    r"|korean|japanese|chinese-simplified|chinese-traditional)(?=-\d+-\w+\.woff$)"
)
_WHOLE_FILE = re.compile(
    r"(/usr/share/.*\.(ttf|ttc|otf)|/static/[\w-]+\.otf|_\d00\w+\.ttf|Yad.*\.pfa)$", re.IGNORECASE
)
_UNFIT = re.compile(
    "Mono CJK|Symbol|D050|Initials|Keyboard|UnJamo|UnYetgul|Math(?!Jax_Fraktur)|Zen Hei Sharp|SetoFont-ex",
    re.IGNORECASE,
)
# Two packages of handwriting also hold print and pictographs.
_NO_HAND = re.compile("ancient-scripts/(?!.*(Alexander|Anaktoria|Atavyros))|culmus-fancy/(?!.*(Anka|Yad))")


@dataclass(frozen=True)
class Face:
    """One weight and style of a typeface; `ranges` lists its code points as fontconfig prints them."""

    path: Path
    index: int
    family: str
    style: str
    ranges: str = field(repr=False, compare=False)
    handwritten: bool = False

    @cached_property
    def spans(self) -> list[range]:
        ends = ([int(end, 16) for end in span.split("-")] for span in self.ranges.split())
        return [range(span[0], span[-1] + 1) for span in ends]

    @cached_property
    def characters(self) -> frozenset[str]:
        return frozenset(chr(code) for span in self.spans for code in span)

    @cached_property
    def _edges(self) -> list[int]:
        return [edge for span in self.spans for edge in (span.start, span.stop)]

    @cached_property
    def subsets(self) -> list["Face"]:
        """The files with the other scripts of a web font. Its Cyrillic file lacks even the comma."""
        if not _SUBSET.search(self.path.name):
            return []
        kind = next(
            kind
            for kind, registries in materials.PACKAGES.items()
            if self.path.parents[2] in map(materials.folder_of, registries.get("npm", ()))
        )
        name = _SUBSET.sub("", self.path.name)
        return [face for face in all_faces(kind) if _SUBSET.sub("", face.path.name) == name]

    def covers(self, text: str) -> bool:
        return all(bisect(self._edges, ord(character)) % 2 for character in text)

    def load(self, pixels: float, *, shaped: bool = True) -> ImageFont.FreeTypeFont:
        """`shaped` is for scripts whose letters join or change places. Without it, drawing is quicker."""
        engine = None if shaped else ImageFont.Layout.BASIC
        return ImageFont.truetype(self.path, pixels, self.index, layout_engine=engine)


def _listing(files: Iterable[Path]) -> str:
    fields = "%{file}\t%{index}\t%{family[0]}\t%{style[0]}\t%{charset}\n"
    return subprocess.run(["fc-scan", "-f", fields, *files], capture_output=True).stdout.decode(
        errors="replace"
    )


def _listed(listing: str, handwritten: bool) -> list[Face]:
    rows = (
        line.split("\t") for line in listing.splitlines() if line.count("\t") == 4
    )  # Names may hold breaks.
    return [
        Face(Path(path), int(index), family, style, ranges, handwritten or bool(_HANDWRITTEN.search(path)))
        for path, index, family, style, ranges in rows
    ]


def faces_in(files: Iterable[Path], *, handwritten: bool = False) -> list[Face]:
    """The faces in font files that the catalogue does not list."""
    return _listed(_listing(files), handwritten)


@cache
def all_faces(kind: str = "fonts") -> list[Face]:
    """Every face in the packages of one kind of materials.json."""
    recipe = json.dumps([materials.PACKAGES[kind], _SUBSET.pattern, _WHOLE_FILE.pattern])
    stored = materials.CACHE / f"{kind}-{hashlib.sha256(recipe.encode()).hexdigest()[:8]}.tsv"
    if not stored.exists():
        paths = (path for folder in materials.folders(kind) for path in sorted(folder.rglob("*")))
        files = [
            p for p in paths if not p.is_symlink() and (_SUBSET.search(p.name) or _WHOLE_FILE.search(str(p)))
        ]
        stored.write_text(_listing(files), "utf8")
    listed = _listed(stored.read_text("utf8"), handwritten=kind == "hand_fonts")
    return [face for face in listed if not _UNFIT.search(face.family) and not _NO_HAND.search(str(face.path))]


@cache
def faces(script: str, *kinds: str) -> list[Face]:
    """The faces that write an ISO 15924 script, among some kinds of materials.json or else among "fonts"."""

    def at_home(face: Face) -> bool:
        name = f"{face.path} {face.family}"
        if script in _HOMES:
            return bool(re.search(_HOMES[script], name))
        return "CJK" not in name and not any(re.search(home, name) for home in _HOMES.values())

    listed = (face for kind in kinds or ["fonts"] for face in all_faces(kind))
    return [face for face in listed if at_home(face) and face.covers(PROBES[script])]


class Urn(Generic[T]):
    """Things to draw at random, with their weights."""

    def __init__(self, items: Iterable[T], weights: Iterable[float] | None = None) -> None:
        self.items = list(items)
        self._cumulative = None if weights is None else list(accumulate(weights))

    def draw(self, rng: Random) -> T:
        return rng.choices(self.items, cum_weights=self._cumulative)[0]


def commonness(face: Face) -> float:
    """How often a face is met on paper, beside an ordinary one."""
    extreme = re.search("Black|Thin|Extra|Heavy", f"{face.family} {face.style}")
    return (3 if _EVERYDAY.search(str(face.path)) else 1) * (0.3 if extreme else 1)


def face_urn(
    chosen: Sequence[Face],
    favour: Callable[[Face], float] = commonness,
    group: Callable[[Face], Hashable] = lambda face: face.path.parent,
) -> Urn[Face]:
    """Weighs faces by `favour`, so that a `group` with many weights and styles does not drown the rest."""
    sizes = Counter(map(group, chosen))
    return Urn(chosen, (favour(face) / sizes[group(face)] ** 0.6 for face in chosen))
