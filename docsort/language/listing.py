"""A page's list of languages, from the shares of its scripts and what was found in each."""

from collections.abc import Mapping
from dataclasses import replace

from docsort.language.candidates import allowed_languages
from docsort.language.catalogue import REAL_SHARE, USUAL_LANGUAGE
from docsort.language.identification import Identification, Part
from docsort.types import Options, PageResult, Script

# Tibetan letters are not read, and about one page in ten in them is Dzongkha or another neighbour.
_UNREAD = {Script.TIBETAN: 0.9}
# A lesser language's share comes out low, since its short words are put down to the main one.
_LEAST_PART = REAL_SHARE / 2


def real_scripts(result: PageResult) -> dict[Script, float]:
    """The page's own script, and then each other with a real share."""
    guests = {script: share for script, share in result.scripts.items() if share >= REAL_SHARE}
    return {result.script: 1 - sum(guests.values())} | guests if result.script else {}


def with_languages(
    result: PageResult, found: Mapping[Script, Identification], options: Options
) -> PageResult:
    """The main language is the largest in the page's own script. The others follow it, by their shares."""
    parts = [
        (share * part.share, part)
        for script, share in real_scripts(result).items()
        for part in (found[script].parts if script in found else [_by_script(script, options)])
    ]
    if not parts:
        return result
    (_, main), *others = parts
    others.sort(key=lambda pair: -pair[0])
    confidence = main.confidence * (result.confidence or 0)
    # Where the script settles the language, the label's threshold has said all.
    is_named = main.language and (result.script not in found or confidence >= (options.min_confidence or 0))
    tags = [
        main.language if is_named else None,
        *(part.language for share, part in others if share >= _LEAST_PART),
    ]
    return replace(
        result,
        languages=tuple(dict.fromkeys(filter(None, tags))),
        language_confidence=confidence if is_named else None,
    )


def _by_script(script: Script, options: Options) -> Part:
    if script in _UNREAD and (tag := USUAL_LANGUAGE[script].tag) in allowed_languages(options):
        return Part({tag: _UNREAD[script]}, 1)
    return Part({script.language or "": 1}, 1)
