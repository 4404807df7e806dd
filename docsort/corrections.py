"""The one step that overrules the models: what the user says of a page holds."""

from dataclasses import replace

from docsort.types import Options, PageResult, Script, Status


def corrected(result: PageResult, options: Options) -> PageResult:
    if not (options.corrections and result.page and (given := options.corrections(result.path, result.page))):
        return result
    if given.no_text:
        blank = PageResult(result.path, result.page, Status.NO_TEXT, size=result.size, dpi=result.dpi)
        return replace(blank, reason="it is labelled as having no text", corrected=True)
    result = replace(result, corrected=True, rotate=result.rotate if given.rotate is None else given.rotate)
    if not (label := given.label):
        return result
    script = given.script or (result.script if result.label is label else Script.usual(label))
    if script and script is not result.script:
        result = replace(result, scripts={script: 1.0}, languages=(), language_confidence=None, fraktur=False)
    if given.language and given.language != result.language:
        # The language that docsort took for the main one was a mistake, and the others may be right.
        languages = (
            () if given.language == "und" else tuple(dict.fromkeys([given.language, *result.languages[1:]]))
        )
        result = replace(result, languages=languages, language_confidence=None)
    return replace(
        result,
        status=Status.OK,
        label=label,
        script=script,
        confidence=1.0,
        probabilities={label: 1.0},
        rotate=result.rotate or 0,
        reason=None,
        language_confidence=1.0 if given.language and result.languages else result.language_confidence,
    )
