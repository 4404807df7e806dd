"""Finds what stands outside a page's flow: running heads, page numbers and footnotes. Lengths are in text heights."""

from collections.abc import Sequence

from docsort.layout.rects import Rect
from docsort.layout.rules import Rules
from docsort.structure import wording
from docsort.structure.pieces import Piece, in_rows, rect_around

_HEAD, _FOOT = 0.115, 0.11  # Of the page's height.
_APART = 1.0  # The least gap between furniture and the body.
_MIN_PAGE = 25  # The height of the smallest picture that is a page, and not a cutting.


def furniture(
    pieces: Sequence[Piece], page: Rect, rules: Rules, body: Sequence[Rect], size: float
) -> tuple[list[Piece], list[Piece]]:
    """The pieces at the head and at the foot of the page. `body` has its tables, and `size` its text's size."""
    if page.height < _MIN_PAGE or not pieces:
        return [], []
    rows = in_rows(pieces)
    content = Rect.around([*body, *(piece.rect for piece in pieces)])
    long = rules.level[rules.level[:, 2] - rules.level[:, 0] > 0.7 * content.width, 1].tolist()
    found = []
    for sign, edge, margin in (1, page.top, _HEAD), (-1, page.bottom, _FOOT):

        def depths(rect: Rect, sign: int = sign, edge: float = edge) -> list[float]:
            return sorted((sign * (rect.top - edge), sign * (rect.bottom - edge)))

        ordered, best = rows[::sign], []
        for count in range(1, min(len(ordered), 3) + 1):
            outer = [piece for row in ordered[:count] for piece in row]
            stop = depths(rect_around(outer))[1]
            rest = [*body, *(piece.rect for row in ordered[count:] for piece in row)]
            after = min((depths(rect)[0] for rect in rest), default=stop)
            is_ruled_off = any(
                stop - 0.3 < sign * (at - edge) < min(after - 0.3, stop + 2.5)
                and not any(rect.grown(0, 0.5).top < at < rect.grown(0, 0.5).bottom for rect in body)
                for at in long
            )
            if _is_furniture(
                outer, stop / page.height / margin, after - stop, is_ruled_off, size, content, sign > 0
            ):
                best = outer
                if is_ruled_off or after - stop > 2 * _APART:
                    break
        found.append(best)
        rows = [row for row in rows if row[0] not in best]
    return found[0], found[1]


def _is_furniture(
    pieces: Sequence[Piece],
    depth: float,
    gap: float,
    is_ruled_off: bool,
    size: float,
    content: Rect,
    is_head: bool,
) -> bool:
    """`depth` is how far the pieces reach into the page, in margins."""
    texts = [piece.text for piece in pieces]
    if all(map(wording.is_page_number, texts)):
        return gap > 0.5 and (depth < 2 or (len(texts) == 1 and not is_head and gap > _APART))
    if any(map(wording.is_caption, texts)) or any(wording.ends_sentence(text) for text in texts):
        return False
    if any(map(wording.is_page_number, texts)) and len(in_rows(pieces)) == 1:
        return depth < 1.3 and gap > _APART
    if depth > 1 or any(map(wording.is_numbered, texts)):
        return False
    is_large = max(piece.size for piece in pieces) > 1.2 * size
    return (is_ruled_off and (not is_large or (depth < 0.9 and len(pieces) > 1))) or (
        not is_large and gap > (_APART if depth < 0.85 else 2 * _APART)
    )


def footnote_start(rows: Sequence[Sequence[Piece]], rules: Rules, size: float) -> int:
    """How many of a column's rows come before its footnotes, which are small and stand below a short rule."""
    column = rect_around(piece for row in rows for piece in row)
    for left, at, right, _ in sorted(rules.level.tolist(), key=lambda rule: rule[1]):
        count = sum(row[0].rect.y < at for row in rows)
        notes = [piece for row in rows[count:] for piece in row]
        is_short = abs(left - column.left) < 1.5 and right - left < 0.75 * column.width
        is_above_notes = count > len(rows) / 2 and notes and notes[0].rect.top - at < 2
        if is_short and is_above_notes and sum(piece.size for piece in notes) < 0.97 * size * len(notes):
            return count
    return len(rows)
