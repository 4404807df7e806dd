"""Pictures of the work: the cuts, the letters and ligatures, and each letter beside its model."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from recognizer.hangeul.layouts import letters_of
from recognizer.imaging import drawing
from recognizer.pen.ink import as_ink, normalize
from recognizer.substrokes.cutting import Cut, Substroke
from recognizer.substrokes.matching import match_runs, trace_match
from recognizer.substrokes.models import letter_models
from recognizer.substrokes.reading import Search
from recognizer.types import Figure, Ink

SIDE = 100
PEN = 1.5
GAP = 20


def unread(ink: Ink) -> Figure:
    lines = [drawing.polyline(SIDE * stroke, drawing.INK, PEN) for stroke in normalize(as_ink(ink))]
    return Figure(
        "Substrokes", "There is too little or too much ink for a syllable.", drawing.svg(SIDE, SIDE, lines)
    )


def steps(found: Search) -> list[Figure]:
    if not found.readings:
        return [_cuts(found.path.substrokes, " They match no syllable.")]
    best = found.readings[0]
    letters = list(zip(letters_of(best.text), best.groups, strict=True))
    return [_cuts(found.path.substrokes), _letters(found, letters), *(_match(found, *one) for one in letters)]


def _cuts(substrokes: Sequence[Substroke], remark: str = "") -> Figure:
    drawn = [substroke for substroke in substrokes if substroke.inked]
    elements = [_line(substroke, drawing.GREY) for substroke in substrokes if not substroke.inked]
    elements += [_line(substroke, drawing.colour(i)) for i, substroke in enumerate(drawn)]
    elements += [drawing.dot(SIDE * one.points[-1], radius=1.3) for one in drawn if one.cut is not Cut.PEN]
    for i, substroke in enumerate(drawn):
        middle = SIDE * substroke.points[len(substroke.points) // 2]
        elements.append(drawing.label(middle, str(i + 1), drawing.colour(i)))
    cuts = Counter(substroke.cut.value for substroke in drawn if substroke.cut is not Cut.PEN)
    listed = ", ".join(f"{reason}: {count}" for reason, count in cuts.items()) or "none"
    caption = f"In writing order; dashes are moves through the air. Dots are cuts ({listed}).{remark}"
    return Figure("Substrokes", caption, drawing.svg(SIDE, SIDE, elements))


def _letters(found: Search, letters: list[tuple[str, int]]) -> Figure:
    substrokes = found.path.substrokes
    colours, labels = [drawing.GREY] * len(substrokes), []
    for place, (letter, run) in enumerate(letters):
        start, end = found.starts[run], found.ends[run]
        colours[start:end] = [drawing.colour(place)] * (end - start)
        labels.append(drawing.label(SIDE * substrokes[start].points[0] - 3, letter, drawing.colour(place), 8))
    picture = drawing.svg(SIDE, SIDE, [*map(_line, substrokes, colours), *labels])
    caption = "The best path through the network. Each letter has a colour; ligatures and stray ink are grey."
    return Figure(f"Letters and ligatures: {found.readings[0].text}", caption, picture)


def _match(found: Search, letter: str, run: int) -> Figure:
    models = letter_models()
    start, end = int(found.starts[run]), int(found.ends[run])
    form = int(
        np.where([one.letter == letter for one in models.forms], found.form_costs[run], np.inf).argmin()
    )
    table = match_runs(found.steps, models, np.array([start]))[:, 0]
    pairs = [pair for pair in trace_match(table, found.steps, models, start, end, form) if all(pair)]
    ours = {i - start: drawing.colour(n) for n, (inputs, _) in enumerate(pairs) for i in inputs}
    theirs = {i: drawing.colour(n) for n, (_, references) in enumerate(pairs) for i in references}
    elements = _panel(found.path.substrokes[start:end], ours, 0) + _panel(
        models.paths[form].substrokes, theirs, SIDE + GAP
    )
    cost = found.form_costs[run, form]
    style = "cursive" if models.forms[form].cursive else "printed"
    caption = (
        f"The ink, and on the right the {style} model that fits it best (cost {cost:.1f})."
        " Substrokes of one colour were matched with each other; grey ones with nothing."
    )
    return Figure(f"Matched substrokes: {letter}", caption, drawing.svg(2 * SIDE + GAP, SIDE, elements))


def _panel(substrokes: Sequence[Substroke], colours: dict[int, str], left: float) -> list[str]:
    lines = [SIDE * points + (left, 0) for points in normalize([one.points for one in substrokes])]
    return [
        drawing.polyline(
            line, colours.get(i, drawing.GREY), 2 * PEN if one.inked else PEN, dashed=not one.inked
        )
        for i, (line, one) in enumerate(zip(lines, substrokes, strict=True))
    ]


def _line(substroke: Substroke, colour: str) -> str:
    return drawing.polyline(
        SIDE * substroke.points, colour, PEN if substroke.inked else PEN / 3, not substroke.inked
    )
