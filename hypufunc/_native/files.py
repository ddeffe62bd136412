"""The package's own files: where they are, and a digest that tells one version of them from another."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager

PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))


@contextmanager
def despite_system_errors() -> Iterator[None]:
    """A signal handler's TimeoutError is an OSError too, and must arrive. Unlike the system's, it has no number."""
    try:
        yield
    except TimeoutError as error:
        if error.errno is None:
            raise
    except OSError:
        pass


def content_of(name: str) -> bytes:
    """Of a file in the package; nothing if it cannot be read."""
    with despite_system_errors(), open(os.path.join(PACKAGE, name), "rb", buffering=0) as file:
        return file.read()
    return b""


def digest(*parts: bytes) -> bytes:
    return hashlib.sha256(b"\0".join(parts)).digest()


def digest_of(*names: str) -> bytes:
    return digest(*(digest(name.encode(), content_of(name)) for name in names))


def _modules(folder: str = "") -> Iterator[str]:
    with despite_system_errors():
        for entry in list(os.scandir(os.path.join(PACKAGE, folder))):
            if entry.name.endswith(".py"):
                yield folder + entry.name
            elif entry.name != "__pycache__" and entry.is_dir():
                yield from _modules(f"{folder}{entry.name}/")


_MODULES = sorted(_modules())
#: Without the source, as in a frozen program, nothing tells one version's code from another's.
HAS_SOURCE = "_native/files.py" in _MODULES
#: Taken now, and not at the first use: by then the files may no longer be the ones that were imported.
SOURCE = digest_of(*_MODULES)
