"""Languages from text that has been read."""

from dataclasses import replace

from docsort.language.alphabet import spell
from docsort.language.candidates import allowed_languages
from docsort.language.catalogue import LANGUAGES, TOLD_BY_LETTERS
from docsort.language.identification import Word, identify, words_in
from docsort.language.listing import real_scripts, with_languages
from docsort.types import Label, Options, PageResult, Script, TextLine


def name_languages(result: PageResult, options: Options) -> PageResult:
    """Gives each line its language, and the page those of its text.

    A line without text, or without letters, has none. While a script of the page is unread, the page keeps the
    languages that were told from its pixels.
    """
    lines, allowed = result.lines or (), allowed_languages(options)
    languages = {}
    scripts = [script for script in real_scripts(result) if script in TOLD_BY_LETTERS]
    found = {}
    for script in {*scripts, *(line.script for line in lines if line.script in TOLD_BY_LETTERS)}:
        # A line of another script may hold words of this one too, such as English terms in Korean.
        pieces = [_words(line, script) for line in lines]
        found[script] = identify(pieces, script, allowed, guest=script is not result.script)
        for at, line in enumerate(lines):
            if line.script is script:
                languages[at] = found[script].by_piece[at]
    if all(found[script].letters for script in scripts):
        result = with_languages(result, found, options)
    named = (
        replace(line, language=languages[at] if at in languages else _by_script(line, result))
        for at, line in enumerate(lines)
    )
    return replace(result, lines=result.lines and tuple(named))


def _words(line: TextLine, script: Script) -> list[Word]:
    text = f" {spell(line.text or '')} "
    return words_in(script, text, [1 if line.confidence is None else line.confidence] * len(text))


def _by_script(line: TextLine, page: PageResult) -> str | None:
    """Han characters alone, as in a name or a heading, are in the language of a page that uses them."""
    if line.script is None or not any(map(str.isalpha, line.text or "")):
        return None
    if line.script is Script.HAN and page.label in (Label.CHINESE, Label.JAPANESE, Label.KOREAN):
        return page.language
    own = (tag for tag in page.languages if LANGUAGES[tag].script is line.script)
    return line.script.language or next(own, None)
