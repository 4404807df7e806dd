"""A file that can let go of its handle between reads, since Windows neither moves nor deletes an open file."""

import io
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer


class ReopeningFile(io.RawIOBase):
    """Opens itself again, at the same position, when it is next used after `release`."""

    def __init__(self, path: Path) -> None:
        self._path, self._position = path, 0
        self._file: io.FileIO | None = None
        self._opened()

    def release(self) -> None:
        if self._file:
            self._position = self._file.tell()
            self._file.close()
        self._file = None

    def _opened(self) -> io.FileIO:
        if self._file is None:
            self._file = self._path.open("rb", buffering=0)
            self._file.seek(self._position)
        return self._file

    def readinto(self, buffer: "WriteableBuffer") -> int:
        return self._opened().readinto(buffer)

    def readall(self) -> bytes:
        return self._opened().readall()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._opened().seek(offset, whence)

    def fileno(self) -> int:
        return self._opened().fileno()

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def close(self) -> None:
        if self._file:
            self._file.close()
        super().close()
