"""Kernels that were compiled and linked when the package was built. Loading them takes neither Numba nor LLVM.

There is one file for each class of processor. It serves only if it is whole and was made from this very source, and
then it has every function. It is read at the import, so an upgrade under a running process cannot mix two versions.

A file has a header and three parts, with a zero byte after each of the first two:

1. the paths of the modules that it was made from, one a line. Other files in the package do not matter;
2. an index, with a line for each function: name, start and stop of its code, entry, imports;
3. each distinct code, compressed.
"""

import struct
import zlib
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from .files import HAS_SOURCE, MODULES, SOURCE, content_of, digest_of
from .pages import executable_copy
from .processors import ProcessorClass, runnable_classes
from .python_api import symbols
from .settings import settings

#: The digest of the listed modules, and the CRC of all that follows.
_HEADER = struct.Struct("<32sI")


class Image(NamedTuple):
    """Machine code that runs at the start of any page, once the addresses of `imports` are written over its start."""

    code: bytes
    entry: int
    imports: tuple[str, ...]


def file_of(processor: ProcessorClass) -> str:
    return f"_native/{processor.name}.kernels"


def pack(images: Mapping[str, Image]) -> bytes:
    """The content of a file with these functions, by name."""
    places, index, codes = {}, [], bytearray()
    for name, image in images.items():
        if image.code not in places:
            start = len(codes)
            codes += zlib.compress(image.code)
            places[image.code] = start, len(codes)
        index.append(" ".join(map(str, (name, *places[image.code], image.entry, *image.imports))))
    body = b"\0".join(["\n".join(MODULES).encode(), "\n".join(index).encode(), codes])
    return _HEADER.pack(SOURCE, zlib.crc32(body)) + body


class Archive:
    def __init__(self, processor: ProcessorClass, index: memoryview, codes: memoryview) -> None:
        self.processor, self._codes = processor, codes
        self._index = dict(line.split(" ", 1) for line in str(index, "utf-8").splitlines())

    def load(self, name: str) -> int:
        """The address of a function."""
        start, stop, entry, *imports = self._index[name].split()
        addresses = struct.pack(f"<{len(imports)}Q", *(symbols[symbol] for symbol in imports))
        code = zlib.decompress(self._codes[int(start) : int(stop)])
        return executable_copy(addresses + code[len(addresses) :]) + int(entry)


def unpack(processor: ProcessorClass, content: bytes) -> Archive | None:
    """None if the content is damaged or stale."""
    view = memoryview(content)
    modules_end = content.find(0, _HEADER.size)
    modules = str(view[_HEADER.size : modules_end], "utf-8", "replace").splitlines()
    if view[: _HEADER.size] != _HEADER.pack(digest_of(modules), zlib.crc32(view[_HEADER.size :])):
        return None
    index_end = content.index(0, modules_end + 1)
    return Archive(processor, view[modules_end + 1 : index_end], view[index_end + 1 :])


@cache
def archive() -> Archive | None:
    """That of the best class that the processor has and the settings allow."""
    if not HAS_SOURCE or settings().names_a_processor():
        return None
    allowed = (x for x in runnable_classes() if settings().vector_width in (None, x.vector_width))
    return next(filter(None, (unpack(x, content_of(file_of(x))) for x in allowed)), None)
