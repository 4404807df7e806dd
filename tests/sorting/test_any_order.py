"""Whatever a user does in whatever order, sorting loses no scan."""

import tempfile
from contextlib import suppress
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import docsort
from tests.files import encode
from tests.sorting.test_sort import tree

NAMES = st.sampled_from(["a.png", "b.png"])
SORTS = st.tuples(
    st.just("sort"),
    st.sampled_from(["copy", "move"]),
    st.none() | st.tuples(NAMES, st.sampled_from(["de", "ko"])),
)
ACTS = st.tuples(st.just("scan"), NAMES, st.booleans()) | SORTS | st.just(("undo",))


def contents(folder):
    return {content for content, _ in tree(folder).values()}


@settings(max_examples=30)
@given(st.lists(ACTS, min_size=4, max_size=9), st.booleans())
def test_every_scan_that_was_there_before_a_run_is_there_after_it(acts, in_place):
    with tempfile.TemporaryDirectory() as name:
        top = Path(name, "top")
        inbox, out, labels = top / "in", top / ("in" if in_place else "out"), Path(name, "labels.csv")
        inbox.mkdir(parents=True)
        for number, (act, *details) in enumerate([("scan", "a.png", True), *acts]):
            if act == "scan":  # The scanner uses its names again, and some of its files are torn.
                whole = encode(Image.new("L", (40 + number, 40), 255), "PNG")
                (inbox / details[0]).unlink(missing_ok=True)
                (inbox / details[0]).write_bytes(whole if details[1] else whole[:45])
                continue
            before = contents(top)
            if act == "undo":
                with suppress(docsort.DocsortError):  # Nothing has been sorted yet.
                    docsort.undo_sort(out)
            else:
                action, row = details
                labels.write_text("file,language\n{},{}\n".format(*row) if row else "")
                docsort.sort(inbox, out, action=action, labels=labels if row else None)
            assert contents(top) == before
