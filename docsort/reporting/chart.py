"""Error against rejection, as the coordinates of a drawing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from docsort.reporting.measures import Evaluation

# The plotting area, in the units of the SVG that evaluation.html draws around it.
WIDTH, HEIGHT = 420, 220
_SHOWN_REJECTION = 0.4


@dataclass(frozen=True)
class Series:
    """`points` has (x, y, pages rejected, pages wrong) for each threshold; `working` is where the run itself lies."""

    method: str
    points: Sequence[tuple[float, float, int, int]]
    working: tuple[float, float]


@dataclass(frozen=True)
class Chart:
    """Ticks are (position, text)."""

    series: Sequence[Series]
    x_ticks: Sequence[tuple[float, str]]
    y_ticks: Sequence[tuple[float, str]]
    width: int = WIDTH
    height: int = HEIGHT


def error_chart(evaluations: Sequence[Evaluation]) -> Chart:
    pages = max(evaluations[0].readable, 1)
    curves = [[(point.rejected / pages, point.wrong / pages) for point in one.curve] for one in evaluations]
    runs = [(one.rates["rejection"].pages / pages, one.rates["error"].pages / pages) for one in evaluations]
    everything = [*runs, *(point for curve in curves for point in curve)]
    # The far end, where most pages are rejected, would squeeze the part in which anyone works.
    widest = min(max(x for x, _ in everything), max(_SHOWN_REJECTION, *(1.2 * x for x, _ in runs)))
    xs, ys = _ticks(widest), _ticks(max(y for _, y in everything))

    def at(rejection: float, error: float) -> tuple[float, float]:
        return round(WIDTH * rejection / xs[-1], 1), round(HEIGHT * (1 - error / ys[-1]), 1)

    return Chart(
        [
            Series(
                one.method,
                [
                    (*at(*shares), point.rejected, point.wrong)
                    for shares, point in zip(curve, one.curve, strict=True)
                ],
                at(*run),
            )
            for one, curve, run in zip(evaluations, curves, runs, strict=True)
        ],
        [(at(x, 0)[0], f"{100 * x:g}%") for x in xs],
        [(at(0, y)[1], f"{100 * y:g}%") for y in ys],
    )


def _ticks(top: float) -> list[float]:
    """From 0 to at least `top`, in up to five round steps."""
    top = max(top, 0.01)
    step = next(step for step in (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2) if 5 * step >= top)
    return [step * count for count in range(math.ceil(top / step - 1e-9) + 1)]
