"""An output file that gets its records as they come, and never loses what it held to a failed run."""

import io
import shutil
from pathlib import Path
from typing import BinaryIO


class OutputFile:
    """A new file is written directly. An old one is replaced, by `finish`, with `NAME.partial`.

    A resumed run writes all its records again. While they match what the file holds nothing is written, and
    the rest is appended, which also mends a torn last line. Only when they differ, because an input has
    changed, does the run move to `NAME.partial`.
    """

    def __init__(self, path: Path, *, resume: bool = False) -> None:
        self.path = path.resolve() if path.is_file() else path
        self.partial = self.path.with_name(self.path.name + ".partial")
        self._resumed = self._comparing = resume and path.is_file()
        self._replacing = not resume and path.is_file() and path.stat().st_size > 0
        self._file: BinaryIO = (
            self.path.open("r+b", buffering=0)
            if self._comparing
            else (self.partial if self._replacing else self.path).open("wb", buffering=0)
        )

    def write(self, data: bytes) -> None:
        if self._comparing:
            old = self._file.read(len(data))
            if data.startswith(old):
                self._comparing = len(old) == len(data)
                data = data[len(old) :]
            else:
                self._move_to_partial(self._file.tell() - len(old))
        try:
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            raise OSError(error.errno, error.strerror, self._file.name) from error

    def _move_to_partial(self, length: int) -> None:
        self._file.close()
        shutil.copyfile(self.path, self.partial)
        self._file = self.partial.open("r+b", buffering=0)
        self._file.truncate(length)
        self._file.seek(0, io.SEEK_END)
        self._comparing, self._replacing = False, True

    @property
    def would_replace(self) -> bool:
        """Whether `finish` would drop something that the file held before this run."""
        return self._replacing or (self._comparing and self._file.tell() < self.path.stat().st_size)

    def finish(self) -> None:
        if self._comparing:
            self._file.truncate()
        self._file.close()
        if self._replacing:
            shutil.copymode(self.path, self.partial)
            self.partial.replace(self.path)
        elif self._resumed:
            self.partial.unlink(missing_ok=True)

    def close(self) -> None:
        self._file.close()
