"""The default method's evidence for one page, laid out for `docsort explain`."""

from dataclasses import dataclass
from itertools import chain, islice, repeat

from docsort.auto import network, verdict
from docsort.auto.evidence import weigh
from docsort.auto.glyphs import Glyph
from docsort.auto.method import Decision
from docsort.language.alphabet import as_written
from docsort.language.catalogue import LANGUAGES
from docsort.reporting.html import data_uri
from docsort.types import Line, Script

SHOWN_PIECES = 60
SHOWN_LANGUAGES = 5
_MIN_LETTERS = 1.5  # Frames.


@dataclass(frozen=True)
class ShownPiece:
    """`line` is in the pixels of the page as loaded. `script` is None for figures and for what is not text."""

    line: Line
    picture: str
    script: Script | None
    letters: str


def shown_pieces(decision: Decision, page_width: int) -> list[ShownPiece]:
    if (sample := decision.sample) is None:
        return []
    readings = decision.findings.readings if decision.findings else ()
    count = min(max(len(sample.pieces), len(readings)), SHOWN_PIECES)
    pieces = list(islice(sample.all_pieces(), count))
    step = -1 if sample.flipped else 1
    strips = [network.strip_of(sample.gray, piece)[::step, ::step] for piece in pieces]
    scripts = [_script(frames) for frames in network.run(strips)]
    letters = chain((as_written(one.text, one.script) if one.script else "" for one in readings), repeat(""))
    lines = (piece.scaled(page_width / sample.gray.shape[1]) for piece in pieces)
    return list(map(ShownPiece, lines, map(data_uri, strips), scripts, letters))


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


def _script(frames: network.Frames) -> Script | None:
    evidence, settings = weigh([frames]), verdict.calibration()
    if evidence.letters <= max(_MIN_LETTERS, evidence.seen[Glyph.CLUTTER]):
        return None
    odds = verdict.label_odds(evidence, settings)
    return verdict.script_of(evidence, max(odds, key=odds.__getitem__), settings)[0]
