"""Imposes Windows' rules for files and processes on Linux, in every Python that has this folder on its path.

Under the folder that WINDOWS_DRIVE names:

- a file that is read-only, or open in any process, cannot be deleted or replaced, nor an open one renamed;
- a read-only file cannot be opened for writing;
- names that differ only in letter case are one name;
- device names such as `aux.png`, and names with characters such as `?`, cannot be made.

Workers are spawned, not forked. docsort takes its Windows branches, with a stand-in for `msvcrt`.
"""

import builtins
import errno
import fcntl
import functools
import io
import os
import re
import stat
import subprocess  # noqa: F401 - It would take the stand-in for `msvcrt` as a sign of Windows.
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

DRIVE = os.environ.get("WINDOWS_DRIVE", "")
RESERVED = re.compile(r'(?i)[<>:"\\|?*\x00-\x1f]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)')
real_lstat = os.lstat


def on_drive(path, folder=None):
    """The absolute path, if it lies on the drive."""
    if isinstance(path, int):
        return None
    start = os.getcwd() if folder in (None, -1) else os.readlink(f"/proc/self/fd/{folder}")
    whole = os.path.normpath(os.path.join(start, os.fsdecode(path)))
    return whole if whole.startswith(DRIVE + "/") else None


def status_of(path):
    with suppress(OSError, ValueError):
        return real_lstat(path)
    return None


def as_stored(path):
    """The path with each part spelt as the drive has it."""
    whole = on_drive(path)
    if whole is None or status_of(path):
        return path
    found = DRIVE
    for part in whole[len(DRIVE) + 1 :].split("/"):
        with suppress(OSError):
            part = next((name for name in os.listdir(found) if name.casefold() == part.casefold()), part)
        found += f"/{part}"
    return path if found == whole else found


def ignoring_case(function, paths=1):
    @functools.wraps(function)
    def wrapper(*arguments, **keywords):
        if not any(name.endswith("dir_fd") and value is not None for name, value in keywords.items()):
            arguments = (*map(as_stored, arguments[:paths]), *arguments[paths:])
        return function(*arguments, **keywords)

    for support in os.supports_fd, os.supports_dir_fd, os.supports_follow_symlinks:
        if function in support:
            support.add(wrapper)
    return wrapper


def is_open(path):
    for process in filter(str.isdecimal, os.listdir("/proc")):
        with suppress(OSError):
            for descriptor in os.listdir(f"/proc/{process}/fd"):
                with suppress(OSError):
                    if os.readlink(f"/proc/{process}/fd/{descriptor}") == path:
                        return True
    return False


def check_writable(path):
    status = path and status_of(path)
    if status and stat.S_ISREG(status.st_mode) and not status.st_mode & stat.S_IWUSR:
        raise PermissionError(errno.EACCES, "Access is denied", path)


def check_closed(path):
    if path and is_open(path):
        raise PermissionError(errno.EACCES, "The file is being used by another process", path)


def check_name(path):
    if path and RESERVED.search(Path(path).name):
        raise OSError(errno.EINVAL, "The name is not valid", path)


def audit(event, arguments):
    if event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
        check_name(on_drive(arguments[0]))
        check_writable(on_drive(arguments[0]))
    elif event == "os.remove":
        check_writable(on_drive(*arguments))
        check_closed(on_drive(*arguments))
    elif event == "os.rename":
        source, target = on_drive(arguments[0], arguments[2]), on_drive(arguments[1], arguments[3])
        check_closed(source)
        for check in check_name, check_writable, check_closed:
            check(target)
    elif event in ("os.link", "os.symlink"):
        check_name(on_drive(arguments[1]))
    elif event == "os.mkdir":
        check_name(on_drive(arguments[0], arguments[2]))


def locking(descriptor, _mode, length):
    try:
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB, length, 0, os.SEEK_CUR)
    except OSError:
        raise PermissionError(errno.EACCES, "Permission denied") from None


def impose():
    from docsort import system

    sys.addaudithook(audit)
    for name in "stat", "lstat", "open", "mkdir", "rmdir", "unlink", "remove", "chmod", "utime", "scandir":
        setattr(os, name, ignoring_case(getattr(os, name)))
    for name in "link", "rename", "replace":
        setattr(os, name, ignoring_case(getattr(os, name), paths=2))
    builtins.open = io.open = ignoring_case(io.open)
    del os.memfd_create
    sys.modules["msvcrt"] = SimpleNamespace(locking=locking, LK_NBLCK=2)
    system.WINDOWS = True


if DRIVE:
    impose()
