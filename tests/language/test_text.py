from hypothesis import given
from hypothesis import strategies as st

from docsort.language.catalogue import LANGUAGES
from docsort.language.ngrams import letters_of
from docsort.language.text import name_languages
from docsort.types import Box, Options, PageResult, Script, Status, TextLine

GERMAN = [
    "Der Brief kam am frühen Morgen im Büro an,",
    "und die Sekretärin legte ihn in den Schrank.",
    "Wir bitten Sie, die Unterlagen vor dem Ende des Monats zu schicken.",
]
FRENCH = [
    "Nous vous prions d’envoyer les documents avant la fin du mois,",
    "car nous ne pourrons plus les accepter.",
]


def named(texts, script="Latn", shares=None, told=(), **options):
    """A text is in the page's script, unless it is a pair of a script and a text."""
    pairs = [text if isinstance(text, tuple) else (script, text) for text in texts]
    lines = tuple(TextLine(Box(0, 0, 9, 9), Script(code), text, 0.99) for code, text in pairs)
    scripts = {Script(code): share for code, share in (shares or {script: 1}).items()}
    host = Script(script)
    page = PageResult(
        "a.png", 1, Status.OK, host.label, host, 1.0, scripts=scripts, lines=lines, languages=told
    )
    result = name_languages(page, Options(**options))
    return result.languages, [line.language for line in result.lines]


def test_each_line_gets_its_language_and_the_page_both():
    assert named([*GERMAN, *FRENCH]) == (("de", "fr"), ["de", "de", "de", "fr", "fr"])


def test_a_short_line_leans_on_the_page_and_a_number_has_no_language():
    assert named(["Information", *GERMAN, "12.03.2024"]) == (("de",), ["de"] * 4 + [None])
    assert named(["Information", *FRENCH]) == (("fr",), ["fr"] * 3)


def test_a_language_that_is_not_allowed_is_not_named():
    assert named([*GERMAN, *FRENCH], languages=frozenset({"fr"})) == (("fr",), [None, None, None, "fr", "fr"])


def test_english_and_hanja_on_a_korean_page():
    texts = ["편지가 아침에 도착했다", ("Hani", "大韓民國"), ("Latn", "Annual report"), ("Kore", None)]
    assert named(texts, "Kore", {"Kore": 0.7, "Latn": 0.3}) == (("ko", "en"), ["ko", "ko", "en", None])


def test_an_unread_page_keeps_its_languages():
    assert named([None], "Cyrl", told=("uk",)) == (("uk",), [None])


@given(st.lists(st.text(), max_size=4), st.sampled_from(Script))
def test_any_text_gets_known_tags(texts, script):
    page, lines = named(texts, script)
    assert {*page, *lines} <= {*LANGUAGES, None}


def test_the_letters_of_a_language():
    assert set("äöüß") <= set(letters_of("de"))
    assert "ệ" in set(letters_of("vi")) - set(letters_of("de"))
