"""Which typefaces print and write each script, and which are kept out of training."""

import re
from copy import copy
from functools import cache
from pathlib import Path
from random import Random

from datasets.auto import prose
from datasets.render.faces import PROBES, Face, Urn, all_faces, commonness, face_urn, faces, faces_in
from datasets.render.glyphs import EAST_ASIAN

HELD_OUT = {
    "Latn": "Vollkorn|Lato|La Belle Aurore|Oooh Baby|Comforter|Pangolin|Comic Relief",
    "Cyrl": "Vollkorn|Lato|Comforter|Pangolin|Comic Relief", "Grek": "Vollkorn|Lato|Comic Relief",
    "Hans": "TW-Sung", "Hant": "TW-Sung|Cactus", "Jpan": "Kiwi Maru|Zen Kurenaido", "Kore": "Gowun Dodum",
    "Arab": "Vazirmatn|Harmattan", "Hebr": "Cardo", "Deva": "Tillana", "Thai": "Mali", "Beng": "Hind Siliguri",
    "Taml": "Meera Inimai", "Telu": "Mandali", "Knda": "Navilu", "Mlym": "Gayathri", "Gujr": "Rasa", "Guru": "Saab",
    "Orya": "ori1Uni", "Sinh": "Gemunu", "Khmr": "Khmer OS Siemreap", "Laoo": "DejaVu Sans Mono",
    "Mymr": "Myanmar Sanpya", "Tibt": "DDC Uchen", "Ethi": "Ethiopic Hiwua", "Geor": "DejaVu Serif",
    "Armn": "DejaVu Serif",
}  # fmt: skip
BLACKLETTER = re.compile("unifraktur|blankenburg|gamaliel|gotico")
_NASTALIQ = re.compile("Nastal|Gulzar")  # Urdu is printed in this style, which looks handwritten.
_KINDS = ("fonts", "language_fonts", "hand_fonts")
_UNFIT = re.compile("Zawgyi|TSCu|Hairline|Outline|Dingbat|Phiksel|HanaMin|Anka|MathJax_(?!Fraktur)")
_CURSIVE = re.compile(
    "Script|Vibes|Pacifico|Lobster|Apple|Cursive|Brush|Allura|Meddon|Dawning|Madi|Muellerhoff|Haviland|Delafield"
    "|Doulaise|Zeyada|Dkg|Kristi|Gveret|Ktav|Ruqaa|Mynerve|Mansalva|Kouzan|Yuji"
)
_BOOK_HAND = re.compile("kai|klee|gotico|junicode|stam|rashi|gfs|dutsa|tsugring|yuji", re.IGNORECASE)


class Typecase:
    """The faces for training, or else those `held_out`. `hands` is a folder of further Korean handwriting faces."""

    def __init__(self, *, held_out: bool = False, hands: Path | None = None) -> None:
        self.held_out = held_out
        self.korean_hands = faces_in(sorted(hands.glob("*.woff2")), handwritten=True) if hands else []
        self.printing, self.writing = cache(self._printing), cache(self._writing)

    def for_one_page(self, rng: Random) -> "Typecase":
        """A case with a single printing face for each script."""
        case = copy(self)
        case.printing = cache(lambda script: Urn([self.printing(script).draw(rng)]))
        return case

    def _faces(self, script: str) -> list[Face]:
        if script in PROBES:
            found = faces(script, *_KINDS, *["hanja"] * (script in EAST_ASIAN))
        else:
            found = [face for face in all_faces() if face.covers(prose.letters_of(script)[5:12])]
        return [
            face
            for face in found
            if bool(re.match(HELD_OUT.get(script, "$"), face.family)) == self.held_out
            and not _UNFIT.search(f"{face.family} {face.style}")
            and (script == "Tibt" or "Monlam" not in face.family)
        ]

    def _printing(self, script: str) -> Urn[Face]:
        def favour(face: Face) -> float:
            if _NASTALIQ.search(face.family):
                return 12
            slanted = re.search("Italic|Oblique", face.style)
            return commonness(face) * (
                0.15 if face.handwritten and script == "Latn" else 0.5 if slanted else 1
            )

        return face_urn(self._faces(script), favour)

    def _writing(self, script: str) -> Urn[Face]:
        """Printing faces join in, since a pen makes a passable hand of an italic or a plain one."""
        found = self._faces(script) + self.korean_hands * (script == "Kore")

        def favour(face: Face) -> float:
            if re.search("Black|Bold|Heavy", f"{face.family} {face.style}"):
                return 0.01
            if face.handwritten:
                return (25 if script == "Cyrl" else 10) if _CURSIVE.search(face.family) else 3
            if _NASTALIQ.search(face.family):  # Or else the style alone would pass for print.
                return 8
            if _BOOK_HAND.search(str(face.path)):
                return 1.5
            return 1 if script not in ("Latn", "Cyrl", "Grek") else 0.5 if face.style == "Italic" else 0.03

        return face_urn(found, favour)
