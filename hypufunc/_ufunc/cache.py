"""Compiled code on disk.

Numba's own cache misses edits to a callee, and can be corrupted by processes that fill it at once. Here the
folder is named after all the source and the toolchain, a file is renamed into place when whole, and its
checksum is tested before it is loaded. With nowhere to write, code is compiled in each process.
"""

import hashlib
import os
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import llvmlite
import numba

from . import machine

_PACKAGE = Path(__file__).parent.parent
_NOTICE = "hypufunc: compiling for this machine; later runs start from the cache"

_addresses: dict[str, int] = {}
lock = threading.RLock()
if hasattr(os, "register_at_fork"):
    # A child must not inherit a compile that is half done.
    os.register_at_fork(before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release)


def _source_digest() -> bytes:
    digest = hashlib.sha256()
    for path in sorted(_PACKAGE.rglob("*.py")):
        digest.update(path.relative_to(_PACKAGE).as_posix().encode() + b"\0" + path.read_bytes() + b"\0")
    return digest.digest()


# Now, and not at the first compile: by then the files may no longer be the ones that were imported.
_SOURCE = _source_digest()


@cache
def _folders() -> list[Path]:
    """Where the cache may be, best first."""
    if not (_PACKAGE / "_ufunc" / "cache.py").is_file():
        return []  # without the source, nothing tells one version's code from another's
    toolchain = (llvmlite.__version__, numba.__version__, sys.version, sys.platform, *machine.processor())
    name = "hypufunc-" + hashlib.sha256(_SOURCE + repr(toolchain).encode()).hexdigest()[:24]
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR, name)]
    user = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return [_PACKAGE / "__pycache__" / name] + [Path(user, "hypufunc", name)] * os.path.isabs(user)


def _checksum(name: str, code: bytes) -> bytes:
    return hashlib.sha256(_SOURCE + name.encode() + code).digest()


def _read(name: str) -> bytes | None:
    for folder in _folders():
        with suppress(OSError):
            stored = (folder / name).read_bytes()
            if stored[:32] == _checksum(name, stored[32:]):
                return stored[32:]
    return None


def _write(name: str, code: bytes) -> None:
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=folder) as private:
                draft = Path(private, name)
                draft.write_bytes(_checksum(name, code) + code)
                draft.replace(folder / name)
            return


@cache
def _announce() -> None:
    with suppress(AttributeError, OSError, ValueError):
        if sys.stderr.isatty():
            print(_NOTICE, file=sys.stderr, flush=True)


def function(name: str, write: Callable[[str], str]) -> int:
    """The address of a function. `write` gives its LLVM text, for the name of its entry."""
    with lock:
        if name not in _addresses:
            entry = f"hypufunc_{name}"
            code = _read(name)
            if code is None:
                _announce()
                code = machine.assemble(write(entry), entry)
                _write(name, code)
            _addresses[name] = machine.load(code, entry)
        return _addresses[name]
