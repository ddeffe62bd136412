"""Code that was compiled at run time, on disk, one file for each function.

A file serves at once if no source of the package has changed. Otherwise the function is written again, which is
quick, and compiled only if its LLVM text differs: so an edit costs just the kernels that it changes.

Numba's own cache misses edits to a callee, and can be corrupted by processes that fill it at once. Here a file is
renamed into place when whole, and its checksum is tested before it is loaded. With nowhere to write, code is
compiled in each process.

The files are run as code, so one is read only if the user has reason to trust whoever could have written it.
"""

import os
import stat
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import llvmlite

from . import jit
from .files import HAS_SOURCE, PACKAGE, SOURCE, despite_system_errors, digest, digest_of
from .forking import fork_safe_lock
from .settings import settings

_NOTICE = "hypufunc: compiling for this machine; later runs start from the cache"
_DIGEST_SIZE = len(SOURCE)
#: The modules that turn LLVM text into machine code.
_COMPILER = digest_of(["_native/flags.py", "_native/jit.py", "_native/optimizer.py"])
#: Windows has access lists instead, which alone protect a folder there.
_HAS_OWNERS = hasattr(os, "geteuid")
#: The user id of root.
_ROOT = 0
_OTHERS_MAY_WRITE = stat.S_IWGRP | stat.S_IWOTH

_addresses: dict[str, int] = {}
_lock = fork_safe_lock()


class _Entry(NamedTuple):
    """Machine code, with digests of the source and of the text that it came from."""

    source: bytes
    text: bytes
    code: bytes


@cache
def _toolchain() -> bytes:
    """A digest of all that decides the machine code, besides its LLVM text."""
    tools = (llvmlite.__version__, sys.version, sys.platform, *jit.processor(), settings().vector_width)
    return digest(_COMPILER, repr(tools).encode())


@cache
def _folders() -> list[Path]:
    """Where the cache may be, best first."""
    if not HAS_SOURCE:
        return []
    name = "hypufunc-" + _toolchain().hex()[:24]
    if chosen := settings().cache_folder:
        # The first may be another user's.
        return [Path(chosen, name), *([Path(chosen, f"{name}-{os.geteuid()}")] if _HAS_OWNERS else [])]
    user = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    beside_source = Path(PACKAGE, "__pycache__", name)
    return [beside_source, Path(user, "hypufunc", name)] if os.path.isabs(user) else [beside_source]


def _checksum(name: str, content: bytes) -> bytes:
    return digest(_toolchain(), name.encode(), content)


def _open(path: str, flags: int) -> int:
    """Follow no link, wait for no pipe, and make no file that others may write, whatever the umask."""
    return os.open(path, flags | (os.O_NOFOLLOW | os.O_NONBLOCK if _HAS_OWNERS else 0), 0o666 & ~_OTHERS_MAY_WRITE)


def _is_trusted(file: os.stat_result) -> bool:
    """Root and the package's owner could change the package anyway."""
    if not _HAS_OWNERS:
        return True
    owners = (os.geteuid(), _ROOT, os.stat(PACKAGE).st_uid)
    return stat.S_ISREG(file.st_mode) and file.st_uid in owners and not file.st_mode & _OTHERS_MAY_WRITE


def _read(name: str) -> list[_Entry]:
    """The sound entries for a function, at most one in each folder. A file is a checksum and then an `_Entry`."""
    entries = []
    for folder in _folders():
        with despite_system_errors(), open(folder / name, "rb", opener=_open) as file:
            stored = file.read() if _is_trusted(os.fstat(file.fileno())) else b""
            checksum, source, text = (stored[k * _DIGEST_SIZE : (k + 1) * _DIGEST_SIZE] for k in range(3))
            if checksum == _checksum(name, stored[_DIGEST_SIZE:]):
                entries.append(_Entry(source, text, stored[3 * _DIGEST_SIZE :]))
    return entries


def _write(name: str, entry: _Entry) -> None:
    """Store an entry in the first folder that takes it."""
    content = b"".join(entry)
    for folder in _folders():
        # Not `tempfile`: on Windows it can retry for ever in a folder that it may not write, and it makes files
        # that only their owner can read.
        draft = folder / f"{name}.{os.urandom(8).hex()}"
        with despite_system_errors():
            folder.mkdir(parents=True, exist_ok=True)
            if _HAS_OWNERS and folder.stat().st_uid != os.geteuid():
                continue  # or two users would keep replacing each other's files
            try:
                with open(draft, "xb", opener=_open) as file:
                    file.write(_checksum(name, content) + content)
                draft.replace(folder / name)
            finally:
                draft.unlink(missing_ok=True)
            return


@cache
def _announce() -> None:
    with suppress(AttributeError, ValueError), despite_system_errors():
        if sys.stderr.isatty():
            print(_NOTICE, file=sys.stderr, flush=True)


def _code(name: str, symbol: str, write: Callable[[str], str]) -> bytes:
    """A function's object file: stored for this source, stored for the same text, or else compiled now."""
    entries = _read(name)
    if code := next((entry.code for entry in entries if entry.source == SOURCE), None):
        return code
    text = write(symbol)
    text_digest = digest(text.encode())
    if not (code := next((entry.code for entry in entries if entry.text == text_digest), None)):
        _announce()
        code = jit.assemble(text, symbol)
    _write(name, _Entry(SOURCE, text_digest, code))
    return code


def compiled(name: str, write: Callable[[str], str]) -> int:
    """The address of a function. `write` gives its LLVM text, for the name of its entry."""
    with _lock:
        if name not in _addresses:
            symbol = f"hypufunc_{name}"
            _addresses[name] = jit.load(_code(name, symbol, write), symbol)
        return _addresses[name]
