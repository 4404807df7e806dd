"""Set up a process that docsort has to itself: the command, or a worker. A library call changes nothing."""

import atexit
import gc
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _MADV_HUGEPAGE = -1, -3, 14  # From glibc's malloc.h and mman.h.
_LARGEST_KEPT_BLOCK = 32 << 20
_KEPT_FREE_BYTES = 256 << 20
_HUGE_PAGED_BYTES = 30 << 20

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_STACK_SLOTS = 1 << 15  # Blocks come in powers of two, so a frame just above one leaves as much again free.


def prepare_process() -> None:
    """Call this before NumPy, OpenCV and Pillow are imported, which is when they read their settings."""
    # Pages run in parallel as processes, so the libraries' own threads would only spin.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"):
        os.environ[variable] = "1"
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    # In one block, a large image goes back to the kernel when it is freed. In Pillow's usual blocks of 16 MB it
    # can stay in the heap, beneath some small object, and add to the peak of the next large page.
    os.environ.setdefault("PILLOW_BLOCK_SIZE", "256m")
    warnings.filterwarnings("ignore", module="PIL")  # They concern metadata; what matters becomes a record.
    _tune_heap()
    # Imports make some 100,000 lasting objects. Searching them for garbage, then and at exit, would add a
    # fifth to the time for one page.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


@contextmanager
def quick_exit() -> Iterator[None]:
    """When the block exits with a status, end the process without taking its modules apart.

    That would be a twentieth of the time for one page. Exit handlers that the block registers still run.
    """
    status: list[int] = []

    def leave() -> None:
        with suppress(OSError, ValueError, AttributeError):  # Python's own exit reports a failed stream.
            if status:
                sys.stdout.flush()
                sys.stderr.flush()
                os._exit(status[0])

    # A profiler, or a program that wraps the command, has yet to write its results.
    if not (sys.getprofile() or atexit._ncallbacks()):
        atexit.register(leave)
    try:
        yield
    except SystemExit as request:
        if isinstance(request.code, int):
            status.append(request.code)
        raise


def with_roomy_stack(function: Callable[[], object]) -> None:
    """Call a function with room for the frames of all that it calls in one block of memory.

    CPython takes memory for frames 16 KB at a time, and gives it back at once. Each call that crosses such an edge
    costs two system calls and a page fault, and NumPy's import makes thousands of them.
    """

    def call() -> None:
        function()

    call.__code__ = call.__code__.replace(co_stacksize=_STACK_SLOTS)
    call()


def _tune_heap() -> None:
    """Avoid page faults, which take a tenth of the time for one scan."""
    if sys.platform != "linux":
        return
    import ctypes

    libc = ctypes.CDLL(None)
    if not hasattr(libc, "mallopt"):
        return
    # glibc gives each page-sized array back to the kernel, which must then zero it again for the next.
    libc.mallopt(_MMAP_THRESHOLD, _LARGEST_KEPT_BLOCK)
    libc.mallopt(_TRIM_THRESHOLD, _KEPT_FREE_BYTES)
    # Ask for huge pages for the stretch of the heap that will be used next. A kernel without them just refuses.
    libc.malloc.restype = ctypes.c_void_p
    if start := libc.malloc(_HUGE_PAGED_BYTES):
        aligned = start - start % os.sysconf("SC_PAGESIZE")
        libc.madvise(ctypes.c_void_p(aligned), ctypes.c_size_t(_HUGE_PAGED_BYTES), _MADV_HUGEPAGE)
        libc.free(ctypes.c_void_p(start))
