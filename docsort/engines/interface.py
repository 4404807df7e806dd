"""What an engine is asked, and what it must do."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from docsort.engines.vertical import side_by_side
from docsort.layout.cutting import whiten
from docsort.types import Gray, Script
from recognizer.types import Character


class Writing(NamedTuple):
    """What a line is written in: its scripts, the main one first, and the page's languages in those scripts.

    `host` is the page's own script, whose signs and odd characters may stand in any of its lines.
    """

    scripts: tuple[Script, ...]
    languages: tuple[str, ...] = ()
    fraktur: bool = False
    host: Script | None = None


class Engine(ABC):
    """Reads strips: pictures of one line each, straight, upright, and dark on light.

    A strip is `height` pixels high, with text of `text_height` pixels in the middle and `margin` pixels of page
    at either end. Its paper is made white if the engine `needs_even_light`.

    A line that is read with less confidence than `sure` goes to the next engine too. A reading with less than
    `least` is not worth reporting. An engine that `is_quick` tries every line of its own pages at once.

    Engines that are equal get their lines together, so each is a frozen dataclass.
    """

    name: ClassVar[str]
    height: ClassVar[int]
    text_height: ClassVar[int]
    margin: ClassVar[int]
    sure: ClassVar[float]
    least: ClassVar[float]
    needs_even_light: ClassVar[bool] = False
    is_quick: ClassVar[bool] = False

    @abstractmethod
    def read(self, strips: Sequence[Gray]) -> list[list[Character]]:
        """Each strip's characters and spaces in the order in which they are read, placed in the strip's columns.

        An engine that does not place single characters gives each word as one.
        """

    def read_columns(self, columns: Sequence[Gray]) -> list[list[Character]]:
        """As `read`, for strips of vertical writing, which come turned anticlockwise."""
        rows = [side_by_side(whiten(column), self.text_height, self.margin) for column in columns]
        read = self.read([row for row, _ in rows])
        return [in_column(characters) for (_, in_column), characters in zip(rows, read, strict=True)]


class KoreanEngine(Engine):
    """An engine that also serves `read --line`."""

    @abstractmethod
    def read_picture(self, gray: Gray) -> list[Character]:
        """As `read`, for a loose picture in which the engine must find the line itself."""
