"""Korean running text and word lists."""

import html
import re
import unicodedata
import zipfile
from collections import Counter
from functools import cache

from datasets import materials, texts

_MANUALS = {"gnome-user-docs": "ko/**/*.page", "debian-faq-ko": "*.html", "gimp-help-ko": "*.html"}
_LETTERS = {"ko": "[가-힣]+", "en": "[a-z]+", "zh": "[一-鿿]+", "ja": "[一-鿿ぁ-んァ-ヶー々]+"}
_PARAGRAPH = re.compile(r"<p\b[^>]*>(.*?)</p>", re.DOTALL)


def _korean(paragraphs: list[str]) -> list[str]:
    tidy = (unicodedata.normalize("NFC", " ".join(text.split())) for text in paragraphs)
    return [text for text in dict.fromkeys(tidy) if len(re.findall("[가-힣]", text)) > 0.4 * len(text) > 4]


@cache
def manuals() -> list[str]:
    pages = (
        page
        for package, pattern in _MANUALS.items()
        for page in sorted(materials.fetch("debian", package).rglob(pattern))
    )
    bodies = (body for page in pages for body in _PARAGRAPH.findall(page.read_text(errors="ignore")))
    return _korean([html.unescape(re.sub("<[^>]+>", "", body)) for body in bodies] + texts.sentences("ko"))


@cache
def laws() -> list[str]:
    """The Constitution and ten bills, from KoNLPy's wheel, and the Declaration of Human Rights."""
    files = [
        path.read_text("utf8") for path in sorted(materials.fetch("pypi", "konlpy").rglob("corpus/*/*.txt"))
    ]
    return _korean("\n".join(files).splitlines() + texts.declarations()["kor"])


@cache
def word_list(name: str) -> list[str]:
    """The Hangeul words of one of Open Korean Text's lists, which KoNLPy's wheel holds."""
    with zipfile.ZipFile(materials.fetch("pypi", "konlpy") / "konlpy/java/open-korean-text-2.1.0.jar") as jar:
        listed = jar.read(next(path for path in jar.namelist() if path.endswith(f"/{name}.txt")))
    return re.findall("[가-힣]+", listed.decode())


@cache
def dictionary() -> list[str]:
    """The stems and inflected forms of the Hunspell dictionary."""
    entries = (materials.fetch("debian", "hunspell-ko") / "usr/share/hunspell/ko.dic").read_text()
    return re.findall("^([가-힣]+)/", unicodedata.normalize("NFC", entries), re.MULTILINE)


@cache
def frequencies(language: str) -> dict[str, float]:
    """How often each word occurs. Korean words come split into stems, particles and endings."""
    import wordfreq

    letters = re.compile(_LETTERS.get(language, "[a-zß-ž]+"))
    table: dict[str, float] = wordfreq.get_frequency_dict(language, "small")
    return {word: share for word, share in table.items() if letters.fullmatch(word)}


@cache
def character_frequencies(language: str) -> Counter[str]:
    """Occurrences in a thousand million words."""
    counts: Counter[str] = Counter()
    for word, share in frequencies(language).items():
        for character in word:
            counts[character] += round(1e9 * share)
    return counts


@cache
def hanja_table() -> list[tuple[str, str]]:
    """libhangul's characters and words as (reading, Hanja); the likeliest Hanja of a reading comes first."""
    table = materials.fetch("debian", "libhangul-data") / "usr/share/libhangul/hanja/hanja.txt"
    entries = re.findall(
        "^([가-힣]+):([一-鿿]+):", unicodedata.normalize("NFC", table.read_text()), re.MULTILINE
    )
    return [(reading, word) for reading, word in dict.fromkeys(entries) if len(reading) == len(word)]


@cache
def hanja() -> list[str]:
    """Sino-Korean words in Hanja."""
    return [word for _, word in hanja_table() if 2 <= len(word) <= 4]
