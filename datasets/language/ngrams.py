"""Counts the n-gram tables, on words that are misread as the letter network misreads them."""

import unicodedata
from difflib import SequenceMatcher
from itertools import islice
from pathlib import Path

import numpy as np

from datasets.language.batches import batches
from datasets.language.corpus import VARIETIES, Variety, word_frequencies
from docsort.language import letters
from docsort.language.alphabet import ALPHABETS, SYMBOLS, spell
from docsort.language.catalogue import TOLD_BY_LETTERS
from docsort.language.ngrams import (
    ORDER,
    SEPARATOR,
    STEPS_A_NAT,
    SYMBOL_BITS,
    Keys,
    is_predicted,
    ngram_keys,
    numbered,
)
from docsort.types import Floats, Script

_ROWS = dict.fromkeys(TOLD_BY_LETTERS, 8_000) | {Script.LATIN: 40_000, Script.CYRILLIC: 14_000}
_CONFUSION_BATCHES = 150
_WORDS_DRAWN = 100_000
_FLATTENING = (
    0.85  # Words are drawn by frequency to this power: documents have more rare words than talk has.
)
_LETTERS_A_WORD = 25  # A corpus is taken to be this many letters long for each distinct word in it.
_SMOOTHING = 12  # Letters that each context is granted from the next shorter one (a Dirichlet prior).
_LOST_ACCENTS = 0.05  # Beyond the network's own errors: receipts and capitals often go without.
_UNNAMED_WEIGHT = 0.3  # In the choice of the n-grams that are listed.
_FIRST_LETTER = SYMBOLS.index("a")


def confusions(weights: Path) -> Floats:
    """The probability that each symbol is read as each other. To be read as the blank is to be skipped."""
    counts = 20 * np.eye(len(SYMBOLS))
    for batch in islice(batches(seed=1), _CONFUSION_BATCHES):
        strips = [strip for _, strip in batch.strips if strip.line.text]
        for strip, reading in zip(
            strips, letters.read([strip.pixels for strip in strips], weights), strict=True
        ):
            truth, said = strip.line.text, reading.text.strip()
            for kind, start, stop, said_start, said_stop in SequenceMatcher(None, truth, said).get_opcodes():
                if stop - start == said_stop - said_start:
                    np.add.at(counts, (numbered(truth[start:stop]), numbered(said[said_start:said_stop])), 1)
                elif kind == "delete" and start > 0 and stop < len(truth):
                    counts[numbered(truth[start:stop]), 0] += 1
    counts[:_FIRST_LETTER], counts[:, 1:_FIRST_LETTER] = 0, 0
    counts[range(_FIRST_LETTER), range(_FIRST_LETTER)] = 1
    shares = counts / counts.sum(axis=1, keepdims=True)
    for letter in ALPHABETS[Script.LATIN]:
        bare = unicodedata.normalize("NFD", letter.translate(str.maketrans("łđıø", "ldio")))[0]
        shares[SYMBOLS.index(letter), SYMBOLS.index(bare)] += _LOST_ACCENTS
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))


def misread(symbols: Keys, confusion: Floats, rng: np.random.Generator) -> Keys:
    ladder = (confusion.cumsum(axis=1) + np.arange(len(SYMBOLS))[:, None]).ravel()
    said = np.searchsorted(ladder, symbols + rng.uniform(1e-6, 1 - 1e-6, len(symbols))) % len(SYMBOLS)
    return np.asarray(said[(said > 0) | (symbols == 0)])


def _count(variety: Variety, confusion: Floats) -> tuple[Keys, Floats, float]:
    """The n-grams of every order, sorted, their counts, and the number of letters that they come from."""
    rng, words = np.random.default_rng(0), word_frequencies(variety)
    spelt = [f"{SEPARATOR} {spell(word)} " for word in words]
    weights = np.array(list(words.values())) ** _FLATTENING
    drawn = rng.choice(len(spelt), min(_WORDS_DRAWN, 20 * len(spelt)), p=weights / weights.sum())
    symbols = misread(numbered("".join(spelt[at] for at in drawn.tolist())), confusion, rng)
    predicted = is_predicted(symbols)
    found = np.concatenate([keys[predicted] for keys in ngram_keys(symbols)])
    keys, counts = np.unique(found[found > 0], return_counts=True)
    size = min(_LETTERS_A_WORD * len(words), int(predicted.sum()))
    return keys, counts * size / predicted.sum(), size


def _look_up(keys: Keys, values: Floats, wanted: Keys) -> Floats:
    found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[found] == wanted, values[found], 0)


def _probabilities(listed: Keys, keys: Keys, counts: Floats, letters: int) -> Floats:
    """Of the last symbol of each listed n-gram after the others, interpolated from the shorter contexts up."""
    contexts, owners = np.unique(keys >> SYMBOL_BITS, return_inverse=True)
    totals = np.bincount(owners, counts).astype(np.float64)
    probabilities = np.full(len(listed), 1 / letters)
    for order in range(1, ORDER + 1):
        suffixes = listed & ((1 << order * SYMBOL_BITS) - 1)
        seen, total = _look_up(keys, counts, suffixes), _look_up(contexts, totals, suffixes >> SYMBOL_BITS)
        long_enough = listed >> (order - 1) * SYMBOL_BITS > 0
        smoothed = (seen + _SMOOTHING * probabilities) / (total + _SMOOTHING)
        probabilities = np.where(long_enough, smoothed, probabilities)
    return probabilities


def write(folder: Path, confusion: Floats) -> None:
    for script in TOLD_BY_LETTERS:
        varieties = [variety for variety in VARIETIES if variety.script == script]
        counted = [_count(variety, confusion) for variety in varieties]
        keys, owners = np.unique(np.concatenate([keys for keys, _, _ in counted]), return_inverse=True)
        rates = [
            counts / size * (1 if variety.tag else _UNNAMED_WEIGHT)
            for variety, (_, counts, size) in zip(varieties, counted, strict=True)
        ]
        worth = np.zeros(len(keys))
        np.maximum.at(worth, owners, np.concatenate(rates))
        listed = np.union1d(keys[np.argsort(-worth)[: _ROWS[script]]], numbered(ALPHABETS[script]))
        columns = [
            _probabilities(listed, keys, counts, len(ALPHABETS[script])) for keys, counts, _ in counted
        ]
        costs = np.rint(-STEPS_A_NAT * np.log(np.column_stack(columns))).clip(0, 255).astype(np.uint8)
        tags = np.array([variety.tag or "" for variety in varieties])
        for part, array in {"tags": tags, "keys": listed, "costs": costs}.items():
            np.save(folder / f"{script}.{part}.npy", array)
