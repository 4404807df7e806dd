"""Turn whatever a decoder raises into an error that names the cause and the remedy."""

import errno
import re
from collections.abc import Iterator
from contextlib import contextmanager

from docsort.types import DocsortError

_SYSTEM_CAUSES = {
    errno.ENOENT: "no such file; check the path",
    errno.EACCES: "permission denied; check who may read it",
    errno.EISDIR: "this is a folder, not a file",
}
# How Pillow, libheif and libtiff say that sound data is of a kind that they were built without.
NO_DECODER = re.compile(
    r"not (?:available|installed|supported|configured|implemented|been built in)|unsupported|cannot handle"
    r"|no (?:codec|decoding plugin)",
    re.IGNORECASE,
)


def damaged(detail: object) -> DocsortError:
    return DocsortError(f"damaged or cut short ({detail}); restore the file or scan it again")


def undecodable(detail: object) -> DocsortError:
    return DocsortError(f"no installed decoder reads this kind of file ({detail}); convert it to PNG or PDF")


def unreadable(error: OSError) -> DocsortError:
    return DocsortError(_SYSTEM_CAUSES.get(error.errno or 0, f"cannot be read: {error.strerror}"))


@contextmanager
def decoding() -> Iterator[None]:
    """Decoders raise almost any type on bad data, so nothing narrower than `Exception` will do."""
    try:
        yield
    except DocsortError:
        raise
    except MemoryError as error:
        raise DocsortError("not enough memory to decode it; use fewer --jobs") from error
    except ImportError as error:
        raise DocsortError(f"its decoder cannot be loaded ({error}); install docsort again") from error
    except Exception as error:
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise unreadable(error) from error
        detail = str(error).strip().rstrip(".") or type(error).__name__
        raise (undecodable if NO_DECODER.search(detail) else damaged)(detail) from error
