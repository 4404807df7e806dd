"""The line reader, through `docsort.read(line=True)`."""

import random
import unicodedata

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image, ImageDraw, ImageFilter, ImageFont, ImageOps

import docsort
from recognizer.hangeul.jamo import is_syllable
from tests.drawing import draw_line, font_for

SENTENCE = "우리 마을 도서관은 평일 저녁에도 문을 연다."


def read(image, **options):
    (result,) = docsort.read(image, line=True, **options)
    return result


@pytest.mark.parametrize("serif", [False, True])
@pytest.mark.parametrize(
    "text",
    [
        SENTENCE,
        "제3조(목적) 2024년 예산은 13,850원, 약 27% 늘었다.",
        "CPU와 Memory 사용량을 PDF 파일로 저장한다",
        "※ 「도로법」에 따라 ㈜한빛이 주·야간에 공사함",
        "○ 신청 방법: ① 방문 ② 우편",
        "자음 ㄱ, ㄷ, ㅎ과 모음 ㅏ, ㅠ를 익힌다",
        "똠방각하와 펲시맨이 쌰뜨를 뷁에서 만났다",
        "임차인(賃借人)은 계약(契約)을 지킨다",
        "甲과 乙은 아래와 같이 合意한다.",
        "大韓民國憲法",
        "일본어로 ありがとう 또는 サービス라고 쓴다",
        "상표는 ニュース와 タクシー와 バター이다",
    ],
)
def test_reads_the_characters_of_korean_documents(text, serif):
    assert read(draw_line(text, serif=serif)).text == text


@pytest.mark.parametrize("serif", [False, True])
def test_most_accented_words_are_read(serif):
    words = [
        "café",
        "Müller",
        "São",
        "garçon",
        "niño",
        "Köln",
        "crème",
        "Dvořák",
        "Straße",
        "château",
        "María",
        "Tōkyō",
    ]
    said = [read(draw_line(f"이름은 {word} 이다", serif=serif)).text for word in words]
    assert not any("\ufffd" in text for text in said)
    assert sum(word in text for word, text in zip(words, said, strict=True)) >= 9


@pytest.mark.parametrize("text", ["嘔吐와 血海를 弘報한다", "乳房 綱目 引用 明月"])
def test_a_hanja_whose_halves_are_characters_stays_whole(text):
    assert read(draw_line(text, serif=True)).text == text


def test_random_syllables_in_an_unseen_font_are_left_alone_by_the_prior():
    chance, wrong = random.Random(1), 0
    font = ImageFont.truetype("/usr/share/fonts/truetype/baekmuk/gulim.ttf", 40)
    for _ in range(20):
        text = "".join(chr(chance.randint(ord("가"), ord("힣"))) for _ in range(15))
        image = Image.new("L", (660, 70), 255)
        ImageDraw.Draw(image).text((20, 35), text, font=font, anchor="lm")
        said = read(image).text.replace(" ", "")
        assert unicodedata.is_normalized("NFC", said)
        wrong += max(len(text), len(said)) - sum(a == b for a, b in zip(text, said, strict=False))
    assert wrong <= 6


@pytest.mark.parametrize("serif", [False, True])
def test_an_unknown_character_is_marked_unreadable_and_not_given_a_look_alike(serif):
    (line,) = read(draw_line("대한민국은 㑃㤓䄄䚾 이다", size=48, serif=serif)).lines
    assert line.text == "대한민국은 " + "\ufffd" * 4 + " 이다"
    assert [round(word.confidence) for word in line.words] == [1, 0, 1]


@pytest.mark.parametrize("serif", [False, True])
def test_hanja_of_extension_b_are_left_unread(serif):
    lines = ["𧈛𨉼𠱸𤦎𪘂𩠐𧬸𥗛𩅍𦮖", "𣾁𪆐𢔛𤲟𢕔𡜼𤣱𢡟𥣈𡞴", "𡇙𦂗𨻶𡟟𦪌𨥈𥮳𣳇𩅛𨨩"]
    said = "".join(read(draw_line(f"이름은 {line} 이다", size=48, serif=serif)).text for line in lines)
    assert said.count("\ufffd") >= 28


@pytest.mark.parametrize("serif", [False, True])
def test_a_rare_hanja_is_read_or_left_but_never_given_as_its_common_look_alike(serif):
    rare = "脉腧尘晣玧嫝鋧榺"
    said = read(draw_line(f"이름은 {rare} 이다", size=48, serif=serif)).text.split()[1]
    assert all(given in (true, "\ufffd") for true, given in zip(rare, said, strict=True))
    assert said.count("\ufffd") <= 3


def test_hanja_in_an_unseen_rounded_face_are_not_split_into_their_halves():
    text, font = (
        "恪倚岬啖針嘔峙恰嗅呻佑悼鳴恥",
        ImageFont.truetype("/usr/share/fonts/truetype/baekmuk/gulim.ttf", 40),
    )
    image = Image.new("L", (620, 70), 255)
    ImageDraw.Draw(image).text((20, 35), text, font=font, anchor="lm")
    said = read(image).text.replace(" ", "")
    assert sum(given == true for true, given in zip(text, said, strict=True)) >= 10


@pytest.mark.parametrize("face", ["batang", "dotum"])
def test_older_forms_of_standard_hanja_get_the_codes_that_korean_keyboards_type(face):
    """These faces draw 産, 絶, 揷 and 顔 as 產, 絕, 插 and 顏."""
    text, image = "不動産을 絶對로 揷入과 顔面과", Image.new("L", (760, 80), 255)
    font = ImageFont.truetype(f"/usr/share/fonts/truetype/baekmuk/{face}.ttf", 44)
    ImageDraw.Draw(image).text((20, 40), text, font=font, anchor="lm")
    assert read(image).text == text


def test_a_chinese_phrase_keeps_its_own_codes():
    text = "중국어로 這些產品你們喜歡嗎 라고 묻는다"
    assert read(draw_line(text, size=48, serif=True)).text == text


@pytest.mark.parametrize("text", ["분류표Ⅱ에 따른 | 지급 기준 |", "빠른 fast(빠른)를 고른다."])
def test_signs_among_syllables_stay_signs(text):
    assert read(draw_line(text, size=40, serif=True)).text == text


def underlined(image):
    ImageDraw.Draw(image).line([(0, 51), (image.width, 51)], width=2)
    return image


def shaded(image):
    return Image.fromarray((np.array(image) * np.linspace(0.3, 0.9, image.width)).astype(np.uint8))


def curved(image):
    padded = np.array(ImageOps.expand(image, 10, 255))
    drops = (9 * np.sin(np.linspace(0, 3, padded.shape[1]))).round().astype(int)
    return np.column_stack([np.roll(column, drop) for column, drop in zip(padded.T, drops, strict=True)])


@pytest.mark.parametrize(
    "change",
    [
        underlined,
        shaded,
        curved,
        ImageOps.invert,
        lambda image: image.reduce(2),
        lambda image: image.resize((image.width * 6, image.height * 6)),
        lambda image: ImageOps.expand(image, 200, 255),
        lambda image: image.crop(ImageOps.invert(image).getbbox()),
    ],
    ids=["underlined", "shaded", "curved", "reversed", "small", "large", "loose crop", "tight crop"],
)
def test_the_look_of_a_line_does_not_change_its_text(change):
    assert read(change(draw_line(SENTENCE))).text == SENTENCE


def test_word_boxes_lie_on_the_words():
    (line,) = read(ImageOps.expand(draw_line(SENTENCE), 30, 255)).lines
    font = font_for("ko")
    for word in line.words:
        start = 46 + font.getlength(SENTENCE[: SENTENCE.index(word.text)])
        assert word.box.left == pytest.approx(start, abs=7)
        assert word.box.right == pytest.approx(start + font.getlength(word.text), abs=7)


def test_confidence_falls_with_the_quality_of_the_picture():
    image = draw_line(SENTENCE)
    clear, blurred = (read(image.filter(ImageFilter.GaussianBlur(r))).lines[0].confidence for r in (0, 3))
    assert clear > 0.97
    assert blurred < clear - 0.05


def test_words_in_unfamiliar_writing_are_right_at_least_as_often_as_their_confidence_says():
    chance, judged = np.random.default_rng(0), []
    for number in range(60):
        words = chance.permutation(SENTENCE.split())[:5]
        pixels = np.asarray(draw_line(" ".join(words), size=40, serif=number % 2))
        wobbles = (cv2.GaussianBlur(chance.normal(size=pixels.shape), (0, 0), 4) for _ in "yx")
        y, x = (np.indices(pixels.shape) + [2.5 * w / w.std() for w in wobbles]).astype(np.float32)
        (line,) = read(cv2.remap(pixels, x, y, cv2.INTER_LINEAR, borderValue=255)).lines
        judged += [(word.confidence, word.text in "".join(words)) for word in line.words]
    confidence, right = np.mean(judged, axis=0)
    assert right < 0.9
    assert right - 0.12 < confidence < right + 0.02


def test_a_line_of_any_length_is_read():
    image = draw_line(" ".join([SENTENCE] * 30), size=24)
    assert read(image).text == " ".join([SENTENCE] * 30)


@pytest.mark.parametrize("shape", [(1, 5000), (20, 40000)])
def test_a_very_long_strip_of_noise_gets_an_answer(shape):
    assert read(np.random.default_rng(0).integers(0, 256, shape, np.uint8)).status in ("ok", "no_text")


def test_a_blank_picture_has_no_text():
    result = read(Image.new("L", (300, 40), 230))
    assert (result.status, result.text) == ("no_text", "")


def test_the_graph_engine_reads_hangeul_alone():
    said = read(draw_line("우리 마을 도서관 ABC", size=48), engine="graph").text
    assert said.replace(" ", "").startswith("우리마을도서관")
    assert all(is_syllable(character) or character in " \ufffd" for character in said)


@settings(max_examples=60)
@given(arrays(np.uint8, st.tuples(st.integers(1, 90), st.integers(1, 200))))
def test_any_picture_gets_an_answer_with_boxes_inside_it(pixels):
    result = read(pixels)
    assert result.status in ("ok", "no_text")
    for word in (word for line in result.lines for word in line.words):
        assert 0 <= word.box.left < word.box.right <= pixels.shape[1]
        assert 0 <= word.confidence <= 1
