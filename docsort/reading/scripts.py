"""The scripts of what the reader gives, and of the pages that it is not for."""

from bisect import bisect_left, bisect_right

from docsort.types import PageResult, Script, Status

OWN_SCRIPTS = (Script.KOREAN, Script.LATIN)

# A line with letters of several scripts is in the one that comes first here.
_RANGES = (
    (Script.KOREAN, "가", "힣"),
    (Script.KOREAN, "ㄱ", "ㅣ"),
    (Script.JAPANESE, "ぁ", "ヿ"),
    (Script.HAN, "㐀", "鿿"),
    (Script.LATIN, "A", "ɏ"),
)


def is_foreign(page: PageResult) -> bool:
    """Whether the page is surely in a script that docsort does not read."""
    return page.status is Status.OK and page.script not in OWN_SCRIPTS


def letter_counts(text: str) -> dict[Script, int]:
    """How many letters each script has in the text, if any."""
    letters = sorted(filter(str.isalpha, text))
    counts: dict[Script, int] = {}
    for script, first, last in _RANGES:
        if count := bisect_right(letters, last) - bisect_left(letters, first):
            counts[script] = counts.get(script, 0) + count
    return counts
