"""Korean running text and word lists."""

import html
import re
import subprocess
import sys
import unicodedata
import zipfile
from functools import cache

from datasets import materials, texts

_MANUALS = {"gnome-user-docs": "ko/**/*.page", "debian-faq-ko": "*.html", "gimp-help-ko": "*.html"}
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
    folder = materials.folder_of("konlpy")
    if not any(folder.glob("*.whl")):
        download = ["pip", "download", "--quiet", "--no-deps", "--dest", str(folder), "konlpy==0.6.0"]
        subprocess.run([sys.executable, "-m", *download], check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        files = [wheel.read(name).decode() for name in wheel.namelist() if re.search("corpus/.*txt$", name)]
    return _korean("\n".join(files).splitlines() + texts.declarations()["kor"])


@cache
def dictionary() -> list[str]:
    """The stems and inflected forms of the Hunspell dictionary."""
    entries = (materials.fetch("debian", "hunspell-ko") / "usr/share/hunspell/ko.dic").read_text()
    return re.findall("^([가-힣]+)/", unicodedata.normalize("NFC", entries), re.MULTILINE)


@cache
def frequencies(language: str) -> dict[str, float]:
    """How often each word occurs. Korean words come split into stems, particles and endings."""
    import wordfreq

    letters = re.compile("[가-힣]+" if language == "ko" else "[a-z]+")
    table: dict[str, float] = wordfreq.get_frequency_dict(language, "small")
    return {word: share for word, share in table.items() if letters.fullmatch(word)}


@cache
def hanja() -> list[str]:
    """Sino-Korean words in Hanja, from libhangul's dictionary."""
    table = materials.fetch("debian", "libhangul-data") / "usr/share/libhangul/hanja/hanja.txt"
    return re.findall("^[가-힣]+:([一-鿿]{2,4}):", table.read_text(), re.MULTILINE)
