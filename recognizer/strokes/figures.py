"""Pictures of the work: the skeleton, the numbered segments, and the letters that they make."""

import numpy as np

from recognizer.hangeul.layouts import letters_of
from recognizer.imaging import drawing
from recognizer.strokes.groups import Groups
from recognizer.strokes.knowledge import load
from recognizer.strokes.reading import Search
from recognizer.strokes.segments import GRID, KINDS, Segment
from recognizer.types import Figure, Mask

LABEL_SHIFTS = {"UD": (6, 0), "LI": (-5, -2), "RI": (6, -2), "DR": (6, -3), "C": (0, 0)}  # off the line
LEGEND = (
    "LR runs left to right, UD down, LI down to the left and RI down to the right; "
    "RD goes right then down, DR down then right, and C is a circle."
)


def thinned(mask: Mask, skeleton: Mask) -> Figure:
    picture = drawing.svg(GRID, GRID, [drawing.pixels(mask), drawing.pixels(skeleton, drawing.INK)])
    return Figure("Thinning", f"The character on {GRID} by {GRID} points, set upright and thinned.", picture)


def steps(found: Search) -> list[Figure]:
    if found.groups is None or not found.readings:
        return [_numbered(found, "They make no syllable." if found.segments else "None were found.")]
    return [_numbered(found, LEGEND), _letters(found, found.groups)]


def _numbered(found: Search, remark: str) -> Figure:
    colours = [drawing.colour(KINDS.index(segment.kind)) for segment in found.segments]
    elements = [_line(segment, colour) for segment, colour in zip(found.segments, colours, strict=True)]
    for number, (segment, colour) in enumerate(zip(found.segments, colours, strict=True), 1):
        at = segment.middle if segment.kind == "C" else segment.points[2 * len(segment.points) // 5]
        at = at + LABEL_SHIFTS.get(segment.kind, (0, -3))
        elements.append(drawing.label(at, f"{number} {segment.kind}", colour, 3.8))
    order = "in which they were drawn" if found.source == "ink" else "of a search from the upper left"
    return Figure(
        "Elementary segments", f"Numbered in the order {order}. {remark}", drawing.svg(GRID, GRID, elements)
    )


def _letters(found: Search, groups: Groups) -> Figure:
    best = found.readings[0]
    elements = [_line(segment, drawing.FAINT) for segment in found.segments]
    reasons = []
    for place, (letter, group) in enumerate(zip(letters_of(best.text), best.groups, strict=True)):
        members = np.flatnonzero(groups.members[group]).tolist()
        elements += [_line(found.segments[i], drawing.colour(place)) for i in members]
        elements.append(drawing.label(groups.boxes[group, :2] - 1, letter, drawing.colour(place), 7))
        rule = load(found.source).best_rule(groups, group, letter)
        why = f"the rule {' '.join(rule.kinds)}" if rule else "position alone"
        reasons.append(
            f"{letter} is {', '.join(f'{i + 1} {found.segments[i].kind}' for i in members)}, by {why}."
        )
    if not groups.members[list(best.groups)].any(axis=0).all():
        reasons.append("Grey segments were left over.")
    return Figure(f"Assembly: {best.text}", " ".join(reasons), drawing.svg(GRID, GRID, elements))


def _line(segment: Segment, colour: str) -> str:
    return drawing.polyline(segment.points, colour, 1.2)
