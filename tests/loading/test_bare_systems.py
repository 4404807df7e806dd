"""Loading on a system that lacks a Unicode locale or fonts, each in a process of its own."""

import os
import subprocess
import sys

import docsort
from tests.drawing import draw_page, page_text
from tests.files import pdf

UTF16 = "utf-16-be"


def python(code, *words, **keywords):
    done = subprocess.run(
        [sys.executable, "-c", code, *words], capture_output=True, text=True, timeout=120, **keywords
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def test_a_hangeul_name_under_an_ascii_locale(tmp_path):
    (tmp_path / "서류").mkdir()
    draw_page("ko", lines=4, columns=12).reduce(4).save(tmp_path / "서류/한글.png")
    (tmp_path / "labels.csv").write_text("file,label\n한글.png,korean\n", encoding="utf8")
    code = f"""
import docsort, pathlib, sys
from docsort.labels import labelled_pages
assert sys.getfilesystemencoding() == "ascii"
for page in docsort.classify({["서류/한글.png", "서류", "없음.png"]!a}):
    print(page.reason if page.status == "error" else "read")
print(labelled_pages(pathlib.Path(), pathlib.Path("labels.csv"))[0].path.exists())
"""
    locale = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    printed = python(code, cwd=tmp_path, env=os.environ | locale)
    assert printed == ["read", "read", "no such file; check the path", "True"]


WITHOUT_SYSTEM_FONTS = """
import ctypes, sys, docsort
from pypdfium2 import raw
raw.FPDF_DestroyLibrary()
folders = (ctypes.c_char_p * 2)(b"/usr/share/fonts/truetype/dejavu", None)
config = raw.FPDF_LIBRARY_CONFIG(version=2)
config.m_pUserFontPaths = ctypes.cast(folders, type(config.m_pUserFontPaths))
raw.FPDF_InitLibraryWithConfig(config)
for page in docsort.classify(sys.argv[1]):
    print(page.reason or page.label)
"""


def unembedded_pdf(japanese, english=(), singly=False):
    """Some programs place each character by itself."""
    font = (
        "/J << /Type /Font /Subtype /Type0 /BaseFont /Ryumin-Light /Encoding /UniJIS-UCS2-H /DescendantFonts "
        "[<< /Type /Font /Subtype /CIDFontType0 /BaseFont /Ryumin-Light "
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (Japan1) /Supplement 2 >> "
        "/FontDescriptor << /Type /FontDescriptor /FontName /Ryumin-Light /Flags 6 >> >>] >>"
    )
    shows = [
        f"/J 12 Tf {' '.join(f'<{piece.encode(UTF16).hex()}> Tj' for piece in (line if singly else [line]))} T*"
        for line in japanese
    ]
    shows += [f"/F 12 Tf ({line}) Tj T*" for line in english]
    return pdf((420, 300), f"BT 20 TL 20 270 Td {' '.join(shows)} ET", fonts=font)


def test_text_in_a_font_that_nobody_has_names_the_package(tmp_path):
    japanese = page_text("ja")
    files = [
        unembedded_pdf(japanese),
        unembedded_pdf(japanese, singly=True),
        unembedded_pdf(["印"], page_text("en")),
    ]
    for number, data in enumerate(files):
        (tmp_path / f"{number}.pdf").write_bytes(data)
    assert [page.label for page in docsort.classify(tmp_path)] == ["japanese", "japanese", "european"]
    *refused, stamped = python(WITHOUT_SYSTEM_FONTS, tmp_path)
    assert ["Ryumin-Light" in reason and "fonts-noto-cjk" in reason for reason in refused] == [True, True]
    assert stamped == "european"
