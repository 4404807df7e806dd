import json
import shutil

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import docsort
from docsort.classic.method import SHIPPED_MODEL
from docsort.cli import cli
from docsort.fitting.fit import Measured
from docsort.fitting.validation import cross_validate
from docsort.model_file import Rule, load_model
from docsort.types import DocsortError, Label
from tests.drawing import draw_page


def fit(*words):
    return CliRunner().invoke(cli, ["fit", *map(str, words), "--jobs", "1"], catch_exceptions=False)


def label_of(path, **options):
    (result,) = docsort.classify(path, **options)
    return result.label


@pytest.fixture
def swapped(labelled_folder, tmp_path):
    """Chinese pages called Japanese and the reverse, which no shipped model would agree with."""
    folder = tmp_path / "swapped"
    shutil.copytree(labelled_folder / "chinese", folder / "japanese")
    shutil.copytree(labelled_folder / "japanese", folder / "chinese")
    return folder


def test_the_model_follows_the_users_labels_and_keeps_the_other_centres(swapped, tmp_path):
    model = tmp_path / "model.json"
    done = fit(swapped, "--output", model)
    assert done.exit_code == 0
    assert "keeps its shipped centres for korean" in done.stderr
    draw_page("zh-Hans", seed=3).save(tmp_path / "new.png")
    assert label_of(tmp_path / "new.png", method="classic") is Label.CHINESE
    assert label_of(tmp_path / "new.png", method="classic", model=model) is Label.JAPANESE
    shipped, fitted = (load_model(path).classic.centres[Label.KOREAN] for path in (SHIPPED_MODEL, model))
    assert fitted.tolist() == shipped.tolist()
    before, after = (next(iter(docsort.classify(tmp_path / "new.png", model=path))) for path in (None, model))
    assert after.probabilities[Label.JAPANESE] > before.probabilities[Label.JAPANESE] + 0.1


def test_the_range_rule_decides_when_the_model_says_so(labelled_folder, tmp_path):
    model = tmp_path / "model.json"
    assert fit(labelled_folder, "-o", model, "--rule", "ranges").exit_code == 0
    for path in labelled_folder.rglob("*.png"):
        assert label_of(path, method="classic", model=model) == path.parent.name
    document = json.loads(model.read_text())
    document["classic"]["ranges"] |= {"chinese_from": 100, "japanese_to": 0}
    model.write_text(json.dumps(document))
    (result,) = docsort.classify(labelled_folder / "chinese/zh-Hans.png", method="classic", model=model)
    assert (result.status, "range" in result.reason) == ("unsure", True)


def test_an_unreadable_page_is_named_and_the_rest_are_fitted(swapped, tmp_path):
    (swapped / "chinese/torn.png").write_bytes(b"\x89PNG\r\n\x1a\n")
    done = fit(swapped, "-o", tmp_path / "model.json")
    assert (done.exit_code, "torn.png" in done.stderr) == (1, True)
    assert load_model(tmp_path / "model.json").auto


def test_a_wrong_call_loses_nothing(labelled_folder, tmp_path):
    shutil.copytree(labelled_folder / "european", tmp_path / "one/european")
    model = shutil.copy(SHIPPED_MODEL, tmp_path)
    scan = tmp_path / "one/european/en.png"
    before = scan.read_bytes()
    for output, message in [
        (model, "nothing to fit"),
        (scan, "overwritten"),
        (tmp_path / "no/m.json", "missing"),
    ]:
        done = fit(tmp_path / "one", "-o", output)
        assert (done.exit_code, message in done.stderr) == (2, True)
    assert scan.read_bytes() == before
    assert (tmp_path / SHIPPED_MODEL.name).read_bytes() == SHIPPED_MODEL.read_bytes()


def altered(path, value):
    document = section = json.loads(SHIPPED_MODEL.read_text())
    *parents, last = path.split(".")
    for key in parents:
        section = section[key]
    section[last] = value
    return json.dumps(document)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not JSON"),
        pytest.param("[" * 100_000, "not JSON", id="deep"),
        ("[]", "format"),
        (altered("version", 3), "version 3"),
        (altered("version", True), "version True"),
        (altered("classic.rule", "magic"), "centres or ranges"),
        (altered("classic.centres.korean", []), "rows of 3"),
        (altered("classic.centres.korean", [[1, 2, 3], [1]]), "ragged"),
        (altered("classic.centres.korean", [[1, 2, float("nan")]]), "finite"),
        (altered("classic.ranges.japanese_to", "21"), "japanese_to"),
        (altered("auto.weights", [10**400]), "weights"),
    ],
    ids=lambda value: value[:16],
)
def test_a_bad_model_names_the_file_the_cause_and_the_remedy(tmp_path, text, cause):
    (tmp_path / "bad.json").write_text(text)
    with pytest.raises(DocsortError, match=f"bad.json.*{cause}.*docsort fit"):
        load_model(tmp_path / "bad.json")


@pytest.mark.parametrize("network", [1, 99])
def test_weights_are_never_used_with_another_network_than_their_own(swapped, tmp_path, network):
    model = tmp_path / "model.json"
    fit(swapped, "-o", model)
    document = json.loads(model.read_text())
    document["auto"]["network"] = network
    model.write_text(json.dumps(document))
    (result,) = docsort.classify(swapped / "chinese/ja.png", model=model)
    assert (result.status, "docsort fit" in result.reason) == ("error", True)


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=8,
)
PLACES = (
    "classic classic.rule classic.centres classic.centres.chinese classic.ranges.chinese_from auto auto.x"
)


@given(st.sampled_from(PLACES.split()), JSON)
def test_any_damage_gives_a_clear_error_or_a_sound_model(tmp_path_factory, place, value):
    path = tmp_path_factory.mktemp("model") / "model.json"
    path.write_text(altered(place, value))
    try:
        model = load_model(path)
    except DocsortError as error:
        assert place.split(".")[0] in str(error).split("usable model")[1]
    else:
        assert all(rows.shape[1] == 3 and len(rows) for rows in model.classic.centres.values())


def test_cross_validation_shows_whether_the_model_helps(swapped, tmp_path):
    assert "give several files of each label" in fit(swapped, "-o", tmp_path / "model.json").stderr
    for seed in range(1, 4):
        draw_page("ja", seed=seed).save(swapped / f"chinese/{seed}.png")
        draw_page("zh-Hans", seed=seed).save(swapped / f"japanese/{seed}.png")
    printed = fit(swapped, "-o", tmp_path / "model.json").stderr
    assert "classic: 0 of 8 (0%) before, 8 of 8 (100%) after: better" in printed
    assert "auto: 0 of 8 (0%) before" in printed


def test_cross_validation_gives_no_credit_for_remembering_a_page():
    """The labels alternate along one feature, so each page's neighbours have the other label."""
    examples = [
        (label, Measured(f"{number}.png", 1, np.array([20.0 + number, 0, 0]), None, {}))
        for number, label in enumerate([Label.CHINESE, Label.JAPANESE] * 4)
    ]
    [classic] = cross_validate(examples, Rule.CENTRES)
    assert (classic.pages, classic.after < 4) == (8, True)
