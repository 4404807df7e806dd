"""Which engines read a line, the best first."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from docsort import routing
from docsort.engines import european, korean, rapidocr, tesseract
from docsort.engines.interface import Engine, KoreanEngine, Writing
from docsort.engines.tesseract_models import PROGRAM
from docsort.types import Direction, Options, PageResult, Status

_BUILT_IN = (korean.offer, european.offer, rapidocr.offer)


class Choice(NamedTuple):
    """`missing` names the Tesseract models without which some of the line's scripts cannot be read."""

    engines: tuple[Engine, ...]
    missing: tuple[str, ...] = ()


def korean_engine(options: Options) -> KoreanEngine:
    if options.engine == "graph":
        from docsort.engines.graph import Graph

        return Graph()
    return korean.Korean()


@dataclass
class Chooser:
    """Serves one page, so that a model that is installed during a long run is seen on the next."""

    options: Options

    def choose(self, writing: Writing) -> Choice:
        if self.options.engine == "graph":  # A paper's method gets no help from other engines.
            return Choice((korean_engine(self.options),) if korean.offer(writing) else ())
        if not self.options.routes.keys().isdisjoint((writing.scripts[0], *writing.languages)):
            return self._tesseract(writing)
        if not (built_in := _built_in(writing)):
            choice = self._tesseract(writing)
            # Most of a line is better than none of it.
            main = _built_in(writing._replace(scripts=writing.scripts[:1]))
            return choice._replace(engines=(*choice.engines, *main))
        if writing.fraktur:  # Tesseract has a model for it.
            return Choice((*self._tesseract(writing).engines, *built_in))
        if built_in == (european.European(writing),):  # Nothing else that is built in has these letters.
            return Choice((*built_in, *self._tesseract(writing).engines))
        return Choice(built_in)

    @cached_property
    def _installed(self) -> frozenset[str] | None:
        return tesseract.installed_models()

    def _tesseract(self, writing: Writing) -> Choice:
        """Without its main model a line is not read: another language's text would pass for right."""
        script = writing.scripts[0]
        line = PageResult("", None, Status.OK, script.label, script, direction=Direction.HORIZONTAL)
        shares = dict.fromkeys(writing.scripts, 1.0)
        line = replace(line, scripts=shares, languages=writing.languages, fraktur=writing.fraktur)
        route = routing.route(line, self.options.routes)
        if not (route and route.tesseract):
            return Choice(())
        wanted = route.tesseract.split("+")
        if self._installed is None:
            return Choice((), (PROGRAM, *wanted))
        models = routing.installed_models(line, self.options.routes, self._installed)
        if not models.chosen or wanted[0] in models.missing:
            return Choice((), models.missing)
        return Choice((tesseract.Tesseract(models.chosen, self.options.tesseract_seconds),), models.missing)


def _built_in(writing: Writing) -> tuple[Engine, ...]:
    return tuple(engine for offer in _BUILT_IN if (engine := offer(writing)))
