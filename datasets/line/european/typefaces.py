"""The typefaces that European lines are set in, by alphabet and by kind of print."""

import re
from collections import defaultdict
from functools import cache, cached_property
from random import Random

from datasets.line.canvas import EM
from datasets.render import glyphs
from datasets.render.faces import Face, Urn, all_faces, faces

_PACKAGES = ("fonts", "language_fonts", "european_fonts")
# A family's share of the lines of its kind of print: the first pattern that matches decides.
_SHARES: dict[str, dict[str, float]] = {
    "modern": {
        "Liberation Serif|Liberation Sans": 22,
        "Carlito": 12,
        "Caladea|Nimbus (Roman|Sans)$|DejaVu Sans$|CMU Serif$|Termes|Heros$": 5,
        "Noto S(ans|erif)$|Open Sans$|Roboto$|Gelasio|P052|C059|URW|Garamond|FreeS|PT S|Source|Modern Roman$": 2,
        "Liberation|DejaVu|Noto (Sans|Serif) Display|Nimbus|CMU (Bright|Concrete|Sans)|Libertine O|Biolinum|Gyre"
        "|Courier Prime|Comic Neue|Bebas|GFS|Open Sans|Roboto|Lato|Vollkorn|Charis|Cardo|OCR B|Kaffeesatz|Oswald"
        "|Baskerville|Modern Sans$|Inconsolata|Old Standard|PT Mono|Z003|Sarabun$": 1,
    },
    "old": {
        "Old Standard|CMU Serif$|C059|Modern Roman$": 5,
        "Berenis|Bodoni|Besley|Basker|Caslon|IM FELL|Garamond|Schola|Bookman|Didot|Porson|Liberation Serif": 2,
        "GFS|Junicode|Cardo|Accanthis|Romande ADF Std|Fanwood|Goudy|Linden|Essays|Averia|STIX|Tribun|Crimson|P052"
        "|Playfair|Libertine O|FreeSerif|Noto Serif|PT Serif|Gentium|Nimbus Roman|(Roman|Schoolbook) Uralic": 1,
    },
    "typed": {
        "Special Elite|GNUTypewriter|FreeMono|Nimbus Mono|Courier Prime$|Cutive Mono|CMU Typewriter Text$": 5,
        "Cursor|Modern Mono( Light)?$|Tlwg Typ|Compagnon|Go Mono|Mono Uralic|Liberation Mono|PT Mono|Xanh": 2,
        "Cutive|CMU Concrete|Besley|Roboto Slab|C059|Anonymous Pro$|Plex Mono|DejaVu Sans Mono|Bitter": 0.7,
    },
    "receipt": {"Mono$|Mono PS|OCR|3270|VT323|DotGothic|Inconsolata|Anonymous Pro$|Sans Narrow|Roboto Condensed": 1},
    "fraktur": {"UnifrakturMaguntia": 4, "UnifrakturCook|MathJax_Fraktur": 1},
}  # fmt: skip
_UNFIT = re.compile("Outline|Inverted|Hairline|Thin|Caps|Smallcaps|Script|Style Std|Minus")
_EXTREME = re.compile("extra|black|heavy|light|expanded", re.IGNORECASE)
_ITALIC = re.compile("ital|obli|slant", re.IGNORECASE)
_USUAL_SIZE = 0.69  # Ems; the mean of a capital's height and 1.4 times that of an x.


class Typeface:
    """A face at about the size that the line detector would take for EM."""

    def __init__(self, face: Face) -> None:
        self.face = face
        self.drawn: dict[tuple[str, str], glyphs.Glyph | None] = {}

    @cached_property
    def em(self) -> float:
        probes = (glyphs.draw(self.face, c, EM) for c in ("Hx" if self.face.covers("Hx") else "Ηκ"))
        capital, small = (-glyph.top if glyph else EM / 2 for glyph in probes)
        return float(EM * (_USUAL_SIZE / max((capital + 1.4 * small) / 2 / EM, 0.4)) ** 0.75)

    def glyph(self, text: str, form: str = "") -> glyphs.Glyph | None:
        """A character or ligature. `form` is a language with letters of its own, or `onum` for old figures."""
        if (text, form) not in self.drawn:
            self.drawn[text, form] = glyphs.draw(self.face, text, self.em, shaped=True, form=form)
        return self.drawn[text, form]


_typeface = cache(Typeface)


def choose(random: Random, kind: str, alphabet: str, letters: str) -> Typeface:
    """A face for a kind of print, which has the `letters` if one can be found."""
    tries = [_urn(kind, alphabet).draw(random) for _ in range(8)]
    return _typeface(next((face for face in tries if face.covers(letters)), tries[0]))


def relative(random: Random, typeface: Typeface) -> Typeface:
    """The bold, the italic or another member of the same family."""
    return _typeface(random.choice(_family(typeface.face.family)))


@cache
def spares() -> list[Typeface]:
    """The faces that stand in for a character that a line's own face lacks."""
    families = map(_family, ("FreeSerif", "DejaVu Sans", "Noto Sans CJK KR"))
    return [_typeface(next(f for f in family if f.style in ("Regular", "Book"))) for family in families]


@cache
def _family(name: str) -> list[Face]:
    return [
        f for kind in _PACKAGES for f in all_faces(kind) if f.family == name and _style_share(f, "modern")
    ]


@cache
def _urn(kind: str, alphabet: str) -> Urn[Face]:
    chosen = [f for f in faces(alphabet, *_PACKAGES) if _family_share(f, kind) and _style_share(f, kind)]
    totals: defaultdict[str, float] = defaultdict(float)
    for face in chosen:
        totals[face.family] += _style_share(face, kind)
    return Urn(chosen, [_family_share(f, kind) * _style_share(f, kind) / totals[f.family] for f in chosen])


def _family_share(face: Face, kind: str) -> float:
    """The packages that were chosen for this reader are all used for modern print."""
    matches = (share for pattern, share in _SHARES[kind].items() if re.search(pattern, face.family))
    return next(matches, 0) or 0.8 * (kind == "modern" and face.family in _own_families())


@cache
def _own_families() -> set[str]:
    return {face.family for face in all_faces("european_fonts")}


def _style_share(face: Face, kind: str) -> float:
    name = f"{face.family} {face.style}"
    if _UNFIT.search(name):
        return 0
    slanted = (0.02 if kind in ("typed", "receipt") else 0.25) if _ITALIC.search(face.style) else 1
    return slanted * (0.12 if _EXTREME.search(name) else 0.35 if "bold" in name.lower() else 1)
