"""Writes the European reader's filter of words, and the letters of each language."""

import json
from collections import Counter

import numpy as np
import wordfreq

from datasets.language.corpus import VARIETIES, Variety, word_frequencies
from datasets.line.european.alphabet import LETTERS
from recognizer.line.european import lexicon

_BITS = 8 * 2_150_000
_LONG_LISTS = {"en": 90_000, "de": 130_000, "fr": 90_000, "es": 80_000, "ru": 120_000}
_LONG_LISTS |= dict.fromkeys(["it", "pt", "nl", "pl", "cs", "uk"], 50_000)
_MIN_LETTER_SHARE = 1e-4


def _words(variety: Variety) -> dict[str, float]:
    """The most printed languages get the rarer words too."""
    words = word_frequencies(variety)
    if variety.name in _LONG_LISTS:
        words = (
            dict.fromkeys(wordfreq.top_n_list(variety.name, _LONG_LISTS[variety.name], "large"), 1e-9) | words
        )
    known = set(LETTERS[variety.script])
    return {word: share for word, share in words.items() if known.issuperset(word)}


def write() -> None:
    bits, letters = np.zeros(_BITS, np.bool_), {}
    for variety in VARIETIES:
        if variety.tag != variety.name or variety.script not in LETTERS:
            continue
        words = _words(variety)
        hashed, shares = lexicon.hashes(list(map(lexicon.folded, words))), np.array(list(words.values()))
        for tier, least in enumerate(lexicon.TIERS):
            bits[lexicon.bit_numbers(hashed[shares >= least], lexicon.salts([variety.name], tier), _BITS)] = (
                True
            )
        counts = Counter("".join(word * round(1e5 * share) for word, share in words.items()))
        common = (letter for letter, count in counts.items() if count > _MIN_LETTER_SHARE * counts.total())
        letters[variety.name] = "".join(sorted(common))
    print(f"{bits.mean():.0%} of the filter's bits are set; about half is best.")
    np.save(lexicon.FILTER, np.packbits(bits, bitorder="little"))
    lexicon.LETTERS.write_text(json.dumps(letters, ensure_ascii=False, indent=0) + "\n", encoding="utf8")
