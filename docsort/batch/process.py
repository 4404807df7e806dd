"""Set up a process that docsort has to itself: the command, or a worker. A library call changes nothing."""

import atexit
import gc
import os
import warnings

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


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
    # Imports make some 100,000 lasting objects. Searching them for garbage, then and at exit, would add a
    # fifth to the time for one page.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
