"""Looking into searchable PDFs as their readers do."""

import io
import re
import subprocess
import unicodedata
from html import unescape
from pathlib import Path

import numpy as np
import pikepdf
import pypdfium2
from pikepdf import Name
from PIL import Image, ImageDraw

from tests.drawing import font_for

HEBREW = [
    "הספרייה העירונית פתוחה בכל יום עד הערב",
    "אפשר להחזיר ספרים גם דרך החלון הקטן",
    "הילדים מוזמנים לשעת סיפור ביום שלישי",
    "מי שאיבד את הכרטיס יפנה אל המזכירות",
]


def hebrew_page(turn=0, skew=0):
    """A page that only Tesseract reads."""
    image = Image.new("L", (860, 350), 255)
    for place, row in enumerate(HEBREW):
        ImageDraw.Draw(image).text((790, 90 + 55 * place), row[::-1], 0, font_for("en"), anchor="rm")
    return image.rotate(turn + skew, Image.Resampling.BICUBIC, expand=True, fillcolor=255)


def tidy(text):
    """One space for any run of white space, and no marks of writing direction."""
    return " ".join(re.sub("[\u202a-\u202e]", "", unicodedata.normalize("NFKC", text)).split())


def phrases_found(text, rows):
    """The share of the rows' two-word phrases that a search finds; of four characters, where there are no words."""
    text, phrases = tidy(text), []
    for row in map(tidy, rows):
        words = row.split()
        phrases += [" ".join(words[at : at + 2]) for at in range(len(words) - 1)] or re.findall(r"\w{4}", row)
    return sum(phrase in text for phrase in phrases) / len(phrases)


def word_boxes(path, page=1):
    """Each word with its box in points, where poppler highlights it on the page as shown."""
    command = ["pdftotext", "-bbox", "-cropbox", "-f", str(page), "-l", str(page), path, "-"]
    listing = subprocess.run(command, capture_output=True, encoding="utf8", check=True, timeout=60).stdout
    found = re.findall(r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>', listing)
    return [(unescape(word), tuple(map(float, box))) for *box, word in found]


def shown(path, page=1, size=None, password=None):
    """The page as a viewer draws it, `size` pixels large or else two to a point."""
    with pypdfium2.PdfDocument(path, password) as pdf:
        sheet = pdf[page - 1]
        image = sheet.render(size[0] / sheet.get_width() if size else 2).to_pil().convert("RGB")
    return image.resize(size) if size else image


def difference(first, second):
    """The mean difference of two pictures, seen small, from 0 to 255."""
    small = [
        np.asarray(image.convert("RGB").resize((96, 96), Image.Resampling.BOX), float)
        for image in (first, second)
    ]
    return np.abs(small[0] - small[1]).mean()


def ink_under_words(path, page=1):
    """The share of the page's ink that selecting all would highlight, and the share of words over no ink."""
    ink = np.asarray(shown(path, page).convert("L")) < 128
    covered, empty = np.zeros_like(ink), []
    for _, box in word_boxes(path, page):
        left, top, right, bottom = (max(round(2 * value), 0) for value in box)
        covered[top:bottom, left:right] = True
        empty.append(not ink[top:bottom, left:right].any())
    return (ink & covered).sum() / ink.sum(), np.mean(empty)


def scanned_pdf(*images):
    """An open PDF of JPEG scans at 200 dpi."""
    buffer = io.BytesIO()
    images[0].save(buffer, "PDF", save_all=True, append_images=images[1:], resolution=200, quality=90)
    return pikepdf.open(buffer)


def helvetica(**entries):
    return pikepdf.Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica, **entries)


def print_text(pdf, page, text, *, mode=0, at=(10, 6)):
    """Add real text in Helvetica; mode 3 is invisible."""
    name = page.add_resource(helvetica(), Name.Font)
    page.contents_add(
        pdf.make_stream(f"q BT {name} 10 Tf {mode} Tr {at[0]} {at[1]} Td ({text}) Tj ET Q".encode())
    )


def annotate(pdf, kind, box, drawing=None):
    """Add an annotation to the first page. `drawing` is in the page's points, and has the font /F."""
    note = pikepdf.Dictionary(Type=Name.Annot, Subtype=Name(f"/{kind}"), Rect=box)
    if drawing:
        resources = {"/Font": {"/F": helvetica()}, "/ExtGState": {"/Multiply": {"/BM": Name.Multiply}}}
        note.AP = {"/N": pdf.make_stream(drawing.encode(), Subtype=Name.Form, BBox=box, Resources=resources)}
    pdf.pages[0].Annots = [*pdf.pages[0].get("/Annots", ()), pdf.make_indirect(note)]


def stored_images(path):
    """The compressed data of each page's image."""
    with pikepdf.open(path) as pdf:
        return [image.read_raw_bytes() for page in pdf.pages for _, image in page.Resources.XObject.items()]


def only_models(folder, *models):
    """An environment in which Tesseract has just these. OCRmyPDF needs `configs` too."""
    listing = subprocess.run(["tesseract", "--list-langs"], capture_output=True, text=True, timeout=60).stdout
    folder.mkdir()
    installed = Path(re.search('"(.*)"', listing)[1])
    for name in (name if name == "configs" else f"{name}.traineddata" for name in models):
        (folder / name).symlink_to(installed / name)
    return {"TESSDATA_PREFIX": str(folder)}
