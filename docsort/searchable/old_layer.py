"""Takes text that is replaced out of a PDF's page, and leaves the page looking as it did."""

from collections.abc import Collection

from pikepdf import (
    Array,
    ContentStreamInlineImage,
    ContentStreamInstruction,
    Dictionary,
    Name,
    Object,
    Operator,
    Page,
    Pdf,
    Stream,
    parse_content_stream,
    unparse_content_stream,
)

from docsort.output.layer_font import unicode_map

Source = int | str
"""Where text comes from: one of the values below, the length of an embedded font's program, or else its name.

By these alone can pdfium's font be found again among the PDF's objects.
"""
HIDDEN, DRAWN = -1, -2  # Invisible text in any font; text in a Type 3 font.

_Instruction = ContentStreamInstruction | ContentStreamInlineImage

_INVISIBLE = 3


class Silencer:
    """Serves one PDF, whose pages share fonts."""

    def __init__(self, pdf: Pdf) -> None:
        self._pdf = pdf
        self._maps: dict[int, Stream] = {}
        self._fonts: dict[tuple[int, int], Object] = {}

    def silence(self, page: Page, sources: Collection[Source]) -> None:
        """Invisible text goes. Other text is still drawn, but its font says that it is all spaces."""
        if (
            HIDDEN in sources
            and (kept := _without_hidden_text(page, page.get(Name.Resources), 0, set())) is not None
        ):
            page.Contents = self._pdf.make_stream(kept)
        if fonts := set(sources) - {HIDDEN}:
            self._silence_fonts(page.obj, fonts, set())

    def _silence_fonts(self, owner: Object, sources: Collection[Source], seen: set[tuple[int, int]]) -> None:
        if owner.objgen in seen or not (resources := _entries(owner.get(Name.Resources))):
            return
        seen.add(owner.objgen)
        fonts = {
            name: self._silent(font) if _source(font) in sources else font
            for name, font in _entries(resources.get("/Font")).items()
        }
        owner.Resources = Dictionary(resources | {"/Font": Dictionary(fonts)})  # Other pages may share them.
        for form in _entries(resources.get("/XObject")).values():
            if isinstance(form, Stream):
                self._silence_fonts(form, sources, seen)

    def _silent(self, font: Object) -> Object:
        code_bytes = 2 if Name.DescendantFonts in font else 1
        if code_bytes not in self._maps:
            self._maps[code_bytes] = self._pdf.make_stream(_map_to_spaces(code_bytes))
        if not (font.is_indirect and font.objgen in self._fonts):
            copy = Dictionary(_entries(font) | {"/ToUnicode": self._maps[code_bytes]})
            self._fonts[font.objgen] = self._pdf.make_indirect(copy)
        return self._fonts[font.objgen]


def _entries(dictionary: Object | None) -> dict[str, Object]:
    return dict(dictionary.items()) if isinstance(dictionary, Dictionary) else {}


def _source(font: Object) -> Source | None:
    entries = _entries(font)
    if entries.get("/Subtype") == Name.Type3:
        return DRAWN
    if isinstance(descendants := entries.get("/DescendantFonts"), Array) and len(descendants):
        entries = _entries(descendants[0])
    for key, program in _entries(entries.get("/FontDescriptor")).items():
        if key.startswith("/FontFile") and isinstance(program, Stream):
            return len(program.read_bytes())
    return bytes(entries["/BaseFont"])[1:].decode(errors="replace") if "/BaseFont" in entries else None


def _map_to_spaces(code_bytes: int) -> bytes:
    digits, spaces = 2 * code_bytes, "<0020>" * 256
    ranges = (
        f"<{at:0{digits}X}> <{at + 255:0{digits}X}> [{spaces}]" for at in range(0, 256**code_bytes, 256)
    )
    return unicode_map("bfrange", list(ranges), code_bytes)


def _without_hidden_text(
    content: Page | Stream, resources: Object | None, mode: int, seen: set[tuple[int, int]]
) -> bytes | None:
    """None when there is nothing to take out. The forms that the content draws are changed in place.

    The settings around the text stay, since what follows may rely on them.
    """
    instructions = [step for one in parse_content_stream(content) for step in _spelt_out(one)]
    saved_modes: list[int] = []
    dropped: set[int] = set()
    pending: list[int] = []  # Hidden text moves the pen, so it stays where visible text goes on from it.
    for place, instruction in enumerate(instructions):
        operator, operands = str(instruction.operator), instruction.operands
        if operator == "Tr" and operands:
            mode = int(operands[0])
        elif operator == "q":
            saved_modes.append(mode)
        elif operator == "Q" and saved_modes:
            mode = saved_modes.pop()
        elif operator == "Do" and operands:
            _clean_form(resources, operands[0], mode, seen)
        elif operator in ("Tj", "TJ"):
            pending = [*pending, place] if mode == _INVISIBLE else []
        elif operator in ("ET", "Tm", "Td", "TD", "T*"):
            dropped.update(pending)
            pending = []
    if not dropped:
        return None
    return unparse_content_stream([one for place, one in enumerate(instructions) if place not in dropped])


def _spelt_out(instruction: _Instruction) -> list[_Instruction]:
    """`'` and `"` both move the pen and show text. The move must stay when the text goes."""
    operands = list(instruction.operands)
    steps = {"'": ["T*", "Tj"], '"': ["Tw", "Tc", "T*", "Tj"]}.get(str(instruction.operator))
    if not steps or len(operands) != len(steps) - 1:
        return [instruction]
    return [
        ContentStreamInstruction([] if step == "T*" else [operands.pop(0)], Operator(step)) for step in steps
    ]


def _clean_form(resources: Object | None, name: Object, mode: int, seen: set[tuple[int, int]]) -> None:
    forms = resources.get(Name.XObject) if isinstance(resources, Dictionary) else None
    form = forms.get(str(name)) if isinstance(forms, Dictionary) else None
    if not isinstance(form, Stream) or form.get(Name.Subtype) != Name.Form or form.objgen in seen:
        return
    seen.add(form.objgen)
    kept = _without_hidden_text(form, form.get(Name.Resources, resources), mode, seen)
    if kept is not None:
        form.write(kept)
