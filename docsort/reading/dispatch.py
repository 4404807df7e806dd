"""Gives each line to its best engine, and to the next while the reading is unsure."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from docsort.engines.choice import Choice, Chooser
from docsort.engines.interface import Engine, Writing
from docsort.layout.regions import Regions
from docsort.reading.guesses import Guess, guess_lines, writing_of
from docsort.reading.readings import Attempt, Reading, read_together
from docsort.reading.scripts import script_of_text
from docsort.types import Direction, DocsortError, Gray, Line, Options, PageResult, Script

Choose = Callable[[Writing], Choice]

_MAX_ATTEMPTS = 3
_CLEARLY_BETTER = 1.05
_WELL_READ = 0.75  # The share of a page's length of text that its engines are sure of.
_MIN_UNREAD_LENGTH = 3.5  # Text heights. The script of a shorter line is a guess, and it may be no text.
_UNKNOWN_SCRIPT = (
    f"its script is not known; name a Tesseract model for it with --route {Script.UNKNOWN}=MODEL"
)


class Outcome(NamedTuple):
    """What became of a page's lines. The last three are as in `PageResult`."""

    read: list[Reading]
    unread: list[Guess]
    doubtful: bool
    missing: tuple[str, ...]
    problem: str | None


def dispatch(regions: Regions, page: PageResult, options: Options) -> Outcome:
    choose = cache(Chooser(options).choose)
    reader = _Reader(regions.gray)
    plain = _plain_lines(reader, regions.across, page, choose)
    guesses = guess_lines(
        replace(regions, across=[line for line in regions.across if line not in plain]), page
    )
    best = _best_readings(reader, {guess: _attempts(guess, choose) for guess in guesses})

    read = {guess: reading for guess, reading in best.items() if reading.is_text}
    unread = [guess for guess in guesses if guess not in read and _is_writing(guess.ways[0].line)]
    writings = [guess.writings[0] for guess in (*read, *unread) if guess.is_certain]
    missing = dict.fromkeys(model for writing in writings for model in choose(writing).missing)
    is_unknown = any(each.scripts[0] is Script.UNKNOWN and not choose(each).engines for each in writings)
    problem = next(iter(reader.failures.values()), _UNKNOWN_SCRIPT if is_unknown else None)
    readings = [*plain.values(), *read.values()]
    doubtful = _is_doubtful([*readings, *(best[guess] for guess in unread if guess in best)])
    return Outcome(readings, unread, doubtful, tuple(missing), problem)


class _Reader:
    """Makes each attempt once. An engine that has failed, as Tesseract may, is not asked again."""

    def __init__(self, gray: Gray) -> None:
        self._gray = gray
        self._made: dict[Attempt, Reading] = {}
        self.failures: dict[Engine, str] = {}

    def read(self, attempts: Sequence[Attempt]) -> list[Reading | None]:
        batches: dict[tuple[Engine, Direction], list[Attempt]] = defaultdict(list)
        for attempt in attempts:
            if attempt not in self._made and attempt.engine not in self.failures:
                batches[attempt.engine, attempt.direction].append(attempt)
        for (engine, _), batch in batches.items():
            try:
                self._made.update(zip(batch, read_together(self._gray, batch), strict=True))
            except DocsortError as error:
                self.failures[engine] = str(error)
        return [self._made.get(attempt) for attempt in attempts]


def _plain_lines(
    reader: _Reader, lines: Sequence[Line], page: PageResult, choose: Choose
) -> dict[Line, Reading]:
    """The lines that the page's own engine reads without a flaw, if reading is as quick as telling their script."""
    engines = choose(writing_of((page.script,), page)).engines if page.script else ()
    if not (engines and engines[0].is_quick):
        return {}
    readings = reader.read([Attempt(line, Direction.HORIZONTAL, engines[0]) for line in lines])
    return {
        reading.line: reading
        for reading in readings
        if reading
        and reading.is_flawless
        and script_of_text(reading.text, page.script) in (page.script, None)
    }


def _attempts(guess: Guess, choose: Choose) -> list[Attempt]:
    """The best engine for each way up, and then the other engines for the likeliest."""
    if guess.is_certain and not choose(guess.writings[0]).engines:
        return []  # An engine for another script would only give nonsense.
    # A speck, or a line that shows no letters, is not worth starting a slow engine for a second opinion.
    is_worth_it = guess.is_certain and _is_writing(guess.ways[0].line)
    engines = list(
        dict.fromkeys(
            engine
            for writing in guess.writings
            for place, engine in enumerate(choose(writing).engines)
            if not place or engine.is_quick or is_worth_it
        )
    )
    first = [Attempt(*way, engine) for engine in engines[:1] for way in guess.ways]
    return first + [Attempt(*guess.ways[0], engine) for engine in engines[1:]]


def _best_readings(reader: _Reader, attempts: dict[Guess, list[Attempt]]) -> dict[Guess, Reading]:
    best: dict[Guess, Reading] = {}
    for place in range(_MAX_ATTEMPTS):
        waiting = {
            guess: own[place]
            for guess, own in attempts.items()
            if place < len(own) and not (guess in best and best[guess].is_sure)
        }
        for guess, reading in zip(waiting, reader.read(list(waiting.values())), strict=True):
            if not reading:
                del attempts[guess]  # The engines that are left are for other scripts.
            elif guess not in best or reading.merit > _CLEARLY_BETTER * best[guess].merit:
                best[guess] = reading
    return best


def _is_doubtful(readings: Iterable[Reading]) -> bool:
    lengths = {reading: reading.line.length / reading.line.height for reading in readings}
    sure = sum(length for reading, length in lengths.items() if reading.is_sure)
    return sure < _WELL_READ * sum(lengths.values())


def _is_writing(line: Line) -> bool:
    return line.length > _MIN_UNREAD_LENGTH * line.height
