"""Memory that the processor may run. It is never writable at the same time, and never freed."""

import ctypes
import sys
from ctypes import c_int, c_size_t, c_void_p

_REFUSED = "hypufunc needs memory that may become executable, and this process is not allowed any: {}"

if sys.platform == "win32":
    _COMMIT_AND_RESERVE = 0x3000  # MEM_COMMIT | MEM_RESERVE
    _READ_WRITE = 0x04  # PAGE_READWRITE
    _READ_EXECUTE = 0x20  # PAGE_EXECUTE_READ
    _THIS_PROCESS = c_void_p(-1)  # what GetCurrentProcess returns
    _system = ctypes.WinDLL("kernel32", use_last_error=True)
    _system.VirtualAlloc.restype = c_void_p

    def executable_copy(code: bytes) -> int:
        """The address of a copy, at the start of a page."""
        size = c_size_t(len(code))
        start = c_void_p(_system.VirtualAlloc(None, size, _COMMIT_AND_RESERVE, _READ_WRITE))
        if not start.value:
            raise MemoryError("there is no memory for a kernel of hypufunc")
        ctypes.memmove(start, code, len(code))
        if not _system.VirtualProtect(start, size, _READ_EXECUTE, ctypes.byref(c_int())):
            raise OSError(_REFUSED.format(ctypes.WinError(ctypes.get_last_error())))
        _system.FlushInstructionCache(_THIS_PROCESS, start, size)
        return start.value

else:
    import mmap
    import os

    _system = ctypes.CDLL(None, use_errno=True)
    _system.mmap.restype = ctypes.c_ssize_t
    _system.mmap.argtypes = (c_void_p, c_size_t, c_int, c_int, c_int, ctypes.c_int64)

    def executable_copy(code: bytes) -> int:
        """The address of a copy, at the start of a page."""
        size = c_size_t(len(code))
        start = _system.mmap(None, size, mmap.PROT_READ | mmap.PROT_WRITE, mmap.MAP_PRIVATE | mmap.MAP_ANON, -1, 0)
        if start == -1:
            raise MemoryError("there is no memory for a kernel of hypufunc")
        ctypes.memmove(start, code, len(code))
        if _system.mprotect(c_void_p(start), size, mmap.PROT_READ | mmap.PROT_EXEC):
            raise OSError(_REFUSED.format(os.strerror(ctypes.get_errno())))
        if sys.platform == "darwin":  # Linux does this itself, when a page first becomes executable
            _system.sys_icache_invalidate(c_void_p(start), size)
        return start
