"""`docsort ocr`, with the real reader and the real Tesseract."""

import os
import shutil
import subprocess
from pathlib import Path
from signal import SIGKILL
from xml.etree import ElementTree

import pikepdf
import pytest
from PIL import Image

import docsort
from docsort.batch.runner import Batch
from docsort.loading import LoadOptions
from docsort.searchable.run import ocr_files
from docsort.searchable.types import OcrJob
from docsort.types import Options
from reports.measure.viewers import VIEWERS, pdfium, poppler
from tests.command import records, run, started, wait_until
from tests.drawing import draw_page, page_text
from tests.pdfs import (
    HEBREW,
    difference,
    hebrew_page,
    ink_under_words,
    only_models,
    phrases_found,
    print_text,
    scanned_pdf,
    shown,
    stored_images,
)

LINES = 4
KOREAN = page_text("ko", LINES)
MANIFEST = "docsort-manifest.jsonl"


def page(language="ko", **settings):
    return draw_page(language, lines=LINES, **settings)


def ocr(source, destination, **settings):
    return docsort.ocr(source, destination, jobs=1, **settings)


def one(pdf, folder, save=None, **settings):
    """The result for an open PDF."""
    pdf.save(folder / "in.pdf", **save or {})
    [result] = ocr(folder / "in.pdf", folder / "out", **settings)
    return result


def names(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


@pytest.fixture
def scans(tmp_path):
    (tmp_path / "in").mkdir()
    return tmp_path / "in"


def test_a_mixed_folder_becomes_upright_searchable_pdfs(scans, tmp_path):
    (scans / "편지").mkdir()
    page(turn=90).save(scans / "편지/a.jpg", dpi=(200, 200), quality=90)
    others = [page("de", turn=180), page("ja", vertical=True), Image.new("L", (300, 400), 255)]
    others[0].save(scans / "b.tif", save_all=True, append_images=others[1:], dpi=(200, 200))
    (scans / "c.png").write_bytes(b"no image")
    out = tmp_path / "out"
    done = run("ocr", scans, out, "--also", "text,hocr,alto", "--route", "Latn=deu")
    mixed, broken, korean = records(done.stdout)
    assert done.returncode == 1
    assert (mixed["status"], mixed["read"], mixed["turned"]) == ("ok", [1, 2, 3], [1])
    assert (broken["status"], broken["target"]) == ("error", None)
    assert (korean["target"], korean["languages"]) == (str(out / "편지/a.pdf"), ["ko"])
    kinds = (".hocr", ".pdf", ".txt", ".xml")
    assert names(out) == sorted([MANIFEST, *(stem + kind for stem in ("b", "편지/a") for kind in kinds)])

    for viewer in VIEWERS.values():
        german, japanese, blank = viewer(out / "b.pdf")
        assert phrases_found(viewer(out / "편지/a.pdf")[0], KOREAN) > 0.9
        assert phrases_found(german, page_text("de", LINES)) > 0.9
        assert phrases_found(japanese, page_text("ja", LINES)) > 0.8
        assert not blank.strip()
    for path, number, upright in ((out / "편지/a.pdf", 1, page()), (out / "b.pdf", 1, page("de"))):
        assert difference(shown(path, number), upright) < 3
    for path, number in ((out / "편지/a.pdf", 1), (out / "b.pdf", 1), (out / "b.pdf", 2)):
        covered, astray = ink_under_words(path, number)
        assert covered > 0.9
        assert astray == 0
    assert stored_images(out / "편지/a.pdf") == [(scans / "편지/a.jpg").read_bytes()]

    assert (out / "편지/a.txt").read_text("utf8").split() == pdfium(out / "편지/a.pdf")[0].split()
    assert (out / "b.txt").read_text("utf8").count("\f") == 2
    [sheet] = ElementTree.parse(out / "편지/a.xml").findall(".//{*}Page")
    assert (int(sheet.get("WIDTH")), int(sheet.get("HEIGHT"))) == page().size
    assert "bbox 0 0 {} {}; ppageno 0; scan_res 200 200".format(*page().size) in (
        out / "편지/a.hocr"
    ).read_text("utf8")


def test_korean_needs_no_tesseract_and_a_later_run_fills_in_the_rest(scans, tmp_path):
    scanned_pdf(page(), hebrew_page(turn=90)).save(scans / "a.pdf")
    page().save(scans / "b.png")
    out = tmp_path / "out"
    for env, install in (
        ({"PATH": ""}, "tesseract-ocr tesseract-ocr-heb"),
        (only_models(tmp_path / "few", "eng"), "tesseract-ocr-heb"),
    ):
        done = run("ocr", scans, out, "--also", "text", env=env)
        first, second = records(done.stdout)
        assert (done.returncode, first["status"], first["unread"], second["status"]) == (
            1,
            "incomplete",
            [2],
            "ok",
        )
        assert first["install"] == install.split()
        assert done.stderr.decode().count(f"apt install {install}\n") == 1
        korean, hebrew = poppler(out / "a.pdf")
        assert phrases_found(korean, KOREAN) > 0.9
        assert not hebrew.strip()
        assert difference(shown(out / "a.pdf", 2), hebrew_page()) < 3

    done = run("ocr", scans, out, "--also", "text", env=only_models(tmp_path / "more", "heb"))
    assert [(record["status"], record["action"]) for record in records(done.stdout)] == [
        ("ok", "ocr"),
        ("ok", "none"),
    ]
    assert names(out) == ["a.pdf", "a.txt", "b.pdf", "b.txt", MANIFEST]
    for text in (poppler(out / "a.pdf")[1], (out / "a.txt").read_text("utf8")):
        assert phrases_found(text, HEBREW) > 0.8


def test_an_incomplete_pdf_that_was_edited_is_not_replaced(scans, tmp_path):
    page("en").save(scans / "a.png")
    [first] = ocr(scans, tmp_path / "out", routes={"Latn": "absent"})
    edited = first.target.read_bytes() + b"% a note\n"
    first.target.write_bytes(edited)
    [second] = ocr(scans, tmp_path / "out")
    assert (first.status, second.status, second.target.name) == ("incomplete", "ok", "a (2).pdf")
    assert first.target.read_bytes() == edited


def test_the_lines_of_a_korean_page_that_are_in_another_script_are_read(scans, tmp_path):
    parts = [draw_page("ko", lines=5), draw_page("ru", lines=3), draw_page("ko", lines=3, seed=4)]
    sheet, top = Image.new("L", (1000, sum(part.height for part in parts)), 255), 0
    for part in parts:
        sheet.paste(part, (0, top))
        top += part.height
    sheet.save(scans / "a.png", dpi=(200, 200))
    [result] = ocr(scans, tmp_path / "out")
    rows = [*page_text("ko", 5), *page_text("ru", 3), *page_text("ko", 3, seed=4)]
    found = pdfium(result.target)[0].splitlines()
    assert min(phrases_found(text, [row]) for text, row in zip(found, rows, strict=True)) > 0.4


def test_a_page_on_which_tesseract_runs_out_of_time_is_kept(scans, tmp_path):
    page("en").save(scans / "a.png")
    job = OcrJob(scans, tmp_path / "out", options=Options(routes={"Latn": "eng"}))
    # In this process, since a worker would be stopped too.
    [result] = ocr_files([scans / "a.png"], job, Batch(LoadOptions(max_seconds=0.001)))
    assert (result.status, result.unread, "--max-seconds" in result.reason) == ("incomplete", (1,), True)
    assert difference(shown(result.target), page("en")) < 3


def test_tesseracts_korean_keeps_its_words_whole(scans, tmp_path):
    page().save(scans / "a.png", dpi=(200, 200))
    [result] = ocr(scans, tmp_path / "out", routes={"ko": "kor"})
    assert phrases_found(poppler(result.target)[0], KOREAN) > 0.6  # Tesseract misreads a few words.


@pytest.mark.parametrize(("language", "route"), [("ko", "absent"), ("en", "eng")])
def test_an_unsure_page_is_read_and_turned_when_the_reading_bears_the_guess_out(
    scans, tmp_path, language, route
):
    draw_page(language, lines=2, turn=180).save(scans / "a.png")
    [result] = ocr(scans, tmp_path / "out", min_confidence=1, routes={"Latn": route})
    assert (result.unsure, result.turned) == ((1,), (1,))
    assert phrases_found(poppler(result.target)[0], page_text(language, 2)) > 0.8


def test_a_pdf_keeps_what_it_had_and_gets_its_text_in_the_right_place(tmp_path):
    pdf = scanned_pdf(page(turn=270), page(turn=90), page(), page())
    turned, cropped, large, shifted = pdf.pages
    turned.Rotate = 180
    cropped.CropBox = [9, 14, cropped.mediabox[2] - 5, cropped.mediabox[3] - 12]
    large.UserUnit = 2
    shifted.contents_add(pdf.make_stream(b"1 0 0 1 100 -300 cm "), prepend=True)
    shifted.MediaBox = [value + move for value, move in zip(shifted.mediabox, (100, -300) * 2, strict=True)]
    pdf.docinfo.Title = "회의록"
    with pdf.open_outline() as outline:
        outline.root.append(pikepdf.OutlineItem("둘째 장", 1))
    result = one(pdf, tmp_path)
    assert (result.status, result.turned) == ("ok", (1, 2))
    with pikepdf.open(result.target) as after, after.open_outline() as outline:
        assert after.docinfo.Title == "회의록"
        assert [(item.title, pikepdf.Page(item.destination[0]).index) for item in outline.root] == [
            ("둘째 장", 1)
        ]
        assert [sheet.get("/Rotate", 0) for sheet in after.pages] == [270, 90, 0, 0]
    assert stored_images(result.target) == stored_images(tmp_path / "in.pdf")
    for number, text in enumerate(poppler(result.target), 1):
        assert phrases_found(text, KOREAN) > 0.9
        assert ink_under_words(result.target, number)[0] > 0.9


def test_redo_takes_old_text_out_of_forms_and_keeps_it_when_nothing_can_read_the_page(tmp_path):
    pdf = scanned_pdf(page(), page("en"))
    old = pdf.add_blank_page(page_size=(300, 100))
    print_text(pdf, old, "earlier reading", mode=3)
    form = old.as_form_xobject(False)
    form.write(form.read_bytes())
    del pdf.pages[2]
    pdf.pages[0].add_overlay(form)
    print_text(pdf, pdf.pages[1], "earlier reading", mode=3)
    result = one(pdf, tmp_path, redo=True, routes={"Latn": "absent"})
    assert ["earlier reading" in text for text in pdfium(result.target)] == [False, True]


def signed():
    pdf = scanned_pdf(page())
    value = pikepdf.Dictionary(Type=pikepdf.Name.Sig, ByteRange=[0, 1, 2, 3], Contents=b"\0" * 8)
    field = pdf.make_indirect(pikepdf.Dictionary(FT=pikepdf.Name.Sig, T="Signer", V=value))
    pdf.Root.AcroForm = pikepdf.Dictionary(
        Fields=[pdf.make_indirect(pikepdf.Dictionary(T="Group", Kids=[field]))]
    )
    return pdf, {}


def locked():
    rules = pikepdf.Encryption(owner="owner", user="", allow=pikepdf.Permissions(modify_other=False))
    return scanned_pdf(page()), {"encryption": rules}


@pytest.mark.parametrize(("make", "remark"), [(signed, "no longer valid"), (locked, "encrypted as before")])
def test_a_signed_or_protected_pdf_is_changed_only_on_request(tmp_path, make, remark):
    pdf, save = make()
    result = one(pdf, tmp_path, save)
    assert (result.status, result.action, result.unread) == ("incomplete", "copy", (1,))
    assert "--alter-protected" in result.reason
    assert result.target.read_bytes() == (tmp_path / "in.pdf").read_bytes()
    [forced] = ocr(tmp_path / "in.pdf", tmp_path / "out", alter_protected=True)
    assert (forced.status, forced.target) == ("ok", result.target)
    assert remark in forced.reason
    assert phrases_found(pdfium(forced.target)[0], KOREAN) > 0.9


def test_a_pdf_with_a_password_keeps_it(tmp_path):
    result = one(
        scanned_pdf(page()), tmp_path, {"encryption": pikepdf.Encryption(owner="owner", user="open")}
    )
    assert (result.status, names(tmp_path / "out")) == ("error", [MANIFEST])
    [result] = ocr(tmp_path / "in.pdf", tmp_path / "out", password="open")
    with pytest.raises(pikepdf.PasswordError):
        pikepdf.open(result.target)
    command = ["pdftotext", "-upw", "open", result.target, "-"]
    assert phrases_found(subprocess.check_output(command, encoding="utf8", timeout=60), KOREAN) > 0.9


def test_an_image_with_a_lost_page_gets_no_pdf(scans, tmp_path):
    page().save(scans / "a.tif", save_all=True, append_images=[page()])
    (scans / "a.tif").write_bytes((scans / "a.tif").read_bytes()[:-5000])
    [result] = ocr(scans, tmp_path / "out")
    assert (result.status, result.reason[:15], names(tmp_path / "out")) == (
        "error",
        "page 2: damaged",
        [MANIFEST],
    )


@pytest.mark.parametrize("inside", ["", "searchable"])
def test_nothing_is_overwritten_and_a_second_run_adds_nothing(scans, inside):
    small = draw_page("ko", lines=2)
    for name in ("a.jpg", "a.png", "a.pdf", "b.png"):
        small.save(scans / name)
    out = scans / inside
    out.mkdir(exist_ok=True)
    (out / "b.txt").write_text("mine")
    before = {name: (scans / name).read_bytes() for name in names(scans)}
    results = ocr(scans, out, also=["text"])
    own = "a.pdf" if inside else "a (2).pdf"
    assert [result.target.name for result in results] == ["a.jpg.pdf", own, "a.png.pdf", "b.pdf"]
    assert results[-1].also == (out / "b (2).txt",)
    written = names(scans)
    assert [result.action for result in ocr(scans, out, also=["text"])] == ["none"] * 4
    assert names(scans) == written
    assert {name: (scans / name).read_bytes() for name in before} == before
    ocr(scans, out, also=["text", "alto"])
    assert {Path(name).suffix for name in set(names(scans)) - set(written)} == {".xml"}


def test_after_a_kill_the_same_command_finishes_the_job(scans, tmp_path):
    draw_page("ko", lines=2).save(scans / "00.jpg")
    for number in range(1, 12):
        shutil.copy(scans / "00.jpg", scans / f"{number:02}.jpg")
    out = tmp_path / "out"
    with started("ocr", scans, out, "--jobs", "1") as process:
        wait_until((out / "01.pdf").exists)
        os.killpg(process.pid, SIGKILL)
    (out / ".docsort-partial").write_bytes(b"%PDF-1.5 cut short")
    done = run("ocr", scans, out)
    actions = [record["action"] for record in records(done.stdout)]
    assert (done.returncode, actions[0], actions[-1]) == (0, "none", "ocr")
    assert names(out) == [*(f"{number:02}.pdf" for number in range(12)), MANIFEST]
    assert len({path.read_bytes() for path in out.glob("*.pdf")}) == 1


def test_a_cluster_makes_the_same_pdf(scans, tmp_path):
    from distributed import LocalCluster

    scanned_pdf(page(turn=90), page()).save(scans / "a.pdf")
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **local) as cluster:
        done = run("ocr", "in", "out", "--scheduler", cluster.scheduler_address, cwd=tmp_path)
    assert done.returncode == 0
    [here] = ocr(scans, tmp_path / "here")
    assert (tmp_path / "out/a.pdf").read_bytes() == here.target.read_bytes()


def test_under_windows_rules_a_read_only_scan_gets_its_pdf_replaced(scans, tmp_path):
    page("en").save(scans / "a.png")
    (scans / "a.png").chmod(0o444)
    rules = {"PYTHONPATH": str(Path(__file__).parents[1] / "windows"), "WINDOWS_DRIVE": str(tmp_path)}
    for route, status in (("Latn=absent", 1), ("Latn=eng", 0)):
        assert run("ocr", scans, tmp_path / "out", "--route", route, env=rules).returncode == status
    assert names(tmp_path / "out") == ["a.pdf", MANIFEST]
    assert phrases_found(poppler(tmp_path / "out/a.pdf")[0], page_text("en", LINES)) > 0.9


def test_a_wrong_call_writes_nothing(scans, tmp_path):
    for words, message in (
        ((scans, tmp_path / "out"), "found no image or PDF"),
        ((tmp_path / "absent", tmp_path / "out"), "no such file or folder"),
        ((scans, tmp_path / "out", "--also", "docx"), "choose from text, hocr, alto"),
    ):
        done = run("ocr", *words)
        assert (done.returncode, message in done.stderr.decode()) == (2, True)
    assert not (tmp_path / "out").exists()
