"""No line that is read crosses from one cell into the next, whatever the detector made of the row."""

import numpy as np

from docsort.layout import Layout
from docsort.layout.regions import find_regions
from docsort.types import Direction, Line, PageResult, Status
from tests.structure.sheets import Sheet

ROWS = [
    ("제품명", "대추차"),
    ("식품유형", "고형차와 음료"),
    ("업소명", "주식회사 가나다"),
    ("소재지", "순천시 승주읍"),
]


def test_a_rule_is_found_although_every_line_runs_across_it():
    sheet, lines, pitch, wall = Sheet(size=(900, 700)), [], 34, 228
    for number, (label, value) in enumerate(ROWS):
        middle = 217 + pitch * number
        sheet.put(wall - 8, middle, label, "rm")
        sheet.put(wall + 8, middle, value)
        sheet.draw.line((90, middle + pitch / 2, 560, middle + pitch / 2), 0, 2)
        ends = wall - 8 - sheet.font().getlength(label), wall + 8 + sheet.font().getlength(value)
        lines.append(Line(np.array([(x, middle) for x in ends], np.float32), 27))
    sheet.draw.line((wall, 200, wall, 200 + pitch * len(ROWS)), 0, 2)

    layout, page = Layout(tuple(lines), 27, Direction.HORIZONTAL), PageResult("", 1, Status.OK, rotate=0)
    regions = find_regions(np.asarray(sheet.image), layout, page)
    assert len(regions.rules.upright) == 1
    assert not any(line.box.left < wall - 8 and line.box.right > wall + 8 for line in regions.across)
