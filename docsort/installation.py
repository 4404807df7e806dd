"""Notice when a file of the user's hides the package that docsort is installed with."""

from importlib.util import find_spec
from pathlib import Path

from docsort.types import DocsortError


def check_installation() -> None:
    """Python looks beside the running script first, and `recognizer` is a name that people give their own."""
    found = find_spec("recognizer")
    if found is None or found.origin is None:
        raise DocsortError("docsort's package `recognizer` is missing; install docsort again")
    origin = Path(found.origin)
    if not (found.submodule_search_locations and (origin.parent / "hangeul").is_dir()):
        own = origin.parent if found.submodule_search_locations else origin
        raise DocsortError(f"{own} hides docsort's own package `recognizer`; give it another name")
