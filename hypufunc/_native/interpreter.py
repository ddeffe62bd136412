"""Importing this stops a sub-interpreter that compiled code could not call back into."""

import ctypes
import sys


def _is_in_main_interpreter() -> bool:
    getters = "PyInterpreterState_Get", "PyInterpreterState_Main"
    own, main = (ctypes.PYFUNCTYPE(ctypes.c_void_p)((name, ctypes.pythonapi))() for name in getters)
    return own == main


# There `PyGILState_Ensure` knows only the main interpreter's threads, and waits for a lock that its own thread holds.
if sys.version_info < (3, 12) and not _is_in_main_interpreter():
    raise ImportError(
        "hypufunc cannot run in a sub-interpreter before Python 3.12. "
        "Under mod_wsgi, set `WSGIApplicationGroup %{GLOBAL}`."
    )
