"""From LLVM text to an optimized module, for the build and for compiling at run time."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import llvmlite.binding as llvm

from . import flags

Passes = Callable[[llvm.PassBuilder], llvm.ModulePassManager]


def all_passes(builder: llvm.PassBuilder) -> llvm.ModulePassManager:
    return builder.getModulePassManager()


def _optimize(module: llvm.ModuleRef, machine: llvm.TargetMachine, choose_passes: Passes) -> None:
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    # Traced code is in vectors already.
    options.loop_vectorization = options.slp_vectorization = False
    with options, llvm.create_pass_builder(machine, options) as builder, choose_passes(builder) as passes:
        passes.run(module, builder)


@contextmanager
def optimized(
    text: str, entry: str, machine: llvm.TargetMachine, passes: Passes = all_passes
) -> Iterator[llvm.ModuleRef]:
    """A module that exports `entry` alone."""
    text += flags.definitions(text, machine.triple)
    # LLVM's objects are slow to free. Left to `__del__`, they would swallow a Ctrl-C that came meanwhile.
    with llvm.create_context() as context, llvm.parse_assembly(text, context) as module:
        module.triple, module.data_layout = machine.triple, str(machine.target_data)
        for symbol in (*module.functions, *module.global_variables):
            if symbol.name != entry and not symbol.is_declaration:
                symbol.linkage = "internal"
        module.verify()
        _optimize(module, machine, passes)
        yield module
