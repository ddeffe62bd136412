"""Where a traced value may be used.

LLVM lets an instruction use a value only if every path to it has computed that value. Python has no such rule: a
variable that is assigned inside `with only_if(...)`, or captured by a closure, lives on. So each name remembers the
scope that made it (a function, a branch, a loop's body or a rehearsal), and refuses to be written into an instruction
while that scope is closed. The traceback then ends at the line of the formula that used the value.
"""

import contextlib
import os
import sys
from types import FrameType

#: Frames in these files are the tracer's own, and tell the author of a formula nothing.
_OWN_FILES = (os.path.dirname(__file__), contextlib.__file__)


class LeakError(RuntimeError):
    """A traced value is used where the compiled code may not have computed it."""


class Scope:
    """A stretch of traced code. `kind` is its name in messages: "function", "branch", "loop" or "rehearsal"."""

    def __init__(self, kind: str) -> None:
        self.kind, self.is_open, self.has_ended = kind, True, False
        frame: FrameType = sys._getframe(1)
        while frame.f_code.co_filename.startswith(_OWN_FILES) and frame.f_back:
            frame = frame.f_back
        self._file, self._line = frame.f_code.co_filename, frame.f_lineno

    def end(self) -> None:
        self.is_open, self.has_ended = False, True

    def leak(self) -> LeakError:
        if not self.has_ended:
            return LeakError("a subroutine uses a traced value of its caller; pass it as an argument")
        way_out = "as a result" if self.kind == "function" else "through the state, a Cell or memory"
        return LeakError(
            f"this value was made inside the {self.kind} at {self._file}:{self._line}, which has ended; "
            f"it can leave only {way_out}"
        )


class Name(str):
    """The name of an LLVM value. Instructions are f-strings, so every use of it passes through `__format__`."""

    scope: Scope

    def __format__(self, _spec: str) -> str:
        if self.scope.is_open:
            return self
        raise self.scope.leak()
