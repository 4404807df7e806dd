"""Makes up the text of a training line: prose, the furniture of Korean documents, and random syllables."""
# ruff: noqa: SIM905

import string
from itertools import accumulate, islice
from random import Random

from datasets.line import corpus
from datasets.line.alphabet import BULLETS, CIRCLED, KINDS, SIGNS, SMALL
from recognizer.hangeul.jamo import FIRST_SYLLABLE, LONE_JAMO, SYLLABLE_COUNT
from recognizer.syllable.labels import COMMON

_ALL = [chr(FIRST_SYLLABLE + place) for place in range(SYLLABLE_COUNT)]
_KANA = "あおかきさすせたなぬねのはふほまむゆをんアカサタナネホ"
PARTICLES = """은 는 이 가 을 를 의 에 을 를 의 에 에서 으로 로 와 과 도 만 에게 까지 부터
    이다. 한다. 하는 하고 하여 한 할 된 적 적인 들은 들이 했다. 합니다. 입니다. 이며, 하며,
    었다. 았다. 라고 지만 에는 처럼""".split()
_ACCENTED = "àáâäçèéêëíñóôöùúüßčšžłőăơư"
_CYRILLIC = "бгджзийлпфцчшщыьэюяБГДЖЗИЛФЦЧШЯ"
_LAST_SYLLABLES = "다 다 다 다 다 요 음 함 임 오 죠 자 라".split()
_PAIRS = (
    ["()"] * 9 + ["‘’"] * 4 + ["“”"] * 3 + "[] [] <> 「」 「」 『』 《》 〈〉 【】 〔〕 '' \"\" {}".split()
)
_UNITS = """년 월 일 원 명 개 회 조 항 호 시 분 세 % % %, 억원 만원 차
    ㎡ ℃ kg cm km m ㎞ ㎏ ㎝ ㎜ ㎖ ° . , )""".split()
_NUMBERS = """# # ## ## ## ### 20## 19## #,### ##,### ###,000 #.# ##.# #.## 20##.##.##. 20##-##
    0#-###-#### ##:## #~# ##~## #/# #-# (#) (##)""".split()
_MARKERS = "#. #. #) (#) 가. 나. 다. 라) (가) [나] - - * · ㄱ. ㄴ.".split()
# Set tight, these look like syllables or figures.
_ACRONYMS = "AI AI AI IT ID IP IC ICT IoT ISO API UI OS OECD CEO IMF I/O LG SI DB".split()
_CODE = [
    "{}_{}",
    "{}.{}",
    "{}({})",
    "www.{}.go.kr",
    "{}@{}.com",
    "http://{}.kr/{}",
    "{}={}",
    "{}-{}",
    "{}/{}",
]


class Wording:
    def __init__(self, random: Random) -> None:
        self.random = random
        self.manuals = " ".join(corpus.manuals()).split()
        self.laws = " ".join(corpus.laws()).split()
        self.dictionary = corpus.dictionary()
        self.hanja = corpus.hanja()
        # Flattened frequencies, so that rarer words are seen too.
        self.words = {
            language: (list(table), list(accumulate(share**0.6 for share in table.values())))
            for language in ("ko", "en")
            if (table := corpus.frequencies(language))
        }

    def line(self, length: int) -> str:
        """At least `length` characters of one kind of text."""
        random = self.random
        shares = {
            self._prose: 25,
            self._loose_words: 27,
            self._random_syllables: 6,
            self._mixed_script: 4,
            self._english: 7,
            self._figures: 3,
            self._signs: 6,
        }
        source = random.choices(list(shares), list(shares.values()))[0]
        ornate = random.choice([0.05, 0.15, 0.45])
        words = [self._marker()] if random.random() < 0.2 else []
        while sum(map(len, words)) + len(words) <= length:
            words += [self._ornament(word) if random.random() < ornate else word for word in source()]
        return " ".join(words)

    def rare_line(self, length: int) -> str:
        """Syllables drawn uniformly, with few spaces or none."""
        longest = self.random.choice([6, length])
        words = (
            "".join(self.random.choices(_ALL, k=self.random.randint(2, longest + 2))) for _ in range(length)
        )
        return " ".join(islice(words, 2 + 2 * length // max(longest, 1)))

    def _word(self, language: str) -> str:
        words, weights = self.words[language]
        return self.random.choices(words, cum_weights=weights)[0]

    def _prose(self) -> list[str]:
        words = self.laws if self.random.random() < 0.25 else self.manuals
        start = self.random.randrange(len(words))
        return words[start : start + 8]

    def _loose_words(self) -> list[str]:
        random = self.random
        word = random.choice(self.dictionary) if random.random() < 0.25 else self._word("ko")
        if random.random() < 0.15:
            word += self._word("ko")
        return [word + (random.choice(PARTICLES) if random.random() < 0.55 else "")]

    def _random_syllables(self) -> list[str]:
        pool = _ALL if self.random.random() < 0.2 else COMMON
        return ["".join(self.random.choices(pool, k=self.random.randint(1, 6)))]

    def _english(self) -> list[str]:
        random = self.random
        word, style = self._word("en"), random.random()
        if style < 0.07:
            return [random.choice(_ACRONYMS)]
        if style < 0.2:
            return ["".join(random.choices(string.ascii_uppercase, k=random.randint(1, 4)))]
        if style < 0.25:
            return [random.choice(_CODE).format(word, self._word("en"))]
        return [word.upper() if style < 0.38 else word.capitalize() if style < 0.58 else word]

    def _hanja(self) -> str:
        random = self.random
        return random.choice(self.hanja) if random.random() < 0.92 else "".join(random.choices(_KANA, k=2))

    def _mixed_script(self) -> list[str]:
        """As in older books and newspapers: nouns in Hanja, the rest in Hangeul."""
        random = self.random
        hanja = self._hanja()[: random.randint(1, 4)]
        forms = [hanja, hanja + random.choice(PARTICLES), self._word("ko") + hanja, *self._loose_words()]
        return [random.choice(forms)]

    def _unreadable_word(self) -> str:
        """A word with letters that are not in the alphabet, and must not be taken for their look-alikes."""
        strange, share = self.random.choice([(_ACCENTED, 0.25), (_ACCENTED, 0.25), (_CYRILLIC, 0.7)])
        word = self._word("en")
        return "".join(self.random.choice(strange) if self.random.random() < share else c for c in word)

    def _signs(self) -> list[str]:
        """The rarer characters of the alphabet, which ordinary text would show too seldom to learn."""
        random = self.random
        pools = [KINDS[2:], SIGNS, LONE_JAMO, BULLETS + CIRCLED, "㈜※·○「」『』&"]
        first, second = (random.choice(random.choice(pools)) for _ in range(2))
        word = self._word("ko")[:2]
        return [random.choice([first, first + word, word + first, first + ",", first + word + second])]

    def _figures(self) -> list[str]:
        return [self._fill(self.random.choice(_NUMBERS))]

    def _fill(self, pattern: str) -> str:
        return "".join(self.random.choice(string.digits) if mark == "#" else mark for mark in pattern)

    def _marker(self) -> str:
        pools = [_MARKERS, _MARKERS, BULLETS, BULLETS[:6], CIRCLED, CIRCLED[:7]]
        return self._fill(self.random.choice(self.random.choice(pools)))

    def _ornament(self, word: str) -> str:
        """The word with punctuation, or something else that Korean documents put among their words."""
        random = self.random
        opening, closing = list(random.choice(_PAIRS))
        particle = random.choice(PARTICLES) if random.random() < 0.5 else ""
        english, number, other = self._english()[0], self._figures()[0], self._word("ko")
        foreign = self._hanja()
        stem = word.rstrip(".,")
        forms = {
            stem + ("." if stem.endswith("다") else ","): 18,
            stem + random.choice(_LAST_SYLLABLES) + ".": 7,
            stem + ".": 1.5,
            f"{other}{SMALL}{english}{SMALL}{particle}": 2.5,
            word + SMALL + self._fill(random.choice(["#", "##", "#)", "*"])) + SMALL: 1.5,
            self._unreadable_word(): 2,
            stem
            + random.choice(["?", "!", ":", " :", " :", ";", "…", ".”", "?”", ".’", " -", " /", " ~"]): 6,
            opening + stem + closing + particle: 12,
            f"{opening}{other} {stem}{closing}{particle}": 4,
            f"{other}({random.choice([stem, english, number])}){particle}": 9,
            f"{other}({foreign}){particle}": 4,
            foreign + particle: 4,
            other + random.choice(["·", "·", "·", " · ", "/", "-", "~"]) + word: 5,
            english + particle: 12,
            number + random.choice(_UNITS): 9,
            self._fill(
                random.choice(["제#조", "제##조", "제#항", "제 # 조", "#장", "##H", "A#", "20__년", "___"])
            ): 3,
            number: 3,
            random.choice(SIGNS + BULLETS + CIRCLED) + random.choice(["", " "]) + word: 5,
            random.choice(string.punctuation).join([english, number]): 2,
            random.choice(LONE_JAMO) + random.choice(["", ",", "."]): 3,
            random.choice(KINDS[2:]): 2,
        }
        return random.choices(list(forms), list(forms.values()))[0]
