"""Tells whether a PDF's text says what its page shows, by reading a few of its lines.

Text fails as a whole: a font lacks a true map to Unicode, or an earlier OCR knew another script. So it is judged
in groups, and a font is judged once for all its pages.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from statistics import fmean

import numpy as np

from docsort.pipeline import Pick
from docsort.searchable.coverage import Coverage
from docsort.searchable.existing_text import Character, Group
from docsort.types import Line, PageResult, Script, TextLine

_LINES_OF_A_FONT, _LINES_OF_A_LAYER = 3, 5
_MOST_LOOKS = 3  # At a font that nothing can read, such as one of symbols.
_SURE = 0.85  # The confidence of a line that counts as evidence.
_LEAST_CHARACTERS = 6
# The share of what was read that must be in the text. A font is right or wrong, and OCR anything between.
_SOUND_FONT, _SOUND_LAYER = 0.2, 0.5
_PLAIN_WORD = re.compile(r"[^\W\d_]{4,}|[\u3040-\u9fff가-힣]{3}")
_LAST_LATIN = "\u024f"


@dataclass
class Judge:
    """Serves one document, and remembers its fonts."""

    _is_sound: dict[Group, bool] = field(default_factory=dict)
    _looks: Counter[Group] = field(default_factory=Counter)

    def garbage(self, characters: Sequence[Character], read: Callable[[Pick], PageResult]) -> set[Group]:
        """The groups among a page's characters that are not sound. `read` reads chosen lines of the page."""
        counts = Counter(character.run.group for character in characters)
        verdicts = dict(self._is_sound)
        if suspects := [
            group for group, n in counts.items() if n >= _LEAST_CHARACTERS and self._doubts(group)
        ]:
            text = Coverage(characters)
            lines = read(lambda found: _samples(found, text, suspects)).lines or ()
            verdicts |= _verdicts(lines, text, suspects)
            self._looks.update(suspects)
            self._is_sound = {group: verdict for group, verdict in verdicts.items() if not group.is_unseen}
        garbage = {group for group in counts if verdicts.get(group) is False}
        if sum(counts[group] for group in garbage if not group.is_unseen) > len(characters) / 2:
            # The fonts with too little text for a verdict were embedded by the same program.
            garbage |= {group for group in counts if group not in verdicts and isinstance(group.source, int)}
        return garbage

    def _doubts(self, group: Group) -> bool:
        return group.is_unseen or (group not in self._is_sound and self._looks[group] < _MOST_LOOKS)


def _samples(found: Sequence[Line], text: Coverage, suspects: Collection[Group]) -> list[Line]:
    """For each group, some of the lines that hold most of it, from all over the page."""
    counts = [Counter(character.run.group for character in text.along(line)) for line in found]
    chosen = set()
    for group in suspects:
        enough = max(max((count[group] for count in counts), default=0) / 3, 1)
        places = [place for place, count in enumerate(counts) if count[group] >= enough]
        wanted = min(_LINES_OF_A_LAYER if group.is_unseen else _LINES_OF_A_FONT, len(places))
        chosen |= {part[len(part) // 2] for part in np.array_split(places, wanted)} if wanted else set()
    return [found[place] for place in sorted(chosen)]


def _verdicts(lines: Sequence[TextLine], text: Coverage, suspects: Collection[Group]) -> dict[Group, bool]:
    """Whether each group is sound. One of which too little could be read is left out."""
    verdicts = {}
    for group in suspects:
        own = Coverage(character for character in text.characters if character.run.group == group)
        evidence = [found for line in lines if (found := _evidence(line, own, text))]
        if sum(length for _, length in evidence) >= _LEAST_CHARACTERS:
            least = _SOUND_LAYER if group.is_unseen else _SOUND_FONT
            verdicts[group] = fmean(share for share, _ in evidence) >= least
    return verdicts


def _evidence(line: TextLine, own: Coverage, text: Coverage) -> tuple[float, int] | None:
    """The share of a line's words under `own` that the text holds, and their length.

    Only plain words count, since a formula reads badly whatever its font.
    """
    there = "".join(character.text for character in text.near(line.box))
    if line.text is None:
        return (
            (0, len(own.near(line.box)))
            if own.covers_word(line.box) and _is_another_script(line, there)
            else None
        )
    words = [word for word in line.words if own.covers_word(word.box)]
    said = [run for word in words for run in _PLAIN_WORD.findall(_without_marks(word.text))]
    if (line.confidence or 0) < _SURE or not said:
        return None
    return fmean([share_found(run, there) for run in said], list(map(len, said))), sum(map(len, said))


def _is_another_script(line: TextLine, there: str) -> bool:
    """A line that no engine reads still shows that Latin letters and signs are not its text."""
    is_latin = all(character <= _LAST_LATIN or not character.isalpha() for character in there)
    is_number = there.isascii() and not any(map(str.isalpha, there))
    return is_latin and not is_number and line.script not in (None, Script.LATIN, Script.UNKNOWN)


def share_found(said: str, there: str) -> float:
    """The share of the runs of three characters in `said` that `there` holds, in either direction."""
    said, there = _plain(said), _plain(there)
    there += f" {there[::-1]}"
    return fmean(said[at : at + 3] in there for at in range(max(len(said) - 2, 1)))


def _without_marks(text: str) -> str:
    """The vowel signs of Indian scripts would cut a word into single letters."""
    return "".join(character for character in text if not unicodedata.category(character).startswith("M"))


def _plain(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))
