"""Reads the writing on a PDF's page that the page's own text does not cover."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from hashlib import sha256
from typing import NamedTuple
from weakref import WeakKeyDictionary

from docsort import pipeline
from docsort.loading.pdf import LARGE_SHARE, PdfDocument, PdfSheet
from docsort.searchable.coverage import Coverage
from docsort.searchable.existing_text import Character, Group, characters_of
from docsort.searchable.old_layer import HIDDEN, Source
from docsort.searchable.soundness import Judge, share_found
from docsort.searchable.views import glance, may_show_writing, view
from docsort.types import Box, Hanja, Options, Page, PageResult, Status, TextLine, Word

_BLOCKS = re.compile("[\u2580-\u259f■⬛]")  # Typed over a scan, these hide it.
_SAME_WORD = 0.5
_LEGIBLE, _FEWEST_LETTERS = 0.8, 2
_MOST_BACKDROPS = 16


class Reading(NamedTuple):
    """`result` holds only new lines. The page's own characters are `sound`, or else `replaced` by those lines.

    `silenced` names what must then give no text any more.
    """

    result: PageResult
    sound: list[Character]
    replaced: list[Character]
    silenced: frozenset[Source]


@dataclass
class _Memory:
    """What the pages of one document share: their fonts, and what is behind their text, such as a letterhead."""

    options: Options
    judge: Judge = field(default_factory=Judge)
    backdrops: dict[bytes, PageResult] = field(default_factory=dict)


_memories: WeakKeyDictionary[PdfDocument, _Memory] = WeakKeyDictionary()


def read_unread(sheet: PdfSheet, options: Options, *, redo: bool) -> Reading:
    """`redo` takes invisible text for garbage without a look."""
    memory = _memory_of(sheet.document, options)
    characters = characters_of(sheet)
    judged = [character for character in characters if not (redo and character.run.group.source == HIDDEN)]
    as_printed = replace(memory.options, hanja=Hanja.KEEP)
    garbage = memory.judge.garbage(judged, partial(pipeline.read_page, view(sheet), as_printed))
    groups = {character.run.group for character in characters}
    garbage |= groups - {character.run.group for character in judged}
    silenced = _silenced(groups, garbage)
    garbage |= {group for group in groups if group.source in silenced}
    sound = [character for character in characters if character.run.group not in garbage]
    replaced = [character for character in characters if character.run.group.source in silenced]
    result = (
        _read_beside(sheet, sound, options, memory) if sound else pipeline.read_page(view(sheet), options)
    )
    return Reading(result, sound, replaced, silenced)


def _memory_of(document: PdfDocument, options: Options) -> _Memory:
    options = replace(options, corrections=None)  # They differ from page to page.
    if document not in _memories or _memories[document].options != options:
        _memories[document] = _Memory(options)
    return _memories[document]


def _silenced(groups: Collection[Group], garbage: Collection[Group]) -> frozenset[Source]:
    """Junk under a picture has to stay if its font also sets sound text that can be seen."""
    needed = {group.source for group in groups if not group.is_unseen and group not in garbage}
    return frozenset(group.source for group in garbage) - needed


def _read_beside(
    sheet: PdfSheet, sound: Sequence[Character], options: Options, memory: _Memory
) -> PageResult:
    """Text that can be seen is left out of the picture. The lines under text that cannot are passed over."""
    nothing = PageResult(sheet.path, sheet.number, Status.OK, lines=(), size=sheet.size, dpi=sheet.dpi)
    unseen = Coverage(character for character in sound if character.run.group.is_unseen)
    runs = {character.run for character in sound if not character.run.group.is_unseen}
    runs -= {character.run for character in sound if _BLOCKS.match(character.text)}
    if not sheet.contents.images and len(runs) == sheet.contents.marks:
        return nothing
    page = view(sheet, [run.handle for run in runs])
    if unseen.characters:
        result = pipeline.read_page(
            page, options, lambda found: [x for x in found if not unseen.covers_line(x)]
        )
    else:
        has_scan = any(image.share >= LARGE_SHARE for image in sheet.contents.images)  # It may be faint.
        is_worth_reading = has_scan or may_show_writing(glance(page))
        result = _read_backdrop(page, options, memory) if is_worth_reading else nothing
    lines = _new_lines(result.lines or (), unseen, Coverage(sound))
    if sum(len(line.text or "") for line in lines) < len(sound):  # A logo or a photograph, more than a scan.
        lines = [line for line in lines if _is_legible(line) or (result.missing and line.text is None)]
    if not (lines or result.problem):
        return nothing
    return result if tuple(lines) == result.lines else replace(result, lines=tuple(lines), blocks=None)


def _read_backdrop(page: Page, options: Options, memory: _Memory) -> PageResult:
    key = sha256(glance(page).tobytes() + str(page.size).encode()).digest()
    result = memory.backdrops.get(key) or pipeline.read_page(page, options)
    if len(memory.backdrops) < _MOST_BACKDROPS and not (result.corrected or result.missing or result.problem):
        memory.backdrops[key] = result
    return replace(result, page=page.number)


def _new_lines(lines: Sequence[TextLine], unseen: Coverage, sound: Coverage) -> list[TextLine]:
    """Without the words that the PDF has already, which a search would otherwise find twice."""

    def is_old(word: Word) -> bool:
        there = "".join(character.text for character in sound.near(word.box))
        is_repeated = sound.covers_word(word.box) and share_found(word.text, there) >= _SAME_WORD
        return is_repeated or unseen.covers_word(word.box)

    new = []
    for line in lines:
        words = tuple(word for word in line.words if not is_old(word))
        if words and words != line.words:
            text = " ".join(word.text for word in words)
            new.append(replace(line, box=Box.around(word.box for word in words), text=text, words=words))
        elif words or not (line.words or unseen.covers_word(line.box)):
            new.append(line)
    return new


def _is_legible(line: TextLine) -> bool:
    return (line.confidence or 0) >= _LEGIBLE and sum(map(str.isalnum, line.text or "")) >= _FEWEST_LETTERS
