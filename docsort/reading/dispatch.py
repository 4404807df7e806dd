"""Gives each line to its best engine, and to the next while the reading is unsure."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from docsort.engines.choice import Choice, Chooser
from docsort.engines.interface import Engine, Writing
from docsort.reading.guesses import Guess
from docsort.reading.readings import Attempt, Reading, read_together
from docsort.types import Direction, DocsortError, Gray, Options, Script

_MAX_ATTEMPTS = 3
_CLEARLY_BETTER = 1.05
_WELL_READ = 0.75  # The share of a page's length of text that its engines are sure of.
_MIN_UNREAD_LENGTH = 3.5  # Text heights. The script of a shorter line is a guess, and it may be no text.


class Outcome(NamedTuple):
    """What became of a page's lines. The last three are as in `PageResult`."""

    read: dict[Guess, Reading]
    unread: list[Guess]
    doubtful: bool
    missing: tuple[str, ...]
    problem: str | None


def dispatch(gray: Gray, guesses: Sequence[Guess], options: Options) -> Outcome:
    choose = cache(Chooser(options).choose)
    waiting = {guess: _attempts(guess, choose) for guess in guesses}
    best: dict[Guess, Reading] = {}
    failures: dict[Engine, str] = {}
    for _ in range(_MAX_ATTEMPTS):
        batches: dict[tuple[Engine, Direction], dict[Guess, Attempt]] = defaultdict(dict)
        for guess, attempts in waiting.items():
            if attempts and not (guess in best and best[guess].is_sure):
                attempt = attempts.pop(0)
                batches[attempt.engine, attempt.direction][guess] = attempt
        for (engine, _), batch in batches.items():
            try:
                readings = [] if engine in failures else read_together(gray, list(batch.values()))
                for guess, reading in zip(batch, readings, strict=False):
                    if guess not in best or reading.merit > _CLEARLY_BETTER * best[guess].merit:
                        best[guess] = reading
            except DocsortError as error:
                failures[engine] = str(error)
                waiting |= {guess: [] for guess in batch}

    read = {guess: reading for guess, reading in best.items() if reading.is_text}
    unread = [guess for guess in guesses if guess not in read and _is_writing(guess)]
    firsts = [
        guess.writings[0] for guess in guesses if guess.is_certain and (guess in read or _is_writing(guess))
    ]
    missing = dict.fromkeys(model for writing in firsts for model in choose(writing).missing)
    problems = list(failures.values())
    if any(writing.scripts[0] is Script.UNKNOWN and not choose(writing).engines for writing in firsts):
        problems.append(
            f"its script is not known; name a Tesseract model for it with --route {Script.UNKNOWN}=MODEL"
        )
    doubtful = _is_doubtful(
        [reading for guess, reading in best.items() if guess in read or _is_writing(guess)]
    )
    return Outcome(read, unread, doubtful, tuple(missing), next(iter(problems), None))


def _attempts(guess: Guess, choose: Callable[[Writing], Choice]) -> list[Attempt]:
    """The best engine for each way up, and then the other engines for the likeliest."""
    if guess.is_certain and not choose(guess.writings[0]).engines:
        return []  # An engine for another script would only give nonsense.
    engines = list(dict.fromkeys(engine for writing in guess.writings for engine in choose(writing).engines))
    first = [Attempt(*way, engine) for engine in engines[:1] for way in guess.ways]
    return first + [Attempt(*guess.ways[0], engine) for engine in engines[1:]]


def _is_doubtful(readings: Sequence[Reading]) -> bool:
    lengths = {reading: reading.line.length / reading.line.height for reading in readings}
    return sum(length for reading, length in lengths.items() if reading.is_sure) < _WELL_READ * sum(
        lengths.values()
    )


def _is_writing(guess: Guess) -> bool:
    line = guess.ways[0].line
    return line.length > _MIN_UNREAD_LENGTH * line.height
