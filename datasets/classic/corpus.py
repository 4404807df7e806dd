"""Scan-like pages in two sets that share no typeface and no paragraph."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from random import Random

import numpy as np

from datasets import texts
from datasets.render.faces import Face, faces
from datasets.render.pages import FLATBED, Setting, set_page
from docsort.types import Gray, Label, Script


class Part(StrEnum):
    FIT = "fit"
    TEST = "test"


DRAWN_EM = 48
# Pixels to the em. The test has 7 to 11.5 points at the thesis's 300 dpi. The centres must serve coarser
# scans too, as far down as a script's loops survive.
LARGEST_EM, SMALLEST_TEST_EM = 48, 30
SMALLEST_FIT_EM = {Label.EUROPEAN: 16, Label.CHINESE: 22, Label.JAPANESE: 16, Label.KOREAN: 16}
_SCANNER = FLATBED._replace(coarse_zoom=28 / DRAWN_EM)  # Black-and-white scanners start at 200 dpi.
MAX_FOREIGN_SHARE = 0.2  # Section 3.5.3 of the thesis gives this as the limit of the method.
MIN_PARAGRAPH = 25  # Characters; shorter ones are headings and menu entries.
DECLARATION_SHARE = 1 / 3

SCRIPTS = {
    Label.EUROPEAN: (Script.LATIN, Script.CYRILLIC),
    Label.CHINESE: (Script.SIMPLIFIED, Script.TRADITIONAL),
    Label.JAPANESE: (Script.JAPANESE,),
    Label.KOREAN: (Script.KOREAN,),
}
MANUALS = {Script.LATIN: "en de fr", Script.CYRILLIC: "ru"}
DECLARATIONS = {
    Script.LATIN: "ces dan deu_1996 eng epo fin fra hrv hun ita nld pol por_PT spa swe tur",
    Script.CYRILLIC: "bel bul mkd rus srp_cyrl ukr",
    Script.SIMPLIFIED: "cmn_hans",
    Script.TRADITIONAL: "cmn_hant",
    Script.JAPANESE: "jpn",
    Script.KOREAN: "kor",
}

# Text faces as (fit, test). Families that share their outlines are on one side.
_EUROPEAN = (
    "Noto Sans,Noto Serif,Liberation Sans,Liberation Serif,Liberation Mono,DejaVu Sans,DejaVu Serif,C059",
    "PT Sans,PT Serif,PT Mono,CMU Serif,P052,URW Bookman,Linux Libertine O,Carlito,Old Standard TT",
)
FAMILIES = {
    Script.LATIN: _EUROPEAN,
    Script.CYRILLIC: _EUROPEAN,
    Script.SIMPLIFIED: (
        "Noto Sans CJK SC,Noto Serif CJK SC,WenQuanYi Micro Hei,TW-Kai,LXGW WenKai",
        "AR PL SungtiL GB,AR PL UMing CN,AR PL KaitiM GB,WenQuanYi Zen Hei,BabelStone Han",
    ),
    Script.TRADITIONAL: (
        "Noto Sans CJK TC,Noto Serif CJK TC,cwTeXMing,cwTeXFangSong,TW-Kai",
        "AR PL Mingti2L Big5,AR PL UMing TW,AR PL KaitiM Big5,WenQuanYi Zen Hei,cwTeXYen",
    ),
    Script.JAPANESE: (
        "Noto Sans CJK JP,Noto Serif CJK JP,VL Gothic,Klee One",
        "IPAexGothic,IPAexMincho,BIZ UDGothic,BIZ UDMincho,MotoyaLMaru",
    ),
    Script.KOREAN: (
        "Noto Sans CJK KR,Noto Serif CJK KR,UnBatang,UnDotum,UnShinmun,LexiGulim,Gothic A1,Hahmlet",
        "NanumGothic,NanumMyeongjo,NanumBarunGothic,Gowun Batang,Gowun Dodum,IBM Plex Sans KR,LexiSaebomR",
    ),
}
UPRIGHT_STYLES = ("Regular", "regular", "Roman", "Book", "Medium", "Light", "W3 mono")


@dataclass(frozen=True, eq=False)
class RenderedPage:
    pixels: Gray
    script: Script
    family: str


def rendered_pages(part: Part, label: Label, count: int) -> Iterator[RenderedPage]:
    """The same pages on every run, with the label's scripts and typefaces in turn."""
    scripts = SCRIPTS[label]
    for number in range(count):
        script = scripts[number % len(scripts)]
        families = FAMILIES[script][part is Part.TEST].split(",")
        family = families[number // len(scripts) % len(families)]
        rng = np.random.default_rng(zlib.crc32(f"{part} {label} {number}".encode()))
        face = _typeface(script, family)
        setting = Setting(
            lines=int(rng.integers(8, 12) if label is Label.EUROPEAN else rng.integers(22, 30)),
            length=rng.uniform(26, 34),
            leading=rng.uniform(1.2, 1.5) if label is Label.EUROPEAN else rng.uniform(1.4, 1.8),
            margin=1.5,
        )
        clean = set_page(_prose(part, script, face, rng), face, DRAWN_EM, setting)
        em = rng.uniform(SMALLEST_FIT_EM[label] if part is Part.FIT else SMALLEST_TEST_EM, LARGEST_EM)
        yield RenderedPage(_SCANNER.scan(clean, Random(rng.random()), em / DRAWN_EM), script, family)


@cache
def _typeface(script: Script, family: str) -> Face:
    styles = {face.style: face for face in faces(script) if face.family == family}
    return next(styles[style] for style in UPRIGHT_STYLES if style in styles)


def _prose(part: Part, script: Script, face: Face, rng: np.random.Generator) -> Iterator[str]:
    """Shuffled paragraphs of one source: software manuals, or the legal prose of the Declaration."""
    if rng.random() < DECLARATION_SHARE:
        source = texts.declarations()[rng.choice(DECLARATIONS[script].split())]
    else:
        source = texts.sentences(script.language or rng.choice(MANUALS[script].split()))
    own = source[part is Part.TEST :: 2]
    for index in rng.permutation(len(own)):
        paragraph = own[index]
        foreign = len(paragraph.replace(" ", "").encode("ascii", "ignore"))
        too_mixed = script is not Script.LATIN and foreign > MAX_FOREIGN_SHARE * len(paragraph)
        if len(paragraph) >= MIN_PARAGRAPH and not too_mixed and face.characters.issuperset(paragraph):
            yield paragraph
