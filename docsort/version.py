__version__ = "0.3.0"

# The last version in which any page's answer changed. `--resume` answers again what was answered before it.
ANSWERS_CHANGED_IN = "0.3.0"
