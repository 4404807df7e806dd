import json
import textwrap

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw, ImageFont

import docsort
from docsort.cli import cli
from docsort.language.alphabet import SYMBOLS, spell
from tests.drawing import draw_page, page_text

SANS, MONO = (f"/usr/share/fonts/truetype/dejavu/DejaVu{name}.ttf" for name in ("Sans", "SansMono"))
BLACKLETTER = "/usr/share/fonts/truetype/blankenburg/Blankenburg_UNZ1A.ttf"
# The same short letter in each language.
LETTERS = {
    "es": "La carta llegó a la oficina por la mañana y el secretario la guardó en el armario. Les rogamos que "
    "envíen los documentos antes del final del mes, porque después no podremos aceptar ninguna solicitud.",
    "pt": "A carta chegou ao escritório de manhã e o secretário guardou-a no armário. Pedimos que enviem os "
    "documentos antes do fim do mês, porque depois não poderemos aceitar nenhuma inscrição.",
    "pl": "List dotarł do biura wczesnym rankiem, a sekretarz schował go do szafy. Prosimy o przesłanie "
    "dokumentów przed końcem miesiąca, ponieważ później nie będziemy mogli przyjąć żadnego wniosku.",
    "cs": "Dopis přišel do kanceláře brzy ráno a tajemník jej uložil do skříně. Prosíme, abyste dokumenty "
    "poslali před koncem měsíce, protože později už nebudeme moci přijmout žádnou žádost.",
    "sk": "List prišiel do kancelárie skoro ráno a tajomník ho uložil do skrine. Prosíme, aby ste dokumenty "
    "poslali pred koncom mesiaca, pretože neskôr už nebudeme môcť prijať žiadnu žiadosť.",
    "vi": "Lá thư đã đến văn phòng vào sáng sớm và người thư ký cất nó vào trong tủ. Xin vui lòng gửi các giấy "
    "tờ trước cuối tháng, vì sau đó chúng tôi không thể nhận thêm đơn nào nữa.",
    "uk": "Лист надійшов до установи рано вранці, і секретар поклав його до шафи. Просимо надіслати документи "
    "до кінця місяця, оскільки пізніше ми не зможемо прийняти жодної заяви.",
    "bg": "Писмото пристигна в службата рано сутринта и секретарят го прибра в шкафа. Молим да изпратите "
    "документите преди края на месеца, защото след това няма да можем да приемем нито едно заявление.",
    "ar": "وصلت الرسالة إلى المكتب في الصباح الباكر ووضعها الموظف في الخزانة. نرجو إرسال الوثائق قبل نهاية "
    "الشهر لأننا لن نتمكن من قبول أي طلب بعد ذلك.",
    "fa": "نامه صبح زود به اداره رسید و منشی آن را در کمد گذاشت. خواهش می کنیم مدارک را پیش از پایان ماه "
    "بفرستید چون پس از آن نمی توانیم هیچ درخواستی را بپذیریم.",
}
TAGALOG = (
    "Dumating ang sulat sa tanggapan kaninang umaga at itinago ito ng kalihim sa aparador. Mangyaring ipadala "
    "ang mga dokumento bago matapos ang buwan, dahil hindi na kami makakatanggap ng kahilingan pagkatapos."
)


def draw(text, font=SANS, size=28):
    lines = textwrap.wrap(text, 48) if isinstance(text, str) else text
    page = Image.new("L", (36 * size, (2 * len(lines) + 3) * size), 255)
    face = ImageFont.truetype(font, size)
    for row, line in enumerate(lines):
        ImageDraw.Draw(page).text((2 * size, (2 * row + 2) * size), line, font=face)
    return page


def classify(image, **options):
    (result,) = docsort.classify(image, **options)
    return result


def run(*words):
    done = CliRunner().invoke(cli, [*map(str, words), "--jobs", "1"], catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("language", "model"),
    list(zip(LETTERS, ["spa", "por", "pol", "ces", "slk", "vie", "ukr", "bul", "ara", "fas"], strict=True)),
)
def test_a_short_letter_gets_its_language_and_model(language, model):
    result = classify(draw(LETTERS[language]))
    assert (result.status, result.language, result.ocr.tesseract) == ("ok", language, model)
    assert 0.9 <= result.language_confidence <= result.confidence


@settings(max_examples=12)
@given(
    language=st.sampled_from(["en", "de", "fr", "ru"]),
    turn=st.sampled_from([0, 90, 180, 270]),
    serif=st.booleans(),
    size=st.sampled_from([20, 32]),
)
def test_turn_and_typeface_leave_the_language_alone(language, turn, serif, size):
    assert classify(draw_page(language, turn=turn, serif=serif, size=size)).languages == (language,)


@pytest.mark.parametrize(("language", "route"), [("en", ("eng", "en")), ("ru", ("rus", "ru"))])
def test_capitals_bring_no_model_of_another_alphabet(language, route):
    result = classify(draw(" ".join(page_text(language, lines=6)).upper(), MONO))
    assert (result.language, result.ocr.tesseract, result.ocr.paddleocr) == (language, *route)


def test_latin_initials_on_a_chinese_page_are_not_cyrillic():
    font = "/usr/share/fonts/opentype/noto/NotoSerifCJK-Bold.ttc"
    lines = [f"{line} KBO TEX" for line in page_text("zh-Hans", lines=5, columns=14)]
    assert classify(draw(lines, font)).ocr.tesseract in ("chi_sim", "chi_sim+eng")


@pytest.mark.parametrize("text", [TAGALOG, "Total"])
def test_an_unknown_language_or_a_single_word_is_not_guessed(text):
    result = classify(draw(text), min_confidence=0)
    assert (result.script, result.language, result.language_confidence) == ("Latn", None, None)
    assert result.ocr.tesseract == "eng"


@pytest.mark.parametrize(("first", "second", "models"), [("de", "fr", "deu+fra"), ("ru", "de", "rus+deu")])
def test_a_page_in_two_languages_gets_both_models(first, second, models):
    result = classify(draw([*page_text(first, lines=11), *page_text(second, lines=6)]))
    assert (result.languages, result.ocr.tesseract) == ((first, second), models)


def test_german_in_blackletter_gets_the_fraktur_model_too():
    text = page_text("de")
    assert classify(draw(text, BLACKLETTER, 36)).ocr.tesseract == "deu+frk"
    assert classify(draw(text)).ocr.tesseract == "deu"


def test_candidates_settle_a_close_call_but_do_not_hide_a_stranger():
    danish_or_norwegian = draw(["Han har en stor hund og en gammel bil,", "men det er ikke alt som er her."])
    for language in ("da", "no"):
        assert classify(danish_or_norwegian, languages=[language, "fi"]).language == language
    assert classify(draw(LETTERS["pl"]), languages=["de", "fr"]).language is None
    assert classify(draw(LETTERS["pl"]), among=["ko", "pl"]).language == "pl"
    assert classify(draw_page("ja"), among=["ko", "pl"]).status == "unsure"


@pytest.mark.parametrize(
    ("text", "script", "model"),
    [
        ("წერილი ოფისში დილით ადრე მოვიდა და მდივანმა ის კარადაში შეინახა", "Geor", "kat"),
        ("Նամակը գրասենյակ հասավ վաղ առավոտյան և քարտուղարը այն պահեց", "Armn", "hye"),
        ("ຈົດໝາຍມາຮອດຫ້ອງການແຕ່ເຊົ້າ ແລະ ເລຂາໄດ້ເກັບມັນໄວ້ໃນຕູ້", "Laoo", "lao"),
    ],
)
def test_further_scripts_have_routes(text, script, model):
    page = draw(" ".join([text] * 3))
    result = classify(page)
    assert (result.label, result.script, result.ocr.tesseract) == ("other", script, model)


def test_a_script_without_a_name_is_not_taken_for_one_with():
    result = classify(draw("ⴰⵔ ⴷ ⵜⵜⵍⴰⵍⴰⵏ ⵎⵉⴷⴷⵏ ⴳⴰⵏ ⵉⵍⴻⵍⵍⵉⵜⵏ ⵎⴳⴰⴷⴷⴰⵏ ⵖ ⵡⴰⴷⴷⵓⵔ ⴷ ⵉⵣⵔⴼⴰⵏ " * 3))
    assert (result.script, result.language) == ("Zzzz", None)


@pytest.mark.parametrize("turn", [0, 90, 180])
def test_a_machine_readable_zone_is_latin(turn):
    zone = [
        "I<UTOD231458907<<<<<<<<<<<<<<<",
        "7408122F1204159UTO<<<<<<<<<<<6",
        "NOVAK<<MIRA<<<<<<<<<<<<<<<<<<<",
    ]
    result = classify(draw(zone, MONO, 40).rotate(turn, expand=True))
    assert (result.status, result.script, result.rotate, result.ocr.tesseract) == ("ok", "Latn", turn, "eng")


@pytest.mark.parametrize("turn", [0, 180])
@pytest.mark.parametrize("margin", [0, 700])
def test_dot_matrix_print_is_latin(turn, margin):
    lines = ["PACKING LIST NUMBER 4471", "SIX CASES OF GREEN TEA", "KEEP DRY AND OUT OF THE SUN", "THANK YOU"]
    dot = np.pad(np.ones((3, 3), bool), (0, 2))
    ink = np.pad(np.kron(np.asarray(draw(lines, MONO, 13))[:, :260] < 150, dot), margin)
    result = classify(Image.fromarray(np.where(ink, 30, 245).astype(np.uint8)).rotate(turn))
    assert (result.status, result.script, result.rotate) == ("ok", "Latn", turn)


def test_a_document_has_its_main_language_and_the_models_of_all(tmp_path):
    path = tmp_path / "treaty.tif"
    draw_page("fr").save(path, save_all=True, append_images=[draw_page("de"), draw_page("de", seed=2)])
    record = json.loads(run("classify", path, "--per", "document", "--route", "de=deu+eng"))
    assert (record["language"], record["languages"]) == ("de", ["de", "fr"])
    assert record["ocr"] == {
        "tesseract": "deu+eng+fra",
        "paddleocr": "de",
        "easyocr": ["de", "fr"],
        "rapidocr": "de",
    }


def test_evaluate_and_the_inventory_count_languages(tmp_path):
    scans = tmp_path / "scans"
    for name, page in {"de/a": draw_page("de"), "de/b": draw_page("fr"), "tl/c": draw(TAGALOG)}.items():
        (scans / name).parent.mkdir(parents=True, exist_ok=True)
        page.save(scans / f"{name}.png")
    assert "wrong language   33.3%" in run("evaluate", scans, "--report", tmp_path / "report")
    matrix = json.loads((tmp_path / "report/summary.json").read_text())["methods"]["auto"][
        "confusion_by_language"
    ]
    assert (matrix["de"]["de"], matrix["de"]["fr"], matrix["other"]["none"]) == (1, 1, 1)

    (scans / "damaged.png").write_text("no image")
    CliRunner().invoke(cli, ["classify", str(scans), "--report", str(tmp_path / "inventory"), "--jobs", "1"])
    summary = json.loads((tmp_path / "inventory/summary.json").read_text())
    assert summary["counts"]["language"] == {"de": 1, "fr": 1, "none": 1}
    assert (summary["pages"], sum(summary["counts"]["label"].values()), summary["unopened_files"]) == (
        3,
        3,
        1,
    )


@given(st.text())
def test_any_text_is_spelt_in_the_networks_symbols(text):
    assert set(spell(text)) <= set(SYMBOLS[1:])
