"""From drawn letters and labelled syllables to the variants of each jamo."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from datasets.graph.examples import HANDWRITING, Example
from recognizer.graph.costs import COSTS
from recognizer.graph.lines import SIZE, Graph, build_graph
from recognizer.graph.nodes import Floats
from recognizer.graph.references import FILLED, JAMO, References, Slot, Variant, bank_of, slots_of
from recognizer.graph.search import Search
from recognizer.graph.structure import structure_of
from recognizer.graph.subgraphs import Subgraphs
from recognizer.hangeul import layouts
from recognizer.hangeul.jamo import FINALS, INITIALS, LONE_JAMO, MEDIALS, compose
from recognizer.pen import templates

DRAWN = "drawn"
DRAWINGS = 336
"""Syllables drawn for a start: enough for each initial, medial and final to come round a dozen times."""
MIN_LEEWAY = 0.05
QUOTAS = {Slot.INITIAL: 45, Slot.FLAT: 45, Slot.UPRIGHT: 45, Slot.FINAL: 32, Slot.LONE: 32}
"""Variants of one jamo, for print and again for handwriting."""
NEIGHBOURS = 5
WARPS = ((1, 1), (1.4, 1.5), (0.7, 0.65))
"""Powers for x and y. A font has one form of a lone jamo, so its proportions are varied as well."""


@dataclass(frozen=True, eq=False)
class Cutting:
    """One jamo cut out of an example; `layout` and `place` are None for a lone jamo."""

    variant: Variant
    source: str
    layout: int | None = None
    place: Floats | None = None


def drawn(seed: int = 0) -> Iterator[Cutting]:
    """Jamo in the shared letter forms and layouts, from which the first alignment starts."""
    rng = np.random.default_rng(seed)
    syllables = [
        compose(INITIALS[i % len(INITIALS)], MEDIALS[i // 2 % len(MEDIALS)], FINALS[i % 29 % len(FINALS)])
        for i in range(DRAWINGS)
    ] + [compose(INITIALS[i % len(INITIALS)], medial) for i, medial in enumerate(MEDIALS * 2)]
    for text in (*syllables, *LONE_JAMO * 4):
        letters = iter(layouts.place(text))
        lines, division = [], []
        for slot, jamo in slots_of(text).items():
            image = np.zeros((SIZE, SIZE), np.uint8)
            for letter, box in (next(letters) for _ in layouts.letters_of(jamo)):
                forms = [form for form in templates.forms(letter) if not form.cursive]
                strokes = templates.fit(forms[rng.integers(len(forms))].strokes, box)
                cv2.polylines(
                    image, [np.rint(s * (SIZE - 9) + 4).astype(np.int32) for s in strokes], False, (1,), 2
                )
            graph = build_graph(image > 0, None, gap=0)
            assert graph is not None
            lines += graph.lines
            division += [slot] * len(graph.lines)
        numbers = np.arange(len(lines))
        yield from _cuttings(Example(text, DRAWN, Graph(lines, numbers, numbers, [])), division)


def aligned(example: Example, references: References) -> Iterator[Cutting]:
    """The example's jamo, by the division that best fits its known text."""
    known = slots_of(example.text)
    if Slot.LONE in known:
        for powers in WARPS:
            yield from _cuttings(_warped(example, powers), [Slot.LONE] * len(example.graph.lines))
    else:
        for division in Search(Subgraphs(example.graph), references, COSTS, known).best(1)[0]:
            yield from _cuttings(example, division.tolist())


def references_from(cuttings: Sequence[Cutting]) -> References:
    places = np.zeros((*FILLED.shape, 4), np.float32)
    leeway = np.ones_like(places)
    for layout, slot in np.argwhere(FILLED):
        seen = np.array([c.place for c in cuttings if c.layout == layout and c.variant.slot == slot])
        places[layout, slot], leeway[layout, slot] = (
            seen.mean(axis=0),
            np.hypot(seen.std(axis=0), MIN_LEEWAY / 2),
        )
    return References([bank_of(slot, _typical(slot, cuttings)) for slot in Slot], places, leeway)


def _warped(example: Example, powers: tuple[float, float]) -> Example:
    lines = [np.rint(SIZE * (line / SIZE) ** powers) for line in example.graph.lines]
    lines = [line if np.ptp(line, axis=0).any() else line + np.eye(len(line), 2) for line in lines]
    return replace(example, graph=replace(example.graph, lines=lines))


def _cuttings(example: Example, division: list[Slot]) -> Iterator[Cutting]:
    known = slots_of(example.text)
    subgraphs = Subgraphs(example.graph)
    for slot, jamo in known.items():
        lines = np.array(division) == slot
        variant = Variant(slot, jamo, structure_of([example.graph.lines[i] for i in np.flatnonzero(lines)]))
        if slot is Slot.LONE:
            yield Cutting(variant, example.source)
        else:
            layout = layouts.LAYOUTS.index(layouts.layout_of(example.text))
            yield Cutting(variant, example.source, layout, subgraphs.places(lines[None])[0])


def _typical(slot: Slot, cuttings: Sequence[Cutting]) -> list[Variant]:
    """For each jamo, the few variants that stand for the rest, in print and in handwriting."""
    sources = {c.variant: c.source for c in cuttings if c.variant.slot is slot}
    bank = bank_of(slot, list(sources))
    squares = (bank.sketches**2).sum(axis=1)
    chosen = []
    for jamo in range(len(JAMO[slot])):
        start, end = bank.starts[jamo : jamo + 2]
        distances = squares[start:end, None] + squares - 2 * bank.sketches[start:end] @ bank.sketches.T
        nearest = np.argpartition(distances, NEIGHBOURS, axis=1)[:, : NEIGHBOURS + 1]
        # A cutting that lies among other jamo was cut in the wrong place, or is a writer's slip.
        trusted = ((nearest >= start) & (nearest < end)).sum(axis=1) > NEIGHBOURS / 2
        kinds = defaultdict(list)
        for number in np.flatnonzero(trusted).tolist():
            kinds[sources[bank.variants[start + number]] == HANDWRITING].append(number)
        for numbers in kinds.values():
            among = np.sqrt(np.abs(distances[np.ix_(numbers, start + np.array(numbers))]))
            chosen += [bank.variants[start + numbers[i]] for i in _medoids(among, QUOTAS[slot])]
    return chosen


def _medoids(distances: Floats, count: int) -> list[int]:
    """Greedily, the items that bring all the others closest to one of them."""
    nearest = np.full(len(distances), distances.max() + 1)
    chosen: list[int] = []
    while len(chosen) < count and (gains := np.maximum(nearest - distances, 0).sum(axis=1)).max() > 0:
        chosen.append(int(gains.argmax()))
        nearest = np.minimum(nearest, distances[chosen[-1]])
    return chosen
