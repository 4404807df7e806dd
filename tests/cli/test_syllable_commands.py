"""`docsort syllable` and `docsort ink`."""

import csv
import json
import os
import shutil
from pathlib import Path
from random import Random

import pytest
from click.testing import CliRunner
from PIL import Image

from datasets.syllable.conditions import boxed_row
from docsort.batch.bundles import run_bundled
from docsort.batch.runner import Batch
from docsort.cli import cli
from recognizer.engines import IMAGE_ENGINES, INK_ENGINES
from recognizer.pen.templates import write
from tests.recognizer.test_syllable import printed


def run(*words, stdin=None):
    return CliRunner().invoke(cli, list(map(str, words)), stdin, catch_exceptions=False)


def records(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def ink_line(text):
    return json.dumps({"strokes": [stroke.tolist() for stroke in write(text)]}) + "\n"


@pytest.fixture
def han(tmp_path):
    Image.fromarray(printed("한")).save(tmp_path / "a.png")
    return tmp_path / "a.png"


@pytest.mark.parametrize("engine", IMAGE_ENGINES)
def test_every_engine_reads_an_image(han, engine):
    (record,) = records(run("syllable", han, "--engine", engine, "--top", 2))
    assert record["path"] == str(han) and len(record["candidates"]) <= 2
    assert (record["candidates"][0]["text"], record["candidates"][0]["jamo"]) == ("한", ["ㅎ", "ㅏ", "ㄴ"])


@pytest.mark.parametrize("engine", INK_ENGINES)
def test_every_engine_reads_strokes(engine):
    result = run("ink", "-", "--engine", engine, stdin=ink_line("한") + ink_line("글"))
    assert [record["candidates"][0]["text"] for record in records(result)] == ["한", "글"]


def test_a_bad_image_costs_itself_alone(han):
    (han.parent / "b.png").write_bytes(han.read_bytes()[:40])
    Image.new("L", (50, 50), 255).save(han.parent / "c.png")
    result = run("syllable", han.parent, "--jobs", 1)
    assert result.exit_code == 1
    assert [(r["status"], len(r["candidates"])) for r in records(result)] == [
        ("ok", 5),
        ("error", 0),
        ("no_text", 0),
    ]


def crash_on_b(pages):
    if "b" in (stems := [Path(page.path).stem for page in pages]):
        os._exit(1)
    return stems


def test_a_crash_among_bundled_files_costs_that_file_alone(han):
    files = [shutil.copy(han, han.with_stem(stem)) for stem in "bcd"]
    Image.effect_noise((400, 400), 80).save(files[1])  # Too large for a bundle.
    outcomes = run_bundled(crash_on_b, map(str, [han, *files]), Batch(jobs=1))
    first, crashed, *rest = (outcome.result for outcome in outcomes)
    assert (first, rest) == ("a", ["c", "d"]) and "died" in crashed.reason


def test_a_file_gets_the_same_records_in_a_folder_as_alone(han):
    folder, pictures = han.parent, [Image.fromarray(printed(text)) for text in "가나다"]
    pictures[0].save(folder / "b.tif", save_all=True, append_images=pictures[1:])
    pictures[1].resize((900, 900)).convert("1", dither=0).save(folder / "c.png")  # Few bytes, many pixels.
    pictures[2].save(folder / "d.jpg")
    pictures[0].save(folder / "e.pdf")
    together = records(run("syllable", folder, han, "--jobs", 2))
    assert "".join(record["candidates"][0]["text"] for record in together) == "한가나다나다가한"
    assert together == [
        r for file in [*sorted(folder.iterdir()), han] for r in records(run("syllable", file))
    ]


@pytest.mark.parametrize("limit", [("--max-pixels", 100), ("--pages", 2)])
def test_the_limits_hold_for_tiny_files(han, limit):
    reasons = [record["reason"] for record in records(run("syllable", han, han, *limit))]
    assert len(reasons) == 2 and all(limit[0] in reason for reason in reasons)


def test_a_bad_line_costs_itself_alone():
    result = run("ink", "-", stdin='{"strokes": [[[1]]]}\n\n{"strokes": []}\n' + ink_line("가"))
    assert result.exit_code == 1
    assert [(r["line"], r["status"]) for r in records(result)] == [(1, "error"), (3, "no_text"), (4, "ok")]


def test_ink_says_why_a_file_will_not_do(han):
    (han.parent / "empty.jsonl").touch()
    result = run("ink", han, han.parent / "missing.jsonl", han.parent / "empty.jsonl")
    image, missing, empty = (record["reason"] for record in records(result))
    assert result.exit_code == 1
    assert "docsort syllable" in image and "No such file" in missing and "empty" in empty


def test_ink_never_writes_over_its_input(tmp_path):
    file = tmp_path / "strokes.jsonl"
    file.write_text(ink_line("가"))
    assert run("ink", file, "--output", file).exit_code == 2
    assert file.read_text() == ink_line("가")


def test_csv_has_a_row_for_each_candidate(han):
    rows = list(csv.DictReader(run("syllable", han, "--format", "csv", "--top", 3).stdout.splitlines()))
    assert [row["rank"] for row in rows] == ["1", "2", "3"]
    assert (rows[0]["text"], rows[0]["jamo"]) == ("한", "ㅎ,ㅏ,ㄴ")


def test_the_table_leads_with_the_best_reading(han):
    assert run("syllable", han, "--format", "table").stdout.splitlines()[1].startswith("한 ")


def test_cells_read_as_one_text(tmp_path):
    pictures = [printed(text) if text != " " else None for text in "홍 길R동 "]
    Image.fromarray(boxed_row(pictures, 80, "grid", Random(0))).save(tmp_path / "name.png")
    (record,) = records(run("syllable", tmp_path / "name.png", "--cells", 6))
    assert record["candidates"][0]["text"] == "홍 길\ufffd동"
    assert [cell["empty"] for cell in record["cells"]] == [False, True, False, False, False, True]


def test_too_many_cells_is_an_error_of_that_image(han):
    Image.new("L", (800, 20), 255).save(han.with_stem("wide"))
    result = run("syllable", han.parent, "--cells", 40)
    narrow, wide = records(result)
    assert result.exit_code == 1 and "--cells" in narrow["reason"] and len(wide["cells"]) == 40
