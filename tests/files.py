"""Small files in the forms that scanners save, and damaged ones."""

import io
import struct
import zlib

from PIL import Image
from PIL.TiffImagePlugin import ImageFileDirectory_v2


def encode(image, file_format, **options):
    file = io.BytesIO()
    image.copy().save(file, file_format, **options)
    return file.getvalue()


def bilevel(image):
    return image.convert("1", dither=Image.Dither.NONE)


def tiff(pages, **options):
    return encode(pages[0], "TIFF", save_all=True, append_images=pages[1:], **options)


def raw_tiff(samples, tags):
    """A TIFF of samples that Pillow cannot save, shaped (height, width, channels)."""
    height, width, channels = samples.shape
    directory = ImageFileDirectory_v2(prefix=b"MM" if samples.dtype.byteorder == ">" else b"II")
    depths = (8 * samples.itemsize,) * channels
    directory.update(
        {256: width, 257: height, 258: depths, 273: 0, 277: channels, 279: samples.nbytes} | tags
    )
    file = io.BytesIO()
    directory.save(file)
    return file.getvalue() + samples.tobytes()


def with_tag(data, tag, value, page=0):
    """A little-endian TIFF with one tag's value overwritten."""
    with Image.open(io.BytesIO(data)) as image:
        image.seek(page)
        start = image.tag_v2.offset + 2
        entries = range(start, start + 12 * len(image.tag_v2), 12)
    at = next(at for at in entries if data[at : at + 2] == struct.pack("<H", tag))
    return data[:at] + struct.pack("<HHII", tag, 4, 1, value) + data[at + 12 :]


def strip_span(data, page=0):
    with Image.open(io.BytesIO(data)) as image:
        image.seek(page)
        return image.tag_v2[273][0], image.tag_v2[279][0]


def png_of(rows, size, depth, *, palette=b"", interlaced=False):
    """Pillow writes neither interlaced files nor grey ones of 2 or 4 bits."""
    header = struct.pack(">IIBBBBB", *size, depth, 3 if palette else 0, 0, 0, interlaced)
    chunks = {b"IHDR": header, b"PLTE": palette, b"IDAT": zlib.compress(rows), b"IEND": b""}
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        len(content).to_bytes(4) + kind + content + zlib.crc32(kind + content).to_bytes(4)
        for kind, content in chunks.items()
        if palette or kind != b"PLTE"
    )


def png_claiming(data, width, height):
    header = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


def tiny_page(number=0):
    """Blank, so that it costs next to nothing."""
    return Image.new("L", (32 + number, 32), 255)


def tiny_folder(folder, count):
    folder.mkdir()
    for number in range(count):
        tiny_page(number).save(folder / f"{number:04}.png")
    return folder


def stream(entries, data):
    return b"<< %s /Length %d >>\nstream\n%s\nendstream" % (entries.encode(), len(data), data)


def pdf_image(image, entries="/ColorSpace /DeviceGray", codec="DCTDecode", keep=1.0):
    """An image object; `keep` is the share of its data that is there."""
    data = encode(image, "JPEG", quality=90) if codec == "DCTDecode" else zlib.compress(image.tobytes())
    depth = 1 if image.mode == "1" else 8
    size = f"/Width {image.width} /Height {image.height} /BitsPerComponent {depth}"
    return stream(f"/Subtype /Image {size} /Filter /{codec} {entries}", data[: round(len(data) * keep)])


def pdf(size, content, *objects, entries="", fonts=""):
    """One page. The `objects` are numbered from 5, and named /A, /B and so on; the font is /F."""
    names = " ".join(f"/{chr(65 + index)} {5 + index} 0 R" for index in range(len(objects)))
    resources = (
        f"/XObject << {names} >> /ExtGState << /Faint << /ca 0.5 /BM /Multiply >> >> "
        f"/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> {fonts} >>"
    )
    page = f"/MediaBox [0 0 {size[0]} {size[1]}] /Contents 4 0 R /Resources << {resources} >> {entries}"
    bodies = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        b"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        f"<< /Type /Page /Parent 2 0 R {page} >>".encode(),
        stream("", content.encode()),
        *objects,
    ]
    data, index = b"%PDF-1.5\n", b"0000000000 65535 f \n"
    for number, body in enumerate(bodies, 1):
        index += b"%010d 00000 n \n" % len(data)
        data += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    count = len(bodies) + 1
    trailer = b"trailer << /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n" % (count, len(data))
    return data + b"xref\n0 %d\n" % count + index + trailer


def scan_pdf(size, *objects, extra="", entries=""):
    """A page that its first object fills."""
    return pdf(size, f"q {size[0]} 0 0 {size[1]} 0 0 cm /A Do Q {extra}", *objects, entries=entries)


def endless_pdf():
    """A valid page that takes pdfium many minutes."""
    return pdf((600, 800), "/Faint gs 0.5 g " + "0 0 m 600 1 l 600 800 l 1 799 l f " * 50_000)
