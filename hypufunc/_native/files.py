"""The package's own files: where they are, and digests that tell one version of them from another."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))


@contextmanager
def despite_system_errors() -> Iterator[None]:
    """Ignore an OSError of the system.

    A signal handler's TimeoutError is an OSError too, and must arrive. Unlike the system's, it has no number.
    """
    try:
        yield
    except TimeoutError as error:
        if error.errno is None:
            raise
    except OSError:
        pass


def content_of(name: str) -> bytes:
    """The content of a file in the package; nothing if it cannot be read."""
    with despite_system_errors(), open(os.path.join(PACKAGE, name), "rb", buffering=0) as file:
        return file.read()
    return b""


def digest(*parts: bytes) -> bytes:
    return hashlib.sha256(b"\0".join(parts)).digest()


def _modules(folder: str = "") -> Iterator[str]:
    """The paths of the files that an import statement could name."""
    with despite_system_errors():
        for entry in list(os.scandir(os.path.join(PACKAGE, folder))):
            if not entry.name.removesuffix(".py").isidentifier() or entry.name == "__pycache__":
                continue
            if entry.name.endswith(".py"):
                yield folder + entry.name
            elif entry.is_dir():
                yield from _modules(f"{folder}{entry.name}/")


#: The digest of each module. Taken now, and not at the first use: by then the files may no longer be those imported.
MODULES = {name: digest(name.encode(), content_of(name)) for name in sorted(_modules())}


def digest_of(names: Iterable[str]) -> bytes:
    """One digest for these modules, as they were at the import. It changes if one is missing."""
    return digest(*(MODULES.get(name, b"") for name in names))


#: Without the source, as in a frozen program, nothing tells one version's code from another's.
HAS_SOURCE = "_native/files.py" in MODULES
SOURCE = digest_of(MODULES)
