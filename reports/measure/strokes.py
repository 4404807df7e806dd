"""The stroke-order engine on rendered names, ink and handwriting."""

from functools import partial
from pathlib import Path

import numpy as np

from datasets.render.faces import faces_in
from datasets.render.glyphs import on_white
from recognizer import strokes
from recognizer.hangeul.assembly import Floats
from recognizer.strokes.groups import Groups
from recognizer.strokes.knowledge import Knowledge, Source, load
from recognizer.strokes.reading import ink_segments, search
from recognizer.strokes.segments import Segment
from recognizer.strokes.skeleton import disassemble_image, preprocess
from recognizer.types import Gray
from reports.measure.common import score, table, write
from reports.measure.pen_samples import accuracy, ink_samples

HEADER = ["Samples", "First, %", "First five, %"]
BAEKMUK = Path("/usr/share/fonts/truetype/baekmuk")
SURNAMES = (
    "김이박최정강조윤장임한오서신권황안송전홍유고문양손배백허남심노하곽성차주우구민류나진지엄채원천방공"
    "현함변염여추도소석선설마길연위표명기반왕금옥육인맹제모탁국은편용예경봉사부"
)
GIVEN_NAMES = (
    "영수희준혜미숙철호훈재동순자상종승태광병형규환아린빈율다솔슬찬혁건대중세란화효근덕복춘일만창학웅범"
)
ABLATION_STRIDE = 10


class _RulesAlone(Knowledge):
    def misfits(self, groups: Groups) -> Floats:
        return self.rule_costs(groups)


class _ZonesAlone(Knowledge):
    def misfits(self, groups: Groups) -> Floats:
        return self.zone_costs(groups)


def main(data: Path | None) -> None:
    if data is None:
        raise SystemExit("the strokes report needs the evaluation set: give --data DIR")
    figures = [[f"Name syllables, Baekmuk {face}", *_names(face)] for face in ("dotum", "gulim", "batang")]
    for measure in ("ink", "handwriting"):
        got = score(data, measure, "--", "--engine", "strokes")
        figures.append([measure.capitalize(), got["samples"], f"{got['top1']:.1f}", f"{got['top5']:.1f}"])
    figures.append(["Song et al., on their own neatly written names", 280, 95.3, ""])

    drawn = [(label, ink_segments(ink)) for label, ink in ink_samples(data)[1::2]]
    with np.load(data / "hangeul/handwriting-test.npz") as arrays:
        labels, images = (arrays[name][1::ABLATION_STRIDE] for name in ("labels", "images"))
    written = [
        (str(label), disassemble_image(*preprocess(image)))
        for label, image in zip(labels, images, strict=True)
    ]
    parts = _parts("Ink", "ink", drawn) + _parts("Handwriting", "image", written)
    write(
        "strokes",
        f"""
# Stroke order

This report shows how many Korean syllables the [`strokes` engine](../docs/internals/strokes.md) reads right. "First"
counts its first candidate, and "First five" any of its first five. Its CPU time is in [engines.md](engines.md). The
report is made by `python -m reports strokes --data DIR`.

{table(["Samples of", *HEADER], figures)}

The paper by Song et al. was tested on names, so the first three rows use the syllables of common Korean surnames
and given names, drawn 160 pixels high in three Baekmuk typefaces. Nothing is fitted on these typefaces, though
errors on them showed that serifs must be dropped.

"Ink" is the pen strokes of [the evaluation set](README.md#the-evaluation-set), and "Handwriting" is its scanned
syllables. Both are read through the command line. A few costs were set on half of the ink and a fifteenth of the
handwriting. The rules are fitted on other sheets of the same handwriting collection, so a writer may be in both.

## The two kinds of knowledge

The engine judges a letter by rules about the order and positions of its segments, and by the zones of its box
that the strokes cross. Here each is used alone, on samples that were not used to set any cost. The engine's
other costs are set for the two together, so these figures understate what each could do alone.

{table(["Samples of", "Knowledge", *HEADER], parts)}
""",
    )


def _names(face: str) -> list[object]:
    (font,) = faces_in([BAEKMUK / f"{face}.ttf"])
    return accuracy(_read_image, [(text, on_white(font, text, 160, 240)) for text in SURNAMES + GIVEN_NAMES])


def _read_image(gray: Gray) -> list[str]:
    return [candidate.text for candidate in strokes.recognize(gray)]


def _read_segments(source: Source, knowledge: Knowledge, segments: list[Segment]) -> list[str]:
    return [reading.text for reading in search(segments, source, knowledge).readings]


def _parts(name: str, source: Source, samples: list[tuple[str, list[Segment]]]) -> list[list[object]]:
    both = load(source)
    kinds = {
        "Order and position rules": _RulesAlone(both.rules, both.zones, both.zone_letters),
        "Zones": _ZonesAlone(both.rules, both.zones, both.zone_letters),
        "Both": both,
    }
    return [
        [name, kind, *accuracy(partial(_read_segments, source, one), samples)] for kind, one in kinds.items()
    ]
