from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import docsort
from datasets.classic import baselines, thesis
from datasets.classic.corpus import FAMILIES
from docsort import classic
from docsort.classic import category, centres, strips
from docsort.classic.category import Category
from docsort.classic.cells import mark
from docsort.classic.evidence import Evidence
from docsort.classic.method import SHIPPED_MODEL
from docsort.model_file import LANGUAGES, Model, Ranges, load_model, save_model
from docsort.types import Direction, DocsortError, Label, Options, Page, Status
from tests.drawing import LABELS, draw_line, draw_page

SAMPLES = Path(__file__).parents[2] / "docs/samples"
THESIS_RANGES = Ranges(korean_circles=9, korean_verticals=13, chinese_from=23, japanese_to=21)


def page_of(image):
    return Page.from_pixels(np.asarray(image))


def classify(image, **options):
    return classic.classify(page_of(image), Options(**options))


def strip_of(text, language="ko", serif=False):
    return strips.to_strip(np.asarray(draw_line(text, language, 48, serif))[12:88], 76)


@pytest.mark.parametrize("serif", [False, True])
@pytest.mark.parametrize("language", LABELS)
def test_labels_every_language(language, serif):
    result = classify(draw_page(language, serif=serif, skew=1.5 * serif))
    assert (result.status, result.label) == (Status.OK, LABELS[language])
    assert sum(result.probabilities.values()) == pytest.approx(1)
    assert result.confidence == max(result.probabilities.values())


@pytest.mark.parametrize("language", ["ko", "ja", "zh-Hant"])
def test_labels_vertical_writing(language):
    result = classify(draw_page(language, vertical=True))
    assert (result.status, result.label, result.direction) == (
        Status.OK,
        LABELS[language],
        Direction.VERTICAL,
    )


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("korean.jpg", "korean"),
        ("japanese-vertical.jpg", "japanese"),
        ("chinese.png", "chinese"),
        ("chinese-sideways.tif", "chinese"),
        ("english.jpg", "european"),
    ],
)
def test_labels_the_samples(name, label):
    (result,) = docsort.classify(SAMPLES / name, method="classic")
    assert (result.status, result.label) == (Status.OK, label)


def test_a_blank_page_has_no_text_and_no_features():
    blank = np.full((300, 300), 255, np.uint8)
    assert classify(blank).status is Status.NO_TEXT
    assert np.isnan(classic.features(page_of(blank))).all()


@pytest.mark.parametrize("language", ["en", "ko"])
def test_too_little_text_is_unsure_with_a_guess(language):
    result = classify(draw_page(language, lines=2))
    assert (result.status, result.label) == (Status.UNSURE, LABELS[language])
    assert "too little text" in result.reason


def test_a_tied_vote_is_unsure():
    english, chinese = (
        np.asarray(draw_page(language, lines=3, columns=30)) for language in ("en", "zh-Hans")
    )
    page = page_of(english)
    evidence = Evidence.of(page)
    evidence.units = evidence.units[:2] + Evidence.of(page_of(chinese)).units[:2]
    result = classic.method.conclude(page, evidence, Options())
    assert (result.status, result.reason) == (Status.UNSURE, "the vote between European and oriental is tied")


def test_a_page_between_two_languages_centres_is_unsure(tmp_path):
    shipped = load_model(SHIPPED_MODEL).classic
    twins = {**shipped.centres, Label.JAPANESE: shipped.centres[Label.KOREAN] + 0.05}
    save_model(Model(replace(shipped, centres=twins)), tmp_path / "twins.json")
    result = classify(draw_page("ko"), model=tmp_path / "twins.json")
    assert result.status is Status.UNSURE
    assert "equally near" in result.reason


def test_among_and_min_confidence():
    page = draw_page("zh-Hant")
    assert classify(page, among=frozenset({Label.EUROPEAN, Label.JAPANESE})).label is Label.JAPANESE
    assert classify(page, min_confidence=1).status is Status.UNSURE
    with pytest.raises(DocsortError, match="--among"):
        classify(page, among=frozenset({Label.OTHER}))


def test_the_six_features_order_the_scripts_as_the_thesis_says():
    english, chinese, japanese, korean = (
        classic.features(page_of(draw_page(language, serif=True)))
        for language in ("en", "zh-Hans", "ja", "ko")
    )
    assert english.profile > chinese.profile
    assert english.heights >= 1 > chinese.heights
    assert chinese.enclosure > english.enclosure
    assert chinese.complexity > japanese.complexity > korean.complexity
    assert korean.circles > 3 * max(chinese.circles, japanese.circles)
    assert korean.verticals > 2 * max(chinese.verticals, japanese.verticals)


@pytest.mark.parametrize(
    ("text", "language", "expected"),
    [
        ("血自回", "zh-Hans", (3, 0, 0)),
        ("大人口", "zh-Hans", (0, 0, 0)),
        ("으 우 은 므 무", "ko", (0, 3, 0)),
        ("기 나 너 노 그", "ko", (0, 0, 3)),
        ("血 8808 Base 自", "zh-Hans", (2, 0, 0)),
    ],
)
def test_marks_complex_cells_circles_and_verticals(text, language, expected):
    marks = mark(strip_of(text, language))
    assert (len(marks.complex_cells), len(marks.circles), len(marks.verticals)) == expected


def test_faint_hairlines_still_close_their_loops():
    cut = np.full((64, 80), 255, np.uint8)
    cut[10:54:14, 20:60] = cut[11:55:14, 20:60] = 190
    cut[10:54, 20:25] = cut[10:54, 55:60] = 0
    assert len(mark(strips.to_strip(cut, 64)).complex_cells) == 1


def test_type_that_falls_apart_into_stems_is_not_taken_for_tiny_text():
    page = np.full((500, 1000), 230, np.uint8)
    for top in range(40, 480, 46):
        for left in range(40 + top % 13, 940, 24):
            page[top : top + 18, left : left + 4] = page[top : top + 18, left + 10 : left + 14] = 60
            page[top, left + 5 : left + 9] = 60  # An n, whose arch does not reach its stems.
    layout = Evidence.of(page_of(page)).layout
    assert (len(layout.lines), layout.direction) == (10, Direction.HORIZONTAL)


def test_lines_are_joined_on_their_baselines_not_their_bottoms():
    joined = strips.join([strip_of("hundred", "en"), strip_of("happy", "en")])
    bottoms = [glyph.box.bottom for glyph in joined.glyphs]
    assert len(joined.ink) == strips.HEIGHT
    assert np.ptp(bottoms[:9]) <= 2
    assert min(bottoms[9:]) > max(bottoms[:9]) + 8


def test_the_worked_example_of_component_heights():
    heights = np.zeros(65)
    heights[[30, 40]] = 14, 10
    heights[[6, 10, 20, 24, 34, 36, 44, 46, 50, 54, 58, 60]] = 2, 2, 3, 2, 2, 3, 2, 2, 2, 2, 2, 2
    assert category.prominent_peaks(heights) == [30, 40]


def test_profile_features_of_an_ideal_latin_line():
    profile = np.repeat([20, 10, 100, 40, 100, 5], [4, 18, 1, 25, 1, 15])
    assert category.small_peak(profile) == 0
    assert category.small_peak(profile[::-1]) is None
    assert category.white_black_ratio(profile) == pytest.approx(60 * 25 / profile.sum())


def test_enclosure_and_majority():
    assert category.count_enclosed(np.array([[0, 0, 9, 9], [2, 2, 5, 5], [3, 3, 4, 4], [8, 0, 12, 9]])) == 2
    assert category.majority([Category.EUROPEAN, None, None]) is Category.EUROPEAN
    assert category.majority([Category.EUROPEAN, Category.ORIENTAL] * 2) is None


@pytest.mark.parametrize("label", LANGUAGES)
def test_k_means_fits_the_thesis_vectors_at_least_as_tightly_as_its_table_9(label):
    vectors = thesis.VECTORS[label]
    ours = centres.grow_centres(vectors)
    assert ours.shape == (4, 3)
    assert thesis.spread(vectors, ours) <= thesis.spread(vectors, thesis.CENTRES[label])


def test_the_range_rule_is_the_thesis_on_its_vectors():
    assert centres.fit_ranges(thesis.VECTORS) == THESIS_RANGES
    for label, vectors in thesis.VECTORS.items():
        assert {centres.by_ranges(vector, THESIS_RANGES) for vector in vectors} == {label}
    assert centres.by_ranges(np.array([22, 1, 3]), THESIS_RANGES) is None


def test_a_v_has_one_upward_concavity_and_an_a_none():
    v = np.zeros((64, 64), np.uint8)
    cv2.polylines(v, [np.array([[5, 2], [32, 60], [59, 2]])], False, 255, 5)
    assert len(baselines.concavity_rows(v)) == 1
    assert len(baselines.concavity_rows(v[::-1][:55])) == 0


def test_no_typeface_is_in_both_the_fit_and_the_test():
    fit, test = ({name for parts in FAMILIES.values() for name in parts[i].split(",")} for i in (0, 1))
    assert not fit & test


@settings(max_examples=40)
@given(
    arrays(np.bool_, st.tuples(st.integers(1, 30), st.integers(1, 120)), fill=st.nothing()), st.integers(1, 6)
)
def test_any_cut_is_measured_or_passed_over(blobs, zoom):
    cut = cv2.resize(
        blobs.astype(np.uint8) * 255, (blobs.shape[1] * zoom, 64), interpolation=cv2.INTER_NEAREST
    )
    if strip := strips.to_strip(cut, 30):
        assert len(strip.ink) == strips.HEIGHT
        for marks in mark(strip), mark(classic.cells.upright(strip)):
            assert len(marks.complex_cells) <= len(marks.characters) <= marks.cell_count
        for unit in map(category.measure_unit, strips.units([strip] * 3)):
            assert unit.heights.sum() == pytest.approx(50)
