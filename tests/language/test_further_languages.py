"""Languages that share a script with a commoner one, and pages in several languages."""

import io
import textwrap
from random import Random

import numpy as np
import pytest
from PIL import Image

from datasets.render import damage
from datasets.render.handwriting import with_pen
from docsort.language.alphabet import as_written, spell
from docsort.types import Script
from tests.drawing import page_text
from tests.language.test_languages import LETTERS, SANS, TAGALOG, classify, draw
from tests.language.test_text import named

DEVANAGARI = "/usr/share/fonts/truetype/lohit-devanagari/Lohit-Devanagari.ttf"
ETHIOPIC = "/usr/share/fonts/truetype/abyssinica/AbyssinicaSIL-Regular.ttf"
CJK = "/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc"
# Much the same short letter in each language, with its Tesseract model and a typeface.
FURTHER = {
    "hi": ("hin", DEVANAGARI, "पत्र सुबह कार्यालय में पहुँचा और सचिव ने उसे अलमारी में रख दिया। कृपया महीने के अंत से पहले "
           "दस्तावेज़ भेजें, क्योंकि उसके बाद हम कोई आवेदन स्वीकार नहीं कर सकेंगे।"),
    "mr": ("mar", DEVANAGARI, "पत्र सकाळी कार्यालयात पोहोचले आणि सचिवांनी ते कपाटात ठेवले. कृपया महिन्याच्या "
           "अखेरीपूर्वी कागदपत्रे पाठवावीत, कारण त्यानंतर आम्हाला कोणताही अर्ज स्वीकारता येणार नाही."),
    "ne": ("nep", DEVANAGARI, "पत्र बिहानै कार्यालयमा आइपुग्यो र सचिवले त्यसलाई दराजमा राख्नुभयो। कृपया महिनाको "
           "अन्त्यसम्ममा कागजातहरू पठाउनुहोस्, किनभने त्यसपछि हामी कुनै पनि निवेदन लिन सक्दैनौं।"),
    "sa": ("san", DEVANAGARI, "पत्रं प्रातःकाले कार्यालयम् आगतम् सचिवः च तत् मञ्जूषायां स्थापितवान्। मासस्य अन्तात् "
           "पूर्वं लेखान् प्रेषयन्तु यतः तदनन्तरं वयं किमपि आवेदनं स्वीकर्तुं न शक्नुमः।"),
    "he": ("heb", SANS, "המכתב הגיע למשרד בשעות הבוקר והמזכירה הניחה אותו בארון. אנו מבקשים לשלוח את המסמכים "
           "לפני סוף החודש, כי לאחר מכן לא נוכל לקבל שום בקשה."),
    "yi": ("yid", SANS, "דער בריוו איז אנגעקומען אין ביורא אין דער פרי און דער סעקרעטאר האט אים אוועקגעלייגט. "
           "מיר בעטן אייך צו שיקן די פאפירן פאר דעם סוף פון חודש."),
    "am": ("amh", ETHIOPIC, "ደብዳቤው ጠዋት ወደ ቢሮ ደረሰ እና ጸሐፊው በሳጥን ውስጥ አስቀመጠው። እባክዎ ሰነዶቹን ከወሩ መጨረሻ በፊት "
           "ይላኩ ምክንያቱም ከዚያ በኋላ ማንኛውንም ማመልከቻ መቀበል አንችልም።"),
    "ti": ("tir", ETHIOPIC, "እቲ ደብዳበ ንግሆ ናብ ቤት ጽሕፈት በጺሑ እቲ ጸሓፊ ድማ ኣብ ሳጹን ኣቐሚጥዎ። በጃኹም ነቶም ሰነዳት ቅድሚ "
           "መወዳእታ ወርሒ ስደዱ ምኽንያቱ ድሕሪኡ ዝኾነ ምልክታ ክንቅበል ኣይንኽእልን ኢና።"),
    "gl": ("glg", SANS, "A carta chegou á oficina pola mañá e o secretario gardouna no armario. Pregámoslles que "
           "envíen os documentos antes do remate do mes, xa que despois non poderemos aceptar ningunha solicitude."),
    "oc": ("oci", SANS, "La letra arribèt al burèu de bon matin e lo secretari la botèt dins l'armari. Vos pregam "
           "de mandar los documents abans la fin del mes, perque aprèp poirem pas mai acceptar cap de demanda."),
    "uz": ("uzb", SANS, "Xat ertalab idoraga yetib keldi va kotib uni javonga qo‘ydi. Iltimos, hujjatlarni oy "
           "oxirigacha yuboring, chunki undan keyin biz hech qanday arizani qabul qila olmaymiz."),
    "ms": ("msa", SANS, "Surat itu tiba di pejabat pada waktu pagi dan setiausaha menyimpannya di dalam almari. Sila "
           "hantar dokumen sebelum hujung bulan, kerana selepas itu kami tidak boleh menerima sebarang permohonan."),
    "sr-Latn": ("srp_latn", SANS, "Pismo je stiglo u opštinu pre podne i sekretar ga je odneo na svoje mesto. "
                "Molimo da dokumenta pošaljete pre kraja meseca, jer posle tog vremena nećemo primati zahteve."),
}  # fmt: skip


@pytest.mark.parametrize("language", FURTHER)
def test_a_letter_gets_its_language_from_pixels_and_from_text(language):
    model, font, text = FURTHER[language]
    result = classify(draw(text, font))
    assert (result.status, result.languages, result.ocr.tesseract) == ("ok", (language,), model)
    assert named([text], result.script) == ((language,), [language])


@pytest.mark.parametrize(
    ("text", "script", "language"),
    [
        ("চিঠিটি সকালে অফিসে পৌঁছেছে এবং সচিব সেটি আলমারিতে রেখে দিয়েছেন।", "Beng", "bn"),
        ("চিঠিখন ৰাতিপুৱা কাৰ্যালয়ত পালেহি আৰু সচিবে সেইখন আলমাৰীত ৰাখি থ'লে।", "Beng", "as"),
        ("لیک سهار وختي دفتر ته ورسېد او منشي هغه په المارۍ کې کېښود. مهرباني وکړئ اسناد راولېږئ.", "Arab", "ps"),
        ("A lettera hè ghjunta à l'uffiziu sta mane è u sicretariu l'hà messa in l'armariu.", "Latn", "co"),
        ("Хат эрталаб идорага етиб келди ва котиб уни жавонга қўйди. Ҳужжатларни юборинг.", "Cyrl", "uz-Cyrl"),
        ("ཡི་གེ་ཞོགས་པ་ལས་ཁུངས་སུ་འབྱོར།", "Tibt", "bo"),
    ],
)  # fmt: skip
def test_a_sentence_gets_its_language(text, script, language):
    assert named([text], script) == ((language,), [language])


def test_the_confidence_is_low_where_relatives_spell_alike():
    result = classify(
        draw("Svi ljudi u gradu znaju da je on dobar otac i da svaki dan radi u polju sa svojim bratom.")
    )
    assert result.language in ("hr", "bs", "sr-Latn")
    assert result.language_confidence < 0.9


@pytest.mark.parametrize("place", [0, 9, 18])
def test_a_tenth_of_a_page_is_listed_however_the_page_is_saved(place):
    lines = page_text("de", lines=18)
    lines[place:place] = textwrap.wrap(LETTERS["pl"], 44)[:2]
    page, saved = draw(lines), io.BytesIO()
    page.resize((page.width * 3 // 4, page.height * 3 // 4)).save(saved, "JPEG", quality=60)
    assert classify(page).languages == classify(Image.open(saved)).languages == ("de", "pl")


def test_three_languages_in_one_script():
    result = classify(draw([*page_text("de", lines=9), *page_text("fr", lines=6), *page_text("en", lines=3)]))
    assert (result.languages, result.ocr.tesseract) == (("de", "fr", "en"), "deu+fra+eng")


@pytest.mark.parametrize(("language", "models"), [("en", "kor+eng"), ("fr", "kor+fra")])
def test_latin_text_on_a_korean_page_is_listed(language, models):
    result = classify(draw([*page_text("ko", lines=6, columns=22), *page_text(language, lines=5)], CJK))
    assert (result.languages, result.ocr.tesseract) == (("ko", language), models)


def test_a_known_language_is_listed_beside_an_unknown_main_one():
    result = classify(draw([*textwrap.wrap(TAGALOG, 44), *page_text("de", lines=3)]))
    assert (result.language, result.language_confidence, result.languages) == (None, None, ("de",))
    assert result.ocr.tesseract == "deu"


@pytest.mark.parametrize(("word", "script"), [("स्थिति", "Deva"), ("কোথায়", "Beng"), ("ትግርኛ", "Ethi")])
def test_a_spelling_can_be_shown_as_people_write_it(word, script):
    assert spell(word) != word
    assert as_written(spell(word), Script(script)) == word


@pytest.mark.parametrize("seed", range(4))
def test_arabic_in_an_unsteady_pen_is_never_urdu(seed):
    rng, ink = Random(seed), 255 - np.asarray(draw(LETTERS["ar"], size=40))
    ink = with_pen(damage.trembling(ink.astype(np.float32), rng, 2).astype(np.uint8), rng)
    result = classify(Image.fromarray(255 - ink))
    assert result.script == "Arab" and result.language in ("ar", None)
