"""Ink files as people save them, and the shared pen templates."""

import io
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from recognizer.hangeul import jamo, layouts
from recognizer.pen import ink, templates

GOOD = '{"label": "뷁", "strokes": [[[0, 1], [2.5, 3, 40]], [[4, 5]]]}'
POINTS = [[[0, 1], [2.5, 3]], [[4, 5]]]


def read(data):
    return list(ink.read_ink(io.BytesIO(data)))


def points(line):
    return [stroke.tolist() for stroke in line.strokes]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp949"]
)
def test_every_encoding_gives_the_same_strokes(encoding, newline):
    lines = read(newline.join(["", GOOD, "  ", GOOD]).encode(encoding))
    assert [(line.number, points(line), line.error) for line in lines] == [
        (2, POINTS, None),
        (4, POINTS, None),
    ]


def test_concatenated_files_keep_their_byte_order_marks():
    assert [points(line) for line in read(2 * f"{GOOD}\n".encode("utf-8-sig"))] == [POINTS, POINTS]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (GOOD[:30], "not JSON"),
        ("[[[1, 2]]]", 'no "strokes"'),
        ('{"strokes": null}', "not a list"),
        ('{"strokes": [7]}', "stroke 1 is not a list"),
        ('{"strokes": [[1, 2], [3, 4]]}', "point 1 of stroke 1"),
        ('{"strokes": [[[1, 2]], [[1, 2], [3]]]}', "point 2 of stroke 2"),
        ('{"strokes": [[["1", "2"]]]}', "numbers"),
        ('{"strokes": [[[true, 2]]]}', "numbers"),
        ('{"strokes": [[[NaN, 2]]]}', "numbers"),
        ('{"strokes": [[[1e999, 2]]]}', "numbers"),
        pytest.param('{"strokes": [[[' + "9" * 400 + ", 2]]]}", "numbers", id="beyond a float"),
        pytest.param("[" * 200_000, "too deep", id="deep"),
        pytest.param(json.dumps({"strokes": [[[0, 0]]] * 1001}), "over 1,000 strokes", id="many strokes"),
        pytest.param(json.dumps({"strokes": [[[0, 0]] * 100_001]}), "over 100,000 points", id="many points"),
        pytest.param("x" * (ink.MAX_LINE_LENGTH + 5), "characters long", id="long"),
    ],
)
def test_a_bad_line_costs_that_line_alone(bad, cause):
    before, line, after = read(f"{GOOD}\n{bad}\n{GOOD}\n".encode())
    assert cause in line.error
    assert (line.number, after.number) == (2, 3)
    assert points(before) == points(after) == POINTS


def test_reading_leaves_the_stream_open():
    stream = io.BytesIO(GOOD.encode())
    assert len(list(ink.read_ink(stream))) == 1
    assert not stream.closed


def test_empty_strokes_are_dropped():
    assert len(ink.as_ink([[], [[1, 2]], np.zeros((0, 2))])) == 1


def check_sound(lines):
    for line in lines:
        assert not (line.error and line.strokes)
        assert all(stroke.shape[1:] == (2,) and np.isfinite(stroke).all() for stroke in line.strokes)


@given(
    st.integers(0, len(GOOD)), st.binary(max_size=12), st.integers(0, 8), st.sampled_from(["utf-8", "utf-16"])
)
def test_damaged_files_give_strokes_or_an_error(at, junk, lost, encoding):
    data = GOOD.encode(encoding)
    check_sound(read(data[:at] + junk + data[at + lost :]))


@given(st.recursive(st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=2), st.lists))
def test_any_json_gives_strokes_or_an_error(strokes):
    lines = read(json.dumps({"strokes": strokes}).encode())
    assert len(lines) == 1
    check_sound(lines)


def test_drawing_centres_the_ink_and_keeps_its_proportions():
    rows, columns = np.nonzero(ink.draw(ink.as_ink([[[500, 90], [900, 90], [900, 290]]]), 101, pen=1) < 128)
    assert (columns.min(), columns.max(), rows.min(), rows.max()) == (10, 90, 30, 70)


def test_a_single_point_is_drawn_as_a_dot():
    assert ink.draw(ink.as_ink([[[3, 3]]])).min() < 128


def test_every_syllable_and_jamo_has_a_place_for_each_letter():
    for text in (*map(chr, range(ord("가"), ord("힣") + 1)), *jamo.LONE_JAMO):
        assert "".join(letter for letter, _ in layouts.place(text)) == layouts.letters_of(text)


@pytest.mark.parametrize(("text", "strokes"), [("가", 3), ("한", 6), ("글", 5), ("뷁", 13), ("ㅘ", 4)])
def test_templates_have_the_stroke_counts_taught_in_school(text, strokes):
    assert len(templates.write(text)) == strokes


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_one_json_array_is_read_however_it_is_laid_out(encoding):
    good = json.loads(GOOD)
    indented = json.dumps([good, {"strokes": 7}, good], indent=2)
    for text in indented, json.dumps(json.loads(indented)), indented[1:-1].replace("\n  },", "\n  }"):
        assert [points(line) for line in read(text.encode(encoding))] == [POINTS, [], POINTS]
    starts = [number for number, line in enumerate(indented.splitlines(), 1) if line == "  {"]
    assert [line.number for line in read(indented.encode(encoding))] == starts


def test_an_array_that_is_cut_short_has_one_error():
    first, cut = read(json.dumps([json.loads(GOOD)] * 2, indent=2)[:-60].encode())
    assert (points(first), "not JSON" in cut.error) == (POINTS, True)
