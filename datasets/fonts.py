"""The typefaces that models are trained on, by script. The Baekmuk faces are not among them: they are a test."""

import re
import subprocess
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from datasets import materials
from docsort.types import Gray

# A face serves a script when it has all of these characters.
PROBES = {
    "Latn": "AaGgQqz.,", "Cyrl": "ЖжЯяыд", "Grek": "Ωαβξςά", "Hans": "这说们经济", "Hant": "這說們經濟",
    "Jpan": "あアの駅経済", "Kore": "가한글를었", "Arab": "ابعهي", "Hebr": "אבשםץ", "Deva": "कखमािे",
    "Thai": "กขมาเ่", "Beng": "কখমা", "Taml": "கமழா", "Geor": "აბგმ", "Armn": "աբգմ", "Gujr": "કખમા",
    "Guru": "ਕਖਮਾ", "Knda": "ಕಖಮಾ", "Mlym": "കഖമാ", "Telu": "కఖమా", "Sinh": "කමා", "Mymr": "ကခမာ",
    "Khmr": "កខមា", "Laoo": "ກຂມາ", "Ethi": "ሀለመ", "Tibt": "ཀཁམ", "Thaa": "ހށމ", "Syrc": "ܐܒܡ",
    "Cher": "ᎠᎡᎹ", "Cans": "ᐃᐅᒪ", "Tfng": "ⴰⴱⵎ",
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
# Web packages hold each face many times over, whole and in slices.
_SUBSETS = (
    "latin|latin-ext|vietnamese|cyrillic|cyrillic-ext|greek|hebrew|arabic|syriac|devanagari|bengali|gujarati"
    "|malayalam|sinhala|thai|korean|japanese|chinese-simplified|chinese-traditional"
)
_WEB_FILE = re.compile(rf"(-({_SUBSETS})-\d+-\w+\.woff|/static/[\w-]+\.otf)$")
# Packages of handwriting that also hold print, or signs of other kinds.
_NO_HAND = re.compile(
    "ancient-scripts/(?!.*(Alexander|Anaktoria|Atavyros|Avdira))|culmus-fancy/(?!.*(Anka|Yad))"
)
_UNFIT = re.compile(
    "Mono CJK|Symbol|D050|Initials|Keyboard|UnJamo|UnYetgul|Math(?!Jax_Fraktur)|Zen Hei Sharp", re.IGNORECASE
)


@dataclass(frozen=True)
class Face:
    """One weight and style of a typeface; `ranges` lists its code points as fontconfig prints them."""

    path: Path
    index: int
    family: str
    style: str
    ranges: str
    handwritten: bool = False

    def __repr__(self) -> str:
        return f"Face({self.family} {self.style})"

    @cached_property
    def spans(self) -> list[range]:
        ends = ([int(end, 16) for end in span.split("-")] for span in self.ranges.split())
        return [range(span[0], span[-1] + 1) for span in ends]

    @cached_property
    def characters(self) -> frozenset[str]:
        return frozenset(chr(code) for span in self.spans for code in span)

    def load(self, pixels: float) -> ImageFont.FreeTypeFont:
        return ImageFont.truetype(self.path, pixels, index=self.index)


@cache
def all_faces(kind: str = "fonts") -> list[Face]:
    """Every face in the packages of one kind of materials.json."""
    name = kind.replace("fonts", "faces")
    listing = materials.CACHE / f"{name}-{sum(map(len, materials.PACKAGES[kind].values()))}.tsv"
    if not listing.exists():
        files = [
            path
            for folder in materials.folders(kind)
            for path in sorted(folder.rglob("*"))
            if not path.is_symlink()
            and (
                _WEB_FILE.search(str(path))
                if (folder / "package").exists()
                else path.suffix.lower() in {".ttf", ".ttc", ".otf"}
            )
        ]
        fields = "%{file}\t%{index}\t%{family[0]}\t%{style[0]}\t%{charset}\n"
        listing.write_bytes(subprocess.run(["fc-scan", "-f", fields, *files], capture_output=True).stdout)
    lines = listing.read_text(errors="replace").splitlines()
    rows = (line.split("\t") for line in lines if line.count("\t") == 4)  # A few names hold a line break.
    return [
        Face(
            Path(path),
            int(index),
            family,
            style,
            ranges,
            kind == "hand_fonts" or bool(_HANDWRITTEN.search(path)),
        )
        for path, index, family, style, ranges in rows
        if not _UNFIT.search(family) and not _NO_HAND.search(path)
    ]


@cache
def faces(script: str, kind: str = "fonts") -> list[Face]:
    """The faces that write an ISO 15924 script. Check `Face.characters` before drawing a rare character."""

    def at_home(face: Face) -> bool:
        name = f"{face.path} {face.family}"
        if script in _HOMES:
            return bool(re.search(_HOMES[script], name))
        return "CJK" not in name and not any(re.search(home, name) for home in _HOMES.values())

    def covers(face: Face) -> bool:
        return all(any(ord(letter) in span for span in face.spans) for letter in PROBES[script])

    return [face for face in all_faces(kind) if at_home(face) and covers(face)]


@cache
def sized(face: Face, pixels: int, shaped: bool) -> ImageFont.FreeTypeFont:
    """The face at one size, loaded once. `shaped` is for scripts whose letters join or change places."""
    engine = ImageFont.Layout.RAQM if shaped else ImageFont.Layout.BASIC
    return ImageFont.truetype(face.path, pixels, index=face.index, layout_engine=engine)


@lru_cache(maxsize=200_000)
def stamp(face: Face, text: str, shaped: bool, em: int, rows: int, baseline: int) -> tuple[Gray, int]:
    """A character or word, as ink of 255 with a quarter em of room on either side; and its advance."""
    font = sized(face, em, shaped)
    advance = round(font.getlength(text))
    image = Image.new("L", (max(advance, 0) + em // 2, rows))
    ImageDraw.Draw(image).text((em // 4, baseline), text, font=font, fill=255, anchor="ls")
    return np.asarray(image), advance
