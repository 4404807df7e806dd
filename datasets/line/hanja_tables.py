"""Writes what the reader knows about Hanja: which ones go together, and how they are read in Korean."""

from collections import Counter, defaultdict

import numpy as np

from datasets.line import corpus, prior
from datasets.line.alphabet import KANA, glyph_classes, standard_hanja
from recognizer.line import bigrams, hanja
from recognizer.line.networks import MODEL, UNKNOWN_CLASS, WORD_END_CLASS

_JAPANESE_WORDS = 60_000  # How much text the Japanese frequency list counts as.
_JAPANESE_SHARE = 0.03  # Small, so that a lone 口 or 力 is not taken for the kana that looks like it.
_STANDARD_COUNT = 30  # Added for a Hanja of KS X 1001, so that it is preferred to its foreign variants.
_LONGEST_WORD = 6


def write() -> None:
    _write_pairs()
    characters = _character_readings()
    entries = {"characters": characters, "words": _word_readings(characters)}
    packed = {
        name: " ".join(map(":".join, sorted(table.items()))).encode() for name, table in entries.items()
    }
    np.savez_compressed(
        MODEL / hanja.READINGS,
        version=bigrams.VERSION,
        characters=np.frombuffer(packed["characters"], np.uint8),
        words=np.frombuffer(packed["words"], np.uint8),
    )


def _write_pairs() -> None:
    counts: dict[str, float] = {word: 1 for _, word in corpus.hanja_table() if len(word) > 1}
    counts |= dict.fromkeys(standard_hanja(), _STANDARD_COUNT)
    for word, share in corpus.frequencies("ja").items():
        if any(character in KANA for character in word):
            counts[word] = _JAPANESE_SHARE * (1 + (share * _JAPANESE_WORDS) ** 0.5)
    places = {character: place for place, character in enumerate(glyph_classes())}
    # A word's end is counted, so that its last character is too.
    words = (
        ([*(places.get(c, UNKNOWN_CLASS) for c in word), WORD_END_CLASS], n) for word, n in counts.items()
    )
    prior.write_pairs(bigrams.HANJA, words, len(places))


def _character_readings() -> dict[str, str]:
    """Each Hanja's syllables, led by the one that it most often has inside a word."""
    votes: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for reading, word in corpus.hanja_table():
        for place, (syllable, character) in enumerate(zip(reading, word, strict=True)):
            votes[character][syllable] += 5 if place else 1
    readings = {}
    for character, counts in votes.items():
        ranked = [syllable for syllable, _ in counts.most_common()]
        # 率 is 율 in most words, but only because the rules soften its 률.
        hard = [
            s for s in ranked[1:] if hanja.at_word_start(s) == ranked[0] and 5 * counts[s] > counts[ranked[0]]
        ]
        readings[character] = "".join(dict.fromkeys([*hard[:1], *ranked, *map(hanja.at_word_start, ranked)]))
    return readings


def _word_readings(characters: dict[str, str]) -> dict[str, str]:
    """The words that are not read as their characters are, and those that keep such words from a false start."""
    listed: defaultdict[str, list[str]] = defaultdict(list)
    for reading, word in corpus.hanja_table():
        if 1 < len(word) <= _LONGEST_WORD:
            listed[word].append(reading)

    def plain(word: str) -> str:
        said = characters[word[0]][0]
        for character in word[1:]:
            said += hanja.inside_word(characters[character][0], said[-1])
        return said

    def oddness(reading: str, word: str) -> tuple[bool, float, int]:
        """The table also lists North Korean spellings, which have no initial-sound rule, and rare readings."""
        changes = sum(a != b for a, b in zip(reading, plain(word), strict=True))
        return (
            hanja.at_word_start(reading[0]) != reading[0],
            -corpus.frequencies("ko").get(reading, 0),
            changes,
        )

    best = {word: min((oddness(r, word), r) for r in readings)[1] for word, readings in listed.items()}
    best = {word: hanja.at_word_start(reading[0]) + reading[1:] for word, reading in best.items()}
    irregular = {word for word, reading in best.items() if reading != plain(word) or word[0] == "金"}
    starts = {word[0] for word in irregular if best[word][0] != plain(word)[0]}
    return {word: best[word] for word in best if word in irregular or (len(word) <= 3 and word[-1] in starts)}
