"""Compiles every function of the importable hypufunc for one class of processor, on all cores.

    python -m shipping.kernels CLASS FOLDER CACHE

The file goes to its place under FOLDER, as if that were the package. CACHE keeps the objects, by a digest of their text
and target. `HYPUFUNC_VECTOR_WIDTH` must be the width of the class.
"""

import os
import sys
import tempfile
import zlib
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import llvmlite

from hypufunc._native import shipped, slots
from hypufunc._native.files import digest, digest_of
from hypufunc._native.machine import vector_width
from hypufunc._native.processors import CLASSES, ProcessorClass

from . import targets

#: Each takes a second to start and some 200 MB, so that more would gain little and may exhaust a container's memory.
_MOST_WORKERS = 16
#: All that decides an object's code, besides its text and target.
_COMPILER = digest(
    digest_of(["_native/flags.py", "_native/optimizer.py"]),
    Path(targets.__file__).read_bytes(),
    llvmlite.__version__.encode(),
)


class _Module(NamedTuple):
    """One LLVM module. Its text waits in a file, since all texts together are too long to pass between processes."""

    #: Of its text. It comes first, so that modules sort by it.
    length: int
    entry: str
    text: Path
    compiled: Path


def _write(processor: ProcessorClass, texts: Path, cache: Path, slot: int) -> list[_Module]:
    """Trace a slot's function, and write the text of each module that the cache lacks."""
    source, modules = slots.sources[slot], []
    assert source is not None
    target = repr((processor.triple, processor.cpu, processor.features)).encode()
    for entry, text in targets.modules_of(source.name, source.write(targets.ENTRY), processor).items():
        key = digest(_COMPILER, target, text.encode()).hex()[:40]
        modules.append(_Module(len(text), entry, texts / f"{slot}-{entry}", cache / key))
        if _stored(modules[-1]) is None:
            modules[-1].text.write_text(text, "utf-8")
    return modules


def _stored(module: _Module) -> bytes | None:
    """The cached object, or None if it is missing or fails zlib's checksum."""
    try:
        return zlib.decompress(module.compiled.read_bytes())
    except (FileNotFoundError, zlib.error):
        return None


def _compile(processor: ProcessorClass, module: _Module) -> None:
    code = targets.object_of(module.text.read_text("utf-8"), module.entry, processor)
    draft = module.compiled.with_suffix(f".{os.getpid()}")
    draft.write_bytes(zlib.compress(code, 1))
    draft.replace(module.compiled)


def _workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_WORKERS)


def build(processor: ProcessorClass, cache: Path) -> bytes:
    """The content of the class's file."""
    if vector_width() != processor.vector_width:
        raise ValueError(f"{processor.name} needs HYPUFUNC_VECTOR_WIDTH={processor.vector_width}")
    names = {slot: source.name for slot, source in enumerate(slots.sources) if source}
    cache.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as texts, ProcessPoolExecutor(_workers(), get_context("spawn")) as pool:
        functions = list(pool.map(partial(_write, processor, Path(texts), cache), names))
        missing = {module.compiled: module for modules in functions for module in modules if module.text.exists()}
        print(f"{processor.name}: {len(names)} functions, {len(missing)} objects to compile", flush=True)
        # The longest first, so that no core is left alone with one at the end.
        list(pool.map(partial(_compile, processor), sorted(missing.values(), reverse=True)))
    objects = ({x.entry: zlib.decompress(x.compiled.read_bytes()) for x in modules} for modules in functions)
    return shipped.pack(dict(zip(names.values(), map(targets.image_of, objects), strict=True)))


def main(name: str, folder: str, cache: str) -> None:
    processor = {x.name: x for x in CLASSES}[name]
    path, content = Path(folder, shipped.file_of(processor)), build(processor, Path(cache))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


if __name__ == "__main__":
    main(*sys.argv[1:])
