"""The labels and languages that the user allows, with `--among` and `--languages`."""

from collections.abc import Iterable

from docsort.language.catalogue import LANGUAGES, find_language
from docsort.types import DocsortError, Label, Options


def parse_languages(codes: str | Iterable[str]) -> frozenset[str]:
    """The tags of a list such as `de,fr,en`. Tesseract's names, as in `deu+fra`, will do too."""
    tags: set[str] = set()
    for word in _words(codes):
        if not (found := _tags(word)):
            raise DocsortError(f"{word!r} is not a language that docsort names. Choose from {_known()}.")
        tags.update(found)
    return frozenset(tags)


def parse_among(names: str | Iterable[str]) -> frozenset[Label | str]:
    """The labels and language tags of a list such as `korean,european` or `ko,en`."""
    chosen: set[Label | str] = set()
    for word in _words(names):
        if not (found := [label for label in Label if label == word.lower()] or _tags(word)):
            raise DocsortError(
                f"{word!r} is neither a label nor a language. Choose from {', '.join(Label)}, or {_known()}."
            )
        chosen.update(found)
    return frozenset(chosen)


def allowed_labels(options: Options) -> frozenset[Label]:
    labels = (LANGUAGES[name].script.label if name in LANGUAGES else Label(name) for name in options.among)
    return frozenset(labels) or frozenset(Label)


def allowed_languages(options: Options) -> frozenset[str]:
    """A label in `--among` allows all of its languages."""
    return frozenset(
        tag
        for tag in options.languages or LANGUAGES
        if tag in LANGUAGES
        and (not options.among or tag in options.among or LANGUAGES[tag].script.label in options.among)
    )


def _words(given: str | Iterable[str]) -> list[str]:
    words = given.replace("+", ",").split(",") if isinstance(given, str) else map(str, given)
    return [word.strip() for word in words if word.strip()]


def _tags(word: str) -> tuple[str, ...]:
    """A language without a script, such as `zh` or `sr`, stands for it in each of its scripts."""
    if spellings := tuple(tag for tag in LANGUAGES if tag.partition("-")[0] == word.lower()):
        return spellings
    language = find_language(word)
    return (language.tag,) if language else ()


def _known() -> str:
    return ", ".join(sorted(LANGUAGES))
