import os
import unicodedata
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from docsort.labels import labelled_pages
from docsort.labels.names import parse_truth
from docsort.types import DocsortError

FILES = "a.png", "sub/b, c.pdf", "sub/한글.tif", "one/twin.png", "two/twin.png", "café.png", "請求書.png"
PLAIN = 'file,label\na.png,european\n"sub/b, c.pdf",Jpan\nsub/한글.tif,ko\n'
EXPECTED = [
    ("a.png", 1, "european", None),
    ("sub/b, c.pdf", 1, "japanese", "Jpan"),
    ("sub/한글.tif", 1, "korean", "Kore"),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    root = tmp_path_factory.mktemp("labels") / "scans"
    for name in FILES:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).touch()
    return root


def read(folder, content):
    path = folder.parent / "labels.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    pages = labelled_pages(folder, path)
    return [(page.path.relative_to(folder).as_posix(), page.page, page.label, page.script) for page in pages]


SAVED_FORMS = {
    **{name: PLAIN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp949")},
    "semicolons": "sep=;\r\nfile;label\r\na.png;european\r\nsub/b, c.pdf;Jpan\r\nsub/한글.tif;ko\r\n",
    "tabs, stray quote": 'file\tlabel\tnote\na.png\teuropean\t"x\nsub/b, c.pdf\tJpan\nsub/한글.tif\tko',
    "old Mac": PLAIN.replace("\n", "\r"),
    "capitals": PLAIN.upper(),
    "decomposed": unicodedata.normalize("NFD", PLAIN),
    "backslashes": PLAIN.replace("sub/", ".\\sub\\"),
    "absolute": PLAIN.replace("sub/", "C:\\Users\\me\\scans\\sub\\"),
    "from above": PLAIN.replace("sub/", "scans/sub/"),
    "bare names": PLAIN.replace("sub/", "").replace(".png", ""),
    "title and gaps": "Scans, by language\n\n" + PLAIN.replace("\n", "\n,\n\n"),
    "padded": PLAIN.replace(",e", " , e").replace('",', '" , '),
    "no header": PLAIN.partition("\n")[2],
    "foreign header": PLAIN.replace("file,label", "Datei,Sprache"),
    "joined": PLAIN + "\ufeff" + PLAIN,
    "more columns": "label,path,File Name,language\ninvoice,x/y,a.png,european\n"
    'letter,x/z,"sub/b, c.pdf",ja\nletter,x/w,sub/한글.tif,Korean\n',
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_every_way_of_saving_gives_the_same_labels(folder, form):
    assert read(folder, SAVED_FORMS[form]) == EXPECTED


@pytest.mark.parametrize(("name", "encoding"), [("café.png", "cp1252"), ("請求書.png", "cp932")])
def test_the_files_on_disk_settle_the_code_page(folder, name, encoding):
    assert read(folder, f"file,label\n{name},fr".encode(encoding)) == [(name, 1, "european", "Latn")]


def test_one_korean_name_among_many_plain_ones(folder):
    content = "file,label\r\n" + "a.png,en\r\n" * 2000 + "sub/한글.tif,ko\r\n"
    assert read(folder, content.encode("cp949"))[-1] == EXPECTED[-1]


@pytest.mark.parametrize(
    ("names", "truth"),
    [
        ("ko kor Kore KOREAN ko-KR ko_KR kor_vert 한국어", ("korean", "Kore")),
        ("zh-Hant zh_TW chi_tra zh-Hant-HK Hant", ("chinese", "Hant")),
        ("zh Chinese Hani", ("chinese", None)),
        ("ru Cyrl sr-Cyrl uzb_cyrl", ("european", "Cyrl")),
        ("Beng bn Bengali ben", ("other", "Beng")),
        ("Syrc Copt Zzzz", ("other", "Zzzz")),
        ("Zxxx no_text blank", (None, None)),
        ("Koran xx 7", None),
    ],
)
def test_names(names, truth):
    assert {(found := parse_truth(name)) and found[:2] for name in names.split()} == {truth}


def test_page_column(folder):
    pages = read(folder, "file,page,label\na.png,2-3,ko\na.png,５.0,ja\na.png,all,en\n")
    assert [page[1:3] for page in pages] == [
        (2, "korean"),
        (3, "korean"),
        (5, "japanese"),
        (None, "european"),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("file,label\n\na.png,Koran", "line 3: 'Koran' is not a label"),
        ("a.png,Koran\ncafé.png,fr", "line 1: 'Koran' is not a label"),
        ("file,label\ntwin.png,ko", "line 2: 'twin.png' could be any of"),
        ("file,label\na.png,ko\nA.PNG,ja", "line 3: 'a.png' has another label in line 2"),
        ("file,script,language\na.png,Kore,ja", "'Kore' and 'ja' disagree"),
        ("file,page,label\na.png,0,ko", "'0' is not a page"),
        ("file,label\nelsewhere/a.png,ko", "none of its files is in"),
        ("file,label\n", "no row has both"),
        ("", "found no column"),
        (b"PK\x03\x04rest", "Save it as CSV"),
    ],
)
def test_a_doubtful_file_is_refused_with_the_cause(folder, content, message):
    with pytest.raises(DocsortError, match=message):
        read(folder, content)


def test_missing_files_and_empty_labels_are_named(folder, caplog):
    pages = read(folder, "file,label\na.png,ko\ngone.png,ko\ncafé.png,\n")
    assert [page[0] for page in pages] == ["a.png", "gone.png"]
    assert "'gone.png' (line 3)" in caplog.text
    assert "without a file or a label: 4" in caplog.text


def test_a_name_that_is_not_utf8_is_found_as_docsort_writes_it(tmp_path):
    (tmp_path / "scans").mkdir()
    (tmp_path / "scans" / os.fsdecode(b"\xe9.png")).touch()
    assert read(tmp_path / "scans", "file,label\n\\udce9.png,ko")[0][0] == os.fsdecode(b"\xe9.png")


def test_subfolders(tmp_path, caplog):
    for name in ("Korean/x/a.png", "Korean/Thumbs.db", "no_text/b.png", "unsure/c.png"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    pages = [(page.path.name, page.page, page.label) for page in labelled_pages(tmp_path)]
    assert pages == [("a.png", None, "korean"), ("b.png", None, None)]
    assert "'unsure'" in caplog.text
    with pytest.raises(DocsortError, match="--labels"):
        labelled_pages(tmp_path / "unsure")


PIECES = ["file", "label", "page", "ko", "ja", "a.png", "twin", "1-2", "x" * 300, *',;\t\n\r"\0/\\. ']
TEXTS = st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=20).map("".join)
HEADERS = st.sampled_from(["", "file,label\n", "file,label\na.png,ko\n", "label;page;file\nko;1;"])
ENCODED = st.builds(
    lambda header, text, name, tail: (header + text).encode(name, "replace") + tail,
    HEADERS,
    TEXTS,
    st.sampled_from(["utf-8", "utf-16", "cp949"]),
    st.binary(max_size=3),
)


@settings(max_examples=300)
@given(ENCODED | st.binary())
def test_any_bytes_give_labels_or_a_message(folder, content):
    path = folder.parent / "labels.csv"
    path.write_bytes(content)
    with suppress(DocsortError):
        assert any(os.path.isfile(page.path) for page in labelled_pages(folder, path))  # noqa: PTH113


@pytest.mark.parametrize(
    ("cells", "script", "language"),
    [
        (",Deutsch", "Latn", "de"),
        ("Latn,pt-BR", "Latn", "pt"),
        ("european,nob", "Latn", "no"),
        ("Latn,", "Latn", None),
        (",sr", None, "sr"),
        (",sr-Latn", "Latn", "sr-Latn"),
        ("Latn,sr", "Latn", "sr-Latn"),
        ("Latn,Maltese", "Latn", "other"),
        ("Cyrl,mn", "Cyrl", "mn"),
        ("Mong,mn", "Zzzz", "other"),
    ],
)
def test_a_language_column_gives_the_language(folder, cells, script, language):
    path = folder.parent / "languages.csv"
    path.write_text(f"file,script,language\na.png,{cells}\n")
    [page] = labelled_pages(folder, path)
    assert (page.script, page.language) == (script, language)


def test_an_unknown_language_beside_a_script_is_passed_over_with_a_warning(folder, caplog):
    assert read(folder, "file,script,language\na.png,Latn,Germn\ncafé.png,Latn,fr")[0][3] == "Latn"
    assert "'Germn' (line 2)" in caplog.text
