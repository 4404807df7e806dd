"""Makes up what a table's cell or a page's foot may hold. With so little context, each sign must be seen."""
# ruff: noqa: SIM905

import string
from random import Random

from datasets.line.alphabet import BULLETS, CIRCLED
from datasets.line.canvas import SMALL
from datasets.line.wording import LONE_HANJA, Wording

_SHORT = "# # # ## 1 1 0 0 #. 1# (#) #)".split()
_AMOUNTS = """## ### #,### ##,### ###,### #,###,### ##,###,### #.# #.# ##.# ##.# ###.# #.## ##.## 0.## 0.### #.###
    0.0 100.0 #,###.# ##,###.# #,###.## #.#### 1#.# 1,1## #1.1 1#.## #,11#.# #1,#1#""".split()
_AROUND = (
    ["{}"] * 14
    + """-{} -{} -{} +{} ({}) ({}) (-{}) {}% {}% -{}% ({}%)
    △{} ▲{} ▼{} {}%p ±{} ${} {}* {}x <{}""".split()
)
_CODES = """#Q## #Q##F #Q##E #Q##P #H## FY## 20##F 20##E 20##A ’##.# '## ’##.#/4 ##.#.#. 20##.## #/# #~# ##~##
    #-# ##:## YoY QoQ N/A n/a (%) (%p) &&&&H &000H 0&&H 0x&& @@@@# @@@@0
    @@0 @#@# @-## @## @@-### @@#0# @@@ @/@ @@_@@ @@@_## #@ ##@@""".split()
_UNITS = "원 명 개 건 년 월 일 억원 천원 백만원 점 회 ㎡ kg".split()
_NOTES = "1) 2) 3) #) #) * ** # 주) 주#) a #)#)".split()


def cell(wording: Wording) -> str:
    random = wording.random
    amount = random.choice(_AROUND).format(_filled(random, random.choice(_AMOUNTS)))
    word, signs = wording.word("ko"), ["-", "-", "-+=○×△→※*~·", BULLETS, CIRCLED, CIRCLED[:5]]
    forms = {
        _filled(random, random.choice([*_SHORT, "- # -", "- 1# -"])): 16,
        amount: 28,
        f"{amount} {_filled(random, random.choice(_AMOUNTS))}": 3,
        amount + random.choice(_UNITS): 3,
        _filled(random, random.choice(_CODES)): 16,
        random.choice(random.choice([*signs, string.ascii_uppercase, LONE_HANJA])): 16,
        random.choice([word, amount]) + SMALL + _filled(random, random.choice(_NOTES)) + SMALL: 5,
        _filled(random, random.choice(["@@_", "@_", "_", "@@@_#_"]))
        + wording.word("en")
        + random.choice(["", "B", "_1"]): 4,
        word[:2]: 10,
        word + "…": 2,
    }
    return random.choices(list(forms), list(forms.values()))[0]


def _filled(random: Random, pattern: str) -> str:
    """# stands for a digit, @ for a capital, and & for a hexadecimal digit."""
    pools = {"#": string.digits, "@": string.ascii_uppercase + "DOQIS", "&": "0000123456789ABCDDEF"}
    return "".join(random.choice(pools.get(mark, mark)) for mark in pattern)
