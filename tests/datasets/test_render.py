"""The renderer that every trainer draws with, on the typefaces of the system."""

from pathlib import Path
from random import Random

import click
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import docsort
from datasets import materials
from datasets.render import glyphs
from datasets.render.faces import face_urn, faces_in
from datasets.render.pages import FLATBED, Setting, set_page
from datasets.render.scanner import Risk, Scanner
from datasets.samples import face_for

KINDS = [name for name, default in Scanner._field_defaults.items() if isinstance(default, Risk)]
STRENGTHS = {"skew": 2, "gutter": 0.2, "fax": 0.5}  # The others have a range by default.
TEXT = "도서관은 월요일에 쉽니다"


@pytest.fixture(scope="module")
def line():
    return set_page([TEXT], face_for("ko", "Sans"), 36, Setting(1, 12, leading=1.2, indent=0.2, margin=0))


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_damage_leaves_a_mark_and_spares_its_input(line, kind):
    strength = STRENGTHS.get(kind, getattr(Scanner(), kind).high)
    before, scanner = line.copy(), Scanner.only(**{kind: Risk(1, strength, strength)})
    clean = Scanner.only().scan(line, Random(0), 0.7)
    assert any((scanner.scan(line, Random(seed), 0.7) != clean).any() for seed in range(3))
    assert (line == before).all()


def test_a_scanner_without_damage_only_inverts(line):
    assert (Scanner.only().scan(line, Random(0)) == ~line).all()


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(8, 90), st.integers(8, 400), st.floats(0.25, 1))
def test_a_scan_has_the_size_of_its_zoom_and_follows_its_seed(seed, height, width, zoom):
    ink = np.random.default_rng(seed).integers(0, 2, (height, width), np.uint8) * np.uint8(
        255 * (seed % 5 > 0)
    )
    with np.errstate(all="raise", under="ignore"):
        first, second = (Scanner().scan(ink, Random(seed), zoom) for _ in range(2))
    assert first.shape == (round(height * zoom), round(width * zoom)) and first.dtype == np.uint8
    assert (first == second).all()


def test_a_line_is_still_legible_after_a_flatbed_scan(line):
    scans = (FLATBED.scan(np.pad(line, 16), Random(seed), 0.8) for seed in range(4))
    assert [docsort.read(Image.fromarray(scan))[0].text for scan in scans] == [TEXT] * 4


def test_a_missing_character_is_not_drawn_as_a_box():
    assert glyphs.draw(face_for("en", "Serif"), "한", 36) is None


def test_a_laid_down_glyph_stands_upright_when_its_line_is_turned_back():
    glyph = glyphs.draw(face_for("ja", "Sans"), "駅", 36)
    assert (np.rot90(glyph.laid_down("駅", 36).ink, -1) == glyph.ink).all()


def test_a_family_of_many_faces_does_not_drown_a_single_one():
    many = faces_in([Path("/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc")])
    urn, rng = face_urn([*many, face_for("en", "Sans")]), Random(0)
    share = np.mean([urn.draw(rng) not in many for _ in range(2000)])
    assert share == pytest.approx(1 / (1 + len(many) ** 0.4), abs=0.03)


def test_every_material_is_pinned_to_one_version():
    pins = {pin for kind in materials.PACKAGES.values() for listed in kind.values() for pin in listed.items()}
    assert all(version[0].isdigit() for _, version in pins) and len(pins) == len(dict(pins))


def test_a_debian_package_that_has_moved_on_is_refused_with_the_remedy(tmp_path, monkeypatch):
    monkeypatch.setattr(materials, "CACHE", tmp_path)
    monkeypatch.setattr(materials, "debian_version", lambda _: "99")
    with pytest.raises(click.ClickException, match=r"pins fonts-nanum .* offers 99.*--repin"):
        materials.fetch("debian", "fonts-nanum")
