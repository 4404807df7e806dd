"""The stroke-order engine on rendered names, ink and handwriting."""

from functools import partial
from pathlib import Path

import numpy as np
from PIL import ImageFont

from datasets.pen.examples import print_syllable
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

Made by `python -m reports strokes --data DIR`. The method is in [docs/strokes.md](../docs/strokes.md), and
its CPU time in [engines.md](engines.md).

{table(["Samples of", *HEADER], figures)}

The name syllables are those of common Korean surnames and given names, drawn 160 pixels high. Nothing is
fitted on the Baekmuk faces, though their errors showed that serifs had to be dropped. Ink and handwriting
are the evaluation set's, read through the command line. Half of the ink and a fifteenth of the handwriting
served to set a few costs. The rules are fitted on other sheets of the same handwriting collection, so one
hand may be in both.

## The two kinds of knowledge

On samples that set no cost. The other costs are set for the two together, which understates each alone.

{table(["Samples of", "Knowledge", *HEADER], parts)}
""",
    )


def _names(face: str) -> list[object]:
    font = ImageFont.truetype(BAEKMUK / f"{face}.ttf", 160)
    return accuracy(_read_image, [(text, print_syllable(text, font)) for text in SURNAMES + GIVEN_NAMES])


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
