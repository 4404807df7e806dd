"""Write some pages of a PDF so that they look as they did, and hold nothing of the other pages.

The document is cut down in memory and saved; only what can still be reached from its root is written.
"""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pikepdf
from pikepdf import Array, Dictionary, Name, Object, Stream

from docsort.output.pdf_file import save_pdf
from docsort.types import DocsortError

Identity = tuple[int, int]

# What decides how pages look. Bookmarks, tags, attachments and properties speak of the whole document.
_CATALOGUE_KEYS = {"/Type", "/Pages", "/Version", "/Lang", "/OCProperties", "/AcroForm", "/OutputIntents"}
_PAGE_KEYS = {"/Type", "/Parent", "/Contents", "/Resources", "/Annots", "/Group", "/Rotate", "/UserUnit"} | {
    f"/{box}Box" for box in ("Media", "Crop", "Bleed", "Trim", "Art")
}
_FORM_KEYS = {"/Fields", "/NeedAppearances", "/DA", "/DR", "/Q"}
# The kinds of resource that a content stream calls by name, and that can hold a picture or text.
_NAMED_RESOURCES = "/XObject", "/Font", "/Pattern", "/Shading", "/ExtGState", "/Properties"


def extract_pdf(source: Path, numbers: Sequence[int], count: int, target: Path) -> None:
    protected = DocsortError("its parts would lose the PDF's protection")
    try:
        with source.open("rb") as whole, pikepdf.open(whole) as pdf:
            if pdf.is_encrypted:
                raise protected
            if len(pdf.pages) != count:
                raise DocsortError("its list of pages is damaged")
            _keep_pages(pdf, numbers)
            with warnings.catch_warnings(action="ignore"):  # They concern faults that the whole has too.
                save_pdf(pdf, target, as_stored=True)
    except pikepdf.PasswordError as error:
        raise protected from error
    except (pikepdf.PdfError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise DocsortError(f"the PDF's structure is damaged: {error}") from error


def _keep_pages(pdf: pikepdf.Pdf, numbers: Sequence[int]) -> None:
    pages = [page.obj for page in pdf.pages]
    kept = [pages[number - 1] for number in numbers]
    annotations = [annotation for page in kept for annotation in _members(page.get("/Annots"))]
    wanted = _identities([*kept, *(field for annotation in annotations for field in _lineage(annotation))])

    form = pdf.Root.get("/AcroForm")
    fields = list(_descendants(_members(form.get("/Fields")), set())) if isinstance(form, Dictionary) else []
    everything = [
        *fields,
        *(field for page in pages for each in _members(page.get("/Annots")) for field in _lineage(each)),
    ]
    # Links and buttons may point at anything, so what is left out is also emptied.
    for item in [*everything, *pages]:
        if item.is_indirect and item.objgen not in wanted:
            _keep_keys(item, ())
        elif "/Kids" in item:
            item.Kids = _only(item.Kids, wanted)
        if item.get("/FT") == Name.Sig and "/V" in item:
            del item.V  # A signature covers the whole file, and cannot hold for a part.
    if isinstance(form, Dictionary):
        _keep_keys(form, _FORM_KEYS)
        form.Fields = _only(form.get("/Fields"), wanted)
        if isinstance(defaults := form.get("/DR"), Dictionary):
            form.DR = Dictionary({key: defaults[key] for key in ("/Font", "/Encoding") if key in defaults})

    pruner = _Pruner()
    for page in kept:
        _keep_keys(page, _PAGE_KEYS)
        pruner.prune(page, [page], None)
        page.Parent = pdf.Root.Pages
    for annotation in annotations:
        for appearance in _appearances(annotation):
            pruner.prune(appearance, [appearance], None)
    _keep_keys(pdf.Root.Pages, {"/Type"})
    pdf.Root.Pages.Kids, pdf.Root.Pages.Count = Array(kept), len(kept)
    _keep_keys(pdf.Root, _CATALOGUE_KEYS)
    _keep_keys(pdf.trailer, {"/Root", "/Size"})


class _Pruner:
    """Gives each page, form, pattern and font a list of just the resources that it draws with.

    Many writers keep one list for the whole file. qpdf's own pruning leaves patterns and soft masks in it.
    """

    def __init__(self) -> None:
        self._done: set[Identity] = set()

    def prune(self, owner: Object, contents: Iterable[Object], inherited: Object | None) -> None:
        if owner.is_indirect and owner.objgen in self._done:
            return
        self._done.add(owner.objgen)
        resources = owner.get("/Resources", inherited)
        if not isinstance(resources, Dictionary):
            return
        used = {name for content in contents for name in _names_in(content)}
        own = Dictionary({key: resources[key] for key in ("/ProcSet", "/ColorSpace") if key in resources})
        for kind in _NAMED_RESOURCES:
            if isinstance(listed := resources.get(kind), Dictionary):
                own[kind] = Dictionary({name: listed[name] for name in sorted(used) if name in listed})
                for _, resource in own[kind].items():
                    self._prune_resource(resource, resources)
        owner.Resources = own

    def _prune_resource(self, resource: Object, inherited: Object) -> None:
        if not isinstance(resource, Dictionary | Stream):
            return
        if "/PieceInfo" in resource:
            del resource.PieceInfo  # A drawing program's own copy of the document.
        if resource.get("/Subtype") == Name.Form or resource.get("/PatternType") == 1:
            self.prune(resource, [resource], inherited)
        elif resource.get("/Subtype") == Name.Type3:
            self.prune(resource, _members(resource.get("/CharProcs")), inherited)
        elif isinstance(mask := resource.get("/SMask"), Dictionary) and "/G" in mask:
            self.prune(mask.G, [mask.G], inherited)


def _names_in(content: Object) -> Iterator[str]:
    if isinstance(content, Stream) or "/Contents" in content:
        for instruction in pikepdf.parse_content_stream(content):
            yield from (str(operand) for operand in instruction.operands if isinstance(operand, Name))


def _appearances(annotation: Object) -> Iterator[Object]:
    """An appearance is a stream, or a dictionary with one for each state, such as on and off."""
    for appearance in _members(annotation.get("/AP")) + _members(annotation.get("/MK")):
        yield from [appearance] if isinstance(appearance, Stream) else _members(appearance)


def _members(container: Object | None) -> list[Object]:
    """The dictionaries and streams in an array or a dictionary."""
    if isinstance(container, Dictionary):
        container = Array([value for _, value in container.items()])
    items = container.as_list() if isinstance(container, Array) else ()
    return [item for item in items if isinstance(item, Dictionary | Stream)]


def _lineage(annotation: Object) -> list[Object]:
    """An annotation, and the form fields above it."""
    found = [annotation]
    while isinstance(parent := found[-1].get("/Parent"), Dictionary) and parent.objgen not in _identities(
        found
    ):
        found.append(parent)
    return found


def _descendants(fields: Iterable[Object], seen: set[Identity]) -> Iterator[Object]:
    for field in fields:
        if not (field.is_indirect and field.objgen in seen):
            seen.add(field.objgen)
            yield field
            yield from _descendants(_members(field.get("/Kids")), seen)


def _identities(items: Iterable[Object]) -> set[Identity]:
    return {item.objgen for item in items if item.is_indirect}


def _only(array: Object | None, wanted: set[Identity]) -> Array:
    return Array([item for item in _members(array) if item.objgen in wanted])


def _keep_keys(item: Object, keys: Iterable[str]) -> None:
    for key in set(item.keys()) - set(keys):
        del item[key]
