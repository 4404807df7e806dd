"""The Korean readings of Hanja."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from recognizer.hangeul.jamo import is_syllable
from recognizer.line.hanja import to_hangeul
from recognizer.line.networks import alphabet

STANDARD = "".join(
    bytes((high, low)).decode("euc_kr") for high in range(0xCA, 0xFE) for low in range(0xA1, 0xFF)
)


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("甲과 乙은 合意한다.", "갑과 을은 합의한다."),
        ("女子 男女 老人 敬老", "여자 남녀 노인 경로"),
        ("大韓民國歷史 經歷史料", "대한민국역사 경력사료"),
        ("比率 確率", "비율 확률"),
        ("音樂 樂園 不法 不動産 復活", "음악 낙원 불법 부동산 부활"),
        ("金哲洙 金額 李舜臣 김(金)", "김철수 금액 이순신 김(김)"),
        ("2020年 年末", "2020년 연말"),
        ("ABC かな \ufffd", "ABC かな \ufffd"),
    ],
)
def test_hanja_are_read_as_their_words_and_places_demand(text, reading):
    assert to_hangeul(text) == reading


def test_every_hanja_of_the_standard_has_a_reading_and_is_in_the_alphabet():
    assert len(STANDARD) == 4888
    assert [c for c in STANDARD if not is_syllable(to_hangeul(c))] == []
    assert {c for c in STANDARD if c < "\uf900"} <= set(alphabet().glyph_classes)


@given(st.text(st.sampled_from("金李率女樂(김 a1") | st.characters()))
def test_the_length_never_changes(text):
    assert len(to_hangeul(text)) == len(text)
