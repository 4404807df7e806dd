"""Pictures of what the graph engine saw."""

from collections import Counter

import numpy as np

from recognizer.graph.engine import Analysis, analyse, candidates
from recognizer.graph.lines import SIZE, Graph, end_points
from recognizer.graph.linetypes import TYPES
from recognizer.graph.matching import Match, Reading
from recognizer.graph.structure import Structure, structure_of
from recognizer.imaging import drawing
from recognizer.shapes.figures import parts_figure
from recognizer.types import Figure, Gray, Stroke

RUNNERS_UP = 2
_PEN = 1.3


def explain(gray: Gray) -> list[Figure]:
    """The parts, the graph, its jamo in colour, and each jamo beside the reference that it matched."""
    analysis = analyse(gray)
    if not analysis.mask.any():
        return []
    ink = drawing.pixels(analysis.mask)
    if analysis.graph is None or analysis.parts is None:
        return [
            _figure("No graph", "The ink is a solid patch, or has far more lines than any syllable.", [ink])
        ]
    figures = [parts_figure(analysis.parts), _graph_figure(analysis.graph, ink)]
    if not analysis.readings:
        return [*figures, _types_figure(structure_of(analysis.graph.lines), ink)]
    best = analysis.readings[0]
    return [*figures, _jamo_figure(analysis, analysis.graph, best, ink), *map(_match_figure, best.matches)]


def _figure(title: str, caption: str, elements: list[str], width: float = SIZE) -> Figure:
    return Figure(title, caption, drawing.svg(width, SIZE, elements))


def _graph_figure(graph: Graph, ink: str) -> Figure:
    vertices = dict.fromkeys(end for line in graph.lines for end in end_points(line))
    elements = [
        ink,
        *(drawing.polyline(line, drawing.INK, _PEN / 2) for line in graph.lines),
        *(drawing.polyline(bridge, drawing.colour(1), _PEN) for bridge in graph.bridges),
        *(drawing.dot(vertex, drawing.colour(0), _PEN) for vertex in vertices),
    ]
    caption = (
        f"The skeleton, cut at crossings and between parts. Lines: {len(graph.lines)}; "
        f"gaps bridged (orange): {len(graph.bridges)}."
    )
    return _figure("Graph", caption, elements)


def _jamo_figure(analysis: Analysis, graph: Graph, best: Reading, ink: str) -> Figure:
    stray = np.flatnonzero(~np.any([match.lines for match in best.matches], axis=0))
    elements = [ink, *(drawing.polyline(graph.lines[line], drawing.INK, _PEN / 2, True) for line in stray)]
    for match in best.matches:
        colour = drawing.colour(match.variant.slot)
        elements += [drawing.polyline(line, colour, 1.5 * _PEN) for line in match.structure.strokes]
    ranked = ", ".join(f"{c.text} {c.score:.2f}" for c in candidates(analysis.readings)[: 1 + RUNNERS_UP])
    jamo = " + ".join(match.variant.jamo for match in best.matches)
    noise = " Dashed lines are left out as noise." if len(stray) else ""
    return _figure(f"Jamo of {best.text}", f"{jamo}.{noise} Scores: {ranked}.", elements)


def _types_figure(structure: Structure, ink: str) -> Figure:
    caption = f"No jamo fit these lines well enough: {_tally(structure)}."
    return _figure("No reading", caption, [ink, *_typed(structure, structure.strokes)])


def _match_figure(match: Match) -> Figure:
    found, reference = match.structure, match.variant.structure
    elements = [
        *_typed(found, _enlarged(found, 0)),
        *_typed(reference, _enlarged(reference, SIZE)),
        drawing.label((SIZE / 2, SIZE), "found", drawing.GREY, 7),
        drawing.label((1.5 * SIZE, SIZE), "reference", drawing.GREY, 7),
    ]
    how = "Isomorphic to a reference" if match.exact else "No reference is isomorphic; this is the nearest"
    caption = f"Lines: {_tally(found)}. {how}. Edit distance {match.edit_distance:.2f}."
    return _figure(f"{match.variant.jamo} ({match.variant.slot.name.lower()})", caption, elements, 2 * SIZE)


def _enlarged(structure: Structure, left: float) -> list[Stroke]:
    points = np.concatenate(structure.strokes)
    low, high = points.min(axis=0), points.max(axis=0)
    scale, centre = 0.75 * SIZE / max(1, (high - low).max()), np.array([left + SIZE / 2, 0.45 * SIZE])
    return [(line - (low + high) / 2) * scale + centre for line in structure.strokes]


def _typed(structure: Structure, lines: list[Stroke]) -> list[str]:
    """Each line in the colour of its type, with a dot at each port."""
    colours = [drawing.colour(list(TYPES).index(kind)) for kind in structure.types]
    drawn = [drawing.polyline(line, colour, 1.5 * _PEN) for line, colour in zip(lines, colours, strict=True)]
    return drawn + [drawing.dot(end, drawing.INK, _PEN) for line in lines for end in end_points(line)]


def _tally(structure: Structure) -> str:
    return ", ".join(f"{count} {kind}" for kind, count in Counter(structure.types).items())
