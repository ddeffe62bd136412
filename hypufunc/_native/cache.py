"""Compiled code on disk, one file for each function.

A file serves at once if no source of the package has changed. Otherwise the function is written again, which is
quick, and compiled only if its LLVM text differs: so an edit costs just the kernels that it changes.

Numba's own cache misses edits to a callee, and can be corrupted by processes that fill it at once. Here a file is
renamed into place when whole, and its checksum is tested before it is loaded. With nowhere to write, code is
compiled in each process.
"""

import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import llvmlite
import numba

from . import machine
from .forking import fork_safe_lock

_PACKAGE = Path(__file__).parent.parent
_NOTICE = "hypufunc: compiling for this machine; later runs start from the cache"
_DIGEST_SIZE = hashlib.sha256().digest_size

_addresses: dict[str, int] = {}
_lock = fork_safe_lock()


def _digest(*parts: bytes) -> bytes:
    return hashlib.sha256(b"\0".join(parts)).digest()


def _digest_of(pattern: str) -> bytes:
    paths = sorted(_PACKAGE.glob(pattern))
    return _digest(*(_digest(path.relative_to(_PACKAGE).as_posix().encode(), path.read_bytes()) for path in paths))


# Now, and not at the first compile: by then the files may no longer be the ones that were imported.
_SOURCE, _COMPILER = _digest_of("**/*.py"), _digest_of("_native/machine.py")


class _Entry(NamedTuple):
    """Machine code, with digests of the source and of the text that it came from."""

    source: bytes
    text: bytes
    code: bytes


@cache
def _toolchain() -> bytes:
    tools = (llvmlite.__version__, sys.version, sys.platform, *machine.processor(), machine.vector_width())
    return _digest(_COMPILER, repr(tools).encode())


@cache
def _folders() -> list[Path]:
    """Where the cache may be, best first."""
    if not (_PACKAGE / "_native" / "cache.py").is_file():
        return []  # without the source, nothing tells one version's code from another's
    name = "hypufunc-" + _toolchain().hex()[:24]
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR, name)]
    user = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return [_PACKAGE / "__pycache__" / name] + [Path(user, "hypufunc", name)] * os.path.isabs(user)


def _checksum(name: str, content: bytes) -> bytes:
    return _digest(_toolchain(), name.encode(), content)


@contextmanager
def _despite_system_errors() -> Iterator[None]:
    """A signal handler's TimeoutError is an OSError too, and must arrive. Unlike the system's, it has no number."""
    try:
        yield
    except TimeoutError as error:
        if error.errno is None:
            raise
    except OSError:
        pass


def _read(name: str) -> list[_Entry]:
    entries = []
    for folder in _folders():
        with _despite_system_errors():
            stored = (folder / name).read_bytes()
            checksum, source, text = (stored[k * _DIGEST_SIZE : (k + 1) * _DIGEST_SIZE] for k in range(3))
            if checksum == _checksum(name, stored[_DIGEST_SIZE:]):
                entries.append(_Entry(source, text, stored[3 * _DIGEST_SIZE :]))
    return entries


def _write(name: str, entry: _Entry) -> None:
    content = b"".join(entry)
    for folder in _folders():
        # Not `tempfile`: on Windows it can retry for ever in a folder that it may not write, and it makes files
        # that only their owner can read.
        draft = folder / f"{name}.{os.urandom(8).hex()}"
        with _despite_system_errors():
            folder.mkdir(parents=True, exist_ok=True)
            try:
                with open(draft, "xb") as file:
                    file.write(_checksum(name, content) + content)
                draft.replace(folder / name)
            finally:
                draft.unlink(missing_ok=True)
            return


@cache
def _announce() -> None:
    with suppress(AttributeError, ValueError), _despite_system_errors():
        if sys.stderr.isatty():
            print(_NOTICE, file=sys.stderr, flush=True)


def _code(name: str, symbol: str, write: Callable[[str], str]) -> bytes:
    entries = _read(name)
    if code := next((entry.code for entry in entries if entry.source == _SOURCE), None):
        return code
    text = write(symbol)
    digest = _digest(text.encode())
    if not (code := next((entry.code for entry in entries if entry.text == digest), None)):
        _announce()
        code = machine.assemble(text, symbol)
    _write(name, _Entry(_SOURCE, digest, code))
    return code


def function(name: str, write: Callable[[str], str]) -> int:
    """The address of a function. `write` gives its LLVM text, for the name of its entry."""
    with _lock:
        if name not in _addresses:
            symbol = f"hypufunc_{name}"
            _addresses[name] = machine.load(_code(name, symbol, write), symbol)
        return _addresses[name]
