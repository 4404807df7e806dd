"""Pages from a TIFF file.

Pillow reaches a page through all those before it, and fails if the first is bad. So the chain of directories
is walked here, and each page is shown to Pillow as if it were the file's first.
"""

import io
import mmap
import struct
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from numbers import Real
from typing import Any, BinaryIO, cast

import cv2
import numpy as np
from PIL import ExifTags, Image
from PIL import TiffImagePlugin as tags

from docsort.loading import fax, jpeg
from docsort.loading.errors import NO_DECODER, damaged, decoding, undecodable
from docsort.loading.options import LoadOptions
from docsort.loading.pixels import colour_of_image, decode_gray, gray_of_array, gray_of_image
from docsort.loading.raster import Raster, pixel_aspect, raster_page, stated_dpi
from docsort.types import DocsortError, Gray, Page, Rgb

NEW_SUBFILE_TYPE = 254
THUMBNAIL_OR_MASK = 0b101
SHORT = 3
NO_UNIT, PER_CENTIMETRE = 1, 3
CENTIMETRES_AN_INCH = 2.54
WHITE_IS_ZERO = 0
MOST_ENTRIES = 4096  # libtiff's limit for one directory.


@dataclass(frozen=True)
class _Layout:
    """How a file writes its numbers: `struct` formats, and where the header points to the first page."""

    order: str
    count: struct.Struct
    entry: struct.Struct
    offset: struct.Struct
    first: int

    @classmethod
    def of(cls, header: bytes) -> "_Layout":
        order = "<" if header.startswith(b"II") else ">"
        formats, first = (("Q", "HHQ8s", "Q"), 8) if b"+" in header else (("H", "HHI4s", "I"), 4)
        count, entry, offset = (struct.Struct(order + text) for text in formats)
        return cls(order, count, entry, offset, first)

    @property
    def is_beyond_pillow(self) -> bool:
        """Pillow takes a big-endian BigTIFF for a classic TIFF."""
        return self.order == ">" and self.first == 8


class _MappedFile(mmap.mmap):
    """Looks enough like `io.BytesIO` for Pillow to hand it to libtiff without a copy."""

    def getvalue(self) -> "_MappedFile":
        return self

    def seek(self, position: int, whence: int = 0) -> None:  # type: ignore[override, unused-ignore]
        super().seek(min(position, len(self)), whence)  # type: ignore[arg-type, unused-ignore]


class TiffDocument:
    def __init__(self, file: BinaryIO, name: str, options: LoadOptions) -> None:
        self._file, self._name, self._options = file, name, options
        self._layout = _Layout.of(file.read(4))
        self._length = file.seek(0, io.SEEK_END)
        found = list(islice(self._directories(), 2 * options.max_pages + 1))  # A thumbnail may follow each.
        if len(found) > 2 * options.max_pages:
            options.check_pages(len(found))
        pages = [offset for offset, is_page in found if is_page]
        self._offsets = pages or [offset for offset, _ in found]
        self.count = len(self._offsets)
        if not self.count:
            raise damaged("it has no pages")

    def _directories(self) -> Iterator[tuple[int, bool]]:
        """Each directory's offset and whether it is a page. One that is cut off counts, as a bad page."""
        layout, file = self._layout, self._file
        file.seek(layout.first)
        (offset,) = layout.offset.unpack(file.read(layout.offset.size))
        seen = {0}
        while offset not in seen:
            seen.add(offset)
            try:
                file.seek(min(offset, self._length))
                (count,) = layout.count.unpack(file.read(layout.count.size))
                entries = layout.entry.iter_unpack(file.read(min(count, MOST_ENTRIES) * layout.entry.size))
                (following,) = layout.offset.unpack(file.read(layout.offset.size))
            except struct.error:
                yield offset, True
                return
            kinds = (
                struct.unpack_from(layout.order + ("H" if kind == SHORT else "I"), value)[0]
                for tag, kind, _, value in entries
                if tag == NEW_SUBFILE_TYPE
            )
            yield offset, not next(kinds, 0) & THUMBNAIL_OR_MASK
            offset = following

    def page(self, number: int) -> Page:
        offset = self._offsets[number - 1]
        if self._layout.is_beyond_pillow:
            with decoding():
                alone = TiffDocument(self._rewritten(offset), self._name, self._options)
            return replace(alone.page(1), number=number)
        with decoding(), self._view(offset) as view:
            found = tags.ImageFileDirectory_v2(view.read(2 * self._layout.first))
            view.seek(offset)
            found.load(view)
            if tags.IMAGEWIDTH not in found or tags.IMAGELENGTH not in found:
                raise damaged("the page has no size")
            if (compression := found.get(tags.COMPRESSION, 1)) not in tags.COMPRESSION_INFO:
                raise undecodable(f"TIFF compression {compression}")
            size = int(found[tags.IMAGEWIDTH]), int(found[tags.IMAGELENGTH])
            aspect = pixel_aspect(_dpi(found))
            if found.get(ExifTags.Base.Orientation) in (5, 6, 7, 8):  # The decoders turn it themselves.
                size, aspect = (size[1], size[0]), 1 / aspect
        raster = Raster(
            size,
            lambda _halvings: self._decode(offset, found),
            pixel_aspect=aspect,
            decode_colour=lambda: self._decode_colour(offset),
            dpi=None if found.get(tags.RESOLUTION_UNIT) == NO_UNIT else stated_dpi(_dpi(found)),
        )
        return raster_page(raster, self._name, number, self._options)

    def view(self, number: int) -> AbstractContextManager[BinaryIO]:
        """A file whose first page, for Pillow, is this page."""
        offset = self._offsets[number - 1]
        return self._rewritten(offset) if self._layout.is_beyond_pillow else self._view(offset)

    def _rewritten(self, offset: int) -> BinaryIO:
        """One page as a classic TIFF, with its compressed data as it is."""
        import tifftools

        if offset not in self._parsed_directories:
            raise damaged("the file ends before this page")
        file = io.BytesIO()
        tifftools.write_tiff([self._parsed_directories[offset]], file, bigEndian=True, bigtiff=False)
        file.seek(0)
        return file

    @cached_property
    def _parsed_directories(self) -> dict[int, Any]:
        import tifftools

        return {directory["offset"]: directory for directory in tifftools.read_tiff(self._file)["ifds"]}

    @contextmanager
    def _view(self, offset: int) -> Iterator[BinaryIO]:
        """The file with its header pointing to the directory at `offset`."""
        if offset >= self._length:
            raise damaged("the file ends before this page")
        view = self._file
        if not isinstance(view, io.BytesIO):  # Bytes in memory are a private copy already.
            view = cast(BinaryIO, _MappedFile(view.fileno(), 0, access=mmap.ACCESS_COPY))
        try:
            view.seek(self._layout.first)
            view.write(self._layout.offset.pack(offset))
            view.seek(0)
            yield view
        finally:
            if view is not self._file:
                view.close()

    def _decode(self, offset: int, found: tags.ImageFileDirectory_v2) -> Gray:
        # Both decoders apply the polarity to samples of up to 8 bits only.
        is_deep = max(found.get(tags.BITSPERSAMPLE, (1,))) > 8
        is_negative = is_deep and found.get(tags.PHOTOMETRIC_INTERPRETATION) == WHITE_IS_ZERO
        with self._view(offset) as view:
            try:
                image = tags.TiffImageFile(view)
            except SyntaxError:
                gray = _decode_rare_samples(view, has_alpha=tags.EXTRASAMPLES in found)
            else:
                gray = self._decode_whole(image)
        return ~gray if is_negative else gray

    def _decode_colour(self, offset: int) -> Rgb | None:
        with self._view(offset) as view, fax.libtiff_complaints():
            try:
                image = tags.TiffImageFile(view)
            except SyntaxError:  # A kind of sample that Pillow does not know.
                return None
            _allow_pixels(image.width * image.height)
            return colour_of_image(image)

    def _decode_whole(self, image: tags.TiffImageFile) -> Gray:
        _allow_pixels(2 * image.width * image.height)  # `fax.ends_early` decodes twice the page.
        if not image.use_load_libtiff:
            image.fp = self._file  # Mapped pixels would count in the process's memory a second time.
        # The decoders need an image of Pillow's own making for planes of colour, and for turning.
        is_plain = len(image.getbands()) == 1 and image.tag_v2.get(ExifTags.Base.Orientation, 1) == 1
        complaints: list[str] = []
        try:
            with fax.libtiff_complaints() as complaints:
                gray = decode_gray(image) if is_plain else gray_of_image(image)
        except OSError as error:
            if any(map(NO_DECODER.search, complaints)):
                raise undecodable(f"TIFF compression {image.info['compression']}") from error
            raise
        if not self._is_whole(image, gray, complaints):
            raise damaged("the page's data breaks off")
        return gray

    def _is_whole(self, image: tags.TiffImageFile, gray: Gray, complaints: list[str]) -> bool:
        """The fax and JPEG codecs make up what is missing; the others fail by themselves."""
        compression, found = image.info["compression"], image.tag_v2
        if compression == "jpeg" and (gray[:, -1] == jpeg.MISSING_GRAY).any():
            return all(jpeg.END_MARKER in strip for strip in self._strips(found))
        if compression not in ("group3", "group4", "tiff_ccitt"):
            return True
        width, height = found[tags.IMAGEWIDTH], found[tags.IMAGELENGTH]
        rows = min(found.get(tags.ROWSPERSTRIP) or height, height)
        if fax.has_bad_rows(complaints, height, rows, group4=compression == "group4"):
            return False
        return compression != "group4" or not any(
            fax.ends_early(
                strip, width, min(rows, height - top), low_bit_first=found.get(tags.FILLORDER) == 2
            )
            for top, strip in zip(range(0, height, rows), self._strips(found), strict=False)
        )

    def _strips(self, found: tags.ImageFileDirectory_v2) -> Iterator[bytes]:
        starts, lengths = found.get(tags.STRIPOFFSETS, ()), found.get(tags.STRIPBYTECOUNTS, ())
        for start, length in zip(starts, lengths, strict=False):
            self._file.seek(start)
            yield self._file.read(min(length or self._length, self._length))

    def close(self) -> None:
        pass


def _dpi(found: tags.ImageFileDirectory_v2) -> list[float] | None:
    resolutions = [found.get(tag) for tag in (tags.X_RESOLUTION, tags.Y_RESOLUTION)]
    if not all(isinstance(value, Real) for value in resolutions):
        return None
    unit = CENTIMETRES_AN_INCH if found.get(tags.RESOLUTION_UNIT) == PER_CENTIMETRE else 1
    return [float(cast(float, value)) * unit for value in resolutions]


def _decode_rare_samples(view: BinaryIO, *, has_alpha: bool) -> Gray:
    """OpenCV knows kinds of sample that Pillow does not, such as 16-bit grey with alpha."""
    with fax.libtiff_complaints():
        pixels = cv2.imdecode(
            np.frombuffer(cast(io.BytesIO, view).getvalue(), np.uint8), cv2.IMREAD_UNCHANGED
        )
    # It drops the alpha of a grey image, which may have been all that showed the text.
    if pixels is None or (has_alpha and pixels.min() == pixels.max()):
        raise DocsortError("damaged, or of a kind of TIFF that cannot be decoded; convert it to PNG")
    return gray_of_array(pixels)


def _allow_pixels(count: int) -> None:
    """Pillow's TIFF decoder obeys a global limit, which must yield to a page that has passed ours."""
    if Image.MAX_IMAGE_PIXELS is not None:
        Image.MAX_IMAGE_PIXELS = max(Image.MAX_IMAGE_PIXELS, count)
