"""Takes the invisible text of an earlier OCR out of a PDF's page."""

from pikepdf import (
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

_Instruction = ContentStreamInstruction | ContentStreamInlineImage

_INVISIBLE = 3


def remove_hidden_text(pdf: Pdf, page: Page) -> None:
    """Only the text goes. The settings around it stay, since what follows may rely on them."""
    kept = _without_hidden_text(page, page.get(Name.Resources), 0, set())
    if kept is not None:
        page.Contents = pdf.make_stream(kept)


def _without_hidden_text(
    content: Page | Stream, resources: Object | None, mode: int, seen: set[tuple[int, int]]
) -> bytes | None:
    """None when there is nothing to take out. The forms that the content draws are changed in place."""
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
