"""The default method's evidence for one page, laid out for `docsort explain`."""

from dataclasses import dataclass
from itertools import chain, islice, zip_longest

from docsort.auto import network, sampling, verdict
from docsort.auto.evidence import weigh
from docsort.auto.glyphs import Glyph
from docsort.auto.method import Decision
from docsort.language import alphabet
from docsort.language.catalogue import LANGUAGES
from docsort.language.network import Reading
from docsort.reporting.html import data_uri
from docsort.types import Label, Line, Script

SHOWN_PIECES = 60
SHOWN_LANGUAGES = 5
_MIN_LETTERS = 1.5  # Frames.
_SCRIPT_OF_STYLE = {alphabet.BLACKLETTER: Script.LATIN, alphabet.NASTALIQ: Script.ARABIC}


@dataclass(frozen=True)
class ShownPiece:
    """`line` is in the pixels of the page as loaded. `script` is None for figures and for what is not text."""

    line: Line
    picture: str
    script: Script | None
    letters: str


def shown_pieces(decision: Decision, page_width: int) -> list[ShownPiece]:
    if decision.review is None:
        return []
    sample = decision.review.sample
    readings = decision.findings.readings if decision.findings else decision.review.readings
    pieces = islice(
        chain(sample.pieces, islice(sampling.pieces(sample.layout), len(sample.pieces), None)),
        max(len(sample.pieces), len(readings)),
    )
    scale, shown = page_width / sample.gray.shape[1], []
    for piece, frames, reading in islice(zip_longest(pieces, sample.frames, readings), SHOWN_PIECES):
        strip = network.strip_of(sample.gray, piece)
        script = _script(frames, reading)
        letters = reading.text.strip() if reading and script in alphabet.ALPHABETS else ""
        shown.append(
            ShownPiece(
                piece.scaled(scale),
                data_uri(strip[::-1, ::-1] if sample.flipped else strip),
                script,
                letters[::-1] if script is Script.ARABIC else letters,
            )
        )
    return shown


def likeliest_languages(decision: Decision) -> dict[Script, dict[str, float]]:
    """For each script whose letters were read, the probabilities of its likeliest languages, by name."""
    identifications = decision.findings.identifications if decision.findings else {}
    return {
        script: {
            f"{LANGUAGES[tag].name} ({tag})" if tag else "another language": probability
            for tag, probability in islice(found.probabilities.items(), SHOWN_LANGUAGES)
        }
        for script, found in identifications.items()
        if found.letters
    }


def _script(frames: network.Frames | None, reading: Reading | None) -> Script | None:
    """Pieces that were cut only to tell the language have no `frames`."""
    if frames is not None:
        evidence, settings = weigh([frames]), verdict.calibration()
        if evidence.letters <= max(_MIN_LETTERS, evidence.seen[Glyph.CLUTTER]):
            return None
        odds = verdict.probabilities(evidence, settings)
        label = max(odds, key=odds.__getitem__)
        if label is not Label.OTHER or reading is None:
            return verdict.script_of(evidence, label, settings)
    if reading is None or reading.amounts[1:].max() < _MIN_LETTERS:
        return None
    writing = alphabet.WRITINGS[1 + int(reading.amounts[1:].argmax())]
    return _SCRIPT_OF_STYLE.get(writing) or Script(writing)
