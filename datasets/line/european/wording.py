"""Makes up the text of a European line: words by their frequency, among the signs and figures of documents."""
# ruff: noqa: SIM905

import string
import unicodedata
from collections import Counter
from functools import cache
from itertools import accumulate
from random import Random

from datasets.language.corpus import VARIETIES, Variety, word_frequencies
from datasets.line.canvas import LEADER, SMALL
from datasets.line.european.alphabet import BULLETS, KINDS, LETTERS, SIGNS

# Shares of the lines, against 1 for each other language that docsort names.
_SHARES = {"en": 9, "de": 4.5, "fr": 4, "es": 2.5, "vi": 5, "ru": 9, "uk": 3.5, "bg": 1.5, "el": 8}
_SHARES |= dict.fromkeys(["it", "pt", "pl", "cs", "hu", "tr", "ro"], 2) | {
    "ru-1917": 0.6,
    "no-nynorsk": 0.2,
}
_SHARES |= dict.fromkeys(["mt", "eo", "fo", "se", "gl", "ky"], 0.15) | dict.fromkeys(
    ["af", "cy", "eu", "ga", "sw"], 0.4
)
_ENDED_SHARE, _ENDINGS = 0.5, "........,,,,----:;?"
_VOCABULARY = 30_000
_KNOWN = frozenset(KINDS)
_PAIRS = ["()"] * 8 + ['""'] * 3 + ["«»"] * 3 + "“” “” „“ „” ‘’ '' [] [] ‚‘ »« ”” ‹› <> {} ¿? ¡!".split()
_NUMBERS = """# # # ## ## ## ### #### 19## 20## 20## 18## #,### ##,### #.### #,## ##,## #.## ##.## ###.## #.# #,#
    ##.##.20## ##/##/20## 20##-##-## ##:## #-# ##–## 19##–## #/# ##/20## (#) (##) [#] [##] #. ##. #.#. #.#.# ##%
    #,#% ##.#% $##.## $#,### €##,## ##€ £#.## -#.## +## #,###.## #.###,## ###-#### 0####### ##### 1# 10 100 1 11 0 0,0#
    0.0# #00 #,000 ##° ##°C #½ §# №## #º #ª #×# ±#.# <#.## m² m³ µm #a #b) #th 1st #e""".split()
_MARKERS = "#. #. ##. #) (#) a) b) c) (a) (i) (ii) i. I. II. III. IV. A. #.# #.#. - - – — * §".split()
_ROMAN = "I II III IV V VI VII VIII IX X XI XII XIV XVIII XIX XX".split()
_ADDRESSES = (
    "www.{}.com {}@{}.org https://{}.de/{} http://www.{}.eu {}_{} {}.{} {}({}) {}={} {}&{} #{} {}\\{}".split()
)
_ELISIONS = {"fr": "l d l d qu n s c j L", "it": "l dell all un d nell L", "ca": "l d s", "el": "απ σ γι κατ"}
_FOREIGN = "가한글서울대학中国日本語文字東京あのをカタ人大אבגדהשלוםابتعلمაბგდაևբգ"
_BREATHINGS, _ACCENTS = "\u0313\u0313\u0314", "\u0301\u0301\u0300\u0342"


@cache
def _vocabulary(variety: Variety) -> tuple[list[str], list[float]]:
    """Words and their cumulative weights, which are flattened and favour the language's rare letters."""
    known = ((w, share) for w, share in word_frequencies(variety).items() if _KNOWN.issuperset(w))
    words = dict(sorted(known, key=lambda entry: -entry[1])[:_VOCABULARY])
    letters = Counter("".join(words))
    rare = {letter for letter, count in letters.items() if len(words) / 2000 < count < len(words) / 40}
    weights = (share**0.75 * (1 if rare.isdisjoint(word) else 2.5) for word, share in words.items())
    return list(words), list(accumulate(weights))


class Wording:
    def __init__(self, random: Random) -> None:
        self.random = random
        self.varieties = [v for v in VARIETIES if v.script in LETTERS and (v.tag or v.name in _SHARES)]
        self.english = next(v for v in self.varieties if v.name == "en")

    def language(self, among: tuple[str, ...] = ()) -> Variety:
        varieties = [v for v in self.varieties if v.name in among] or self.varieties
        return self.random.choices(varieties, [_SHARES.get(v.name, 1) for v in varieties])[0]

    def line(self, language: Variety, length: int, *, figures: bool = False, old: bool = False) -> str:
        """About `length` characters; or fewer, with a mark such as a real line ends in."""
        random = self.random
        ornate = 0.6 if figures else random.choice([0.12, 0.2, 0.2, 0.45])
        capitals = random.choices([0.14, 0.4, 0.9], [7, 2, 1])[0]
        invented = random.choices([0.01, 0.7], [94, 6])[0]
        polytonic = language.script == "Grek" and random.random() < (0.7 if old else 0.1)
        shouted = random.random() < (0.4 if figures else 0.09)
        words = [self._marker()] if random.random() < 0.12 else []
        room = length
        while room > 0:
            word = self._invented(language) if random.random() < invented else self._word(language)
            if polytonic:
                word = self._polytonic(word)
            if shouted or random.random() < 0.02:
                word = _upper(word, language)
            elif random.random() < capitals or (words[-1][-1] in ".?!" if words else random.random() < 0.3):
                word = (word[0].upper() if language.script == "Grek" else _upper(word[0], language)) + word[
                    1:
                ]
            if random.random() < ornate:
                word = self._figure() if figures and random.random() < 0.6 else self._ornament(word, language)
            words.append(word)
            room -= len(word) + 1
        if random.random() < _ENDED_SHARE:
            del words[max(len(words) * 3 // 4, 1) :]
            words[-1] = words[-1].rstrip(".,:;") + random.choice(_ENDINGS)
        return " ".join(words)

    def entry(self, language: Variety) -> str:
        """What a table's cell or a page's foot may hold."""
        random = self.random
        sign = random.choice(random.choice(["-–—+*xX", BULLETS, SIGNS, string.ascii_uppercase]))
        word = self._word(language)
        forms = [
            self._figure(),
            self._fill("- # -"),
            sign,
            self._code(),
            word.capitalize(),
            _upper(word, language),
        ]
        return random.choices(forms, [10, 0.5, 2, 2, 4, 1.5])[0]

    def _word(self, language: Variety) -> str:
        words, weights = _vocabulary(language)
        return self.random.choices(words, cum_weights=weights)[0]

    def _invented(self, language: Variety) -> str:
        """Names follow no word list, and many letters are too rare to be learnt from one."""
        random, letters = self.random, LETTERS[language.script].replace("ѵ", "").replace("Ѵ", "")
        pool = letters[: random.choice([26, 32, len(letters)])]
        word = self._word(language) + self._word(language)[: random.randint(0, 3)]
        return "".join(random.choice(pool).lower()[0] if random.random() < 0.4 else c for c in word)

    def _polytonic(self, word: str) -> str:
        """The word with breathings and the older accents, wherever Unicode has such a letter."""
        letters = []
        for place, letter in enumerate(word):
            bare, *marks = list(unicodedata.normalize("NFD", letter))
            breathing = self.random.choice(_BREATHINGS) * (
                place == (word[:2] in ("ει", "αυ", "ου", "οι", "εί"))
            )
            accent = self.random.choice(_ACCENTS) * (marks == ["\u0301"])
            subscript = "\u0345" * (place == len(word) - 1 and self.random.random() < 0.1)
            marked = unicodedata.normalize("NFC", bare + breathing + accent + subscript)
            letters.append(marked if marked in _KNOWN else letter)
        return "".join(letters)

    def _fill(self, pattern: str) -> str:
        return "".join(self.random.choice(string.digits) if mark == "#" else mark for mark in pattern)

    def _figure(self) -> str:
        return self._fill(self.random.choice(_NUMBERS))

    def _code(self) -> str:
        pool = (
            string.ascii_uppercase
            + 3 * string.digits
            + self.random.choice(["", "--//.", string.ascii_lowercase])
        )
        return "".join(self.random.choices(pool, k=self.random.randint(2, 9)))

    def _marker(self) -> str:
        return self._fill(self.random.choice(self.random.choice([_MARKERS, _MARKERS, BULLETS, "•"])))

    def _ornament(self, word: str, language: Variety) -> str:
        """The word with punctuation, or something else that documents put among their words."""
        random = self.random
        kind = random.choices(list(_ORNAMENTS), cum_weights=_ORNAMENT_WEIGHTS)[0]
        opening, closing = list(random.choice(_PAIRS))
        other, apostrophe = self._word(language), random.choice("'’’")
        match kind:
            case "stop":
                return (
                    word + random.choices([",", ".", ":", ";", "?", "!", "...", " :", " ;", " ?"], _STOPS)[0]
                )
            case "quoted":
                stop = random.choice(["", "", ",", "."])
                inner = random.choice([word, f"{word} {other}"])
                return random.choice([opening + inner + closing + stop, opening + inner + stop + closing])
            case "joined":
                return (
                    word
                    + random.choice(["-", "-", "-", "- ", "/", " - ", " – ", " — ", "—", " / ", " & "])
                    + other
                )
            case "elided":
                if language.name in _ELISIONS:
                    return random.choice(_ELISIONS[language.name].split()) + apostrophe + word
                return (
                    word + apostrophe + random.choice(["s" if language.script == "Latn" else "", other[-3:]])
                )
            case "figure":
                return self._figure() + random.choice(["", "", "", "", ",", "."])
            case "initials":
                return random.choice(
                    [f"{word[0].upper()}. {other.capitalize()}", f"{word[:3]}.", f"{word[0]}.{other[0]}."]
                )
            case "code":
                return random.choice([self._code(), random.choice(_ROMAN)])
            case "english":
                english = self._word(self.english)
                address = random.choice(_ADDRESSES).format(english, self._word(self.english))
                return random.choice([address, english, english.capitalize(), english.upper()[:5]])
            case "footnote":
                return (
                    word
                    + random.choice(["", ".", ","])
                    + SMALL
                    + self._fill(random.choice(["#", "##", "#)"]))
                    + SMALL
                )
            case "blank":
                return f"{word}{random.choice(['', ':'])}{LEADER}{random.choice([other, self._fill('##')])}"
            case "foreign":
                return "".join(random.choices(_FOREIGN, k=random.randint(1, 4)))
        sign = random.choice(random.choice([SIGNS, string.punctuation, BULLETS + string.punctuation]))
        return random.choice([f"{sign} {word}", word + sign, sign + word, f"{sign} {self._figure()}"])


_ORNAMENTS = {
    "stop": 46, "quoted": 10, "joined": 8, "elided": 5, "figure": 14, "initials": 4, "code": 3, "english": 4,
    "footnote": 1, "blank": 0.8, "foreign": 0.7, "sign": 6,
}  # fmt: skip
_ORNAMENT_WEIGHTS = list(accumulate(_ORNAMENTS.values()))
_STOPS = (42, 32, 7, 6, 3, 3, 1.5, 1.5, 1, 1)


def _upper(word: str, language: Variety) -> str:
    if language.name in ("tr", "az"):
        return word.replace("i", "İ").upper()
    if language.script == "Grek":  # Greek in capitals has no accents.
        return "".join(c for c in unicodedata.normalize("NFD", word) if not unicodedata.combining(c)).upper()
    return word.upper()
