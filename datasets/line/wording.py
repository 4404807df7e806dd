"""Makes up the text of a training line: prose, the furniture of Korean documents, and random syllables."""
# ruff: noqa: SIM905

import string
from itertools import accumulate, islice
from random import Random

from datasets.line import corpus
from datasets.line.alphabet import (
    ACCENTED,
    BULLETS,
    CIRCLED,
    KANA,
    SIGNS,
    SINGLE_KINDS,
    standard_hanja,
)
from datasets.line.canvas import LEADER, SMALL
from recognizer.hangeul.jamo import FIRST_SYLLABLE, LONE_JAMO, SYLLABLE_COUNT
from recognizer.syllable.labels import COMMON

_ALL = [chr(FIRST_SYLLABLE + place) for place in range(SYLLABLE_COUNT)]
PARTICLES = """은 는 이 가 을 를 의 에 을 를 의 에 에서 으로 로 와 과 도 만 에게 까지 부터
    이다. 한다. 하는 하고 하여 한 할 된 적 적인 들은 들이 했다. 합니다. 입니다. 이며, 하며,
    었다. 았다. 라고 지만 에는 처럼""".split()
# Hanja that stand alone, in contracts and headlines. The simplest look like letters, jamo or signs.
LONE_HANJA = "甲乙甲乙甲乙丙丁故前現新舊全美中日北韓與野三人口大小上下工子女山月火水木金土年外內"
_CYRILLIC = "бгджзийлпфцчшщыьэюяБГДЖЗИЛФЦЧШЯ"
_LAST_SYLLABLES = """다 다 다 다 다 다 요 음 함 임 오 죠 자 라 었다 았다 했다 어요 아요 었어요 했어요 세요 습니다 네요
    겠다 구나 잖아 는데 니까""".split()
_SURNAMES = "김김김김이이이박박최정강조윤장임한오서신권황안송류전홍고문양손배백허유남심노하곽성차주우구민"
_GIVEN = "민서준지현우영수진은희정성호연윤재혜경미숙철동훈석상태주원하예승규선아빈용환순옥자길"
_PLACES = "시 군 구 동 읍 면 리 로 길 점 과 팀 부".split()
_PAIRS = (
    ["()"] * 9 + ["‘’"] * 4 + ["“”"] * 3 + "[] [] <> 「」 「」 『』 《》 〈〉 【】 〔〕 '' \"\" {}".split()
)
_UNITS = """년 월 일 원 명 개 회 조 항 호 시 분 세 % % %, 억원 만원 차
    ㎡ ℃ kg cm km m g g mg ml mL L kcal ㎎ ㎞ ㎏ ㎝ ㎜ ㎖ ° . , )""".split()
_NUMBERS = """# # ## ## ## ### 20## 19## #,### ##,### ###,000 #.# ##.# #.## 20##.##.##. 20##-##
    0#-###-#### ##:## #~# ##~## #/# #-# (#) (##) #,#00 ##,#00 ##,000 #,###,000 010-####-#### 20##-0#-##
    ##:##:## 20##/0#/## 00###### 20##0#01 ######-#****** ####-**** -#,#00 0 1 ###-##-##### ₩##,000 ####00####""".split()
_FIELDS = """POS POS: NO NO. NO: No. TEL TEL: Tel. FAX VAT TOTAL CARD QTY BILL
    ORDER BOX SET EA ID: *** ** (*) *""".split()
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
        self.everyday = corpus.word_list("example_chunks")
        self.nouns = corpus.word_list("nouns")
        self.hanja = corpus.hanja()
        # Flattened frequencies, so that rarer words are seen too.
        self.words = {
            language: (list(table), list(accumulate(share**0.6 for share in table.values())))
            for language in ("ko", "en", "ja")
            if (table := corpus.frequencies(language))
        }
        european = (
            word for language in ("fr", "de", "es", "pt", "cs") for word in corpus.frequencies(language)
        )
        self.accented = [word for word in european if not word.isascii()]

    def line(self, length: int) -> str:
        """At least `length` characters of one kind of text."""
        random = self.random
        shares = {
            self._prose: 25,
            self._loose_words: 27,
            self._random_syllables: 6,
            self._mixed_script: 4,
            self._classical: 3,
            self._random_hanja: 5,
            self._english: 8,
            self._accented: 7,
            self._japanese: 5,
            self._figures: 4,
            self._field: 7,
            self._list: 4,
            self._signs: 6,
        }
        source = random.choices(list(shares), list(shares.values()))[0]
        ornate = random.choice([0.05, 0.15, 0.45])
        words = [self._marker()] if random.random() < 0.2 else []
        while sum(map(len, words)) + len(words) <= length:
            words += [self._ornament(word) if random.random() < ornate else word for word in source()]
        if random.random() < 0.015:
            words.insert(
                random.randint(1, min(len(words), 3)), LEADER + self._fill(random.choice(["#", "##"]))
            )
        return " ".join(words)

    def handwritten_line(self, length: int) -> str:
        """What people write by hand: everyday words, and the entries of forms."""
        random = self.random
        sources = [self._loose_words, self._prose, self._field, self._random_syllables, self._english]
        source = random.choices(sources, [50, 14, 20, 13, 3])[0]
        words: list[str] = []
        while sum(map(len, words)) + len(words) <= length:
            words += source()
            if random.random() < 0.16:
                ending = random.choice(_LAST_SYLLABLES) + random.choice("...!!?~")
                forms = [words[-1] + ending, words[-1] + ",", f"“{words[-1]}{ending}”", f"({words[-1]})"]
                words[-1] = random.choices([*forms, self._marker()], [8, 3, 1, 1, 1])[0]
        return " ".join(words)

    def receipt_line(self, length: int) -> str:
        return " ".join(self._field()[0] for _ in range(length // 4 + 1))

    def spaced_label(self) -> str:
        """A short word with a space after each syllable, as forms set them to fill a cell."""
        label = (self.word("ko") + self.word("ko"))[: self.random.randint(2, 5)]
        return " ".join(label) + self.random.choice(["", "", " :", ":"])

    def rare_line(self, length: int) -> str:
        """Syllables drawn uniformly, with few spaces or none."""
        longest = self.random.choice([6, length])
        words = (
            "".join(self.random.choices(_ALL, k=self.random.randint(2, longest + 2))) for _ in range(length)
        )
        return " ".join(islice(words, 2 + 2 * length // max(longest, 1)))

    def word(self, language: str) -> str:
        words, weights = self.words[language]
        return self.random.choices(words, cum_weights=weights)[0]

    def _prose(self) -> list[str]:
        words = self.laws if self.random.random() < 0.25 else self.manuals
        start = self.random.randrange(len(words))
        return words[start : start + 8]

    def _loose_words(self) -> list[str]:
        random = self.random
        if random.random() < 0.25:
            return [random.choice(self.everyday)]
        word = random.choice(self.dictionary) if random.random() < 0.25 else self.word("ko")
        if random.random() < 0.15:
            word += self.word("ko")
        return [word + (random.choice(PARTICLES) if random.random() < 0.55 else "")]

    def _random_syllables(self) -> list[str]:
        pool = _ALL if self.random.random() < 0.2 else COMMON
        return ["".join(self.random.choices(pool, k=self.random.randint(1, 6)))]

    def _english(self) -> list[str]:
        random = self.random
        word, style = self.word("en"), random.random()
        if style < 0.07:
            return [random.choice(_ACRONYMS)]
        if style < 0.2:
            return ["".join(random.choices(string.ascii_uppercase, k=random.randint(1, 4)))]
        if style < 0.25:
            return [random.choice(_CODE).format(word, self.word("en"))]
        return [word.upper() if style < 0.38 else word.capitalize() if style < 0.58 else word]

    def _hanja(self) -> str:
        random = self.random
        chance = random.random()
        if chance < 0.15:
            return random.choice(LONE_HANJA)
        return self.word("ja") + self.word("ja") if chance < 0.3 else random.choice(self.hanja)

    def _mixed_script(self) -> list[str]:
        """As in older books and newspapers: nouns in Hanja, the rest in Hangeul."""
        random = self.random
        hanja = self._hanja()[: random.randint(1, 4)]
        clause = "".join(self._hanja() for _ in range(3)) + random.choice(["", ",", ".", "。", "、"])
        forms = [
            hanja,
            clause,
            hanja + random.choice(PARTICLES),
            self.word("ko") + hanja,
            *self._loose_words(),
        ]
        return [random.choice(forms)]

    def _japanese(self) -> list[str]:
        """Many kana have separate strokes or a voicing mark, which must not pass for characters of their own."""
        random = self.random
        word = random.choice([self.word("ja"), "".join(random.choices(KANA, k=random.randint(2, 6)))])
        return [
            word + random.choice(["", "", random.choice(PARTICLES)]),
            *self._loose_words()[: random.randint(0, 1)],
        ]

    def _classical(self) -> list[str]:
        """A clause in Hanja alone, with the signs that stand among them and must not be taken for them."""
        random = self.random
        first, second = (random.choice(self.hanja) for _ in range(2))
        opening, closing = list(random.choice([*_PAIRS, "《》", "《》", "【】", "『』"]))
        inner = random.choice(
            ["", "", "", opening + random.choice(self.hanja) + closing, random.choice("○○·-=+□:/")]
        )
        return [first + inner + second + random.choice(["", "", "", ",", ",", ".", "。", "、", " -"])]

    def _random_hanja(self) -> list[str]:
        """Drawn uniformly, because most rare Hanja have two halves that could each be a character."""
        return ["".join(self.random.choices(standard_hanja(), k=self.random.randint(2, 10)))]

    def _unreadable_word(self) -> str:
        """A word with letters that are not in the alphabet, and must not be taken for their look-alikes."""
        return "".join(
            self.random.choice(_CYRILLIC) if self.random.random() < 0.7 else c for c in self.word("en")
        )

    def _accented(self) -> list[str]:
        random = self.random
        word = random.choice(self.accented)
        if random.random() < 0.5:
            word = "".join(random.choice(ACCENTED) if random.random() < 0.3 else c for c in self.word("en"))
        return [word[0].upper() + word[1:] if random.random() < 0.3 else word]

    def _field(self) -> list[str]:
        """A piece of a form or receipt: a label, name, address, date or amount."""
        random = self.random
        word, number = self.word("ko"), self._figures()[0]
        forms = {
            random.choice(_SURNAMES) + "".join(random.choices(_GIVEN, k=2)): 3,
            word + random.choice(_PLACES): 3,
            word + random.choice([":", " :", ""]) + " " + number: 4,
            self._fill(
                random.choice(["20##년 #월 ##일", "#월 #일", "20##년 0#월 01일", "0#월 #1일", "###동 ###호"])
            ): 2,
            number + random.choice(["", "", "원"]): 6,
            random.choice(_FIELDS) + random.choice(["", " ", " "]) + random.choice([number, word]): 3,
            self._fill(random.choice(["010-####-####", "010########", "##0101", "0#.01."])): 1.5,
            word: 2,
        }
        return random.choices(list(forms), list(forms.values()))

    def _list(self) -> list[str]:
        """Nouns with commas and brackets and hardly a space, as on the label of a packet."""
        random = self.random
        nouns = [random.choice(self.nouns) if random.random() < 0.5 else self.word("ko") for _ in "abc"]
        pattern = random.choice(
            ["{}{},{},", "{}({}:{}),", "{}, {}({}),", "{} #.#%({}),{}", "{}[{},{}]", "{}/{}{},"]
        )
        return [self._fill(pattern).format(*nouns)]

    def _signs(self) -> list[str]:
        """The rarer characters of the alphabet, which ordinary text would show too seldom to learn."""
        random = self.random
        pools = [SINGLE_KINDS, SIGNS, LONE_JAMO, BULLETS + CIRCLED, "㈜※·○「」『』&"]
        first, second = (random.choice(random.choice(pools)) for _ in range(2))
        word = self.word("ko")[:2]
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
        english, number, other = self._english()[0], self._figures()[0], self.word("ko")
        foreign, footnote = self._hanja(), self._fill(random.choice(["#", "#", "##", "##", "#)", "*"]))
        stem = word.rstrip(".,")
        forms = {
            stem + ("." if stem.endswith("다") else ","): 18,
            stem + random.choice(_LAST_SYLLABLES) + ".": 7,
            stem + ".": 1.5,
            f"{other}{SMALL}{english}{SMALL}{particle}": 2.5,
            word + SMALL + footnote + SMALL: 1.2,
            f"{stem}{random.choice(_LAST_SYLLABLES)}.{SMALL}{footnote}{SMALL}": 1.2,
            SMALL + random.choice("①②③④❶❷❸❹") + SMALL + random.choice([word, f"({stem})"]): 0.7,
            random.choice(["{1}. {0}", "{0}{1}{2}", "{0} {1}"]).format(
                stem, random.choice("ⅡⅡⅢⅣ"), particle
            ): 2,
            random.choice([f"| {word}", f"{word} |"]): 1.5,
            self._unreadable_word(): 1,
            random.choice(["- ", "- ", "+ ", "= ", "-", "○○○ ", "○○"]) + word: 3,
            self._fill(random.choice(["[##]", "[#-0#],", "(’##)", "(‘##.#.#.)", "[별표 #]"])): 2,
            self._accented()[0]: 2.5,
            random.choice(
                [f"{stem}…", f"{stem}…!", f"{stem}…?", f"…{stem}", f"{stem}…….", f"{stem}..."]
            ): 2.5,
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
            random.choice(SINGLE_KINDS): 2,
        }
        return random.choices(list(forms), list(forms.values()))[0]
