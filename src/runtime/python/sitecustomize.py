"""Runs at the start of each Python that a scheme starts, such as a pool's worker. That may be any version of Python."""

import os
import sys

HERE = os.path.dirname(os.path.abspath(__file__))

if sys.version_info >= (3, 8) and "WSP_PYTHON_NOTES" in os.environ:
    import wsp_watch

    wsp_watch.watch_descendant()

# The installation may have a sitecustomize of its own, which this one hides.
sys.path[:] = [path for path in sys.path if os.path.abspath(path) != HERE]
this_module = sys.modules.pop("sitecustomize")
try:
    import sitecustomize
except ImportError as error:
    if "sitecustomize" not in str(error):
        raise
finally:
    sys.modules.setdefault("sitecustomize", this_module)
