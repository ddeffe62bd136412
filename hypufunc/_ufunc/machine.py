"""From LLVM text to machine code in this process."""

import ctypes
import sys
from functools import cache

import llvmlite.binding as llvm
from numba.core import codegen, config
from numba.core.registry import cpu_target


@cache
def processor() -> tuple[str, str]:
    """The processor's name and features, as Numba's settings have them."""
    name = llvm.get_host_cpu_name() if config.CPU_NAME is None else config.CPU_NAME
    return name, codegen.get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES


def _target_machine() -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    # The small model reads constants without spending a register on their address.
    is_x86_linux = target.name == "x86-64" and sys.platform == "linux"
    layout = {"reloc": "pic", "codemodel": "small"} if is_x86_linux else {"codemodel": "jitdefault", "jit": True}
    return target.create_target_machine(cpu=name, features=features, opt=2, **layout)


@cache
def _engine() -> llvm.ExecutionEngine:
    _ = cpu_target.target_context  # binds the symbols that code written by Numba may name
    # This memory manager keeps an object's sections together, as the small model needs.
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target_machine(), use_lmm=True)
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(engine))  # other threads may run its code during shutdown
    return engine


def assemble(text: str, entry: str) -> bytes:
    """An object file that exports `entry` alone."""
    machine = _target_machine()
    module = llvm.parse_assembly(text, llvm.create_context())
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    for symbol in (*module.functions, *module.global_variables):
        if symbol.name != entry and not symbol.is_declaration:
            symbol.linkage = "internal"
    module.verify()
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    options.loop_vectorization = options.slp_vectorization = False
    builder = llvm.create_pass_builder(machine, options)
    builder.getModulePassManager().run(module, builder)
    return machine.emit_object(module)


def load(code: bytes, entry: str) -> int:
    """Link an object file into the process, and return the address of its entry."""
    engine = _engine()
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine.get_function_address(entry)
