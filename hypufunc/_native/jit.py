"""From LLVM text to machine code in this process.

`assemble` compiles the text to an object file, which can be cached, and `load` links one into the process.
"""

import ctypes
import struct
import sys
from functools import cache

import llvmlite.binding as llvm

from .optimizer import optimized
from .pages import executable_copy
from .processors import AVX512_GROUP, numpy_finds
from .python_api import symbols
from .settings import settings

#: ELF's `SHT_SYMTAB`.
_SYMBOL_TABLE = 2
#: A sum of eight floats. The registers that LLVM takes for it show how wide the processor's vectors are.
_WIDE_SUM = """define void @sum(ptr %x) "min-legal-vector-width"="512" {
%before = load <8 x double>, ptr %x
%after = fadd <8 x double> %before, %before
store <8 x double> %after, ptr %x
ret void
}"""


@cache
def processor() -> tuple[str, str]:
    """The processor's name and features, unless Numba's settings name others."""
    name, features = settings().cpu_name, settings().cpu_features
    if features is None:
        try:
            features = llvm.get_host_cpu_features().flatten()
        except RuntimeError:  # LLVM cannot tell on every system
            features = ""
        if "+avx512f" in features and not numpy_finds(AVX512_GROUP):
            features += ",-avx512f"  # which takes all that builds on it along
    return llvm.get_host_cpu_name() if name is None else name, features


def natural_width() -> int:
    """The floats in a vector: one register's worth on x86, and two registers' with NEON, which has twice as many."""
    if not llvm.get_process_triple().startswith("x86"):
        return 4
    # A processor's name implies features, and they imply others. LLVM tells which only by the code that it writes.
    with _target_machine() as machine, llvm.parse_assembly(_WIDE_SUM) as module:
        assembly = machine.emit_assembly(module)
    return 8 if "zmm" in assembly else 4 if "ymm" in assembly else 2


def _target_machine(is_small: bool = False) -> llvm.TargetMachine:
    """`is_small` asks for the small code model, in which code and data lie within 2 GB of each other."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    if is_small:
        return target.create_target_machine(cpu=name, features=features, opt=2, reloc="pic", codemodel="small")
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(cpu=name, features=features, opt=2, reloc=relocation, jit=True)


def _is_self_contained(elf: bytes) -> bool:
    """Whether a 64-bit ELF object names no symbol from outside."""
    start, size, count = struct.unpack_from("<40xQ10xHH", elf)  # e_shoff, e_shentsize, e_shnum
    sections = (struct.unpack_from("<4xI16xQQ", elf, start + k * size) for k in range(count))
    tables = (elf[offset : offset + length] for kind, offset, length in sections if kind == _SYMBOL_TABLE)
    # A symbol from outside has a name (st_name), and no section (st_shndx).
    return all(section or not name for table in tables for name, section in struct.iter_unpack("<I2xH16x", table))


@cache
def _engine() -> llvm.ExecutionEngine:
    executable_copy(b"\0")  # where the system forbids this, it says so; LLVM would go on, and the first call crash
    # This memory manager keeps an object's sections together, as the small model needs.
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target_machine(), use_lmm=True)
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(engine))  # other threads may run its code during shutdown
    return engine


def _emit(module: llvm.ModuleRef, machine: llvm.TargetMachine) -> bytes:
    calls_out = any(symbol.is_declaration for symbol in module.global_variables)
    if machine.triple.startswith("x86_64") and sys.platform == "linux" and not calls_out:
        # The small code model reads constants without spending a register on their address. But the linker
        # has no space set aside for its calls out, such as that of fma() on a processor without one.
        with _target_machine(is_small=True) as small, module.clone() as copy:
            code = small.emit_object(copy)
        if _is_self_contained(code):
            return code
    return machine.emit_object(module)


def assemble(text: str, entry: str) -> bytes:
    """An object file that exports `entry` alone."""
    with _target_machine() as machine, optimized(text, entry, machine) as module:
        return _emit(module, machine)


def declare_symbols() -> None:
    """Tell LLVM's linker the addresses that have been given names."""
    for name, address in symbols.items():
        llvm.add_symbol(name, address)


def load(code: bytes, entry: str) -> int:
    """Link an object file into the process, and return the address of its entry."""
    engine = _engine()
    declare_symbols()
    with llvm.ObjectFileRef.from_data(code) as file:
        engine.add_object_file(file)
    engine.finalize_object()
    return engine.get_function_address(entry)
