__version__ = "0.2.3"

# The last version in which any page's answer changed. `--resume` answers again what was answered before it.
ANSWERS_CHANGED_IN = "0.2.3"
