"""Which system's rules apply. The tests set this to run docsort's Windows branches on Linux."""

import sys

WINDOWS = sys.platform == "win32"
